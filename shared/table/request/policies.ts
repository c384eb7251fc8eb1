import type { ColumnarPolicy } from "../../api/request/columnar.js";
import { findColumn } from "../columns/find.js";
import { aboutCustomers, noteAboutCustomers } from "../other-customers.js";
import { ReadError } from "../read-error.js";
import type { Column, Table } from "../table.js";
import { counted } from "../../wording.js";
import { ColumnReader } from "./column-reader.js";
import type { PolicySpec } from "./spec.js";

/** What a policy needs to know of the history. */
export interface HistoryRoles {
  reader: ColumnReader;
  price: Column;
  features: Column[];
  cost?: string | number;
}

export function buildPolicy(spec: PolicySpec, history: HistoryRoles): ColumnarPolicy {
  const { name, multiplier, amount, newPrice, customers, cost } = spec;
  if (customers) return policyForOthers(spec, customers, history);
  const { reader } = history;
  const given = priceOrColumn(reader.table, newPrice);
  const column = typeof given === "string" ? findColumn(reader.table, given) : undefined;
  return withoutGaps({
    name: name ?? column?.name,
    multiplier,
    amount,
    rule: spec.rule,
    price: typeof given === "number" ? given : column && newPrices(reader, column, history),
    unitCost: readCost(reader, cost),
    referenceRevenue: readAmounts(reader, spec.reference),
  });
}

/** A number is one price for everyone, unless a column has that name. */
export function priceOrColumn({ columns }: Table, given: string | number | undefined): string | number | undefined {
  const isAmount =
    typeof given === "string" && /^\d+(\.\d+)?$/.test(given) && !columns.some(({ name }) => name === given);
  return isAmount ? Number(given) : given;
}

export function readCost(reader: ColumnReader, cost: string | number | undefined): ColumnarPolicy["unitCost"] {
  return typeof cost === "number" ? cost : readAmounts(reader, cost);
}

export function readAmounts(reader: ColumnReader, name: string | undefined): (number | null)[] | undefined {
  return name === undefined ? undefined : reader.amounts(findColumn(reader.table, name));
}

/** Drops the fields that are undefined, so that a request equals itself after a trip through JSON. */
export function withoutGaps<T extends object>(fields: T): T {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
}

function policyForOthers(spec: PolicySpec, customers: Table, history: HistoryRoles): ColumnarPolicy {
  const { settings, notes } = history.reader;
  const own: ColumnReader["notes"] = [...customers.notes];
  const reader = new ColumnReader(customers, { ...settings, ...customers.settings }, own);
  try {
    const given = priceOrColumn(customers, spec.newPrice);
    const priceColumn = findColumn(customers, typeof given === "string" ? given : history.price.name);
    const price = newPrices(reader, priceColumn, history).map((own) => (typeof given === "number" ? given : own));
    const models = history.features.map((column) => history.reader.read.get(column)!);
    const policy = withoutGaps({
      name: spec.name ?? "other customers",
      features: reader.features(matchFeatures(customers, priceColumn, history), models),
      price: price.map((value) => (value === null ? null : value * (spec.multiplier ?? 1) + (spec.amount ?? 0))),
      unitCost: readCost(reader, spec.cost ?? history.cost),
      referenceRevenue: readAmounts(reader, spec.reference),
      rowNumbers: reader.rowNumbers,
    });
    for (const { row, lastRow, reason } of customers.ignoredRows) {
      const rows = row === lastRow ? `Row ${row} was` : `Rows ${row} to ${lastRow} were`;
      own.push({ code: "ignored-rows", severity: "note", message: `${rows} ignored (${reason}).` });
    }
    notes.push(...own.map(noteAboutCustomers));
    return policy;
  } catch (thrown) {
    if (!(thrown instanceof ReadError)) throw thrown;
    throw new ReadError(thrown.code, aboutCustomers(thrown.phrase), { ...thrown, table: customers });
  }
}

function matchFeatures(customers: Table, price: Column, { reader, features }: HistoryRoles): Column[] {
  if (features.length === 0) return [];
  if (customers.headerRow !== null && reader.table.headerRow !== null) {
    return features.map(({ name }) => findColumn(customers, name));
  }
  const others = customers.columns.filter((column) => column !== price);
  if (others.length === features.length) return others;
  throw new ReadError(
    "unequal-ranges",
    `There are ${counted(others.length, "column")} besides the price, but the history has ` +
      `${counted(features.length, "feature")}. Give the same features in the same order, or give both tables a header.`,
  );
}

/** New prices in another currency, or as 7% where the history has 7, would be evaluated as they stand. */
function newPrices(reader: ColumnReader, column: Column, history: HistoryRoles): (number | null)[] {
  const prices = reader.amounts(column);
  const [unit, loggedUnit] = [reader.read.get(column)?.unit, history.reader.read.get(history.price)?.unit];
  if (unit !== loggedUnit && ((unit && loggedUnit) || unit === "%" || loggedUnit === "%")) {
    const [these, those] = [unit, loggedUnit].map((it) => (it ? `in ${it.toUpperCase()}` : "plain numbers"));
    const message = `the new prices are ${these}, but the logged prices are ${those}. Check that they are comparable.`;
    reader.note(column, "mixed-units", "caution", message);
  }
  return prices;
}
