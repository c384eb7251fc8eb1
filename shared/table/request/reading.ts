import type { FeatureValue } from "../../data/columns.js";
import type { DemandColumn } from "../columns/demand.js";
import { valueAt, type ColumnKind, type TypedColumn } from "../columns/feature.js";
import { MEANINGS } from "../columns/outcomes.js";
import type { LeftOutCode } from "../screen/screen.js";
import type { IgnoredRows, ReadingNote, Source } from "../table.js";
import { counted } from "../../wording.js";
import { quoteAll } from "../text.js";
import { isCurrency } from "../values/number.js";

export type ColumnRole =
  | "price"
  | "demand"
  | "offers"
  | "count"
  | "customer-id"
  | "cost"
  | "usual-price"
  | "current-price"
  | "floor"
  | "ceiling"
  | "future-value"
  | "arm"
  | "stratum"
  | "product"
  | "market"
  | "period"
  | "instrument"
  | "new-price"
  | "reference"
  | "feature"
  | "left-out";

export interface ColumnReading {
  name: string;
  letter: string;
  role: ColumnRole;
  kind: ColumnKind;
  /** In words: how it was read, such as "numbers, decimal comma; 2 missing", or why it was left out. */
  how: string;
  /** Rows in use that have no value here. 0 for a column that was left out. */
  missing: number;
  leftOut?: LeftOutCode;
}

/** How a table became a request. It is plain JSON. */
export interface Reading {
  source: Source;
  headerRow: number | null;
  /** The rows in the request. Those among them with no price or demand are listed in the result's `rows.skipped`. */
  rowCount: number;
  /** Every column of the table, in order. */
  columns: ColumnReading[];
  /** The request's features, in order. They may include the cost column. */
  features: string[];
  /** The sign or the code that the prices were written with, if any. */
  currency?: string;
  /** Rows of the source that are not in the request. */
  ignoredRows: IgnoredRows[];
  notes: ReadingNote[];
}

const MEANT = { sale: "a sale", lost: "no sale", skip: "skipped" };
const ORDERS = { dmy: "day first", mdy: "month first", ymd: "year first" };

export function describeColumn(column: TypedColumn, rows: number[]): Pick<ColumnReading, "kind" | "how" | "missing"> {
  const { values } = column;
  const hasGaps = values instanceof Float64Array ? values.includes(NaN) : values.includes(null);
  const missing = hasGaps ? rows.filter((row) => valueAt(column, row) === null).length : 0;
  const how = describeValues(column, rows).filter(Boolean).join(", ");
  return { kind: column.kind, how: missing > 0 ? `${how}; ${missing.toLocaleString("en-US")} missing` : how, missing };
}

function describeValues(column: TypedColumn | DemandColumn, rows: number[]): (string | false | undefined)[] {
  if ("outcomes" in column) {
    return MEANINGS.map((wanted) => {
      const texts = column.outcomes.filter(({ meaning }) => meaning === wanted).map(({ text }) => text);
      return texts.length > 0 && `${quoteAll(texts)} ${texts.length === 1 ? "is" : "are"} ${MEANT[wanted]}`;
    });
  }
  switch (column.kind) {
    case "number":
      return [describeUnit(column.unit), column.decimal === "," && "decimal comma"];
    case "date":
      return ["dates, as time", column.order && ORDERS[column.order]];
    case "boolean":
      return ["yes or no"];
    case "category": {
      const categories = new Set<FeatureValue>();
      for (const row of rows) categories.add(column.values[row]);
      categories.delete(null);
      return [`categories (${counted(categories.size, "value")})`];
    }
    case "empty":
      return ["no values"];
  }
}

export function currencyOf(unit = ""): Pick<Reading, "currency"> {
  // The reader keeps units in lower case, which suits "kr" and "zł" but not "CHF" or "R$".
  return isCurrency(unit) ? { currency: /\p{Sc}|^(?!lei)[a-z]{3}$/u.test(unit) ? unit.toUpperCase() : unit } : {};
}

function describeUnit(unit: string | undefined): string {
  if (!unit) return "numbers";
  if (unit === "%") return "percentages (5% is 0.05)";
  return isCurrency(unit) ? `amounts in ${unit.toUpperCase()}` : `numbers in ${unit}`;
}
