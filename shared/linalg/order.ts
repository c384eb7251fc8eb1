import type { Vector } from "./vector.js";

/** A radix sort takes this many bits at a time: three passes for the leading half of a double. */
const BITS = 11;
const BUCKETS = 2 ** BITS;

/** The positions of the values in ascending order, ties in their own order, in about linear time. None may be NaN. */
export function ascendingOrder(values: Vector): Int32Array {
  const { length } = values;
  const byValue = (a: number, b: number): number => values[a] - values[b] || a - b;
  if (length < BUCKETS / 4) return Int32Array.from(values.keys()).sort(byValue);
  const { keys, order } = radixSorted(leadingBits(values));
  // Values that share their leading bits are nearly always equal, and so in order already.
  for (let from = 0, to = 1; from < length; from = to++) {
    let sorted = true;
    for (; to < length && keys[to] === keys[from]; to++) sorted &&= values[order[to - 1]] <= values[order[to]];
    if (!sorted) order.subarray(from, to).sort(byValue);
  }
  return order;
}

/** The positions of each different value, from the least value up. */
export function* runsOfEqual(values: Vector): Generator<number[]> {
  const order = ascendingOrder(values);
  for (let at = 0; at < order.length;) {
    const run = [order[at++]];
    while (at < order.length && values[order[at]] === values[run[0]]) run.push(order[at++]);
    yield run;
  }
}

/** Doubles sort as their bits do, once a negative one's are all flipped and any other's sign is. */
function leadingBits(values: Vector): Int32Array {
  const [keys, bits] = [new Int32Array(values.length), new DataView(new ArrayBuffer(8))];
  for (let i = 0; i < keys.length; i++) {
    bits.setFloat64(0, values[i] + 0);
    keys[i] = bits.getInt32(0) ^ ((bits.getInt32(0) >> 31) | (1 << 31));
  }
  return keys;
}

interface Keyed {
  keys: Int32Array;
  order: Int32Array;
}

/** The keys in order as unsigned numbers, with where each came from. */
function radixSorted(keys: Int32Array): Keyed {
  const room = (): Int32Array => new Int32Array(keys.length);
  let [from, to]: Keyed[] = [
    { keys, order: room() },
    { keys: room(), order: room() },
  ];
  for (let i = 0; i < keys.length; i++) from.order[i] = i;
  for (let shift = 0; shift < 32; shift += BITS, [from, to] = [to, from]) distribute(from, shift, to);
  return from;
}

function distribute({ keys, order }: Keyed, shift: number, to: Keyed): void {
  const starts = new Int32Array(BUCKETS + 1);
  for (let i = 0; i < keys.length; i++) starts[1 + ((keys[i] >>> shift) & (BUCKETS - 1))]++;
  for (let bucket = 0; bucket < BUCKETS; bucket++) starts[bucket + 1] += starts[bucket];
  for (let i = 0; i < keys.length; i++) {
    const at = starts[(keys[i] >>> shift) & (BUCKETS - 1)]++;
    to.keys[at] = keys[i];
    to.order[at] = order[i];
  }
}

/** What would stand at this position if the values were sorted (Hoare's FIND). It reorders them. None may be NaN. */
export function select(values: Vector, position: number): number {
  let [left, right] = [0, values.length - 1];
  // Values in an unlucky order would take quadratic time, so a search that goes on too long ends in a sort.
  for (let rounds = 4 * Math.log2(values.length); left < right; rounds--) {
    if (rounds < 0) return values.subarray(left, right + 1).sort()[position - left];
    const pivot = values[(left + right) >> 1];
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const moved = values[i];
      values[i++] = values[j];
      values[j--] = moved;
    }
    if (position <= j) right = j;
    else if (position >= i) left = i;
    else break;
  }
  return values[position];
}

/** `quantile`, for values that are not sorted. It reorders them. */
export function selectQuantile(values: Vector, share: number): number {
  return select(values, Math.round(share * (values.length - 1)));
}
