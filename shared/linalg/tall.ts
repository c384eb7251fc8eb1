import { loadStretch, PANEL_ROWS, panelCount } from "./panel.js";
import { routines } from "./routines.js";
import { filled, pick, type Vector } from "./vector.js";

/** A matrix of many rows and few columns, stored as panels. Rows past the last are zero. */
export interface Tall {
  rows: number;
  columns: number;
  data: Float64Array | Float32Array;
}

/** diag(rowScale) × the first columns of a matrix × diag(columnScale). It is worked out as it is read, to save memory. */
export interface Scaled {
  rows: number;
  columns: number;
  source: Tall;
  rowScale: Vector;
  columnScale: Vector;
}

/** Matrices side by side. It spares a copy where a few columns are added to many. */
export interface Beside<Part = Tall | Scaled> {
  rows: number;
  columns: number;
  parts: Part[];
}

/** Either kind, for reading. */
export type Matrix = Tall | Beside;

/**
 * `single` stores it in single precision, in half the memory. Sums over it are in double precision all the same.
 * `shared` puts it in memory that other threads can use.
 */
export function zeroTall(rows: number, columns: number, { single = false, shared = false } = {}): Tall {
  const bytes = panelCount(rows) * PANEL_ROWS * columns * (single ? 4 : 8);
  const buffer = shared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
  return { rows, columns, data: single ? new Float32Array(buffer) : new Float64Array(buffer) };
}

export function beside<Part extends Tall | Scaled>(...parts: Part[]): Beside<Part> {
  return { rows: parts[0].rows, columns: parts.reduce((total, { columns }) => total + columns, 0), parts };
}

function partsOf(matrix: Matrix): (Tall | Scaled)[] {
  return "parts" in matrix ? matrix.parts : [matrix];
}

/** Copies one panel's first columns to the start of the routines' heap. */
export function loadPanel(matrix: Matrix, panel: number, heap: Float64Array, columns: number): void {
  let at = 0;
  for (const part of partsOf(matrix)) {
    const count = Math.min(part.columns, columns - at);
    if ("source" in part) loadScaled(part, panel, heap, at * PANEL_ROWS, count);
    else heap.set(panelOf(part, panel).subarray(0, count * PANEL_ROWS), at * PANEL_ROWS);
    at += count;
  }
}

/** The stored entries are copied as they are to the end of their place, and are widened and scaled from the front. */
function loadScaled(part: Scaled, panel: number, heap: Float64Array, at: number, columns: number): void {
  const stored = panelOf(part.source, panel).subarray(0, columns * PANEL_ROWS);
  const isSingle = stored instanceof Float32Array;
  const step = isSingle ? PANEL_ROWS / 2 : PANEL_ROWS;
  const [from, weights] = [at + columns * (PANEL_ROWS - step), heap.length - PANEL_ROWS];
  if (isSingle) new Float32Array(heap.buffer, 8 * from, stored.length).set(stored);
  else heap.set(stored, from);
  loadStretch(part.rowScale, panel, heap, weights);
  const { scaleColumn } = routines();
  for (let j = 0; j < columns; j++)
    scaleColumn(from + j * step, isSingle, weights, part.columnScale[j], at + j * PANEL_ROWS);
}

export function panelOf({ columns, data }: Tall, panel: number): Tall["data"] {
  return data.subarray(panel * columns * PANEL_ROWS, (panel + 1) * columns * PANEL_ROWS);
}

/** Where a row's first entry is stored. Its later entries follow at intervals of PANEL_ROWS. */
function rowStart({ columns }: Tall, row: number): number {
  const within = row % PANEL_ROWS;
  return (row - within) * columns + within;
}

export function setColumn(matrix: Tall, column: number, values: Vector): void {
  for (let panel = 0; panel < panelCount(matrix.rows); panel++) {
    loadStretch(values, panel, matrix.data, (panel * matrix.columns + column) * PANEL_ROWS);
  }
}

export function getColumn(matrix: Tall | Beside<Tall>, column: number): Vector {
  if ("parts" in matrix) {
    const [first, ...others] = matrix.parts;
    return column < first.columns ? getColumn(first, column) : getColumn(beside(...others), column - first.columns);
  }
  const out = new Float64Array(panelCount(matrix.rows) * PANEL_ROWS);
  for (let panel = 0; panel < panelCount(matrix.rows); panel++) {
    out.set(panelOf(matrix, panel).subarray(column * PANEL_ROWS, (column + 1) * PANEL_ROWS), panel * PANEL_ROWS);
  }
  return out.subarray(0, matrix.rows);
}

/** Each group's sum of its rows, each times its weight. The groups are numbered from 0. */
export function sumsByGroup(matrix: Tall | Beside<Tall>, weights: Vector, groups: Vector, count: number): Tall {
  const out = zeroTall(count, matrix.columns);
  const starts = new Int32Array(groups.length);
  for (let i = 0; i < starts.length; i++) starts[i] = rowStart(out, groups[i]);
  let to = 0;
  for (const part of "parts" in matrix ? matrix.parts : [matrix]) {
    const [stored, sums] = [part.data, out.data];
    for (let j = 0; j < part.columns; j++, to += PANEL_ROWS) {
      for (let first = 0; first < starts.length; first += PANEL_ROWS) {
        const [from, end] = [first * (part.columns - 1) + j * PANEL_ROWS, Math.min(starts.length, first + PANEL_ROWS)];
        for (let i = first; i < end; i++) sums[to + starts[i]] += weights[i] * stored[from + i];
      }
    }
  }
  return out;
}

export function fromColumns(rows: number, columns: Vector[], shared = false): Tall {
  const matrix = zeroTall(rows, columns.length, { shared });
  columns.forEach((values, column) => setColumn(matrix, column, values));
  return matrix;
}

export function getRow(matrix: Tall, row: number): Vector {
  const out = new Float64Array(matrix.columns);
  for (let j = 0, at = rowStart(matrix, row); j < out.length; j++, at += PANEL_ROWS) out[j] = matrix.data[at];
  return out;
}

export function pickRows(matrix: Matrix, rows: ArrayLike<number>): Tall {
  const out = zeroTall(rows.length, matrix.columns);
  const starts = new Int32Array(rows.length);
  let column = 0;
  for (const part of partsOf(matrix)) {
    if ("source" in part) {
      const own = {
        ...part,
        rows: rows.length,
        source: pickRows(part.source, rows),
        rowScale: pick(part.rowScale, rows),
      };
      copyColumns(beside(own), part.columns, filled(rows.length, 1), out, column);
    } else {
      for (let i = 0; i < rows.length; i++) starts[i] = rowStart(part, rows[i]);
      // One column at a time, since it then stays in the processor's cache whatever the order of the rows.
      for (let j = 0; j < part.columns; j++) gather(part.data.subarray(j * PANEL_ROWS), starts, out, column + j);
    }
    column += part.columns;
  }
  return out;
}

function gather(source: Tall["data"], starts: Int32Array, { columns, data }: Tall, column: number): void {
  for (let first = 0; first < starts.length; first += PANEL_ROWS) {
    const [to, end] = [first * (columns - 1) + column * PANEL_ROWS, Math.min(starts.length, first + PANEL_ROWS)];
    for (let i = first; i < end; i++) data[to + i] = source[starts[i]];
  }
}

/** Multiplies each column by its scale, in place. */
export function scaleColumns({ columns, data }: Tall, scales: Vector): void {
  for (let at = 0, j = 0; at < data.length; j = (j + 1) % columns) {
    for (const end = at + PANEL_ROWS; at < end; at++) data[at] *= scales[j];
  }
}

/** Copies the first `count` columns of `from`, each row times its scale, into `to` from column `at` on. */
export function copyColumns(from: Matrix, count: number, rowScale: Vector, to: Tall, at: number): void {
  const stretch = count * PANEL_ROWS;
  const heap = routines().reserve(stretch + PANEL_ROWS);
  for (let panel = 0; panel < panelCount(from.rows); panel++) {
    loadPanel(from, panel, heap, count);
    loadStretch(rowScale, panel, heap, stretch);
    routines().scaleRows(0, count, stretch, 0);
    panelOf(to, panel).set(heap.subarray(0, stretch), at * PANEL_ROWS);
  }
}

/** Some rows, without a copy. `from` must be a multiple of PANEL_ROWS. Unless `to` is one or the end, rows past it are not zero. */
export function sliceRows<Kind extends Matrix | Scaled>(matrix: Kind, from: number, to: number): Kind {
  const rows = to - from;
  if ("parts" in matrix) return { ...matrix, rows, parts: matrix.parts.map((part) => sliceRows(part, from, to)) };
  if ("source" in matrix)
    return {
      ...matrix,
      rows,
      source: sliceRows(matrix.source, from, to),
      rowScale: matrix.rowScale.subarray(from, to),
    };
  const { columns, data } = matrix;
  return { ...matrix, rows, data: data.subarray(from * columns, panelCount(to) * PANEL_ROWS * columns) };
}
