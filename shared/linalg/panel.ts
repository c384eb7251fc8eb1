/**
 * The rows that the routines work on at a time; assembly/routines.ts has the same number. It is a multiple of 16, for
 * the registers, and no power of two, so that columns do not compete for the same cache lines.
 */
export const PANEL_ROWS = 144;

export function panelCount(rows: number): number {
  return Math.ceil(rows / PANEL_ROWS);
}

/** Copies one panel's stretch of a column to `to[at…]`, padded with zeros. */
export function loadStretch(column: Float64Array, panel: number, to: Float64Array | Float32Array, at: number): void {
  const stretch = column.subarray(panel * PANEL_ROWS, (panel + 1) * PANEL_ROWS);
  to.set(stretch, at);
  if (stretch.length < PANEL_ROWS) to.fill(0, at + stretch.length, at + PANEL_ROWS);
}

/**
 * The hot loops. Each array is given as an offset into one scratch heap. A panel is PANEL_ROWS rows, stored
 * one column after another; a matrix is stored row by row.
 */
export interface Routines {
  /**
   * Returns the heap, with room for at least this many doubles, and beyond them a last column for `loadPanel`'s own use.
   * Its contents last until the next `await`.
   */
  reserve(doubles: number): Float64Array;
  /** out += panel × coefficients. */
  combine(panel: number, columns: number, coefficients: number, out: number): void;
  /** out += panelᵀ × vector. */
  correlate(panel: number, columns: number, vector: number, out: number): void;
  /** out = diag(weights) × panel. */
  scaleRows(panel: number, columns: number, weights: number, out: number): void;
  /** out = column × weights × scale. A column in single precision may lie in the second half of `out`, or after it. */
  scaleColumn(column: number, isSingle: boolean, weights: number, scale: number, out: number): void;
  /** out = Σ_d min(|point_d − centre_d|, cap_d), for each of a panel's points. */
  distances(points: number, dimensions: number, caps: number, centre: number, out: number): void;
  /** out = each row's sum of squares. */
  squares(panel: number, columns: number, out: number): void;
  /** For each entry e in row `rows[i]` of a table: out[e] += values[i] and out[e + 1] += 1. Both hold 32-bit integers, and a row's entries differ. */
  tally(table: number, columns: number, rows: number, values: number, count: number, out: number): void;
  /** For bins of a sum and a count each: out += scale · part, and each sum also gains `shift` times the part's count. */
  addBins(part: number, bins: number, scale: number, shift: number, out: number): void;
  /**
   * Moves bins 1 to size − 1 left in turn, and returns the last bin of the strongest cut, or 0; `model/trees/split.ts`
   * has the rule. `state` holds the sum and the count that start on the left, and the strength to beat. A cut that is
   * found leaves its own count and strength there.
   */
  scanBins(
    bins: number,
    size: number,
    count: number,
    mean: number,
    least: number,
    margin: number,
    state: number,
  ): number;
  /** The lower triangle of out += leftᵀ × right. `columns` is a multiple of 4. */
  gram(left: number, right: number, columns: number, out: number): void;
  /** panel = panel × lower⁻ᵀ, by forward substitution. */
  substitute(panel: number, columns: number, lower: number): void;
  /** Column j of out = exp(−½ Σ_d min((point_d − centre_jd)², cap_d)). */
  gaussian(points: number, dimensions: number, caps: number, centres: number, count: number, out: number): void;
  /** Factorises the lower triangle in place. Returns 0 if the matrix is not positive definite. */
  cholesky(matrix: number, size: number): number;
}
