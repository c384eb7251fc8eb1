import { deviation, mean, type Vector } from "../linalg/vector.js";

/** A run of zeros with less chance than this is no matter of demand. */
const IMPLAUSIBLE = 1e-4;
/** A series with more than this share of zeros, between its first sale and its last, simply sells in lumps. */
const LUMPY = 0.1;

/** The chance that one period sells nothing: as seen if that is common, or else under a negative binomial. */
function chanceOfZero(whileSelling: Vector): number {
  const sales = whileSelling.filter((sold) => sold > 0);
  const share = 1 - sales.length / whileSelling.length;
  if (share > LUMPY) return share;
  const level = mean(sales);
  const spread = Math.max(1e-6, (deviation(sales) ** 2 - level) / level ** 2);
  // One or two sales say little of how rare a zero is.
  return Math.max((1 + spread * level) ** (-1 / spread), 0.5 ** sales.length);
}

/**
 * Marks with 1 each cell in which the product cannot have been on sale: before its launch, after its withdrawal, or out
 * of stock. Such zeros say nothing of the price. Nor does a series that never sold.
 */
export function offSale({ starts, sold, time }: { starts: Int32Array; sold: Vector; time?: Vector }): Uint8Array {
  const isOff = new Uint8Array(sold.length);
  for (let series = 0; series + 1 < starts.length; series++) {
    const [from, to] = [starts[series], starts[series + 1]];
    const own = sold.subarray(from, to);
    if (!own.includes(0)) continue;
    const [first, last] = [own.findIndex((units) => units > 0), own.findLastIndex((units) => units > 0)];
    if (first < 0) isOff.fill(1, from, to);
    if (first < 0 || !time) continue;
    const chance = chanceOfZero(own.subarray(first, last + 1));
    for (let start = from, end; start < to; start = end + 1) {
      for (end = start; end < to && sold[end] === 0;) end++;
      if (chance ** (end - start) < IMPLAUSIBLE) isOff.fill(1, start, end);
    }
  }
  return isOff;
}
