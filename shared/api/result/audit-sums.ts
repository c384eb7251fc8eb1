import type { Settings } from "../options/settings.js";
import type { Ledger } from "./audit-schema.js";

/**
 * One sum of an audit: Σ weights·(revenue − reference) + Σ plus.values / Σ plus.offers − the same of minus. A `List` is
 * numbers here and a range of cells in a sheet, so that a formula and the figure that it checks cannot drift apart.
 */
export interface Sum<List> {
  weights: List;
  revenue: List;
  reference?: List;
  plus?: Mean<List>;
  minus?: Mean<List>;
}

export interface Mean<List> {
  values: List;
  offers: List;
}

export type Lists<List> = { [Name in keyof Ledger]: List };

export function estimateSum<List>(lists: Lists<List>, weights: List, estimator: Settings["estimator"]): Sum<List> {
  const { revenue, reference, newReference, offers, newOffers = offers } = lists;
  if (estimator === "plain") return { weights, revenue };
  return { weights, revenue, reference, plus: { values: newReference, offers: newOffers } };
}

/** An uplift corrects the reference under either estimator. */
export function upliftSum<List>(lists: Lists<List>): Sum<List> {
  const minus = { values: lists.baseline, offers: lists.offers };
  return { ...estimateSum(lists, lists.upliftWeights, "residual"), minus };
}

/** The sum, and the size of all its terms, which says how much of a difference is mere rounding. */
export function addUp({ weights, revenue, reference, plus, minus }: Sum<number[]>): { value: number; size: number } {
  let [value, size] = [0, 0];
  for (let i = 0; i < weights.length; i++) {
    const expected = reference?.[i] ?? 0;
    value += weights[i] * (revenue[i] - expected);
    size += Math.abs(weights[i]) * (revenue[i] + expected);
  }
  const total = (list: number[]): number => list.reduce((sum, entry) => sum + entry, 0);
  const [added, taken] = [plus, minus].map((mean) => (mean ? total(mean.values) / total(mean.offers) : 0));
  return { value: value + added - taken, size: size + Math.abs(added) + Math.abs(taken) };
}

/** The dataset keeps 11 digits of each price, so a difference below this share of a sum's terms is no move. */
const ROUNDING = 1e-10;

/** A reported figure less what its sum gives. */
export function movedFrom(terms: Sum<number[]>, reported: number): number {
  const { value, size } = addUp(terms);
  return Math.abs(reported - value) > ROUNDING * size ? reported - value : 0;
}
