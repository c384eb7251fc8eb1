import { CounterpriceError } from "../../../shared/errors.js";
import { columnLetter, ReadError } from "../../../shared/table/index.js";
import type { Area } from "../../excel/area.js";
import type { Data } from "./read-data.js";

/** The cell that an error is about, or its row when it names no column. */
export function findFaultyCell(error: unknown, history?: Data, customers?: Data): Area | undefined {
  if (!(error instanceof CounterpriceError) || error.row === undefined) return undefined;
  const data = concernsCustomers(error) ? customers : history;
  if (!data?.cells) return undefined;

  const column = data.table.columns.find(({ name }) => name === error.column);
  const area = data.cells.areas[column?.range ?? 0];
  // The solver numbers rows as in the first range. The reader has already allowed for a range that starts elsewhere.
  const top = error.row - 1 + (error instanceof ReadError ? 0 : (column?.rowOffset ?? 0));
  if (!column) return { ...area, top, rows: 1 };
  let { left } = area;
  while (columnLetter(left + 1) !== column.letter) left++;
  return { ...area, top, left, rows: 1, columns: 1 };
}

function concernsCustomers(error: CounterpriceError): boolean {
  return error instanceof ReadError ? error.table !== undefined : /other customers/i.test(error.message);
}
