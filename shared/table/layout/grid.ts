import { LIMITS } from "../../limits.js";
import { tooManyCells, tooManyRows } from "../read-error.js";
import { columnLetter, type Cell, type Column } from "../table.js";
import { tidy } from "../text.js";

/** The non-blank rows of a source, before the header and the data are told apart. Held by column to save memory. */
export interface Grid {
  columns: Omit<Column, "name">[];
  rowNumbers: number[];
  /** For a text file, the number of fields in each row, blank ones included. */
  fieldCounts?: Uint16Array;
  /** For a text file, 1 for each row whose first field is quoted. */
  startsQuoted?: Uint8Array;
  /** Until `closeGrid`, the first row's columns have room for this many rows, which saves copying them as they grow. */
  room?: number;
}

/** Room beyond the limits for titles and totals, and for columns that will not be features. */
const SPARE_ROWS = 1_000;
export const MOST_COLUMNS = 2 * LIMITS.columns;
const MOST_CELLS = 1.5 * LIMITS.cells;

export function emptyGrid(): Grid {
  return { columns: [], rowNumbers: [] };
}

/** Adds a row unless it is blank, and says whether it did. It refuses oversized data as soon as that shows. */
export function addRow(
  grid: Grid,
  rowNumber: number,
  row: readonly unknown[],
  currencies?: readonly (string | undefined)[],
): boolean {
  let width = row.length;
  while (width > 0 && toCell(row[width - 1]) === null) width--;
  if (width === 0) return false;
  const { columns, rowNumbers } = grid;
  if (width > MOST_COLUMNS) throw tooManyCells();
  checkSize(rowNumbers.length, Math.max(width, columns.length) * rowNumbers.length);

  while (columns.length < width) {
    const letter = columnLetter(columns.length + 1);
    const room = rowNumbers.length || Math.min(grid.room ?? 0, Math.floor(MOST_CELLS / width));
    columns.push({ letter, cells: new Array<Cell>(room).fill(null), rowOffset: 0, range: 0 });
  }
  for (let position = 0; position < columns.length; position++) {
    const column = columns[position];
    const currency = currencies?.[position];
    if (currency) column.currencies ??= rowNumbers.map(() => undefined);
    column.currencies?.push(currency);
    column.cells[rowNumbers.length] = position < width ? toCell(row[position]) : null;
  }
  rowNumbers.push(rowNumber);
  return true;
}

/** Gives up the room that no row took. */
export function closeGrid({ columns, rowNumbers }: Grid): void {
  for (const { cells } of columns) cells.length = rowNumbers.length;
}

export function checkSize(rows: number, cells: number): void {
  if (rows > LIMITS.rows + SPARE_ROWS) throw tooManyRows();
  if (cells > MOST_CELLS) throw tooManyCells();
}

export function rowOf(grid: Grid, index: number): Cell[] {
  return grid.columns.map(({ cells }) => cells[index]);
}

export function filledCount(row: Cell[]): number {
  return row.filter((cell) => cell !== null).length;
}

export function toCell(value: unknown): Cell {
  if (typeof value === "string") return isBlank(value) ? null : value;
  if (typeof value === "number") return Number.isFinite(value) ? value : "#NUM!";
  if (typeof value === "boolean") return value;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "#NUM!" : value;
  // The only other thing that Excel passes is an error object.
  return value == null ? null : "#N/A";
}

function isBlank(text: string): boolean {
  const first = text.charCodeAt(0);
  return !(first > 32 && first < 127) && tidy(text) === "";
}
