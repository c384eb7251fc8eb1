import { extent, type Vector } from "../linalg/vector.js";
import { suggests } from "./names.js";

const DAY_SECONDS = 86_400;
/** 1 January 1970, in Excel's days. */
export const UNIX_EPOCH = 25_569;

/**
 * The ways to write a date as a number: Excel's days, Unix seconds and Unix milliseconds. Recent dates lie between
 * `from` and `to`, which are 1954 to 2064 for the first and 2001 to 2065 for the others.
 */
export const CLOCKS = [
  { from: 20_000, to: 60_000, days: (value: number) => value },
  { from: 1e9, to: 3e9, days: (value: number) => UNIX_EPOCH + value / DAY_SECONDS },
  { from: 1e12, to: 3e12, days: (value: number) => UNIX_EPOCH + value / (1000 * DAY_SECONDS) },
];

export function hasSizeOfDates(values: Vector): boolean {
  const [first, last] = extent(values);
  return first <= last && CLOCKS.some(({ from, to }) => first >= from && last <= to);
}

/** The position in CLOCKS of the one that is nearest in size to these dates, so that older ones are read too. */
export function clockOf(dates: Vector): number {
  const largest = Math.max(1, ...extent(dates).map(Math.abs));
  const distances = CLOCKS.map(({ from }) => Math.abs(Math.log(largest / from)));
  return Math.max(0, distances.indexOf(Math.min(...distances)));
}

/** Whether numbers that nobody called dates are dates. It takes the name and the size, as an income has the size too. */
export function seemToBeDates(name: string, values: Vector): boolean {
  return (suggests(name, "date") || suggests(name, "period")) && hasSizeOfDates(values);
}
