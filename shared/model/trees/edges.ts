import { quantile, type Vector } from "../../linalg/vector.js";

/**
 * Values this close, relative to their size, are one value. A spreadsheet keeps 15 digits; a second is 3e-10 of a date.
 */
const ROUNDING = 1e-11;
/** The same near 0, relative to the column's large values, as for 0.1 + 0.2 − 0.3. */
const CANCELLATION = 1e-14;
/** Where in a gap the edge lies: off the middle, so that a new value exactly halfway falls alike in every unit. */
const EDGE_POSITION = 0.500001;

/** The positions in `sorted` at which a new value starts, and its length. */
function valueStarts(sorted: Vector): number[] {
  const large = Math.max(Math.abs(quantile(sorted, 0.01)), Math.abs(quantile(sorted, 0.99)));
  const starts: number[] = [];
  for (let i = 1; i < sorted.length; i++)
    if (sorted[i] - sorted[i - 1] > ROUNDING * Math.abs(sorted[i]) + CANCELLATION * large) starts.push(i);
  starts.push(sorted.length);
  return starts;
}

/** Ascending edges that cut the finite values into at most `bins` bins of about equal count. Only ranks decide. */
export function rankEdges(values: ArrayLike<number>, bins: number): Vector {
  const finite = new Float64Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) finite[count++] = values[i];
  const sorted = finite.subarray(0, count).sort();
  const starts = valueStarts(sorted);

  const edges: number[] = [];
  for (let value = 0, binStart = 0; value < starts.length - 1 && edges.length < bins - 1; value++) {
    const [end, binsLeft] = [starts[value], bins - edges.length];
    const roomForEach = starts.length - value <= binsLeft;
    const halfwayIntoNext = (end + starts[value + 1]) / 2;
    if (!roomForEach && (halfwayIntoNext - binStart) * binsLeft < count - binStart) continue;
    edges.push((1 - EDGE_POSITION) * sorted[end - 1] + EDGE_POSITION * sorted[end]);
    binStart = end;
  }
  return Float64Array.from(edges);
}

/** How many of the edges lie below the value. */
export function edgesBelow(edges: Vector, value: number): number {
  let low = 0;
  for (let high = edges.length; low < high;) {
    const middle = (low + high) >> 1;
    if (edges[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}
