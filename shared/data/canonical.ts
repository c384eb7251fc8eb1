// An order for the features and for each one's categories that comes from their contents. Wherever the model breaks a
// tie or has room for only some, it follows this order, so no result depends on a column's place or a category's name.
import { addScaled, dot, extent, filled, mix, product, sum, type Vector } from "../linalg/vector.js";
import { imputed, type Feature } from "./features.js";

/** What each row holds besides its features. */
interface Totals {
  counts: Vector;
  price: Vector;
  sold: Vector;
}

/** Sums in another order of the rows differ in their last digits. */
const rounded = (value: number): number => Math.round(value * 1e9) || 0;

/** Positions by their keys, the highest first. */
function byKeys(keys: number[][]): number[] {
  const differ = (a: number, b: number): number =>
    keys[a].reduce((found, key, at) => found || keys[b][at] - key, 0) || a - b;
  return [...keys.keys()].sort(differ);
}

function sumsByCode(codes: Vector, size: number, values: Vector): Vector {
  const sums = filled(size, 0);
  for (let i = 0; i < codes.length; i++) sums[codes[i]] += values[i];
  return sums;
}

/** Numbers from 0 to 1. */
function inUnits(column: Feature, values: Vector): Vector {
  const complete = imputed(column, values);
  const [least, most] = extent(complete);
  const [out, scale] = [new Float64Array(values.length), most > least ? 1 / (most / 2 - least / 2) : 0];
  for (let i = 0; i < out.length; i++) out[i] = (complete[i] / 2 - least / 2) * scale;
  return out;
}

/** Each row's share of a total, less its share of the offers. */
function excessShares(totals: Vector, counts: Vector): Vector {
  return mix(1 / (sum(totals) || 1), totals, -1 / sum(counts), counts);
}

/**
 * Gives the commonest category the code 0, and each feature its `rank`: first the one that explains most of the price.
 * Sales only break ties. The codes are changed in place.
 */
export function putInCanonicalOrder(columns: Feature[], features: Vector[], { counts, price, sold }: Totals): void {
  const offers = sum(counts);
  const outcomes = [product(price, counts), sold].map((totals) => excessShares(totals, counts));
  const [keys, marks]: [number[][], Vector] = [[], filled(counts.length, 0)];
  for (const [j, column] of columns.entries()) {
    if (column.categories) continue;
    const units = inUnits(column, features[j]);
    const totals = product(units, counts);
    const spread = (dot(totals, units) - sum(totals) ** 2 / offers) / offers;
    keys[j] = [...outcomes.map((outcome) => dot(outcome, units) ** 2 / spread), spread, sum(totals) / offers];
    addScaled(marks, 1 / offers, totals);
  }
  for (const [j, column] of columns.entries()) {
    const { categories } = column;
    if (!categories) continue;
    const [sizes, ...sums] = [counts, ...outcomes, marks].map((values) =>
      sumsByCode(features[j], categories.length, values),
    );
    const order = byKeys(categories.map((_, code) => [sizes[code], ...sums.map((own) => rounded(own[code]))]));
    const codes = filled(order.length, 0);
    order.forEach((old, code) => (codes[old] = code));
    for (let i = 0; i < counts.length; i++) features[j][i] = codes[features[j][i]];
    column.categories = order.map((old) => categories[old]);
    keys[j] = [...sums.map((own) => offers * sum(own.map((total, code) => total ** 2 / sizes[code]))), order.length];
  }
  byKeys(keys.map((own) => own.map(rounded))).forEach((j, rank) => (columns[j].rank = rank));
}

/** The positions of the features, in order of rank. */
export function byRank(columns: Feature[]): number[] {
  return [...columns.keys()].sort((a, b) => columns[a].rank - columns[b].rank);
}

export function inRankOrder<Some extends { features: Vector[] }>(offers: Some, columns: Feature[]): Some {
  return { ...offers, features: byRank(columns).map((j) => offers.features[j]) };
}
