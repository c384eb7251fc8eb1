import { nearestRows } from "../../linalg/nearest.js";
import { ascendingOrder } from "../../linalg/order.js";
import { fromColumns } from "../../linalg/tall.js";
import { extent, pick, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import type { Encoded } from "../encoding.js";

/** Rows that are alike: each of the first list and its fellow in the second. */
export type Pairs = [Int32Array, Int32Array];

/** These many rows look for their nearest neighbour, among these many, on these many axes. */
const [SEEKERS, CANDIDATES, AXES] = [800, 12_000, 32];
/** The nearest tenth of the pairs, the nearest third, and all. */
const NEAREST_SHARES = [0.1, 0.33, 1];

/** Rows that share a key's number, each paired with the next. The rows must be in no meaningful order. */
export function sharingKey(key: Vector, among: Int32Array): Pairs {
  const last = new Int32Array(extent(key)[1] + 1).fill(-1);
  const [first, second] = [new Int32Array(among.length), new Int32Array(among.length)];
  let count = 0;
  for (let at = 0; at < among.length; at++) {
    const group = key[among[at]] | 0;
    if (last[group] >= 0) {
      first[count] = last[group];
      second[count++] = among[at];
    }
    last[group] = among[at];
  }
  return [first.subarray(0, count), second.subarray(0, count)];
}

/** Each number's rank, scaled so that two rows lie 1 apart on average, as two different categories do. */
function ranked(values: Vector): Vector {
  const out = new Float64Array(values.length);
  const order = ascendingOrder(values);
  order.forEach(
    (row, at) =>
      (out[row] = at > 0 && values[row] === values[order[at - 1]] ? out[order[at - 1]] : (3 * at) / values.length),
  );
  return out;
}

/** Nearest neighbours in all the features, as sets of pairs from the most alike to all. */
export async function nearestPairs(
  { axes, among }: { axes: Encoded["axes"]; among: Int32Array },
  pause: Pause,
): Promise<Pairs[]> {
  const candidates = among.slice(0, CANDIDATES);
  const rows = candidates.length;
  const used = axes.slice(0, AXES);
  const columns = used.map(({ values, categorical }) =>
    categorical ? pick(values, candidates) : ranked(pick(values, candidates)),
  );
  const caps = Float64Array.from(used, ({ categorical }) => (categorical ? 1 : Infinity));
  const points = { coordinates: fromColumns(rows, columns), caps };
  const found = new Map<number, { pair: number[]; distance: number }>();
  (await nearestRows(points, Math.min(rows, SEEKERS), pause)).forEach(({ nearest, distance }, row) => {
    const pair = [candidates[row], candidates[nearest]];
    found.set(Math.min(row, nearest) * rows + Math.max(row, nearest), { pair, distance });
  });
  const pairs = [...found.values()].sort((a, b) => a.distance - b.distance).map(({ pair }) => pair);
  return NEAREST_SHARES.map((share) => {
    const nearest = pairs.slice(0, Math.round(share * pairs.length));
    return [Int32Array.from(nearest, ([a]) => a), Int32Array.from(nearest, ([, b]) => b)];
  });
}
