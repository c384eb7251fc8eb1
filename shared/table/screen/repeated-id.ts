import { suggests } from "../../data/names.js";
import { LIMITS } from "../../limits.js";
import { readFeature, valueAt } from "../columns/feature.js";
import type { ValueSettings } from "../settings.js";
import type { Column, Table } from "../table.js";
import { namesCustomers, ROWS_PER_CUSTOMER } from "./customer.js";
import type { Sales } from "./sales.js";
import { screen } from "./screen.js";

/** An id with several rows to a value. Such rows share whatever the features miss, such as a product's quality. */
export interface RepeatedId {
  column: Column;
  /** How many different ones there are. */
  values: number;
  /** A product or a store is a text feature. Any other id says whose each row is. */
  role: "feature" | "customer-id";
}

/** Bounds over fewer customers than this are rough, and so few can each have a level of their own, as a feature. */
const FEW_IDS = 15;

/** Those of these columns that are such ids, and that would otherwise be left out or taken for amounts. Customers come first. */
export function repeatedIds(
  table: Table,
  columns: Column[],
  { sales, settings, rows }: { sales: Sales; settings: ValueSettings; rows: number[] },
): RepeatedId[] {
  const found = columns.flatMap((column): RepeatedId[] => {
    const { name } = column;
    const [objection, typed] = [screen(table, column, sales, settings), readFeature(table, column, settings)];
    const isGroup = suggests(name, "productOrStore");
    const isNumbered = isGroup && !objection && typed.kind === "number";
    const isDropped = objection === "id" || (objection === "too-many-categories" && (isGroup || suggests(name, "id")));
    if (!(isNumbered || isDropped) || suggests(name, "partOfName")) return [];

    const ids = rows.map((row) => valueAt(typed, row)).filter((id) => id !== null);
    const values = new Set(ids).size;
    if (values < 2 || ids.length < ROWS_PER_CUSTOMER * values) return [];
    if (isNumbered && (values < FEW_IDS || values > LIMITS.categories || !ids.every(Number.isInteger))) return [];
    const isFeature = values < FEW_IDS || (isGroup && values <= LIMITS.categories);
    return [{ column, values, role: isFeature ? "feature" : "customer-id" }];
  });
  // Of a customer and that customer's orders, the one with fewer values holds the other's rows too.
  const rank = ({ column }: RepeatedId): number => Number(!namesCustomers(column));
  return found.sort((a, b) => rank(a) - rank(b) || a.values - b.values);
}
