import type { HistoryColumns } from "../data/columns.js";
import { CLOCKS, clockOf, hasSizeOfDates } from "../data/dates.js";
import { nameWords } from "../data/names.js";
import { placesOf } from "../data/places.js";
import { periodNumbers } from "../data/series.js";
import { pick, quantile, tabulate, type Vector } from "../linalg/vector.js";

/** The history's periods, in order. */
export interface Calendar {
  /** Each one as a number: a date in Excel's days, or else as it was given. */
  values: Vector;
  /** Each one's distance from the first, in whole steps. A step is the usual gap between two periods. */
  time: Vector;
  /** The days in a step, if the values or the column's name show it. */
  days?: number;
}

export const YEAR = 365.25;
const DAYS_IN = { day: 1, week: 7, month: YEAR / 12, quarter: YEAR / 4, year: YEAR };

/** The calendar, and each row's position in it. */
export function readPeriods(history: HistoryColumns, rows: number[]): { calendar: Calendar; periodOf: Int32Array } {
  const numbers = pick(periodNumbers(history), rows);
  const values = Float64Array.from(new Set(numbers)).sort();
  const positions = new Map(Array.from(values, (value, at) => [value, at]));
  const gaps = tabulate(values.length - 1, (at) => values[at + 1] - values[at]);
  const step = gaps.length > 0 ? quantile(gaps.toSorted(), 0.5) : 1;
  const time = new Float64Array(values.length);
  gaps.forEach((gap, at) => (time[at + 1] = time[at] + Math.max(1, Math.round(gap / step))));
  const isDate = history.periodIsDate || hasSizeOfDates(values) || Number.isNaN(Number(history.period![rows[0]]));
  const days = isDate ? daysBetween(values, step) : daysByName(placesOf(history).column("period"), step);
  return { calendar: { values, time, days }, periodOf: Int32Array.from(numbers, (value) => positions.get(value)!) };
}

function daysBetween(dates: Vector, step: number): number {
  const { days } = CLOCKS[clockOf(dates)];
  const gap = days(step) - days(0);
  // Months differ in length, so the usual gap is not their mean.
  return Object.values(DAYS_IN).find((usual) => Math.abs(gap / usual - 1) < 0.04) ?? gap;
}

function daysByName(name: string, step: number): number | undefined {
  const unit = Object.entries(DAYS_IN).find(([word]) => nameWords(name).split(" ").includes(word));
  return unit && unit[1] * step;
}

/** Time, from −1 to 1. */
export function trendOf(time: Vector): Vector {
  const last = time.reduce((most, step) => Math.max(most, step), 1);
  return time.map((step) => (2 * step) / last - 1);
}

/** Waves over a year, and the days of the week, for each period. They stand in where no other series shows the season. */
export function seasonsOf({ time, days }: Calendar): Vector[] {
  if (days === undefined) return [];
  const span = time[time.length - 1] * days;
  const waves = (length: number, count: number): Vector[] =>
    Array.from({ length: 2 * count }, (_, at) =>
      time.map((step) => Math.cos((2 * Math.PI * (1 + (at >> 1)) * step * days) / length - ((at % 2) * Math.PI) / 2)),
    );
  return [
    ...(days < YEAR / 3 && span > YEAR / 2 ? waves(YEAR, 2) : []),
    ...(days <= 1 && span > 21 ? waves(7, 3) : []),
  ];
}
