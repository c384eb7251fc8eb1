import type { CustomerList } from "../api/request/tasks.js";
import { suggests } from "../data/names.js";
import { costFor, type Rule } from "../policy/rule/rule.js";
import { counted } from "../wording.js";
import { readAs } from "../table/columns/feature.js";
import { namesCustomers } from "../table/screen/customer.js";
import type { Column, ReadingNote, Table } from "../table/table.js";
import { quote, textKey } from "../table/text.js";
import { isMissing } from "../table/values/missing.js";
import { readCustomerTable } from "../table/request/customer-list.js";
import type { ColumnRole, Reading } from "../table/request/reading.js";

/** An id such as a store's is shared by many rows. One that has a value of its own in this share of them names each row. */
const DISTINCT = 0.9;

interface TestListSpec {
  rule?: Rule;
  /** The column of today's prices, unless it has the history's name. */
  price?: string;
  /** One cost for every sale, in place of the history's column. */
  cost?: number;
  /** Whether to take only the history's own id, and look for no other. */
  isPaired?: boolean;
}

/** The column that says who each row is, so that a customer keeps their arm when their other cells change. */
export function idColumnOf(table: Table): Column | undefined {
  const namesRows = (column: Column): boolean =>
    (namesCustomers(column) || suggests(column.name, "id")) &&
    new Set(readAs("category", table, column, {}).values as unknown[]).size >= DISTINCT * table.rowNumbers.length;
  return table.columns.find((column) => suggests(column.name, "personId")) ?? table.columns.find(namesRows);
}

/** Reads the customers to draw a test from. Their columns go by the names in the history's `reading`. */
export function readTestList(
  table: Table,
  reading: Reading,
  spec: TestListSpec,
): { customers: CustomerList; notes: ReadingNote[]; price: string } {
  const own = (wanted = ""): Column | undefined => table.columns.find(({ name }) => textKey(name) === textKey(wanted));
  const named = (wanted: ColumnRole): string | undefined => reading.columns.find(({ role }) => role === wanted)?.name;
  const price = spec.price ?? own(named("usual-price"))?.name ?? named("price")!;
  const { customers, notes } = readCustomerTable(table, {
    price,
    cost: spec.cost ?? own(named("cost"))?.name ?? (spec.rule && costFor(spec.rule)),
    customerId: (own(named("customer-id")) ?? (spec.isPaired ? undefined : idColumnOf(table)))?.name,
    features: reading.features.filter(own),
    rule: spec.rule,
  });
  const outcomes = own(named("demand"));
  const settled = outcomes?.cells.filter((cell) => !isMissing(cell)).length ?? 0;
  if (outcomes && settled > 0) notes.push(pastOffersNote(outcomes.name, settled));
  return { customers, notes, price };
}

export function pastOffersNote(column: string, rows: number): ReadingNote {
  const message =
    `The test is drawn from ${counted(rows, "row")} with an outcome under ${quote(column)}. Those are past offers, ` +
    "and some of their customers may have left. Draw it from a list of those who will get an offer.";
  return { code: "test-of-past-offers", severity: "caution", column, message };
}
