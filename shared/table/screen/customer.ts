import { suggests } from "../../data/names.js";
import { readAs } from "../columns/feature.js";
import type { Column, Table } from "../table.js";

/** A customer type has a few values, and an id has more than this. */
const FEWEST_CUSTOMERS = 10;
/** With fewer rows than this to each customer, the bounds would hardly change. */
export const ROWS_PER_CUSTOMER = 1.1;

export function namesCustomers({ name }: Column): boolean {
  return suggests(name, "personId") || suggests(name, "customer");
}

/** How many customers a likely id has in these rows, if they come back. */
export function repeatCustomers(table: Table, column: Column, rows: number[]): number | undefined {
  if (suggests(column.name, "partOfName")) return undefined;
  if (!namesCustomers(column) && !suggests(column.name, "contact")) return undefined;
  const { values } = readAs("category", table, column, {});
  const ids = rows.map((row) => values[row]).filter((id) => id !== null);
  const customers = new Set(ids).size;
  const fewest = suggests(column.name, "id") ? 2 : FEWEST_CUSTOMERS;
  return customers >= fewest && ids.length >= ROWS_PER_CUSTOMER * customers ? customers : undefined;
}
