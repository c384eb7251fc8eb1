import { LIMITS } from "../../limits.js";
import { indicesWhere } from "../../linalg/vector.js";
import { ReadError, tooManyRows } from "../read-error.js";
import type { ReadSettings } from "../settings.js";
import type { Cell, Column, IgnoredRows, Source, Table } from "../table.js";
import { textKey } from "../text.js";
import { isLabel, isValue } from "../values/kind.js";
import { filledCount, rowOf, type Grid } from "./grid.js";
import { findStart, nameColumns, type Start } from "./header.js";
import { checkFieldCounts } from "./ragged.js";
import { makeRoomForRowNames } from "./row-names.js";
import { findSubtotals, isClosingTotal } from "./totals.js";

const LONGEST_FOOTER = 20;

/** Tells the header and the offers from what surrounds them, and records every row that it sets aside. The table takes over the grid's cells. */
export function layOut(grid: Grid, source: Source, settings: ReadSettings): Table {
  if (grid.rowNumbers.length === 0) throw noData();
  const start = findStart(grid, settings.headerRow);
  const { rows, reasons } = findDataRows(grid, start);
  if (rows.length === 0) throw noData();
  if (rows.length > LIMITS.rows) throw tooManyRows();
  const notes = [
    ...makeRoomForRowNames(grid, start.header, rows),
    ...checkFieldCounts(grid, start.header ?? rows[0], rows),
  ];
  return {
    source,
    columns: dataColumns(grid, start.header, rows),
    rowNumbers: rows.map((index) => grid.rowNumbers[index]),
    headerRow: start.header === null ? null : grid.rowNumbers[start.header],
    ignoredRows: listIgnored(grid, reasons),
    notes,
    settings,
  };
}

function noData(): ReadError {
  return new ReadError(
    "no-data",
    "There are no rows of data. Give one row per past offer, with its price and outcome.",
  );
}

function findDataRows(grid: Grid, start: Start): { rows: number[]; reasons: Map<number, string> } {
  const reasons = new Map<number, string>();
  const header = start.header === null ? undefined : rowOf(grid, start.header);
  const rows = indicesWhere(grid.rowNumbers.length, (index) => {
    if (index === start.header) return false;
    const reason = index < start.firstData ? "above the table" : whyNotData(grid, index, start, header);
    if (reason) reasons.set(index, reason);
    return !reason;
  });
  for (let count = 0; count < LONGEST_FOOTER && rows.length > 1; count++) {
    const last = rows[rows.length - 1];
    if (isClosingTotal(grid, last, rows.slice(0, -1))) reasons.set(last, "a totals row");
    else if (isFootnote(grid, last, start)) reasons.set(last, "a note");
    else break;
    rows.pop();
  }
  const subtotals = findSubtotals(grid, rows, start.holdsValues);
  for (const index of subtotals) reasons.set(index, "a totals row");
  return { rows: subtotals.length > 0 ? rows.filter((index) => !reasons.has(index)) : rows, reasons };
}

function whyNotData(grid: Grid, index: number, start: Start, header: Cell[] | undefined): string | undefined {
  const { holdsValues } = start;
  if (!holdsValues.includes(true)) return undefined;
  if (header && repeatsHeader(grid, index, header)) return "the header again";
  if (grid.columns.some(({ cells }, position) => holdsValues[position] && isValue(cells[index]))) return undefined;
  const row = rowOf(grid, index);
  if (row.length > 1 && filledCount(row) === 1 && isLabel(row[0])) return "a note";
  if (row.every((cell) => cell === null || /^[-=_+ ]{3,}$/.test(String(cell)))) return "a ruled line";
  const labels = row.filter((cell, position) => holdsValues[position] && isLabel(cell));
  return header && index === start.firstData && labels.length > 0 ? "a second header row" : undefined;
}

/** Joined files may differ in the case of their headers, and each may bring its own byte-order mark. */
function repeatsHeader({ columns }: Grid, index: number, header: Cell[]): boolean {
  return header.every((name, position) => {
    const cell = columns[position].cells[index];
    return cell === name || (typeof cell === "string" && textKey(cell) === textKey(name));
  });
}

/** A line such as "Exported, 2024-03-01" or "Source: CRM", cut off from the table by a blank row. */
function isFootnote(grid: Grid, index: number, { firstData }: Start): boolean {
  const isSparse = (row: number): boolean => filledCount(rowOf(grid, row)) <= grid.columns.length / 2;
  for (let row = index; row > firstData && isSparse(row) && rowOf(grid, row).some(isLabel); row--) {
    if (grid.rowNumbers[row] > grid.rowNumbers[row - 1] + 1) return true;
  }
  return false;
}

function dataColumns(grid: Grid, header: number | null, rows: number[]): Column[] {
  const headerOf = (cells: Cell[]): Cell => (header === null ? null : cells[header]);
  const used = grid.columns.filter(({ cells }) => headerOf(cells) !== null || rows.some((row) => cells[row] !== null));
  const names = nameColumns(
    used.map(({ cells }) => headerOf(cells)),
    used.map(({ letter }) => letter),
  );
  return used.map((column, position) => ({
    ...column,
    name: names[position],
    cells: keepOnly(column.cells, rows),
    ...(column.currencies && { currencies: keepOnly(column.currencies, rows) }),
  }));
}

/** Closes a list up around these ascending positions, in place: a copy would double a large file's memory. */
function keepOnly<Item>(items: Item[], positions: number[]): Item[] {
  for (let at = 0; at < positions.length; at++) items[at] = items[positions[at]];
  items.length = positions.length;
  return items;
}

function listIgnored(grid: Grid, reasons: Map<number, string>): IgnoredRows[] {
  const ignored: IgnoredRows[] = [];
  const add = (row: number, lastRow: number, reason: string): void => {
    const previous = ignored.at(-1);
    if (previous?.reason === reason && previous.lastRow === row - 1) previous.lastRow = lastRow;
    else ignored.push({ row, lastRow, reason });
  };
  grid.rowNumbers.forEach((row, index) => {
    if (index > 0 && row > grid.rowNumbers[index - 1] + 1) add(grid.rowNumbers[index - 1] + 1, row - 1, "blank");
    const reason = reasons.get(index);
    if (reason) add(row, row, reason);
  });
  return ignored;
}
