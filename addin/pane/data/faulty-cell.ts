import { CounterpriceError } from "../../../shared/errors.js";
import { type Column, columnLetter, ReadError } from "../../../shared/table/index.js";
import type { Area } from "../../excel/area.js";
import { CUSTOMERS_POLICY } from "../setup/policies.js";
import type { Setup } from "../setup/setup.js";
import type { Data } from "./read-data.js";

interface Chosen {
  setup: Setup;
  history?: Data;
  customers?: Data;
  task?: { list?: Data };
}

/** The cell that an error is about, or its row when it names no column. */
export function findFaultyCell(error: unknown, { history, customers, setup, task }: Chosen): Area | undefined {
  if (!(error instanceof CounterpriceError) || error.row === undefined) return undefined;
  const data = task?.list ?? (concernsCustomers(error) ? customers : history);
  if (!data?.cells) return undefined;

  // The solver calls a policy's prices by the policy's name.
  const columnName = error.column === CUSTOMERS_POLICY ? setup.customersPrice : error.column;
  const column = data.table.columns.find(({ name }) => name === columnName);
  const area = data.cells.areas[column?.range ?? 0];
  // The solver numbers rows as in the first range. The reader has already allowed for a range that starts elsewhere.
  const top = error.row - 1 + (error instanceof ReadError ? 0 : (column?.rowOffset ?? 0));
  return column ? cellOf(area, column, top) : { ...area, top, rows: 1 };
}

/** A column's cell in the row with this index. */
export function cellOf(area: Area, column: Column, top: number): Area {
  const letters = Array.from({ length: area.columns }, (_, offset) => columnLetter(area.left + offset + 1));
  return { ...area, top, left: area.left + letters.indexOf(column.letter), rows: 1, columns: 1 };
}

function concernsCustomers(error: CounterpriceError): boolean {
  return error instanceof ReadError ? error.table !== undefined : error.policy === CUSTOMERS_POLICY;
}
