import { LIMITS } from "../../limits.js";
import type { TypedColumn } from "../columns/feature.js";
import { suggests } from "../columns/names.js";

/** An id that recurs this often, such as a store's, names a group. Prices are often set by group. */
const ROWS_PER_GROUP = 10;
/** Fewer rows than this are all different too easily. */
const ENOUGH_ROWS = 20;

/** Whether a column labels single rows instead of describing them. Distinct values alone never make a number an id. */
export function identifierKind(name: string, { kind, values }: TypedColumn): "id" | "free-text" | undefined {
  if (values instanceof Float64Array) {
    const numbers = values.filter((value) => !Number.isNaN(value));
    return kind === "number" && isSerialNumber(name, numbers) ? "id" : undefined;
  }
  const texts = values.filter((value) => typeof value === "string");
  const distinct = new Set(texts);
  if (distinct.size === 0) return undefined;
  const isProse = [...distinct].reduce((words, text) => words + text.split(" ").length, 0) >= 4 * distinct.size;
  const label = isProse || suggests(name, "freeText") ? "free-text" : "id";
  if (distinct.size > LIMITS.categories) return label;

  const rowsPerValue = texts.length / distinct.size;
  if (suggests(name, "id") || suggests(name, "freeText")) return rowsPerValue < ROWS_PER_GROUP ? label : undefined;
  if (texts.length >= ENOUGH_ROWS) return rowsPerValue < 1.5 ? label : undefined;
  const isNamedSo = suggests(name, "serial") || suggests(name, "contact") || suggests(name, "code");
  return rowsPerValue === 1 && (isProse || isNamedSo) ? label : undefined;
}

function isSerialNumber(name: string, numbers: Float64Array): boolean {
  if (numbers.length < 2 || !numbers.every(Number.isInteger) || suggests(name, "time")) return false;
  const distinct = new Set(numbers).size;
  if (suggests(name, "serial")) return distinct > numbers.length / 1.5;
  if (distinct < numbers.length) return false;
  if (numbers.length < ENOUGH_ROWS) {
    return /^Column [A-Z]+$/.test(name) && numbers.length > 3 && numbers.every((n, row) => n === numbers[0] + row);
  }
  // Different whole numbers that nearly fill their range were counted out, not measured.
  const sorted = numbers.toSorted();
  return sorted[sorted.length - 1] - sorted[0] < 1.2 * sorted.length;
}
