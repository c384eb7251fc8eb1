import { atTodaysPrices } from "../data/columns.js";
import { changesCosts, changesPrices, type Target } from "../data/dataset.js";
import { breakdownColumn } from "../data/parts.js";
import { readPolicy, type ReadPolicy } from "../data/read-policy.js";
import { readHistory, type Reading } from "../data/read.js";
import { gravestFirst, isUndermined } from "../diagnostics/findings.js";
import { checkCostUsed } from "../diagnostics/model.js";
import { CounterpriceError } from "../errors.js";
import type { Inquiry } from "../inference/fitted-history.js";
import type { Vector } from "../linalg/vector.js";
import { summarise } from "../messages/sentences.js";
import { createPause, mapPausing } from "../progress.js";
import { Analysis, type Evaluated } from "./analysis.js";
import { compareArms } from "./arms/compare.js";
import { breakdownBy, NO_BREAKDOWN, wholeOf } from "./breakdown.js";
import { comparisonOf } from "./comparison.js";
import { measuresOf } from "./measures.js";
import { sweepingIfOpen } from "./open-question.js";
import { evaluatePanel } from "./panel/evaluate.js";
import { byRoute } from "./panel/route.js";
import { toColumnar, type ColumnarRequest } from "./request/columnar.js";
import { foldSeries } from "./request/fold-series.js";
import { listPolicies } from "./request/policies.js";
import type { EvaluationRequest } from "./request/schema.js";
import { withDefaults, type Settings } from "./options/settings.js";
import { checkOutline } from "./request/shape.js";
import { checksOf } from "./request/validate.js";
import { leadingPolicy } from "./result/leading.js";
import { resultOf } from "./result/result.js";
import type { Comparison, EvaluationResult, PolicyResult } from "./result/schema.js";
import { review } from "./review.js";
import { pricesUnder } from "./rule-prices.js";
import { Runner, type SolveControl } from "./runner.js";
import { underTerms, withRuleNamed } from "./terms.js";

/** The share of the progress bar at which each stage ends. */
const [READ, FITTED, SIDE_BY_SIDE, WEIGHED, CHECKED] = [0.08, 0.55, 0.7, 0.9, 0.96];

/**
 * Estimates and bounds what each policy would earn. Rejects with a CounterpriceError for a request that cannot be
 * answered, and with the signal's reason when cancelled. The same request always gives the same result.
 */
export async function evaluate(request: EvaluationRequest, control: SolveControl = {}): Promise<EvaluationResult> {
  const pause = createPause(control.signal);
  await mapPausing(checksOf(request), pause, (check) => check());
  return evaluateColumns(await toColumnar(request, pause), control);
}

/** Evaluates the policies, ranks them by the lower bound on uplift, and recommends one if any is shown to gain. */
export async function compare(
  input: EvaluationRequest,
  control?: SolveControl,
): Promise<EvaluationResult & { comparison: Comparison }> {
  const { options, ...rest } = checkOutline(input);
  const result = await evaluate({ ...rest, options: { ...options, compare: true } }, control);
  return { ...result, comparison: result.comparison! };
}

/** `evaluate`, for a request that is already checked and in columns. */
export function evaluateColumns(given: ColumnarRequest, control: SolveControl = {}): Promise<EvaluationResult> {
  return sweepingIfOpen(given, (asked) => underTerms(asked, (request) => evaluateByEvidence(request, control)));
}

async function evaluateByEvidence(request: ColumnarRequest, control: SolveControl): Promise<EvaluationResult> {
  if (request.search || request.plan) {
    const remedy = request.search ? 'optimise, or leave out "search"' : 'planTest, or leave out "plan"';
    throw new CounterpriceError("invalid-request", `This request is not for an evaluation. Call ${remedy}.`);
  }
  const priced = withRulesApplied(request);
  return byRoute(priced, control, {
    asPanel: (panel, runner) => evaluatePanel(panel, priced, request, runner),
    asOffers: () => evaluateSettled(request, control),
  });
}

async function evaluateSettled(given: ColumnarRequest, control: SolveControl): Promise<EvaluationResult> {
  const request = withRulesApplied(foldSeries(given));
  const settings = withDefaults(request.options, request.history);
  const policies = listPolicies(request);
  // A name that is no column is refused before any work is done.
  if (settings.breakdown !== undefined) breakdownColumn(request.history, settings.breakdown);
  const runner = new Runner(control);

  runner.begin("Reading the data", READ);
  const byArms = await compareArms(request.history, policies, settings, runner);
  if (byArms) return byArms;
  const history = await readHistory(request.history, readingFor(request, settings), runner.threads);
  history.past = control.keptFits?.recognise(history.past) ?? history.past;
  const offers = await mapPausing(policies, runner.pause, (policy) => readPolicy(policy, request.history, history));

  runner.begin("Fitting the model", FITTED);
  const analysis = await Analysis.of(history, settings, runner);
  const { evaluated, confidence } = await evaluateEach(analysis, offers);

  runner.begin("Checking the answer", CHECKED);
  const costGiven = [request.history.real ?? request.history, ...policies].some(
    ({ unitCost }) => unitCost !== undefined,
  );
  const { findings, sensitivity } = await review(analysis, evaluated);
  findings.push(...checkCostUsed(history.past, costGiven, request.options?.measure !== undefined));
  const results = evaluated.map(({ figures, target }, index): PolicyResult => {
    const { name, ...numbers } = figures;
    const [assumed, { price }] = [analysis.assumedFor(target), policies[index]];
    return {
      name,
      ...(typeof price === "number" && { price }),
      summary: summarise(policies[index], figures, settings, isUndermined(name, findings), assumed),
      ...numbers,
    };
  });

  if (settings.breakdown !== undefined) {
    const whole = await wholeOf(analysis);
    const breakdownOf = whole && breakdownBy(settings.breakdown, request.history, history, whole);
    if (!breakdownOf) findings.push(NO_BREAKDOWN);
    for (const [index, { target, figures }] of evaluated.entries()) {
      if (!breakdownOf || !target.sameCustomers) continue;
      const judged = { measure: settings.measure, uplift: figures.uplift!, current: analysis.history.observed };
      results[index].breakdown = breakdownOf({ ...target, ...judged });
      await runner.pause();
    }
  }

  let compared: Awaited<ReturnType<typeof comparisonOf>> | undefined;
  if (settings.compare) {
    runner.begin("Testing the recommendation", 1);
    const contenders = results.map((result, index) => ({ ...evaluated[index], result }));
    compared = await comparisonOf(analysis, contenders, findings, confidence);
  }

  // Each further measure costs about as much as a policy, so only the one that the answer is about gets them.
  const leading = results.indexOf(leadingPolicy({ policies: results, comparison: compared?.comparison }));
  const measures = await measuresOf(analysis, evaluated[leading], request.history.unitCost, policies[leading].unitCost);
  if (measures) results[leading].measures = measures;

  runner.finish();
  return resultOf(analysis, {
    policies: results,
    evaluated,
    confidence,
    comparison: compared?.comparison,
    sensitivity,
    findings: gravestFirst([...findings, ...(compared?.findings ?? [])]),
  });
}

/** Gives each policy that is a rule its prices. */
export function withRulesApplied(request: ColumnarRequest): ColumnarRequest {
  const policies = request.policies
    ?.map(withRuleNamed)
    .map(({ rule, ...policy }) =>
      rule ? { ...policy, price: pricesUnder(rule, atTodaysPrices(request.history)) } : policy,
    );
  return { ...request, policies };
}

/** Identical offers are merged, unless nothing is fitted and the request already has them one by one. */
export function readingFor(
  { history, policies = [] }: ColumnarRequest,
  { measure, outcome, kernel, gamma }: Settings,
): Reading {
  const allFixed = history.referenceRevenue && kernel?.lengthScales && gamma !== undefined;
  if (outcome === "quantity" || (allFixed && !history.offers)) return { measure, outcome };
  const perRow = policies
    .filter(({ features }) => !features)
    .flatMap(({ price, unitCost, referenceRevenue }) => [price, unitCost, referenceRevenue]);
  return { measure, outcome, mergeUnlessDiffering: perRow.filter((column) => Array.isArray(column)) };
}

/** In a comparison, each bound is taken at the confidence that makes those of all the changes hold at once. */
async function evaluateEach(
  analysis: Analysis,
  offers: ReadPolicy[],
): Promise<{ evaluated: Evaluated[]; confidence: number }> {
  const { fitted, settings, runner } = analysis;
  const { past } = fitted;
  const changes = offers
    .map(({ target }) => target)
    .filter((target) => changesPrices(past, target) || changesCosts(past, target));
  const asked = new Map<Target, Inquiry>();
  const errors = async (): Promise<Vector[]> => {
    const found: Vector[] = [];
    runner.begin("Setting the options side by side", SIDE_BY_SIDE);
    for (const target of changes) {
      const inquiry = await fitted.about(target);
      if (fitted.summarises) asked.set(target, inquiry);
      found.push(inquiry.error(changesPrices(past, target) ? "uplift" : "costEffect"));
      runner.advance(1 / (changes.length - found.length + 1));
    }
    return found;
  };
  const confidence = settings.compare
    ? await fitted.confidencePerPolicy(settings.confidence, changes.length, errors)
    : settings.confidence;

  const evaluated: Evaluated[] = [];
  const from = asked.size > 0 ? SIDE_BY_SIDE : FITTED;
  for (const [index, policy] of offers.entries()) {
    const stage = offers.length > 1 ? `Finding weights for option ${index + 1} of ${offers.length}` : "Finding weights";
    runner.begin(stage, from + ((WEIGHED - from) * (index + 1)) / offers.length);
    evaluated.push(await analysis.evaluate(policy, confidence, asked.get(policy.target)));
  }
  return { evaluated, confidence };
}
