// Sales, revenue and profit side by side. Those that a policy was not judged by are further questions to the same fit.
import { isMoney, type GivenColumns, type Measure } from "../data/columns.js";
import { changesPrices, keepingPrices, type Dataset, type Target } from "../data/dataset.js";
import type { ReadHistory } from "../data/read.js";
import { FittedHistory } from "../inference/fitted-history.js";
import { filled, sum, type Vector } from "../linalg/vector.js";
import type { Analysis, Evaluated } from "./analysis.js";
import type { Measures } from "./result/breakdown.js";
import { NO_CHANGE, unitOf, upliftFigures, withShares } from "./result/policy.js";

type Costs = GivenColumns["unitCost"];
type Measured = Measures["revenue"];

/** The measures that the columns allow, by their names in a result. Profit needs a cost for every row that is used. */
export function measuresFor({ used, past }: ReadHistory, ...costs: Costs[]): [keyof Measures, Measure][] {
  const isKnown = (cost: number | null | undefined): boolean => cost != null;
  const hasCosts =
    past.measure === "profit" ||
    costs.every((own) => (Array.isArray(own) ? used.every((row) => isKnown(own[row])) : isKnown(own)));
  return [
    ["sales", "volume"],
    ["revenue", "revenue"],
    ...(hasCosts ? [["profit", "profit"] as ["profit", "profit"]] : []),
  ];
}

export function isSameMeasure(first: Measure, second: Measure): boolean {
  return first === second || !(isMoney(first) || isMoney(second));
}

/**
 * Nothing for other customers, or without an uplift. The uplifts are taken at the judged one's confidence, so
 * they allow for the choice of this policy as it does.
 */
export async function measuresOf(
  analysis: Analysis,
  { target, figures, confidence }: Evaluated,
  loggedCost: Costs,
  ownCost: Costs = loggedCost,
): Promise<Measures | undefined> {
  if (!figures.uplift || !target.sameCustomers) return undefined;
  const { history, settings, runner } = analysis;
  const found: Partial<Measures> = {};
  const { fit, settings: asked } = analysis.fitted;
  const measured = async (measure: Measure): Promise<Measured | undefined> => {
    const [logged, own] = [loggedCost, ownCost].map((costs) =>
      measure === "profit" ? costsByRow(history, costs!) : undefined,
    );
    const whole = new FittedHistory({ ...history.past, measure, cost: logged }, fit, asked, runner);
    if (measure !== "revenue" && hasFreeOffers(whole.past, target, logged, own)) return undefined;
    const level = await whole.levelToday();
    const current = level === undefined ? observedMean(history, measure, loggedCost) : unitOf(whole.past) * level;
    if (!changesPrices(history.past, target)) return { current, uplift: withShares(NO_CHANGE, current) };

    const answer = await (await whole.about({ ...target, cost: own })).answer("uplift", confidence);
    return { current, uplift: upliftFigures(answer, { ...history, past: whole.past, observed: current }, settings) };
  };
  for (const [name, measure] of measuresFor(history, loggedCost, ownCost)) {
    const own = isSameMeasure(measure, history.past.measure)
      ? { current: history.observed, uplift: figures.uplift }
      : await measured(measure);
    if (own) found[name] = own;
  }
  return found as Measures;
}

/** The model is of revenue, which says nothing of a free offer's sales, nor so of what they cost. */
function hasFreeOffers(past: Dataset, target: Target, ...costs: (Vector | undefined)[]): boolean {
  const matters = (row: number): boolean => costs.some((cost) => !cost || cost[row] > 0);
  return [past, keepingPrices(past), target].some(({ price }) => price.some((own, row) => own === 0 && matters(row)));
}

/** Each row's mean cost, in the dataset's unit. Offers that differ only in a cost which was not judged share a row. */
function costsByRow({ past, rowOf, used, input }: ReadHistory, costs: NonNullable<Costs>): Vector {
  const totals = filled(past.price.length, 0);
  for (const at of used) totals[rowOf[at]] += (input.offers?.[at] ?? 1) * costAt(costs, at);
  return totals.map((total, row) => total / (past.counts[row] * past.unit));
}

function costAt(costs: Costs, row: number): number {
  return (Array.isArray(costs) ? costs[row] : costs) ?? 0;
}

function observedMean({ past, used, input }: ReadHistory, measure: Measure, costs: Costs): number {
  const worth = (at: number): number =>
    isMoney(measure) ? input.price[at]! - (measure === "profit" ? costAt(costs, at) : 0) : 1;
  // Sorted, so that the rows' order changes no digit.
  return sum(Float64Array.from(used, (at) => Number(input.demand[at]) * worth(at)).sort()) / sum(past.counts) + 0;
}
