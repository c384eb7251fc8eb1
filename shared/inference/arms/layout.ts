import type { Arms } from "../../data/arms.js";
import type { Dataset } from "../../data/dataset.js";
import { extent, filled, type Vector } from "../../linalg/vector.js";

/** How a test was drawn. A cell is one arm within one stratum, and is numbered stratum × arms + arm. */
export interface Layout {
  past: Dataset;
  arms: Arms;
  /** For each row, from 0. */
  strata: Vector;
  cells: Vector;
  /** The offers in each cell. */
  sizes: Vector;
  /** Which rows share their noise, if single offers do not stand alone. */
  units?: Vector;
}

export function sumsBy(codes: Vector, term: (row: number) => number, size = extent(codes)[1] + 1): Vector {
  const sums = filled(size, 0);
  for (let row = 0; row < codes.length; row++) sums[codes[row]] += term(row);
  return sums;
}

/** Numbers the distinct values from 0. */
export function coded<Value>(values: ArrayLike<Value>): Vector {
  const codes = new Map<Value, number>();
  return Float64Array.from(values, (value) => codes.get(value) ?? codes.set(value, codes.size).size - 1);
}

export function layoutOf(
  past: Dataset,
  arms: Arms,
  strata: Vector = filled(arms.of.length, 0),
  units = past.customers,
): Layout {
  const cells = strata.map((stratum, row) => stratum * arms.list.length + arms.of[row]);
  const sizes = sumsBy(cells, (row) => past.counts[row], (extent(strata)[1] + 1) * arms.list.length);
  return { past, arms, strata, cells, sizes, units };
}

/** The share of the offers that lie in strata with more than one arm. */
export function overlapOf({ arms, sizes }: Layout): number {
  let [shared, all] = [0, 0];
  for (let from = 0; from < sizes.length; from += arms.list.length) {
    const own = sizes.subarray(from, from + arms.list.length);
    const offers = own.reduce((a, b) => a + b);
    all += offers;
    if (own.filter((size) => size > 0).length > 1) shared += offers;
  }
  return shared / all;
}
