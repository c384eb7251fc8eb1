import type { Dataset, HeldOut } from "../../data/dataset.js";
import { extent, filled, type Vector } from "../../linalg/vector.js";
import { binomial, seededUniforms } from "../draws.js";

/** Each fold's rule is learnt on all the others. With so many rows that half of them teach as much, two folds serve. */
const [FOLDS, FEW_FOLDS, MANY_ROWS] = [5, 2, 100_000];

/**
 * Deals the offers into folds by a fixed draw, so that their noise is independent. A counted row is dealt offer by
 * offer, since sharing out its sales evenly would give every fold the same noise. Rows of one `group` stay together.
 */
export function dealFolds({ counts, demand, outcome }: Dataset, groups: Vector | undefined): HeldOut[] {
  const [rows, uniform] = [counts.length, seededUniforms(1)];
  const count = rows > MANY_ROWS ? FEW_FOLDS : FOLDS;
  const folds = Array.from({ length: count }, () => ({ offers: filled(rows, 0), sold: filled(rows, 0) }));
  // Shuffling a deal in turn gives every fold as many groups, even where they are few.
  const foldOf = Array.from({ length: groups ? extent(groups)[1] + 1 : rows }, (_, at) => at % count);
  for (let at = foldOf.length - 1; at > 0; at--) {
    const other = Math.floor(uniform() * (at + 1));
    [foldOf[at], foldOf[other]] = [foldOf[other], foldOf[at]];
  }
  counts.forEach((offers, row) => {
    let sales = outcome === "sale" ? Math.round(offers * demand[row]) : demand[row];
    if (groups || offers === 1) {
      const fold = folds[foldOf[groups?.[row] ?? row]];
      [fold.offers[row], fold.sold[row]] = [offers, sales];
      return;
    }
    let refusals = offers - sales;
    folds.forEach((fold, at) => {
      const [won, lost] = [sales, refusals].map((left) => binomial(left, 1 / (count - at), uniform));
      [fold.offers[row], fold.sold[row], sales, refusals] = [won + lost, won, sales - won, refusals - lost];
    });
  });
  return folds;
}
