import type { Pause } from "../progress.js";
import { runEach, type Job, type Threads } from "../threads.js";
import { PANEL_ROWS, panelCount } from "./panel.js";
import { gram, times, transposeTimes, type GramOptions } from "./products.js";
import type { Symmetric } from "./symmetric.js";
import { sliceRows, zeroTall, type Matrix, type Tall } from "./tall.js";
import { addScaled, clamp, concat, type Vector } from "./vector.js";

/**
 * Rows are cut into this many spans, so that threads finish together. Under the least number of panels, a span is not
 * worth a message. Over the most, its vectors leave the processor's cache.
 */
const SPANS = { count: 8, leastPanels: 16, mostPanels: 128 };

/** A matrix that jobs on these threads can write, and read without a copy. */
export function tallFor(threads: Threads, rows: number, columns: number, single = false): Tall {
  return zeroTall(rows, columns, { single, shared: threads.count > 1 });
}

/** The same for a vector. Make few: the engine does not count shared memory when it decides to collect garbage. */
export function vectorFor(threads: Threads, length: number): Vector {
  return new Float64Array(bufferFor(threads, 8 * length));
}

export function bufferFor(threads: Threads, bytes: number): ArrayBufferLike {
  return threads.count > 1 ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
}

/** The same object with each vector and matrix in it, however deep, cut down to some rows. Nothing is copied. */
function rowsOf<PerRow>(whole: PerRow, from: number, to: number): PerRow {
  if (typeof whole !== "object" || whole === null) return whole;
  if (whole instanceof Float64Array) return whole.subarray(from, to) as PerRow;
  if (Array.isArray(whole)) return whole.map((entry) => rowsOf(entry, from, to)) as PerRow;
  if ("rows" in whole) return sliceRows(whole as unknown as Matrix, from, to) as PerRow;
  return Object.fromEntries(Object.entries(whole).map(([key, entry]) => [key, rowsOf(entry, from, to)])) as PerRow;
}

/**
 * Does a job on each span of the rows, and returns the outputs in the rows' order. Its input is `common` as it is,
 * with the span's share of `perRow`. The spans depend on the number of rows alone, and so do sums over them.
 */
export function bySpans<Input, Key extends keyof Input, Output>(
  threads: Threads,
  job: Job<Input, Output>,
  rows: number,
  perRow: Pick<Input, Key>,
  common: NoInfer<Omit<Input, Key>>,
): Promise<Output[]> {
  const length = PANEL_ROWS * clamp(Math.ceil(panelCount(rows) / SPANS.count), SPANS.leastPanels, SPANS.mostPanels);
  const inputs = Array.from({ length: Math.max(1, Math.ceil(rows / length)) }, (_, span) => ({
    ...common,
    ...rowsOf(perRow, span * length, Math.min(rows, (span + 1) * length)),
  }));
  return runEach(threads, job, inputs as Input[]);
}

/** One vector from each span's output, end to end. */
export function joined<Output>(outputs: Output[], part: (output: Output) => Vector): Vector {
  return outputs.length === 1 ? part(outputs[0]) : concat(...outputs.map(part));
}

/** The sum of one vector from each span's output. */
export function summed<Output>(outputs: Output[], part: (output: Output) => Vector): Vector {
  return outputs
    .slice(1)
    .reduce<Vector>((total, output) => addScaled(total, 1, part(output)), part(outputs[0]).slice());
}

export function summedMatrix<Output>(outputs: Output[], part: (output: Output) => Symmetric): Symmetric {
  return { size: part(outputs[0]).size, data: summed(outputs, (output) => part(output).data) };
}

interface Operands {
  matrix: Matrix;
  vector: Vector;
}

export const spanTimes = ({ matrix, vector }: Operands): Vector => times(matrix, vector);
export const spanTransposeTimes = ({ matrix, vector }: Operands): Vector => transposeTimes(matrix, vector);

export function spanGram(
  { matrix, vector, options }: Operands & { options: GramOptions },
  pause: Pause,
): Promise<Symmetric> {
  return gram(matrix, vector, pause, options);
}

export async function gramBySpans(
  threads: Threads,
  matrix: Matrix,
  vector: Vector,
  options: GramOptions = {},
): Promise<Symmetric> {
  return summedMatrix(await bySpans(threads, spanGram, matrix.rows, { matrix, vector }, { options }), (part) => part);
}

export async function timesBySpans(threads: Threads, matrix: Matrix, vector: Vector): Promise<Vector> {
  return joined(await bySpans(threads, spanTimes, matrix.rows, { matrix }, { vector }), (part) => part);
}

export async function transposeTimesBySpans(threads: Threads, matrix: Matrix, vector: Vector): Promise<Vector> {
  return summed(await bySpans(threads, spanTransposeTimes, matrix.rows, { matrix, vector }, {}), (part) => part);
}
