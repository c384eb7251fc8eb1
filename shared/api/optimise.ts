import { atTodaysPrices, realCostOf, todaysPrices } from "../data/columns.js";
import { changesPrices } from "../data/dataset.js";
import { readHistory } from "../data/read.js";
import { gravestFirst, isUndermined, type Finding } from "../diagnostics/findings.js";
import { checkCostUsed } from "../diagnostics/model.js";
import { summariseSearch } from "../messages/search.js";
import { summarise } from "../messages/sentences.js";
import { withEvidence } from "../policy/rule/forecast.js";
import { columnsOf } from "../policy/rule/rule.js";
import { looksProtected } from "../policy/search/columns.js";
import { raisesWithTenure } from "../policy/search/tenure.js";
import { createPause, mapPausing } from "../progress.js";
import { Analysis, type Evaluated } from "./analysis.js";
import { bestArm, choicesAmongArms } from "./arms/search.js";
import { readingFor } from "./evaluate.js";
import { measuresOf } from "./measures.js";
import { withDefaults } from "./options/settings.js";
import { withScheduleBeside } from "./panel/evaluate.js";
import { routeOf } from "./panel/route.js";
import { searchPanel } from "./panel/search.js";
import { toColumnar, type ColumnarRequest } from "./request/columnar.js";
import { foldSeries } from "./request/fold-series.js";
import type { EvaluationRequest } from "./request/schema.js";
import { asTask, checksOf } from "./request/validate.js";
import { byName, listAllowances } from "./result/policy.js";
import { resultOf } from "./result/result.js";
import type { EvaluationResult } from "./result/schema.js";
import type { SearchResult } from "./result/search.js";
import { review } from "./review.js";
import { Runner, type SolveControl } from "./runner.js";
import { flatCandidate, groupedCandidate, pricingOf, type Candidate, type Searching } from "./search/candidates.js";
import { describeGroups } from "./search/groups.js";
import { allowedFeatures, checkGuardrails, limitsOf } from "./search/guardrails.js";
import { leastChange } from "./search/pricing.js";
import { underTerms } from "./terms.js";

type Outlook = Pick<Candidate, "uplift" | "salesChange">;
type Found = EvaluationResult & { search: SearchResult };

/** Either of a grouped rule and a flat one may be handed over, so they share the risk. This much is the grouped one's. */
const GROUPED_RISK = 0.7;

/** Finds a short rule within the guardrails, bounds its uplift, and says whether to use it. */
export async function optimise(input: EvaluationRequest, control: SolveControl = {}): Promise<Found> {
  const [request, pause] = [asTask(input, "search"), createPause(control.signal)];
  await mapPausing(checksOf(request), pause, (check) => check());
  return optimiseColumns(await toColumnar(request, pause), control);
}

/** `optimise`, for a request that is already checked and in columns. */
export function optimiseColumns(given: ColumnarRequest, control: SolveControl = {}): Promise<Found> {
  return underTerms(given, async (request) => {
    const route = routeOf(request);
    if (route?.isMain) return searchPanel(route.panel, request, new Runner(control));
    const found = await optimiseSettled(request, control);
    return route ? withScheduleBeside(found, route.panel, request, control) : found;
  });
}

async function optimiseSettled(given: ColumnarRequest, control: SolveControl): Promise<Found> {
  const request = foldSeries(given);
  const { options, search = {} } = request;
  const settings = withDefaults({ ...options, uplift: true, compare: false }, request.history);
  checkGuardrails(search, realCostOf(request.history) !== undefined);
  const runner = new Runner(control);

  runner.begin("Reading the data", 0.05);
  const choices = await choicesAmongArms(request.history, search, settings, runner);
  const history = choices?.history ?? request.history;
  const amongArms = async (confidence: number): Promise<Found> =>
    bestArm(choices!, search, settings, { confidence, runner });
  const finished = (found: Found): Found => (runner.finish(), found);
  // A free arm has no revenue to learn groups from.
  if (
    choices &&
    (!history.features?.columns.length || search.maxGroups === 1 || choices.tested.arms.list[0].price === 0)
  )
    return finished(await amongArms(settings.confidence));
  // Rows that differ in what limits their price stay apart. A cost does that even where the measure is not profit.
  const limiting = [realCostOf(history), history.floor, history.ceiling].map((unitCost) => ({ unitCost }));
  const reading = readingFor({ history, policies: limiting }, settings);
  const read = await readHistory(history, reading, runner.threads);
  const [allowed, aboutColumns] = allowedFeatures(search, read.past);

  runner.begin("Fitting the model", 0.35);
  const analysis = await Analysis.of(read, settings, runner);
  const multipliers = choices && [...choices.multipliers.values()];
  const [limits, aboutLimits] = limitsOf(
    multipliers ? { ...search, lowest: Math.min(...multipliers), highest: Math.max(...multipliers) } : search,
    analysis.fitted.fit.reference!,
    history,
  );
  const searching = { analysis, history: atTodaysPrices(history), search, limits, multipliers };
  // Guardrails that no price can meet are named before any more work is done.
  pricingOf(searching, [], leastChange(limits));

  runner.begin("Looking for groups", 0.65);
  const risk = 1 - settings.confidence;
  const grouped = await groupedCandidate(searching, allowed, 1 - GROUPED_RISK * risk);
  runner.begin("Trying one change for all", 0.75);
  const flatConfidence = 1 - (grouped ? 1 - GROUPED_RISK : 1) * risk;
  const byArms = choices && (await amongArms(flatConfidence));
  if (byArms && !(grouped && isBetter(grouped, byArms.search, search.maxSalesFall))) return finished(byArms);
  const flat = byArms?.search ?? (await flatCandidate(searching, flatConfidence));
  const chosen = grouped && isBetter(grouped, flat, search.maxSalesFall) ? grouped : (flat as Candidate);

  runner.begin("Checking the answer", 1);
  const evaluated = await evaluateChosen(analysis, chosen);
  const changes = changesPrices(read.past, chosen.target);
  const { findings, sensitivity } = await review(analysis, [evaluated], true);
  findings.push(
    ...checkCostUsed(read.past, realCostOf(history) !== undefined, options?.measure !== undefined),
    ...checkChosen(searching, chosen),
    ...aboutColumns,
    ...aboutLimits,
    ...(choices?.tested.findings ?? []),
  );
  const { name, ...numbers } = evaluated.figures;
  const doubted = isUndermined(name, findings);
  const recommended = chosen.uplift.lowerBound > 0 && !doubted;
  const subject = chosen === flat ? { name, multiplier: flat.rule.otherwise } : { name };
  const summary = summarise(subject, evaluated.figures, settings, doubted, analysis.assumedFor(chosen.target));
  const groups = await describeGroups(analysis, chosen);
  const measures = await measuresOf(analysis, evaluated, history.unitCost);

  runner.finish();
  return {
    ...resultOf(analysis, {
      policies: [{ name, summary, ...numbers, measures }],
      evaluated: [evaluated],
      confidence: chosen.confidence,
      sensitivity,
      findings: gravestFirst(findings),
    }),
    search: {
      summary: summariseSearch(chosen.rule, { recommended, changes, doubted }, settings.confidence),
      recommended,
      rule: withEvidence(chosen.rule, { recommended, summary }, settings.measure, chosen.uplift),
      price: chosen.price,
      ...(read.past.today && { currentPrice: todaysPrices(history) }),
      uplift: chosen.uplift,
      salesChange: chosen.salesChange,
      groups,
      flat: { multiplier: flat.rule.otherwise, uplift: flat.uplift },
      personalisingAdds: chosen.uplift.estimate - flat.uplift.estimate,
      boundOn: chosen === flat ? "all" : "half",
    },
  };
}

/** Within the guardrails beats outside them, proven beats unproven, and only then does the larger estimate win. */
function isBetter(grouped: Outlook, flat: Outlook, maxSalesFall = Infinity): boolean {
  const standing = ({ uplift, salesChange }: Outlook): number =>
    2 * Number(salesChange >= -maxSalesFall) + Number(uplift.lowerBound > 0);
  return (standing(grouped) - standing(flat) || grouped.uplift.estimate - flat.uplift.estimate) > 0;
}

/**
 * The weights and the checks are of all the rows, and the uplift is the witness's. A rule was learnt on some of those
 * rows, so its level moves by as much as they flatter its uplift.
 */
async function evaluateChosen(analysis: Analysis, chosen: Candidate): Promise<Evaluated> {
  const { target, witness, confidence, uplift } = chosen;
  const whole = await analysis.evaluate({ target, skipped: [] }, confidence);
  if (witness.analysis === analysis) return whole;
  const {
    boundByShare,
    workings: half,
    figures: judged,
  } = await witness.analysis.evaluate({ target: witness.targetOf(target), skipped: [] }, confidence);
  const { estimate, lowerBound, upperBound, uplift: seen } = whole.figures;
  const level = {
    estimate: estimate + uplift.estimate - seen!.estimate,
    lowerBound: lowerBound + Math.min(0, uplift.lowerBound - seen!.lowerBound, uplift.estimate - seen!.estimate),
    upperBound: upperBound + Math.max(0, uplift.upperBound - seen!.upperBound, uplift.estimate - seen!.estimate),
  };
  const optimism = level.estimate - level.lowerBound - (estimate - lowerBound);
  const figures = {
    ...whole.figures,
    ...level,
    allowances: listAllowances({ ...byName(whole.figures), optimism }),
    uplift,
  };
  if (figures.elasticity !== undefined) figures.elasticity = judged.elasticity;
  const workings = whole.workings && { ...whole.workings, half };
  return { ...whole, boundByShare, workings, figures, witness };
}

function* checkChosen({ analysis, search }: Searching, chosen: Candidate): Generator<Finding> {
  const { rule, salesChange } = chosen;
  const { maxSalesFall: limit = Infinity } = search;
  if (salesChange < -limit)
    yield { code: "sales-limit-unmet", severity: "serious", values: { fall: -salesChange, limit } };
  yield* chosen.findings;
  const column = raisesWithTenure(analysis.history.past, chosen);
  if (column !== undefined) yield { code: "loyal-pay-more", severity: "caution", values: { column } };
  const used = analysis.history.past.columns.filter(({ name }) => columnsOf(rule).includes(name));
  const columns = used.filter(looksProtected).map(({ name }) => name);
  if (columns.length > 0) yield { code: "protected-used", severity: "caution", values: { columns } };
}
