import type { Routines } from "../../linalg/panel.js";
import { separateRoutines } from "../../linalg/routines.js";
import type { Vector } from "../../linalg/vector.js";
import type { Binned } from "./bins.js";

/**
 * Where a histogram starts in the heap. For bin b of all columns, its entry 2b is the sum of the rows' residuals and
 * entry 2b + 1 is their count.
 */
export type Histogram = number;

/** The doubles at the start of the heap that are left for `scanBins`. It is even, which keeps the bins aligned. */
const SCAN_STATE = 4;

/** A fit's histograms must outlast its pauses, so each has a heap of its own. Those of finished fits are kept here. */
const spareHeaps: Routines[] = [];

/** The histograms of one fit, of which at most `most` are in use at a time. */
export class Histograms {
  readonly routines = spareHeaps.pop() ?? separateRoutines();
  readonly heap: Float64Array;
  /** Of each histogram. */
  readonly length: number;
  private readonly unused: Histogram[];
  /** Where the heap holds one leaf's residuals, its rows, and every row's bins. */
  private readonly at: Record<"values" | "rows" | "table", number>;
  private readonly rows: Int32Array;

  constructor(
    private readonly binned: Binned,
    most: number,
  ) {
    this.length = 2 * binned.columns.reduce((total, { size }) => total + size, 0);
    this.unused = Array.from({ length: most }, (_, index) => SCAN_STATE + index * this.length);
    const values = SCAN_STATE + most * this.length;
    this.at = { values, rows: values + binned.rows, table: values + 2 * binned.rows };
    this.heap = this.routines.reserve(this.at.table + Math.ceil((binned.rows * binned.columns.length) / 2));
    this.rows = new Int32Array(this.heap.buffer, 8 * this.at.rows, binned.rows);
    writeTable(binned, new Int32Array(this.heap.buffer, 8 * this.at.table));
  }

  /** The histogram of the rows `order[from..to)`. */
  build(residuals: Vector, order: Int32Array, from: number, to: number): Histogram {
    const { heap, rows, at } = this;
    for (let i = 0, values = at.values; i < to - from; i++) {
      const row = (rows[i] = order[from + i]);
      heap[values + i] = residuals[row];
    }
    const histogram = this.empty();
    this.routines.tally(at.table, this.binned.columns.length, at.rows, at.values, to - from, histogram);
    return histogram;
  }

  empty(): Histogram {
    const histogram = this.unused.pop()!;
    this.heap.fill(0, histogram, histogram + this.length);
    return histogram;
  }

  /** Turns a parent's histogram into that of its other child. */
  subtract(parent: Histogram, child: Histogram): Histogram {
    this.routines.addBins(child, this.length / 2, -1, 0, parent);
    return parent;
  }

  /** Adds the histogram that some rows have once `shift` is added to each of their residuals. */
  addShifted(total: Histogram, part: Histogram, shift: number): void {
    this.routines.addBins(part, this.length / 2, 1, shift, total);
  }

  release(histogram: Histogram | undefined): void {
    if (histogram !== undefined) this.unused.push(histogram);
  }

  /** Hands the heap on to a later fit. */
  close(): void {
    spareHeaps.push(this.routines);
  }
}

/** Row by row, where each cell's bin starts in a histogram. */
function writeTable({ rows, columns, words }: Binned, table: Int32Array): void {
  columns.forEach(({ word, shift, mask, offset }, j) => {
    const bins = words[word];
    for (let row = 0, at = j; row < rows; row++, at += columns.length)
      table[at] = 2 * (offset + ((bins[row] >>> shift) & mask));
  });
}
