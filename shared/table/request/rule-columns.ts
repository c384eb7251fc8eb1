// A rule holds values as its history spelt them. A list that has been through Excel may spell them otherwise.
import { tidy } from "../../digits.js";
import type { Amounts } from "../../data/columns.js";
import { changeText } from "../../messages/search.js";
import type { Condition, Rule } from "../../policy/rule/rule.js";
import { counted } from "../../wording.js";
import { readCategories } from "../columns/categories.js";
import { dateIn } from "../columns/dates.js";
import { columnNamed, findColumn } from "../columns/find.js";
import { unguarded } from "../file/formula-guard.js";
import type { Cell, Column, Table } from "../table.js";
import { cellText, quote, quoteAll, textKey } from "../text.js";
import { parseFlagWord } from "../values/flag.js";
import { isMissing } from "../values/missing.js";
import { isCurrency, parseWrittenNumber } from "../values/number.js";
import type { ColumnReader } from "./column-reader.js";
import type { RequestSpec } from "./spec.js";

const MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
/** Percentages are 100 times shares. A list of other customers is seldom this many times larger or smaller. */
const OTHER_SCALE = 20;

/** The column with the rule's own spelling of each category, where a cell can only be that one. A caution says so. */
export function speltAsInRule(reader: ColumnReader, column: Column, conditions: Condition[]): Column {
  const listed = [...new Set(conditions.flatMap((condition) => condition.in ?? []))];
  if (listed.length === 0) return column;
  const values = readCategories(column.cells, listed);
  const present = new Set(values);
  const [known, absent] = [new Set(listed), listed.filter((value) => !present.has(value))];
  const byMeaning = new Map<string, string[]>();
  for (const value of absent)
    for (const meaning of meaningsOf(value)) byMeaning.set(meaning, [...(byMeaning.get(meaning) ?? []), value]);
  const respelt = new Map<string | null, string>();
  for (const [value, cell] of new Map(values.map((each, row) => [each, column.cells[row]]))) {
    if (value === null || known.has(value)) continue;
    const matches = [...new Set(meaningsOf(cell).flatMap((meaning) => byMeaning.get(meaning) ?? []))];
    if (matches.length === 1) respelt.set(value, matches[0]);
  }
  if (respelt.size > 0) {
    const [from, to] = [quoteAll([...respelt.keys()]), quoteAll([...respelt.values()])];
    const rows = counted(values.filter((value) => respelt.has(value)).length, "row");
    const message = `in ${rows}, ${from} was taken for the rule's ${to}, which Excel may have respelt. If that is wrong, correct those cells.`;
    reader.note(column, "rule-respelt", "caution", message);
    return { ...column, cells: column.cells.map((cell, row) => respelt.get(values[row]) ?? cell) };
  }
  const example = values.find((value) => value !== null);
  if (absent.length === listed.length && example !== undefined) {
    const message = `no row has a value that the rule lists (${quoteAll(listed)}). It holds others, such as ${quote(example)}. Check that they are spelt as in the past offers.`;
    reader.note(column, "rule-values-absent", "caution", message);
  }
  return column;
}

/** Cautions about the products that a price list lacks. The column must have been read. */
export function noteUnlisted(reader: ColumnReader, column: Column, { list, otherwise }: Rule): void {
  const known = new Set<unknown>(list!.products.map(({ product }) => product));
  const unlisted = Array.from<unknown>(reader.read.get(column)!.values).filter((value) => !known.has(value));
  if (unlisted.length === 0) return;
  const examples = quoteAll([...new Set(unlisted.map((value) => String(value ?? "")))]);
  const message = `in ${counted(unlisted.length, "row")}, the product is not on the price list (${examples}), and gets ${changeText(otherwise)}. Check its spelling, or search again with it.`;
  reader.note(column, "products-unlisted", "caution", message);
}

/** The roles that a rule among the policies names, where the table has such a column and the user named none. */
export function columnsForRules(table: Table, spec: RequestSpec): Pick<RequestSpec, "floor" | "ceiling" | "product"> {
  const rules = (spec.policies ?? []).flatMap(({ rule }) => rule ?? []);
  const shared = (nameIn: (rule: Rule) => string | number | undefined): string | undefined => {
    const [name, ...others] = new Set(rules.map(nameIn));
    return typeof name === "string" && others.length === 0 && columnNamed(table, name) ? name : undefined;
  };
  return {
    floor: spec.floor ?? shared(({ limits }) => limits.floor),
    ceiling: spec.ceiling ?? shared(({ limits }) => limits.ceiling),
    product: spec.product ?? shared(({ list }) => list?.column),
  };
}

/** A floor or a ceiling: one amount, or a column in which any cell may be blank. */
export function readBound(reader: ColumnReader, given: string | number | undefined): Amounts | number | undefined {
  if (typeof given !== "string") return given;
  const column = findColumn(reader.table, given);
  return reader.rows.every((row) => isMissing(column.cells[row]))
    ? reader.rows.map(() => null)
    : reader.amounts(column);
}

/** What a cell may have been before or after Excel read it: 007 and 7, 12% and 0.12, or 1-2 and the 2nd of January. */
function meaningsOf(cell: Cell): string[] {
  const text = unguarded(textKey(cell));
  const number = parseWrittenNumber(text);
  const isBare = number && (number.unit === "" || number.unit === "%" || isCurrency(number.unit));
  const flag = parseFlagWord(cell);
  const days = number ? [] : Object.values(dateIn(cell) ?? {});
  return [
    text,
    ...(isBare ? [number["."], number[","]] : []).filter(Number.isFinite).map((value) => `number ${value}`),
    ...(flag === undefined ? [] : [`flag ${flag}`]),
    ...days.filter(Number.isFinite).map((day) => `day ${day}`),
    ...pairsIn(cell).map((pair) => `pair ${pair.toSorted((a, b) => a - b).join()}`),
  ];
}

/** Excel takes a range such as 1-2 for a day and a month, and one such as 10-50 for a month and a year. */
function pairsIn(cell: Cell): number[][] {
  if (cell instanceof Date) {
    const [month, day] = [cell.getUTCMonth() + 1, cell.getUTCDate()];
    return [[month, day], ...(day === 1 ? [[month, cell.getUTCFullYear() % 100]] : [])];
  }
  const parts = /^(\d{1,2}|[a-z]{3}) ?[-/] ?(\d{1,2}|[a-z]{3})$/.exec(cellText(cell).toLowerCase())?.slice(1);
  const pair = parts?.map((part) => MONTHS.indexOf(part) + 1 || Number(part));
  return pair?.every(Number.isFinite) ? [pair] : [];
}

/** Cautions when a column's numbers are on another scale than the rule's limits, as 12 is beside 40%. */
export function noteOtherScale(reader: ColumnReader, column: Column, conditions: Condition[]): void {
  const cuts = conditions.flatMap(({ over, upTo }) => [over ?? 0, upTo ?? 0]).filter((cut) => cut !== 0);
  const { kind, values } = reader.read.get(column)!;
  if (cuts.length === 0 || kind !== "number") return;
  const sizes = Float64Array.from(values as Float64Array, Math.abs)
    .filter((size) => size > 0)
    .sort();
  const [typical, largest] = [sizes[sizes.length >> 1], sizes[sizes.length - 1]];
  const [lowest, highest] = [Math.min(...cuts.map(Math.abs)), Math.max(...cuts.map(Math.abs))];
  // Shares that have become percentages pass the limits by less, since they stop at 100.
  const lostPercent = highest < 1 && sizes[0] > 1 && largest <= 100;
  if (!(lostPercent || typical > OTHER_SCALE * highest || largest * OTHER_SCALE < lowest)) return;
  const remedy =
    highest < 1 && typical > 1 && largest <= 100
      ? `If they are percentages, write ${typical}% or ${tidy(typical / 100)} for ${typical}.`
      : "Check that they are in the same unit as in the past offers.";
  const message = `the rule divides customers at ${[...new Set(cuts)].join(" and ")}, but these values are around ${typical}. ${remedy}`;
  reader.note(column, "rule-other-scale", "caution", message);
}
