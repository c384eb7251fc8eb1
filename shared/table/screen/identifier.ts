import type { TypedColumn } from "../columns/feature.js";
import { suggests } from "../../data/names.js";
import { spread } from "../values/spread.js";

/** An id that recurs this often, such as a store's, names a group. Prices are often set by group. */
const ROWS_PER_GROUP = 10;
/** Fewer rows than this are all different too easily. */
const ENOUGH_ROWS = 20;
/** In rows per value. */
const NEARLY_UNIQUE = 1.5;
const WORDS_IN_PROSE = 4;

/** Whether a column labels single rows instead of describing them. Distinct values alone never make a number an id. */
export function identifierKind(name: string, { kind, values }: TypedColumn): "id" | "free-text" | undefined {
  if (values instanceof Float64Array) return kind === "number" && isSerialNumber(name, values) ? "id" : undefined;
  const texts = values.reduce((count: number, value) => count + Number(typeof value === "string"), 0);
  const distinct = [...new Set(values)].filter((value) => typeof value === "string");
  if (distinct.length === 0) return undefined;
  const examples = distinct.slice(0, 1_000);
  const isProse = examples.join(" ").split(" ").length >= WORDS_IN_PROSE * examples.length;
  if (suggests(name, "personId")) return "id";
  if (suggests(name, "freeText") && isProse) return "free-text";

  const rowsPerValue = texts / distinct.length;
  const isNamedSo = suggests(name, "id") || suggests(name, "contact") || suggests(name, "freeText");
  const isLabel =
    texts < ENOUGH_ROWS
      ? rowsPerValue < NEARLY_UNIQUE && (isNamedSo || isProse || suggests(name, "serial"))
      : rowsPerValue < (isNamedSo ? ROWS_PER_GROUP : NEARLY_UNIQUE);
  if (!isLabel) return undefined;
  return isProse || suggests(name, "freeText") ? "free-text" : "id";
}

function isSerialNumber(name: string, values: Float64Array): boolean {
  if (suggests(name, "time") || values.some((value) => Math.abs(value % 1) > 0)) return false;
  const numbers = values.some(Number.isNaN) ? values.filter((value) => !Number.isNaN(value)) : values;
  const { length } = numbers;
  if (suggests(name, "serial") || suggests(name, "contact")) return length / new Set(numbers).size < NEARLY_UNIQUE;
  if (length < ENOUGH_ROWS) {
    return suggests(name, "unnamed") && length > 3 && numbers.every((number, row) => number === numbers[0] + row);
  }
  // Different whole numbers that nearly fill their range were counted out, not measured.
  const range = spread(numbers) + 1;
  return range >= length && range < 1.2 * length && new Set(numbers).size === length;
}
