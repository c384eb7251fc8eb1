import type { Dataset } from "../data/dataset.js";
import { dot, type Vector } from "../linalg/vector.js";

/** More rows than this, or a larger share of them, are a kind of customer and no exception. */
const [MOST_ROWS, MOST_SHARE] = [5, 0.1];
/** Each is at least this many times any other row. */
const APART = 4;

/**
 * The few rows of quantities, largest first, that stand apart and hold most of Σ quantity². The noise of any estimate is
 * then mostly theirs. Whether the features account for them takes a fit without them.
 */
export function dominantRows({ outcome, demand }: Dataset): number[] {
  if (outcome !== "quantity") return [];
  const largest = largestRows(demand, MOST_ROWS + 1);
  const squares = dot(demand, demand);
  for (let count = Math.min(MOST_ROWS, Math.floor(MOST_SHARE * demand.length)); count > 0; count--) {
    const [rows, next] = [largest.slice(0, count), demand[largest[count]]];
    const own = rows.reduce((total, row) => total + demand[row] ** 2, 0);
    if (next > 0 && demand[rows[count - 1]] >= APART * next && own > squares / 2) return rows;
  }
  return [];
}

function largestRows(values: Vector, count: number): number[] {
  let rows: number[] = [];
  values.forEach((value, row) => {
    if (rows.length < count || value > values[rows[count - 1]])
      rows = [...rows, row].sort((a, b) => values[b] - values[a]).slice(0, count);
  });
  return rows;
}
