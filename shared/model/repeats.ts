import type { Dataset } from "../data/dataset.js";
import { comparing } from "../data/offers.js";
import { sum } from "../linalg/vector.js";
import { TUNING } from "./tuning.js";

/**
 * What it means that many offers share their features and their price.
 *
 * - `none`: few do, or most features come with other prices too, so each offer's price was a draw of its own.
 * - `batches`: no two customers could share such fine features by chance, so each row was priced as one batch.
 * - `unclear`: it is a rule of the features, unless a test gave whole groups one price each.
 */
export type Repeats = "none" | "batches" | "unclear";

export function repeatsIn({ counts, features, columns }: Dataset): Repeats {
  const offers = sum(counts);
  if (offers * (1 - TUNING.onePriceShare) < counts.length || features.length === 0) return "none";
  const differ = comparing(features);
  const order = Array.from(counts.keys()).sort(differ);
  const isAlone = (at: number): boolean =>
    [at - 1, at + 1].every((next) => !(next in order) || differ(order[at], order[next]) !== 0);
  if (order.reduce((total, row, at) => total + (isAlone(at) ? counts[row] : 0), 0) < TUNING.onePriceShare * offers)
    return "none";

  // A column tells rows apart if most of them have a value of their own.
  const fine = [...features.keys()].filter((j) => 2 * new Set(features[j]).size >= counts.length);
  // A product, a postcode or a day may tell the rows apart too, but a price list is keyed by just such things.
  const isKey = (j: number): boolean => columns[j].categories !== undefined || columns[j].isDate === true;
  const measured = fine.length > 1 || fine.some((j) => features[j].some((value) => Math.abs(value % 1) > 0));
  return measured && !fine.some(isKey) ? "batches" : "unclear";
}
