// A column cut into a few labelled parts, for an answer that is given part by part.
import { tidy } from "../digits.js";
import { CounterpriceError } from "../errors.js";
import { quantile, type Vector } from "../linalg/vector.js";
import { phrase } from "../phrase.js";
import { listed } from "../wording.js";
import { cellAt, type FeatureCells, type FeatureValue, type HistoryColumns } from "./columns.js";
import { seemToBeDates, UNIX_EPOCH } from "./dates.js";
import { placesOf } from "./places.js";

export interface NamedColumn {
  name: string;
  cells: FeatureCells;
  /** Labels stay apart even in digits. Dates and numbers go into ranges. */
  kind: "label" | "number" | "date";
  role?: "product" | "market";
}

export interface Parts {
  /** Ranges from the lowest up, or else texts in their natural order. Blanks come last. */
  labels: string[];
  /** For each input row, the position of its label, or −1 if it is not in use. */
  of: Int32Array;
}

/** Numbers with more values than the first go into as many ranges as the second. */
const [MOST_VALUES, RANGES] = [8, 5];
const BLANK = "(blank)";
const DAY_SECONDS = 86_400;

/** The column that `options.breakdown` names, in any case. It finds a role before or after that became a feature. */
export function breakdownColumn(history: HistoryColumns, wanted: string): NamedColumn {
  const { columnNames = {}, dateFeatures, customerId } = history;
  const places = placesOf(history);
  const features = (history.features?.columns ?? []).map((cells, position): NamedColumn => {
    const name = places.column(position);
    const isStated = dateFeatures?.includes(position) || dateFeatures?.includes(name);
    const numbers = (): Vector => Float64Array.from<FeatureValue>(cells, (cell) => Number(cell ?? NaN));
    return { name, cells, kind: (isStated ?? seemToBeDates(name, numbers())) ? "date" : "number" };
  });
  const roles = (["product", "market"] as const).flatMap((role): NamedColumn[] => {
    const folded = features.find(({ name }) => name === columnNames[role])?.cells;
    const asId =
      columnNames[role] !== undefined && columnNames[role] === columnNames.customerId ? customerId : undefined;
    const cells = history[role] ?? folded ?? asId;
    return cells ? [{ name: places.column(role), cells, kind: "label", role }] : [];
  });
  const [all, key] = [[...roles, ...features], wanted.trim().toLowerCase()];
  const found =
    all.find(({ name }) => name === wanted) ??
    all.find(({ name }) => name.toLowerCase() === key) ??
    roles.find(({ role }) => role === key);
  if (found) return found;
  const names = [...new Set(all.map(({ name }) => `"${name}"`))];
  const known = names.length > 0 ? `The choices are ${listed(names)}.` : "These rows have none.";
  const message = phrase`Change ${{ setting: "breakdown" }}. "${wanted}" is not a feature, the product or the market. ${known}`;
  throw new CounterpriceError("invalid-option", message, { column: wanted });
}

/** Deals the `rows` in use into parts, none of which is empty. Ranges end at round numbers, and hold about as many rows each. */
export function partsOf({ cells, kind }: Pick<NamedColumn, "cells" | "kind">, rows: number[]): Parts {
  const values = rows.map((row) => cellAt(cells, row)).map((value) => (value === "" ? null : value));
  const known = values.filter((value) => value !== null);
  const isNumeric = kind !== "label" && known.every((value) => typeof value === "number");
  const { labels, positionOf } = isNumeric
    ? rangesOf(Float64Array.from(known).sort(), kind === "date")
    : textsOf(known);
  const positions = values.map((value) => (value === null ? labels.length : positionOf(value)));
  const taken = [...new Set(positions)].sort((a, b) => a - b);
  const [renumbered, of] = [
    new Map(taken.map((position, at) => [position, at])),
    new Int32Array(cells.length).fill(-1),
  ];
  rows.forEach((row, at) => (of[row] = renumbered.get(positions[at])!));
  return { labels: taken.map((position) => labels[position] ?? BLANK), of };
}

interface Labelling {
  labels: string[];
  positionOf(value: FeatureValue): number;
}

function textsOf(values: FeatureValue[]): Labelling {
  const textOf = (value: FeatureValue): string => (typeof value === "boolean" ? (value ? "yes" : "no") : String(value));
  const { compare } = new Intl.Collator("en", { numeric: true });
  const labels = [...new Set(values.map(textOf))].sort().sort(compare);
  const positions = new Map(labels.map((label, position) => [label, position]));
  return { labels, positionOf: (value) => positions.get(textOf(value))! };
}

function rangesOf(sorted: Vector, isDate: boolean): Labelling {
  const text = isDate ? dateText : (value: number): string => String(tidy(value));
  const distinct = [...new Set(sorted)];
  if (distinct.length <= MOST_VALUES && new Set(distinct.map(text)).size === distinct.length)
    return { labels: distinct.map(text), positionOf: (value) => distinct.indexOf(value as number) };
  const cuts = roundCuts(sorted, RANGES, 0.2);
  const labels = [...cuts, undefined].map((cut, at) => {
    const ends = [
      at > 0 && `${isDate ? "after" : "over"} ${text(cuts[at - 1])}`,
      cut !== undefined && `up to ${text(cut)}`,
    ];
    return ends.filter(Boolean).join(" and ") || "all";
  });
  return { labels, positionOf: (value) => cuts.filter((cut) => (value as number) > cut).length };
}

/** Of Excel's days, or of Unix seconds or milliseconds. */
function dateText(value: number): string {
  const seconds = value > 1e11 ? value / 1000 : value > 1e8 ? value : (value - UNIX_EPOCH) * DAY_SECONDS;
  const date = new Date(1000 * seconds);
  return Number.isNaN(date.getTime()) ? String(value) : date.toISOString().slice(0, 10);
}

/** The upper ends of all but the last of some even ranges. Each is the roundest number within `slack` ranges of its place. */
export function roundCuts(sorted: Vector, ranges: number, slack: number): number[] {
  const at = (place: number): number => quantile(sorted, place / ranges);
  const cuts = Array.from({ length: ranges - 1 }, (_, cut) => roundest(at(cut + 1 - slack), at(cut + 1 + slack)));
  return [...new Set(cuts)].filter((cut) => cut < sorted.at(-1)!).sort((a, b) => a - b);
}

/** The number between two others that takes the fewest digits. */
function roundest(least: number, most: number): number {
  if (least === most) return least;
  for (let unit = 10 ** Math.ceil(Math.log10(most - least) + 1); ; unit /= 10) {
    for (const step of [unit, unit / 2]) {
      const value = Math.ceil(least / step) * step;
      if (!(value > most)) return Number(value.toPrecision(14)) + 0;
    }
  }
}
