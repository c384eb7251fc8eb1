import type { Dataset } from "../../data/dataset.js";
import { CLOCKS, clockOf } from "../../data/dates.js";
import type { Feature } from "../../data/features.js";
import { nameWords, suggests } from "../../data/names.js";
import { extent, mean, sum, type Vector } from "../../linalg/vector.js";
import type { PlanResult } from "../result/search.js";

const OFFER_DATE = /^(?:offer|quote|quoted|renewal|visit|sent|created)(?: (?:date|time|at|on))?$/;
export const DAYS_IN: Record<string, number> = { day: 1, week: 7, month: 30.44, quarter: 91.31, year: 365.25 };
/** Fewer periods than this say too little of the rate. */
const LEAST_PERIODS = 3;

/** The column that says when each offer was made, in days, and the time that those cover. */
export function datesOf(past: Dataset): { column: string; days: Vector; span: number } | undefined {
  const [dated] = past.columns.flatMap((feature, j) => {
    const days = feature.categories ? undefined : daysIn(feature, past.features[j]);
    return days ? [{ column: feature.name, days }] : [];
  });
  if (!dated) return undefined;
  const known = dated.days.filter(Number.isFinite);
  const periods = new Set(known).size;
  if (periods < LEAST_PERIODS) return undefined;
  const [first, last] = extent(known);
  // The last period has a length too.
  return { ...dated, span: ((last - first) * periods) / (periods - 1) };
}

/** How fast the history's offers came, and how long a test would take at that rate. Nothing if no column dates them. */
export function durationOf(past: Dataset, offers: number, customers?: number): Pick<PlanResult, "rate" | "days"> {
  const dated = datesOf(past);
  if (!dated) return {};
  const { span } = dated;
  const rate = { column: dated.column, offersPerDay: sum(past.counts) / span };
  const days = offers / rate.offersPerDay;
  if (customers === undefined) return { rate, days: Math.ceil(days) };

  // Each customer needs the time in which they got their offers. Where the same ones stay throughout, waiting brings no more.
  const stays = staysOf(past.customers!, dated.days);
  const isLimited = customers > stays.length && mean(stays) > span / 2;
  return isLimited ? { rate } : { rate, days: Math.ceil(Math.max(days, mean(stays))) };
}

/** A column's values in days, if its name says that it is when each offer was made. */
function daysIn({ name, isDate }: Feature, values: Vector): Vector | undefined {
  if (!suggests(name, "period") && !OFFER_DATE.test(nameWords(name))) return undefined;
  if (isDate) return values.map(CLOCKS[clockOf(values)].days);
  const [first, last] = extent(values);
  const unit = nameWords(name)
    .split(" ")
    .find((word) => word in DAYS_IN);
  // Numbers that start again each year, or codes such as 202401, do not count time.
  const counts = unit && (unit === "year" ? first > 1900 : last > 366 / DAYS_IN[unit] + 1 && last < 10_000);
  return counts ? values.map((value) => value * DAYS_IN[unit]) : undefined;
}

/** The days from each customer's first offer to their last. */
function staysOf(customers: Vector, days: Vector): Vector {
  const ends = new Map<number, [number, number]>();
  customers.forEach((customer, row) => {
    if (Number.isNaN(days[row])) return;
    const [first, last] = ends.get(customer) ?? [Infinity, -Infinity];
    ends.set(customer, [Math.min(first, days[row]), Math.max(last, days[row])]);
  });
  return Float64Array.from(ends.values(), ([first, last]) => last - first);
}
