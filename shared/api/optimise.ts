import { realCostOf, todaysPrices, type HistoryColumns } from "../data/columns.js";
import { breakdownColumn } from "../data/parts.js";
import { placesOf } from "../data/places.js";
import { readHistory } from "../data/read.js";
import { featuresOfRole } from "../data/series.js";
import { gravestFirst, isUndermined, type Finding } from "../diagnostics/findings.js";
import { sum } from "../linalg/vector.js";
import { summariseSearch } from "../messages/search.js";
import { withEvidence } from "../policy/rule/forecast.js";
import { versioned } from "../policy/rule/rule.js";
import { createPause, mapPausing } from "../progress.js";
import { Analysis } from "./analysis.js";
import { armCandidate, choicesAmongArms, type Choices } from "./arms/search.js";
import { readingFor } from "./evaluate.js";
import type { Search } from "./options/search.js";
import { withDefaults, type Settings } from "./options/settings.js";
import { byRoute } from "./panel/route.js";
import { searchPanel } from "./panel/search.js";
import { toColumnar, type ColumnarRequest } from "./request/columnar.js";
import { foldSeries } from "./request/fold-series.js";
import type { EvaluationRequest } from "./request/schema.js";
import { asTask, checksOf } from "./request/validate.js";
import { warningOf } from "./result/result.js";
import type { EvaluationResult } from "./result/schema.js";
import type { SearchResult } from "./result/search.js";
import { Runner, type SolveControl } from "./runner.js";
import { flatCandidate, learntCandidate, salesToSpare, type Candidate } from "./search/candidates.js";
import { describeGroups } from "./search/groups.js";
import { allowedFeatures, checkGuardrails, limitsOf } from "./search/guardrails.js";
import { listLearner, priceList, treeLearner, type Searching } from "./search/partitions.js";
import { priceUnderGuardrails, pricingUnder } from "./search/pricing.js";
import { underTerms } from "./terms.js";

type Found = EvaluationResult & { search: SearchResult };

/** Either of a learnt rule and a flat one may be handed over, so they share the risk. This much is the learnt one's. */
const LEARNT_RISK = 0.7;
/** With fewer offers, only a flat change is tried. */
const LEAST_OFFERS = 200;

/** Finds a short rule within the guardrails, bounds its uplift, and says whether to use it. */
export async function optimise(input: EvaluationRequest, control: SolveControl = {}): Promise<Found> {
  const [request, pause] = [asTask(input, "search"), createPause(control.signal)];
  await mapPausing(checksOf(request), pause, (check) => check());
  return optimiseColumns(await toColumnar(request, pause), control);
}

/** `optimise`, for a request that is already checked and in columns. */
export function optimiseColumns(given: ColumnarRequest, control: SolveControl = {}): Promise<Found> {
  return underTerms(given, (request) =>
    byRoute(request, control, {
      asPanel: (panel, runner) => searchPanel(panel, request, runner),
      asOffers: () => optimiseSettled(request, control),
    }),
  );
}

async function optimiseSettled(given: ColumnarRequest, control: SolveControl): Promise<Found> {
  const request = foldSeries(given);
  const { options, search = {} } = request;
  const settings = withDefaults({ ...options, uplift: true, compare: false }, request.history);
  checkGuardrails(search, realCostOf(request.history) !== undefined);
  if (settings.breakdown !== undefined) breakdownColumn(request.history, settings.breakdown);
  const runner = new Runner(control);

  runner.begin("Reading the data", 0.05);
  const choices = await choicesAmongArms(request.history, search, settings, runner);
  const history = choices?.history ?? request.history;
  const products = productsToList(history, search);
  // Arms need no model, unless there is something to learn groups from. A free arm has no revenue to learn from.
  const hasGroups = search.maxGroups !== 1 && Boolean(history.features?.columns.length);
  const general =
    !choices || (hasGroups && choices.tested.arms.list[0].price !== 0)
      ? await fitForSearch({ ...request, history }, settings, runner, choices)
      : undefined;

  runner.begin(products ? "Pricing each product" : "Looking for groups", 0.65);
  const risk = 1 - settings.confidence;
  const learnt = general && hasGroups ? await learn(general, products, 1 - LEARNT_RISK * risk) : undefined;
  runner.begin("Trying one change for all", 0.75);
  const confidence = 1 - (learnt ? 1 - LEARNT_RISK : 1) * risk;
  const flat = await (choices
    ? armCandidate(choices, search, settings, { confidence, runner })
    : flatCandidate(general!, confidence));
  const chosen = learnt && isBetter(learnt, flat, search.maxSalesFall) ? learnt : flat;

  runner.begin("Checking the answer", 1);
  const { result, effects, frontier, changes, advice } = await chosen.explain();
  // One change for all is still handed over as a price for each product.
  const list = products && effects.byPart && priceList(products.column, products.names, () => chosen.rule.otherwise);
  const pricing = list && chosen === flat ? pricingUnder(versioned({ ...chosen.rule, list }), history) : chosen;
  const findings = [
    ...pricing.findings,
    ...checkSales(chosen, search),
    ...checkProducts(history, changes),
    ...(chosen === flat && choices ? [] : [...general!.findings, ...(choices?.tested.findings ?? [])]),
  ];
  const warnings = gravestFirst([...result.warnings, ...findings.map(warningOf)]);
  const [{ name, summary }, { uplift, sales }] = [result.policies[0], chosen];
  const doubted = isUndermined(name, warnings);
  const recommended = uplift.lowerBound > 0 && !doubted;
  const words = summariseSearch(pricing.rule, { recommended, changes, doubted }, settings.confidence);

  runner.finish();
  return {
    ...result,
    warnings,
    search: {
      summary: (recommended && !pricing.rule.list && advice) || words,
      recommended,
      rule: withEvidence(pricing.rule, { recommended, summary }, settings.measure, uplift),
      price: chosen.price,
      ...(history.currentPrice !== undefined && { currentPrice: todaysPrices(history) }),
      uplift,
      salesChange: sales.uplift.relativeEstimate ?? 0,
      salesLowerBound: sales.uplift.relativeLowerBound ?? 0,
      ...describeGroups(pricing, history, effects),
      frontier,
      flat: { multiplier: flat.rule.otherwise, uplift: flat.uplift },
      personalisingAdds: uplift.estimate - flat.uplift.estimate,
      boundOn: "all",
    },
  };
}

/** A history that is fitted for a search, the features that groups may be made from, and what limited those and the range. */
type Fitted = Searching & { allowed: number[]; findings: Finding[] };

async function fitForSearch(
  { history, search = {}, options }: ColumnarRequest,
  settings: Settings,
  runner: Runner,
  choices: Choices | undefined,
): Promise<Fitted> {
  // Rows that differ in what limits their price stay apart. A cost does that even where the measure is not profit.
  const limiting = [realCostOf(history), history.floor, history.ceiling].map((unitCost) => ({ unitCost }));
  const read = await readHistory(history, readingFor({ history, policies: limiting }, settings), runner.threads);
  const [allowed, aboutColumns] = allowedFeatures(search, read.past);

  runner.begin("Fitting the model", 0.35);
  const analysis = await Analysis.of(read, settings, runner);
  const multipliers = choices && [...choices.multipliers.values()].sort((a, b) => Math.abs(a - 1) - Math.abs(b - 1));
  const [limits, aboutLimits] = limitsOf(
    multipliers ? { ...search, lowest: Math.min(...multipliers), highest: Math.max(...multipliers) } : search,
    analysis.fitted.fit.reference!,
    history,
  );
  // Guardrails that no price can meet are named before any more work is done.
  priceUnderGuardrails(history, { ...search, ...limits });
  const findings = [...(productsToList(history, search) ? [] : aboutColumns), ...aboutLimits];
  return {
    analysis,
    history,
    search,
    limits,
    multipliers,
    measureStated: options?.measure !== undefined,
    allowed,
    findings,
  };
}

interface Products {
  feature: number;
  column: string;
  names: string[];
}

/** Several products get a price list, unless the user asked for one change or for groups of other features. */
function productsToList(history: HistoryColumns, { by, maxGroups }: Search): Products | undefined {
  const [feature] = featuresOfRole(history, "product");
  const column = placesOf(history).column("product");
  const isAsked = [by ?? column].flat().every((name) => name.trim().toLowerCase() === column.toLowerCase());
  if (feature === undefined || maxGroups === 1 || !isAsked) return undefined;
  const { price, demand, offers } = history;
  const cells = Array.from<unknown>(history.features!.columns[feature]);
  const used = cells.filter((_, row) => price[row] !== null && demand[row] !== null && offers?.[row] !== 0);
  const names = [...new Set(used.filter((cell): cell is string => typeof cell === "string" && cell !== ""))];
  return names.length > 1 ? { feature, column, names } : undefined;
}

async function learn(
  fitted: Fitted,
  products: Products | undefined,
  confidence: number,
): Promise<Candidate | undefined> {
  const { analysis, allowed, limits } = fitted;
  const { past, groupings } = analysis.fitted;
  if ((!products && allowed.length === 0) || limits.lowest === limits.highest || sum(past.counts) < LEAST_OFFERS)
    return undefined;
  // A product's response cannot be learnt with all of its rows left out.
  const groups = groupings.find((own) => !products || own !== past.features[products.feature]);
  const learner = products ? listLearner(fitted, products.feature) : treeLearner(fitted, allowed);
  return learntCandidate(fitted, learner, groups, confidence);
}

/**
 * Within the guardrails beats outside them, and proven beats unproven. Of two that are proven, the larger estimate wins.
 * Where neither is, the estimates are mostly noise, and the learner has already found its parts worth having.
 */
function isBetter(learnt: Candidate, flat: Candidate, maxSalesFall?: number): boolean {
  const standing = ({ uplift, sales }: Candidate): number =>
    2 * Number(salesToSpare(sales, maxSalesFall) >= 0) + Number(uplift.lowerBound > 0);
  const toBeat = flat.uplift.lowerBound > 0 ? flat.uplift.estimate : 0;
  return (standing(learnt) - standing(flat) || learnt.uplift.estimate - toBeat) > 0;
}

function* checkSales({ sales }: Candidate, { maxSalesFall: limit }: Search): Generator<Finding> {
  if (salesToSpare(sales, limit) >= 0) return;
  const values = { fall: -sales.uplift.relativeEstimate!, most: -sales.uplift.relativeLowerBound!, limit: limit! };
  yield { code: "sales-limit-unmet", severity: "serious", values };
}

/** Single offers do not say what else each customer could have bought. */
function* checkProducts(history: HistoryColumns, changes: boolean): Generator<Finding> {
  if (!changes || !productsToList(history, {})) return;
  yield { code: "other-prices-held", severity: "caution", values: { column: placesOf(history).column("product") } };
}
