import { isMoney, realCostOf } from "../../data/columns.js";
import { changesPrices, pricesToday, type Learnt, type Target } from "../../data/dataset.js";
import { readPolicy } from "../../data/read-policy.js";
import { gravestFirst, isUndermined, type Finding } from "../../diagnostics/findings.js";
import { checkCostUsed } from "../../diagnostics/model.js";
import { scaled, type Vector } from "../../linalg/vector.js";
import { summarise } from "../../messages/sentences.js";
import { columnsOf } from "../../policy/rule/rule.js";
import { looksProtected } from "../../policy/search/columns.js";
import { dealFolds } from "../../policy/search/folds.js";
import { frontierOf } from "../../policy/search/frontier.js";
import { chooseMultipliers, type Choice } from "../../policy/search/rewards.js";
import { raisesWithTenure } from "../../policy/search/tenure.js";
import { breakdownBy, wholeOf } from "../breakdown.js";
import { measuresOf } from "../measures.js";
import type { Settings } from "../options/settings.js";
import { listPolicies } from "../request/policies.js";
import type { Measures } from "../result/breakdown.js";
import { unitOf } from "../result/policy.js";
import { resultOf } from "../result/result.js";
import type { EvaluationResult, Uplift } from "../result/schema.js";
import type { SearchResult } from "../result/search.js";
import { review } from "../review.js";
import type { Effects } from "./groups.js";
import { flatPartition, type Learner, type Partition, type Searching } from "./partitions.js";
import { leastChange, priceUnderGuardrails, type RulePricing } from "./pricing.js";

/** A rule that a search may hand over, with its bounds. */
export interface Candidate extends RulePricing {
  uplift: Uplift;
  sales: Effects["sales"];
  /** The rest of the work, which only the one that is chosen needs. */
  explain(): Promise<Explained>;
}

export interface Explained {
  /** An evaluation of the rule, as its one policy. */
  result: EvaluationResult;
  effects: Effects;
  frontier: SearchResult["frontier"];
  changes: boolean;
  /** In place of the rule's own words, if it is recommended. */
  advice?: string;
}

/** The history's rows under one choice of multipliers. */
interface Attempt {
  choice: Choice;
  pricing: RulePricing;
  target: Target;
  sales: Effects["sales"];
}

/** A search for prices that keep the sales within their limit tries at most this many. */
const MOST_ATTEMPTS = 7;

/** How far the lower bound on the change in sales lies above its limit. */
export function salesToSpare({ uplift }: Effects["sales"], maxSalesFall = Infinity): number {
  return (uplift.relativeLowerBound ?? 0) + maxSalesFall;
}

/** The sales beside the money are those that the limit was held to, and not a second bound at another confidence. */
export function withSales(
  measures: Measures | undefined,
  sales: Effects["sales"],
  { measure }: Settings,
): Measures | undefined {
  return measures?.sales && isMoney(measure) ? { ...measures, sales } : measures;
}

async function attempt(
  searching: Searching,
  partition: Partition,
  choice: Choice,
  folds?: Learnt["folds"],
): Promise<Attempt> {
  const { analysis, history, search, limits } = searching;
  const chosen = partition.ruleOf(choice.multipliers);
  const pricing = priceUnderGuardrails(history, { ...search, ...limits }, chosen);
  const flatName = (): string => listPolicies({ policies: [{ multiplier: pricing.rule.otherwise }] })[0].name;
  const name = chosen.list ? "price list" : chosen.groups ? "found rule" : flatName();
  const { target: read } = readPolicy({ name, price: pricing.price }, history, analysis.history);
  const { past } = analysis.history;
  const learnt =
    folds && changesPrices(past, read)
      ? { before: partition.demandAt(pricesToday(past)), after: partition.demandAt(read.price), folds }
      : undefined;
  const target = { ...read, searched: true, learnt };
  return { choice, pricing, target, sales: await analysis.salesOf(target) };
}

/**
 * The most gainful prices whose lower bound on sales is within the limit, or else the nearest to that. The learner is
 * allowed a smaller and smaller fall until the bound holds, and then the gap is closed by interpolation.
 */
async function withinSalesLimit(
  { search: { maxSalesFall } }: Searching,
  { rewards }: Partition,
  tryOut: (choice: Choice, mostFall?: number) => Promise<Attempt>,
): Promise<Attempt> {
  const [fallOf, spareOf] = [
    ({ choice }: Attempt): number => -choice.salesChange,
    ({ sales }: Attempt): number => salesToSpare(sales, maxSalesFall),
  ];
  let failed = await tryOut(chooseMultipliers(rewards, maxSalesFall), maxSalesFall);
  if (spareOf(failed) >= 0) return failed;
  let passed: Attempt | undefined;
  for (let attempts = 1; attempts < MOST_ATTEMPTS; attempts++) {
    const [fall, spare] = [fallOf(failed), spareOf(failed)];
    const retreat = fall + spare * 2 ** (attempts - 1);
    // No fall at all is tried on the way, since that may be no change at all, which is sure to pass.
    const mostFall = passed
      ? fall + ((fallOf(passed) - fall) * spare) / (spare - spareOf(passed))
      : fall > 0
        ? Math.max(0, retreat)
        : retreat;
    const choice = chooseMultipliers(rewards, mostFall);
    if ([failed, passed].some((earlier) => earlier?.choice.salesChange === choice.salesChange)) break;
    const next = await tryOut(choice, mostFall);
    if (spareOf(next) < 0) failed = next;
    else passed = next;
  }
  return passed ?? failed;
}

/**
 * One multiplier for all: the best by the fit and, should its bound fail, half of that change. They are picked on the
 * rows that bound them, so the bounds are made to hold at once with those of the opposite changes.
 */
export async function flatCandidate(searching: Searching, confidence: number): Promise<Candidate> {
  const { analysis, limits, search } = searching;
  const partition = flatPartition(searching);
  const tryOut = (choice: Choice): Promise<Attempt> => attempt(searching, partition, choice);
  const meetsLimit = ({ sales }: Attempt): boolean => salesToSpare(sales, search.maxSalesFall) >= 0;
  let best = await withinSalesLimit(searching, partition, tryOut);
  if (!meetsLimit(best)) {
    // Where the data say little, not even a cut is sure to keep the sales.
    const least = await tryOut({ ...best.choice, multipliers: [leastChange(limits)] });
    if (meetsLimit(least)) best = least;
  }
  if (!changesPrices(analysis.history.past, best.target)) return candidateOf(searching, partition, best, confidence);

  const [{ multipliers }, boldest] = [partition.rewards, best.pricing.rule.otherwise];
  const halfway = (boldest + leastChange(limits)) / 2;
  const [milder] = multipliers.toSorted((a, b) => Math.abs(a - halfway) - Math.abs(b - halfway) || a - b);
  const fallback = [boldest, 1].includes(milder) ? [] : [await tryOut({ ...best.choice, multipliers: [milder] })];
  const [ladder, sides] = [[best, ...fallback], limits.lowest < 1 && limits.highest > 1 ? [1, -1] : [1]];
  const each = await analysis.fitted.confidencePerPolicy(confidence, ladder.length * sides.length, async () => {
    const errors: Vector[] = [];
    for (const { target } of ladder) errors.push((await analysis.fitted.about(target)).error("uplift"));
    return sides.flatMap((side) => errors.map((error) => scaled(error, side)));
  });

  const first = await candidateOf(searching, partition, best, each);
  if (first.uplift.lowerBound > 0 || !fallback[0] || !meetsLimit(fallback[0])) return first;
  const second = await candidateOf(searching, partition, fallback[0], each);
  return second.uplift.lowerBound > 0 ? second : first;
}

/**
 * A rule with groups or a price list, if the offers show a reason for one. It is learnt on all of them, and again without
 * each fold, toning down included, so that its bounds can allow for what it owes to chance. Rows of one of the `groups`
 * share a fold.
 */
export async function learntCandidate(
  searching: Searching,
  learn: Learner,
  groups: Vector | undefined,
  confidence: number,
): Promise<Candidate | undefined> {
  const { history, runner } = searching.analysis;
  const partition = await learn();
  if (partition.rewards.measure.length === partition.rewards.multipliers.length) return undefined;
  const dealt = dealFolds(history.past, groups);
  const folds: Partition[] = [];
  for (const held of dealt) {
    runner.advance(1 / (dealt.length - folds.length + 2));
    folds.push(await learn(held));
  }
  const best = await withinSalesLimit(searching, partition, (choice, mostFall) => {
    const crossFit = folds.map(({ rewards, pricesOf }, at) => ({
      price: pricesOf(chooseMultipliers(rewards, mostFall).multipliers),
      held: dealt[at],
    }));
    return attempt(searching, partition, choice, crossFit);
  });
  return new Set(best.choice.multipliers).size > 1 ? candidateOf(searching, partition, best, confidence) : undefined;
}

async function candidateOf(
  searching: Searching,
  partition: Partition,
  tried: Attempt,
  confidence: number,
): Promise<Candidate> {
  const uplift = await searching.analysis.upliftOf(tried.target, confidence);
  return {
    ...tried.pricing,
    uplift,
    sales: tried.sales,
    explain: () => explain(searching, partition, tried, confidence),
  };
}

async function explain(
  searching: Searching,
  { rewards }: Partition,
  tried: Attempt,
  confidence: number,
): Promise<Explained> {
  const { analysis, history } = searching;
  const { settings, history: read } = analysis;
  const { past, observed } = read;
  const { target, pricing, choice, sales } = tried;
  const evaluated = await analysis.evaluate({ target, skipped: [] }, confidence);
  const { findings, sensitivity } = await review(analysis, [evaluated], true);
  findings.push(
    ...checkCostUsed(past, realCostOf(history) !== undefined, searching.measureStated),
    ...checkRule(searching, pricing),
  );
  const { name, ...numbers } = evaluated.figures;
  const subject = choice.multipliers.length === 1 ? { name, multiplier: choice.multipliers[0] } : { name };
  const summary = summarise(
    subject,
    evaluated.figures,
    settings,
    isUndermined(name, findings),
    analysis.assumedFor(target),
  );
  const measures = withSales(await measuresOf(analysis, evaluated, history.unitCost), sales, settings);

  const [uplift, whole] = [numbers.uplift!, (await wholeOf(analysis))!];
  const judged = { price: target.price, cost: target.cost, measure: past.measure, uplift, current: observed };
  const breakdown = settings.breakdown && breakdownBy(settings.breakdown, history, read, whole)(judged);
  const turnover = rewards.turnover * unitOf(past);
  const reported = {
    ...choice,
    gain: uplift.estimate / turnover || 0,
    salesChange: sales.uplift.relativeEstimate ?? 0,
  };
  return {
    result: resultOf(analysis, {
      policies: [{ name, summary, ...numbers, measures, ...(breakdown && { breakdown }) }],
      evaluated: [evaluated],
      confidence,
      sensitivity,
      findings: gravestFirst(findings),
    }),
    effects: { ...past, measure: { uplift, current: observed }, sales, byPart: { whole, judged } },
    frontier: frontierOf(rewards, reported).map(({ gain, salesChange }) => ({ salesChange, change: gain * turnover })),
    changes: changesPrices(past, target),
  };
}

function* checkRule({ analysis }: Searching, { rule, position }: RulePricing): Generator<Finding> {
  const { past } = analysis.history;
  const group = Float64Array.from(past.positions, (at) => position[at]);
  const column = raisesWithTenure(past, { rule, group });
  if (column !== undefined) yield { code: "loyal-pay-more", severity: "caution", values: { column } };
  const used = past.columns.filter(({ name }) => columnsOf({ groups: rule.groups }).includes(name));
  const columns = used.filter(looksProtected).map(({ name }) => name);
  if (columns.length > 0) yield { code: "protected-used", severity: "caution", values: { columns } };
}
