import { selectQuantile } from "../linalg/order.js";
import { pick, tabulate, type Vector } from "../linalg/vector.js";
import { cellAt, type FeatureCells, type FeatureValue, type HistoryColumns } from "./columns.js";
import { seemToBeDates } from "./dates.js";
import { suggests } from "./names.js";
import type { Places } from "./places.js";

/** What the history says about one feature column. */
export interface Feature {
  name: string;
  /** A text feature's values, the commonest first. Its column then holds positions in this list. Empty text means missing. */
  categories?: string[];
  /** Whether its numbers are dates. It is unset where nothing says, as the column has no name either. */
  isDate?: boolean;
  /** What stands in for a missing number: the history's median. */
  fill: number;
  missing: number;
  /** Its place in the canonical order of the features. */
  rank: number;
}

/** A column with more distinct numbers than this is a quantity, not a set of codes. */
const MOST_CODES = 12;

function isMissing(value: FeatureValue): value is null | "" {
  return value === null || value === "";
}

function firstText(cells: FeatureCells, rows: number[]): number {
  return rows.find((index) => cells[index] && typeof cells[index] === "string")!;
}

function strayText(places: Places, index: number, column: number): Error {
  return places.error(
    "invalid-value",
    index,
    column,
    "there is text in a column of numbers. Give a number, or null if it is unknown.",
  );
}

/** The median over offers, where each row is several. */
function countedMedian(cells: FeatureCells, rows: number[], counts: Vector): number {
  const known = rows.flatMap((index, i) =>
    isMissing(cellAt(cells, index)) ? [] : [{ value: Number(cells[index]), count: counts[i] }],
  );
  let below = Math.round(0.5 * (known.reduce((total, { count }) => total + count, 0) - 1));
  return known.sort((a, b) => a.value - b.value).find(({ count }) => (below -= count) < 0)!.value;
}

/** What some rows of a column hold. */
interface Contents {
  numbers: Vector;
  categories: Set<string>;
  missing: number;
}

function valuesIn(cells: FeatureValue[], rows: number[]): Contents {
  const [numbers, categories]: [number[], Set<string>] = [[], new Set()];
  let missing = 0;
  for (let i = 0; i < rows.length; i++) {
    const value = cellAt(cells, rows[i]);
    if (isMissing(value)) missing++;
    else if (typeof value === "string") categories.add(value);
    else numbers.push(Number(value));
  }
  return { numbers: new Float64Array(numbers), categories, missing };
}

function numbersIn(cells: Vector, rows: number[]): Contents {
  const all = pick(cells, rows);
  const numbers = all.includes(NaN) ? all.filter((value) => !Number.isNaN(value)) : all;
  return { numbers, categories: new Set(), missing: all.length - numbers.length };
}

/** What the request says of a column's numbers, or else what its name and their size suggest. */
function dateFlag(
  name: string,
  column: number,
  numbers: Vector,
  stated: HistoryColumns["dateFeatures"],
): boolean | undefined {
  if (stated) return stated.includes(column) || stated.includes(name);
  return suggests(name, "placeholder") ? undefined : seemToBeDates(name, numbers);
}

/** `rows` lists the positions of the rows in use, and `counts` their offers if they may be more than one each. */
export function describeFeature(
  cells: FeatureCells,
  rows: number[],
  column: number,
  places: Places,
  counts?: Vector,
  dateFeatures?: HistoryColumns["dateFeatures"],
): Feature {
  const name = places.column(column);
  const { numbers, categories, missing } =
    cells instanceof Float64Array ? numbersIn(cells, rows) : valuesIn(cells, rows);
  const [count, present] = [numbers.length, rows.length - missing];
  if (present === 0) return { name, fill: 0, missing, rank: column };
  if (count === present) {
    const isDate = dateFlag(name, column, numbers, dateFeatures);
    return {
      name,
      isDate,
      fill: counts ? countedMedian(cells, rows, counts) : selectQuantile(numbers, 0.5),
      missing,
      rank: column,
    };
  }
  if (dateFeatures?.includes(column) || dateFeatures?.includes(name)) {
    const problem =
      "there is text in a column of dates. Give Excel's day number or Unix time, or null if it is unknown.";
    throw places.error("invalid-value", firstText(cells, rows), column, problem);
  }

  if (2 * count > present && new Set(numbers).size > MOST_CODES) {
    throw strayText(places, firstText(cells, rows), column);
  }
  if (count > 0) for (const index of rows) categories.add(String(cellAt(cells, index) ?? ""));
  categories.delete("");
  return { name, categories: [...(missing > 0 ? [""] : []), ...categories].sort(), fill: 0, missing, rank: column };
}

/** One feature as numbers, which may be the cells themselves. A missing number is NaN. A category that the history lacks gets a code past its last. */
export function readFeature(
  { categories }: Feature,
  cells: FeatureCells,
  rows: number[],
  column: number,
  places: Places,
): Vector {
  if (!categories) {
    if (cells instanceof Float64Array) return rows.length === cells.length ? cells : pick(cells, rows);
    return tabulate(rows.length, (i) => {
      const value = cellAt(cells, rows[i]);
      if (isMissing(value)) return NaN;
      if (typeof value === "string") throw strayText(places, rows[i], column);
      return Number(value);
    });
  }
  const labelAt = (index: number): string => String(cellAt(cells, index) ?? "");
  const codes = new Map(categories.map((label, code) => [label, code]));
  const known = tabulate(rows.length, (i) => codes.get(labelAt(rows[i])) ?? NaN);
  if (!known.includes(NaN)) return known;
  const unseen = new Set(rows.map(labelAt).filter((label) => !codes.has(label)));
  for (const label of [...unseen].sort()) codes.set(label, codes.size);
  return tabulate(rows.length, (i) => codes.get(labelAt(rows[i]))!);
}

/** The values themselves if none is missing. */
export function imputed({ fill }: Feature, values: Vector): Vector {
  if (!values.includes(NaN)) return values;
  const out = values.slice();
  for (let i = 0; i < out.length; i++) if (Number.isNaN(out[i])) out[i] = fill;
  return out;
}
