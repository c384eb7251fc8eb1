import { tidy } from "../digits.js";
import { atTodaysPrices, isMoney } from "../data/columns.js";
import { changesPrices, keepingPrices, pricesToday, type Target } from "../data/dataset.js";
import { readPolicy } from "../data/read-policy.js";
import { readHistory } from "../data/read.js";
import { gravestFirst, isUndermined, type Finding } from "../diagnostics/findings.js";
import { CounterpriceError } from "../errors.js";
import { demandToday } from "../inference/elasticity.js";
import { times } from "../linalg/products.js";
import { addScaled, clamp, type Vector } from "../linalg/vector.js";
import { summarisePlan } from "../messages/search.js";
import { summarise } from "../messages/sentences.js";
import { FAMILIES } from "../model/families.js";
import type { Rows } from "../model/model.js";
import { clustersIn } from "../policy/plan/clusters.js";
import { changeIn, elasticityOf, marketAt, type Market } from "../policy/plan/market.js";
import { createPause, mapPausing } from "../progress.js";
import { ellipsoidSolver } from "../solver/index.js";
import { amount } from "../wording.js";
import { Analysis } from "./analysis.js";
import { readingFor, withRulesApplied } from "./evaluate.js";
import { PLAN_SETTINGS } from "./options/search.js";
import { withDefaults } from "./options/settings.js";
import { ARMS, checkList, designOf, drawTest, policyPrices, sharesOf } from "./plan/assignment.js";
import { durationOf } from "./plan/duration.js";
import {
  inWholeCustomers,
  LEAST_OFFERS,
  MOST_OFFERS,
  offersFor,
  powerOf,
  roundedUp,
  sizeTest,
  type Reading,
} from "./plan/size.js";
import { toColumnar, type ColumnarRequest } from "./request/columnar.js";
import { foldSeries } from "./request/fold-series.js";
import { listPolicies } from "./request/policies.js";
import type { EvaluationRequest } from "./request/schema.js";
import { asTask, checksOf } from "./request/validate.js";
import { measuresOf } from "./measures.js";
import { resultOf } from "./result/result.js";
import type { EvaluationResult } from "./result/schema.js";
import type { PlanResult } from "./result/search.js";
import { review } from "./review.js";
import { readCustomerList } from "./rule-prices.js";
import { Runner, type SolveControl } from "./runner.js";
import { underTerms } from "./terms.js";

type Planned = EvaluationResult & { plan: PlanResult };

const ELASTICITIES = [-0.25, -0.5, -0.75, -1.25, -1.5, -2, -3, -4];
/** A plan that falls this far short of the wanted power is out of reach. */
const SHORTFALL = 0.05;

/** Sizes and costs a random test of one policy against today's prices, and assigns customers to its arms. */
export async function planTest(input: EvaluationRequest, control: SolveControl = {}): Promise<Planned> {
  const [request, pause] = [asTask(input, "plan"), createPause(control.signal)];
  await mapPausing(checksOf(request), pause, (check) => check());
  return planColumns(await toColumnar(request, pause), control);
}

/** `planTest`, for a request that is already checked and in columns. */
export function planColumns(given: ColumnarRequest, control: SolveControl = {}): Promise<Planned> {
  return underTerms(given, (request) => planSettled(request, control));
}

async function planSettled(given: ColumnarRequest, control: SolveControl): Promise<Planned> {
  const request = withRulesApplied(foldSeries(given));
  const { history, options, plan = {} } = request;
  const { power = PLAN_SETTINGS.power.default } = plan;
  const settings = withDefaults({ ...options, uplift: true, compare: false }, history);
  const [policy] = listPolicies(request);
  const design = designOf(plan, policy);
  const runner = new Runner(control);

  runner.begin("Reading the data", 0.05);
  const read = await readHistory(history, readingFor(request, settings), runner.threads);
  const offers = readPolicy(policy, history, read);
  if (!changesPrices(read.past, offers.target))
    throw new CounterpriceError(
      "invalid-request",
      "This changes no price, so there is nothing to test. Give a change that does.",
    );
  const customers = plan.customers ? readCustomerList(plan.customers, history.featureNames) : atTodaysPrices(history);
  const [asGiven] = listPolicies(given);
  const wanted = policyPrices(asGiven, customers, !plan.customers);

  runner.begin("Fitting the model", 0.4);
  const analysis = await Analysis.of(read, settings, runner);
  const evaluated = await analysis.evaluate(offers, settings.confidence);
  const { findings, sensitivity } = await review(analysis, [evaluated]);
  const { name, ...numbers } = evaluated.figures;
  const measures = await measuresOf(analysis, evaluated, history.unitCost, policy.unitCost);
  const summary = summarise(
    policy,
    evaluated.figures,
    settings,
    isUndermined(name, findings),
    analysis.assumedFor(evaluated.target),
  );

  runner.begin("Sizing the test", 1);
  const { market, elasticity } = await marketFor(analysis, offers.target, plan.elasticity);
  const independent = sizeTest(market, { confidence: settings.confidence, power, beyond: design.beyond });
  const clusters = clustersIn(read.past, market.logged);
  const { reading, size } = clusters ? inWholeCustomers(independent, clusters) : { reading: independent };
  const arms = ARMS.map((arm, steps) => ({
    name: arm,
    multiplier: tidy((policy.multiplier ?? 1 + numbers.priceChange) ** steps),
    share: sharesOf(design.beyond)[steps],
  })).filter(({ share }) => share > 0);
  const outlookAt = outlooks(market, reading, power, arms);
  const planned = { ...outlookAt(elasticity, market), offers: reading.offers };
  const others = ELASTICITIES.filter((other) => Math.abs(other - elasticity) > 0.05).map((other) => outlookAt(other));
  const extent = { ...planned, ...size, ...durationOf(market.past, reading.offers, size?.customers) };
  const draw = drawTest(customers, wanted, { ...design, take: design.take ?? extent }, asGiven.rule?.limits);
  findings.push(
    ...checkPlan(analysis, planned, { power, stated: plan.elasticity !== undefined }),
    ...checkList(draw, extent, settings.confidence),
  );
  const cost = `${amount(Math.abs(planned.cost))} in ${settings.measure === "profit" ? "profit" : "revenue"}`;

  runner.finish();
  return {
    ...resultOf(analysis, {
      policies: [{ name, summary, ...numbers, measures }],
      evaluated: [evaluated],
      confidence: settings.confidence,
      sensitivity,
      findings: gravestFirst(findings),
    }),
    plan: {
      summary: summarisePlan({ ...extent, arms, policy: name, cost, earns: planned.cost < 0 }),
      ...extent,
      arms,
      byElasticity: [planned, ...others].sort((a, b) => b.elasticity - a.elasticity),
      assignment: draw.assignment,
    },
  };
}

/**
 * The market to plan for. A policy that raises some prices and cuts others gains from how customers differ, so unless
 * one elasticity is stated for all, each has the response that the history gives it.
 */
async function marketFor(
  { fitted: { past, fit }, priceEffect }: Analysis,
  target: Target,
  stated: number | undefined,
): Promise<{ market: Market; elasticity: number }> {
  const { model, reference } = fit;
  const elasticity = stated ?? Math.min(0, priceEffect!.elasticity);
  const market = marketAt(
    {
      past: { ...past, price: pricesToday(past) },
      target,
      today: demandToday(past, reference!),
      logged: reference!.history.demand,
    },
    elasticity,
  );
  const moves = new Set(target.price.map((price, row) => Math.sign(price - market.past.price[row])));
  if (stated !== undefined || moves.size === 1 || !model.fitted) return { market, elasticity };

  const { coefficients } = ellipsoidSolver(model.fitted.information, 1)(model.fitted.score);
  const demandAt = ({ price, reference: revenue, factor }: Rows): Vector =>
    addScaled(times(factor, coefficients), 1, revenue).map((value, row) => value / price[row] || 0);
  const joint = await model.jointWith(target, 1);
  const today = past.today ? (await model.jointWith(keepingPrices(past), 1)).target : joint.history;
  const [before, after] = [demandAt(today), demandAt(joint.target)];
  const under = market.today.map((demand, row) =>
    clamp(demand + after[row] - before[row], 0, FAMILIES[past.outcome].most),
  );
  return { market: { ...market, under }, elasticity: elasticityOf({ ...market, under }) };
}

type Outlook = PlanResult["byElasticity"][number];

/** What the planned test would do at another elasticity, and what size that would call for. */
function outlooks(
  planned: Market,
  reading: Reading,
  power: number,
  arms: PlanResult["arms"],
): (elasticity: number, market?: Market) => Outlook {
  const { past } = planned;
  const money = past.unit * past.demandUnit;
  return (elasticity, market = marketAt(planned, elasticity)) => {
    const change = changeIn(market);
    const effect = Math.abs(change / changeIn(planned));
    const offers = offersFor(reading, power, effect);
    return {
      elasticity,
      verdict: change > 0 ? "gain" : "loss",
      uplift: change * (isMoney(past.measure) ? money : past.demandUnit),
      offers: offers <= MOST_OFFERS ? roundedUp(Math.max(offers, LEAST_OFFERS)) : null,
      power: powerOf(reading, effect),
      cost:
        money *
        reading.offers *
        arms.reduce((total, { share }, steps) => total - share * changeIn(market, steps, true), 0),
    };
  };
}

function* checkPlan(
  { priceEffect }: Analysis,
  { offers, power, elasticity }: Outlook & { offers: number },
  asked: { power: number; stated: boolean },
): Generator<Finding> {
  if (power < asked.power - SHORTFALL) yield { code: "plan-out-of-reach", severity: "serious", values: { offers } };
  if (!asked.stated && priceEffect!.source !== "data")
    yield { code: "plan-elasticity-assumed", severity: "caution", values: { elasticity } };
}
