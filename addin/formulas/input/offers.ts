import { CounterpriceError } from "../../../shared/errors.js";
import { columnLetter, tableFromRanges, type Column, type Table } from "../../../shared/table/index.js";
import { isMissing } from "../../../shared/table/values/missing.js";
import { NO_LETTER } from "../wording.js";
import { badArgument, mayBeBlank, toValue, type Argument, type Value } from "./arguments.js";
import type { FormulaSettings } from "./settings.js";

export interface Offers {
  table: Table;
  /** The number by which the table knows the ranges' first row. */
  firstRow: number;
}

/** More would keep Excel waiting while it is read, and is beyond what Excel on the web can pass. */
const MOST_CELLS = 1_000_000;

/** Lays ranges side by side as one table. The first two are the prices and the demands. */
export function readOffers(ranges: Argument[], settings: FormulaSettings): Offers {
  const height = commonHeight(ranges);
  const isPlaced = ranges[0].place !== undefined;
  const firstRow = ranges[0].place?.row ?? 1;
  const { header, decimal, dateOrder, saleValue } = settings;
  const table = tableFromRanges(
    ranges.map(({ cells, place }) => ({
      cells: restoreBlanks(cells.slice(0, height).map((row) => row.map(toValue))),
      firstRow: isPlaced ? place?.row : undefined,
      firstColumn: 1,
    })),
    {
      blanksAsZero: true,
      headerRow: header === undefined ? undefined : header ? firstRow : 0,
      decimal,
      dateOrder,
      saleValue,
    },
  );
  if (table.headerRow !== null && header === undefined) {
    checkHeader(
      ranges,
      table.headerRow - firstRow,
      table.rowNumbers.map((row) => row - firstRow),
    );
  }
  const columns = table.columns.map((column) => label(column, ranges[column.range], table, isPlaced));
  return { table: { ...table, columns }, firstRow };
}

/** The rows to read: a padded tail is dropped, but zeros at the end of one range count if another goes on. */
function commonHeight(ranges: Argument[]): number {
  const height = Math.max(...ranges.map(({ filledHeight }) => filledHeight));
  // Ranges that differ by a row usually differ by a header, and would pair each price with the wrong outcome.
  const odd = ranges.find(({ cells }) => cells.length !== ranges[0].cells.length);
  if (odd) {
    const [these, those] = [odd, ranges[0]].map(({ cells }) => cells.length.toLocaleString("en-US"));
    throw badArgument(`${odd.name} has ${these} rows, but prices has ${those}. Select the same rows in each range.`);
  }
  if (height * ranges.reduce((sum, { width }) => sum + width, 0) > MOST_CELLS) {
    const most = MOST_CELLS.toLocaleString("en-US");
    throw new CounterpriceError("limit-exceeded", `A formula reads up to ${most} cells. Use the Counterprice pane.`);
  }
  return height;
}

/** Among words such as yes and no, a 0 can only be a blank cell that Excel on the desktop passed as 0. */
function restoreBlanks(rows: Value[][]): Value[][] {
  for (let position = 0; position < (rows[0]?.length ?? 0); position++) {
    const others = rows.slice(1).flatMap((row) => (row[position] || row[position] === false ? [row[position]] : []));
    if (others.some((cell) => typeof cell === "number")) continue;
    if (new Set(others.filter((cell) => !isMissing(cell))).size < 2) continue;
    for (const row of rows) if (row[position] === 0) row[position] = null;
  }
  return rows;
}

/** A header beside data means that one range starts a row later than another. */
function checkHeader(ranges: Argument[], index: number, dataRows: number[]): void {
  const unheaded = ranges.find(({ cells, name }) =>
    cells[index].some((cell, position) => {
      if (mayBeBlank(cell)) return cell === 0 && name === "demands";
      return typeof cell !== "string" || dataRows.some((row) => cells[row][position] === cell);
    }),
  );
  if (!unheaded) return;
  throw badArgument(
    `${unheaded.name} seems to start with data, and another range with a header. Select the same rows in each range, ` +
      'or add the setting "header=yes" or "header=no".',
  );
}

/** Names a column without a header after its argument, so that moving the range does not change the request. */
function label(column: Column, { name, width, place }: Argument, table: Table, isPlaced: boolean): Column {
  const offset = Array.from({ length: width }, (_, index) => columnLetter(index + 1)).indexOf(column.letter);
  const ownName = width === 1 ? name : `${name} ${offset + 1}`;
  const header = column.name.replace(/ \(\d+\)$/, "");
  const isRepeat = header !== column.name && table.columns.some((other) => other.name === header);
  return {
    ...column,
    name: header === `Column ${column.letter}` ? ownName : isRepeat ? `${header} (${ownName})` : column.name,
    letter: isPlaced && place ? columnLetter(place.column + offset) : NO_LETTER,
  };
}
