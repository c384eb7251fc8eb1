import { toRows } from "../../api/request/columnar.js";
import type { CustomerList } from "../../api/request/tasks.js";
import { BOUNDS, columnsOf, conditionsIn, type Rule } from "../../policy/rule/rule.js";
import { kindOf, type TypedColumn } from "../columns/feature.js";
import { findColumn } from "../columns/find.js";
import type { Column, ReadingNote, Table } from "../table.js";
import { ColumnReader } from "./column-reader.js";
import { readCost, withoutGaps } from "./policies.js";
import { noteOtherScale, noteUnlisted, readBound, speltAsInRule } from "./rule-columns.js";

export interface CustomerSpec {
  price: string;
  cost?: string | number;
  floor?: string | number;
  ceiling?: string | number;
  customerId?: string;
  features?: string[];
  /** Its columns are read too, and as the kind that it tests, whatever a few rows look like. */
  rule?: Rule;
}

/** Reads customers who have a price today and no outcome yet. */
export function readCustomerTable(table: Table, spec: CustomerSpec): { customers: CustomerList; notes: ReadingNote[] } {
  const { rule, features = [] } = spec;
  const reader = new ColumnReader(table, table.settings, [...table.notes]);
  const featureNames = [...new Set([...(rule ? columnsOf(rule) : []), ...features])];
  const tests = rule ? conditionsIn(rule) : [];
  const conditions = featureNames.map((name) => tests.filter(({ column }) => column === name));
  const columns = featureNames.map((name, at) => speltAsInRule(reader, findColumn(table, name), conditions[at]));
  const kindFor = (column: Column, at: number): TypedColumn => {
    const own = conditions[at];
    const [values, kind] = [own.flatMap((condition) => condition.in ?? []), kindOf(column)];
    const tested = own[0]?.in ? "category" : kind === "date" || kind === "boolean" ? kind : "number";
    return { kind: own.length > 0 ? tested : kind, values, strays: [] };
  };
  const { history } = toRows({
    history: {
      price: reader.amounts(findColumn(table, spec.price)),
      demand: [],
      features: reader.features(columns, columns.map(kindFor)),
    },
  });
  columns.forEach((column, at) => conditions[at][0]?.in || noteOtherScale(reader, column, conditions[at]));
  if (rule?.list) noteUnlisted(reader, columns[0], rule);
  const [floor, ceiling] = BOUNDS.map((bound) => readBound(reader, spec[bound] ?? rule?.limits[bound]));
  const customers = withoutGaps({
    price: history.price,
    features: history.features,
    featureNames,
    unitCost: readCost(reader, spec.cost),
    floor,
    ceiling,
    customerId: spec.customerId === undefined ? undefined : reader.labels(findColumn(table, spec.customerId)),
    rowNumbers: reader.rowNumbers,
  });
  return { customers, notes: reader.notes };
}
