import { MAX_CATEGORIES, MISSING, type Binning } from "./bins.js";
import type { Histogram, Histograms } from "./histogram.js";

/** The residuals of one leaf's rows. */
export interface Moments {
  count: number;
  mean: number;
  variance: number;
}

export interface Cut {
  column: number;
  /** The root of the fall in squared error. Being linear in the residuals, it moves no more than they do. */
  strength: number;
  /** How many of the column's bins go left: in order of value, or for categories in order of smoothed mean. */
  position: number;
  missingLeft: boolean;
  leftCount: number;
}

/** A category's mean is shrunk as if it had this many more rows at the leaf's mean. LightGBM's `cat_smooth` is 10. */
const SMOOTHING = 10;
/** The best cut of k categories of pure noise removes about this times k variances: (E|Z|)² for a normal Z. */
const CHANCE_GAIN = 2 / Math.PI;
/** A sort key is a whole number of steps times this, plus the bin. */
const KEY_BASE = 2 ** Math.ceil(Math.log2(MAX_CATEGORIES + 2));
const FEW_KEYS = 24;

/**
 * Finds a leaf's best cut. With S the sum of the left rows' residuals about the leaf's mean, a cut of n rows into l and
 * n − l lowers the squared error by S²·n / (l·(n − l)). A later candidate must be stronger by `margin`, so that ties go
 * to the first column and the lowest position whatever the rounding.
 */
export class Splitter {
  private readonly keys: Float64Array;
  private best: Cut | undefined;

  constructor(
    private readonly histograms: Histograms,
    private readonly columns: Binning[],
    private readonly leastLeaf: number,
    private readonly margin: number,
    /** Smoothed means that round to one multiple of this are tied, and stay in order of code. */
    private readonly meanStep: number,
  ) {
    this.keys = new Float64Array(columns.reduce((most, { size }) => Math.max(most, size), 0));
  }

  bestCut(histogram: Histogram, leaf: Moments): Cut | undefined {
    this.best = undefined;
    for (let column = 0; column < this.columns.length; column++) {
      const { edges, offset } = this.columns[column];
      if (!edges) this.scanCategories(histogram, leaf, column);
      else {
        this.scanValues(histogram, leaf, column, false);
        if (this.histograms.heap[histogram + 2 * (offset + MISSING) + 1] > 0)
          this.scanValues(histogram, leaf, column, true);
      }
    }
    return this.best;
  }

  /** For each bin, 1 if it goes right. A gap or a category that the leaf never saw goes with most of its rows. */
  sides(histogram: Histogram, leaf: Moments, { column, position, missingLeft, leftCount }: Cut): Uint8Array {
    const { edges, size, offset } = this.columns[column];
    const sides = new Uint8Array(size);
    const largerSide = Number(2 * leftCount < leaf.count);
    if (!edges) {
      sides.fill(largerSide);
      const held = this.orderCategories(histogram, leaf, column);
      for (let i = 0; i < held; i++) sides[binOf(this.keys[i])] = Number(i >= position);
      return sides;
    }
    const isEmpty = (bin: number): boolean => this.histograms.heap[histogram + 2 * (offset + bin) + 1] === 0;
    let next = position + 1;
    while (next < size && isEmpty(next)) next++;
    sides.fill(1, next < size ? (position + 1 + next) >> 1 : size);
    sides[MISSING] = isEmpty(MISSING) ? largerSide : Number(!missingLeft);
    return sides;
  }

  private gainToBeat(): number {
    return ((this.best?.strength ?? 0) + this.margin) ** 2;
  }

  private scanValues(histogram: Histogram, { count, mean }: Moments, column: number, missingLeft: boolean): void {
    const { size, offset } = this.columns[column];
    const { heap, routines } = this.histograms;
    const bins = histogram + 2 * offset;
    heap[0] = missingLeft ? heap[bins + 2 * MISSING] : 0;
    heap[1] = missingLeft ? heap[bins + 2 * MISSING + 1] : 0;
    heap[2] = this.best?.strength ?? 0;
    const position = routines.scanBins(bins, size, count, mean, this.leastLeaf, this.margin, 0);
    if (position > 0) this.best = { column, strength: heap[2], position, missingLeft, leftCount: heap[1] };
  }

  /** The best cut of categories is contiguous in order of their means (Fisher, 1958). It pays for what chance gains. */
  private scanCategories(histogram: Histogram, leaf: Moments, column: number): void {
    const { count, mean, variance } = leaf;
    const { offset } = this.columns[column];
    const {
      keys,
      histograms: { heap },
    } = this;
    const held = this.orderCategories(histogram, leaf, column);
    const chance = CHANCE_GAIN * (held - 2) * variance;
    let toBeat = this.gainToBeat();
    for (let position = 1, sum = 0, left = 0; position < held; position++) {
      const at = histogram + 2 * (offset + binOf(keys[position - 1]));
      sum += heap[at];
      left += heap[at + 1];
      if (left < this.leastLeaf) continue;
      if (count - left < this.leastLeaf) break;
      const excess = sum - left * mean;
      const gain = (excess * excess * count) / (left * (count - left)) - chance;
      if (gain <= toBeat) continue;
      this.best = { column, strength: Math.sqrt(gain), position, missingLeft: false, leftCount: left };
      toBeat = this.gainToBeat();
    }
  }

  /** Puts the sort keys of the categories that the leaf holds in `keys`, and returns how many there are. */
  private orderCategories(histogram: Histogram, { mean }: Moments, column: number): number {
    const {
      keys,
      histograms: { heap },
    } = this;
    const { size, offset } = this.columns[column];
    let held = 0;
    for (let bin = 0, at = histogram + 2 * offset; bin < size; bin++, at += 2) {
      const count = heap[at + 1];
      if (count === 0) continue;
      const smoothed = (heap[at] - count * mean) / (count + SMOOTHING);
      keys[held++] = Math.round(smoothed / this.meanStep) * KEY_BASE + bin;
    }
    sortFirst(keys, held);
    return held;
  }
}

/** Most columns have a few categories, which insertion sorts in less time than it takes to call the engine's sort. */
function sortFirst(keys: Float64Array, count: number): void {
  if (count > FEW_KEYS) return void keys.subarray(0, count).sort();
  for (let next = 1; next < count; next++) {
    const key = keys[next];
    let at = next;
    for (; at > 0 && keys[at - 1] > key; at--) keys[at] = keys[at - 1];
    keys[at] = key;
  }
}

function binOf(key: number): number {
  return key & (KEY_BASE - 1);
}
