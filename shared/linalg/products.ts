// Products of tall matrices, a panel at a time.
import type { Pause } from "../progress.js";
import { loadStretch, PANEL_ROWS, panelCount } from "./panel.js";
import { routines } from "./routines.js";
import { zeroMatrix, type Cholesky, type Symmetric } from "./symmetric.js";
import { loadPanel, type Matrix } from "./tall.js";
import type { Vector } from "./vector.js";

/** The multiplications between two pauses. */
const WORK_PER_PAUSE = 5e7;

export function squaredRowNorms(matrix: Matrix): Vector {
  const { rows, columns } = matrix;
  const result = columns * PANEL_ROWS;
  const heap = routines().reserve(result + PANEL_ROWS);
  const out = new Float64Array(panelCount(rows) * PANEL_ROWS);
  for (let panel = 0; panel < panelCount(rows); panel++) {
    loadPanel(matrix, panel, heap, columns);
    routines().squares(0, columns, result);
    out.set(heap.subarray(result, result + PANEL_ROWS), panel * PANEL_ROWS);
  }
  return out.subarray(0, rows);
}

/** matrix × x for each x, in one pass over the matrix. An x that is shorter than a row takes its first columns. */
export function timesEach(matrix: Matrix, xs: Vector[]): Vector[] {
  const [rows, columns] = [matrix.rows, Math.max(0, ...xs.map(({ length }) => length))];
  if (columns > matrix.columns) throw new RangeError(`A row of ${matrix.columns} cannot take ${columns} coefficients.`);
  const coefficients = columns * PANEL_ROWS;
  const result = coefficients + xs.length * columns;
  const heap = routines().reserve(result + PANEL_ROWS);
  const stretch = heap.subarray(result, result + PANEL_ROWS);
  const outs = xs.map(() => new Float64Array(panelCount(rows) * PANEL_ROWS));
  xs.forEach((x, index) => heap.set(x, coefficients + index * columns));
  for (let panel = 0; panel < panelCount(rows); panel++) {
    loadPanel(matrix, panel, heap, columns);
    for (let index = 0; index < xs.length; index++) {
      stretch.fill(0);
      routines().combine(0, xs[index].length, coefficients + index * columns, result);
      outs[index].set(stretch, panel * PANEL_ROWS);
    }
  }
  return outs.map((out) => out.subarray(0, rows));
}

/** y = diag(scales) × matrix × x, and matrixᵀ × y, in one pass over the matrix. */
export function thereAndBack(matrix: Matrix, scales: Vector, x: Vector): Record<"there" | "back", Vector> {
  const { rows, columns } = matrix;
  const [xAt, backAt] = [columns * PANEL_ROWS, columns * (PANEL_ROWS + 1)];
  const [yAt, scalesAt] = [backAt + columns, backAt + columns + PANEL_ROWS];
  const heap = routines().reserve(scalesAt + PANEL_ROWS);
  const [there, stretch] = [new Float64Array(panelCount(rows) * PANEL_ROWS), heap.subarray(yAt, scalesAt)];
  heap.fill(0, backAt, yAt).set(x, xAt);
  for (let panel = 0; panel < panelCount(rows); panel++) {
    loadPanel(matrix, panel, heap, columns);
    loadStretch(scales, panel, heap, scalesAt);
    stretch.fill(0);
    routines().combine(0, columns, xAt, yAt);
    routines().scaleRows(yAt, 1, scalesAt, yAt);
    routines().correlate(0, columns, yAt, backAt);
    there.set(stretch, panel * PANEL_ROWS);
  }
  return { there: there.subarray(0, rows), back: heap.slice(backAt, yAt) };
}

export function times(matrix: Matrix, x: Vector): Vector {
  return timesEach(matrix, [x])[0];
}

/** matrixᵀ × y for each y, in one pass over the matrix. It can take only the first `columns` columns. */
export function transposeTimesEach(matrix: Matrix, ys: Vector[], columns = matrix.columns): Vector[] {
  const { rows } = matrix;
  const vector = columns * PANEL_ROWS;
  const results = vector + PANEL_ROWS;
  const heap = routines().reserve(results + ys.length * columns);
  heap.fill(0, results, results + ys.length * columns);
  for (let panel = 0; panel < panelCount(rows); panel++) {
    loadPanel(matrix, panel, heap, columns);
    for (let index = 0; index < ys.length; index++) {
      loadStretch(ys[index], panel, heap, vector);
      routines().correlate(0, columns, vector, results + index * columns);
    }
  }
  return ys.map((_, index) => heap.slice(results + index * columns, results + (index + 1) * columns));
}

export function transposeTimes(matrix: Matrix, y: Vector): Vector {
  return transposeTimesEach(matrix, [y])[0];
}

/** Calls `work` on runs of panels, pausing between them. Each run must set up the scratch heap for itself. */
export async function inRuns(
  rows: number,
  workPerRow: number,
  pause: Pause,
  work: (first: number, end: number) => void,
): Promise<void> {
  const step = Math.ceil(WORK_PER_PAUSE / (PANEL_ROWS * Math.max(1, workPerRow)));
  for (let first = 0; first < panelCount(rows); first += step) {
    work(first, Math.min(panelCount(rows), first + step));
    await pause();
  }
}

/** Take only the first `columns` columns, or their entries `squared`, without a copy of the matrix. */
export interface GramOptions {
  columns?: number;
  squared?: boolean;
}

/**
 * matrixᵀ × diag(weights) × matrix, in rows · columns² / 2 steps. The weights may have either sign. Runs of rows that
 * weigh 0 cost nothing.
 */
export async function gram(
  matrix: Matrix,
  weights: Vector,
  pause: Pause,
  { columns = matrix.columns, squared = false }: GramOptions = {},
): Promise<Symmetric> {
  const { rows } = matrix;
  const padded = 4 * Math.ceil(columns / 4);
  const weighted = padded * PANEL_ROWS;
  const stretch = 2 * weighted;
  const result = stretch + PANEL_ROWS;
  const out = zeroMatrix(columns);
  await inRuns(rows, (columns * columns) / 2, pause, (first, end) => {
    const heap = routines().reserve(result + padded * padded);
    heap.fill(0, columns * PANEL_ROWS, weighted).fill(0, result, result + padded * padded);
    for (let panel = first; panel < end; panel++) {
      loadStretch(weights, panel, heap, stretch);
      if (isZero(heap, stretch, result)) continue;
      loadPanel(matrix, panel, heap, columns);
      for (let at = 0; squared && at < columns * PANEL_ROWS; at += PANEL_ROWS) routines().scaleRows(at, 1, at, at);
      routines().scaleRows(0, padded, stretch, weighted);
      routines().gram(0, weighted, padded, result);
    }
    addTriangle(heap.subarray(result), padded, out);
  });
  return out;
}

function isZero(values: Vector, from: number, to: number): boolean {
  for (let at = from; at < to; at++) if (values[at] !== 0) return false;
  return true;
}

/** Adds a lower triangle, whose rows lie `stride` apart, to both halves of a matrix. */
function addTriangle(lower: Vector, stride: number, { size, data }: Symmetric): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) data[j * size + i] = data[i * size + j] += lower[i * stride + j];
  }
}

/** xᵀA⁻¹x for each row x of the matrix, given the Cholesky factor of A. */
export async function inverseNorms(matrix: Matrix, { lower }: Cholesky, pause: Pause): Promise<Vector> {
  const { rows, columns } = matrix;
  const triangle = columns * PANEL_ROWS;
  const out = new Float64Array(panelCount(rows) * PANEL_ROWS);
  await inRuns(rows, (columns * columns) / 2, pause, (first, end) => {
    const result = triangle + lower.length;
    const heap = routines().reserve(result + PANEL_ROWS);
    heap.set(lower, triangle);
    for (let panel = first; panel < end; panel++) {
      loadPanel(matrix, panel, heap, columns);
      routines().substitute(0, columns, triangle);
      routines().squares(0, columns, result);
      out.set(heap.subarray(result, result + PANEL_ROWS), panel * PANEL_ROWS);
    }
  });
  return out.subarray(0, rows);
}
