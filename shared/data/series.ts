// A series is a product in a market, and has a row for each period.
import { cellAt, type Amounts, type FeatureValue, type HistoryColumns } from "./columns.js";
import { seemToBeDates, UNIX_EPOCH } from "./dates.js";
import { suggests } from "./names.js";
import { CounterpriceError } from "../errors.js";
import { phrase } from "../phrase.js";
import { placesOf } from "./places.js";

export const SERIES_ROLES = ["product", "market", "period"] as const;
export type SeriesRole = (typeof SERIES_ROLES)[number];

/** `columnNames.period` joins the names of a period that was read from two columns with this. */
export const PERIOD_JOINT = " and ";

const DAY_MILLISECONDS = 86_400_000;
const ISO_DATE = /^(\d{4}-\d\d)(-\d\d)?(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[-+]\d\d:\d\d)?)?$/;

/** A period as a number that orders it, with ISO text as Excel's days. NaN for a blank, and for any other text. */
export function periodNumber(period: string | number | null): number {
  if (typeof period !== "string") return period ?? NaN;
  const [, month, day = "-01", time = "00:00", zone = "Z"] = ISO_DATE.exec(period.trim()) ?? [];
  if (!month) return period.trim() === "" ? NaN : Number(period);
  const midnight = new Date(`${month}${day}T00:00Z`);
  // A day past the end of its month would roll over into the next.
  if (midnight.getUTCDate() !== Number(day.slice(1))) return NaN;
  return UNIX_EPOCH + Date.parse(`${month}${day}T${time}${zone}`) / DAY_MILLISECONDS;
}

/** Each row's period as a number, or NaN where it is blank. Text that has no order is refused. */
export function periodNumbers(history: Omit<HistoryColumns, "demand">): Float64Array {
  return Float64Array.from(history.period ?? [], (period, row) => {
    const number = periodNumber(period);
    if (period === null || period === "" || Number.isFinite(number)) return number;
    const problem = "this text has no place in time. Give a number, or a date such as 2024-03-31.";
    throw placesOf(history).error("invalid-value", row, "period", problem);
  });
}

/**
 * The positions of the features that hold a role's column as well. They do once the role was folded into the features,
 * and where the table reader found the markets of one product by itself.
 */
export function featuresOfRole(
  { featureNames = [], columnNames }: Pick<HistoryColumns, "featureNames" | "columnNames">,
  role: SeriesRole,
): number[] {
  const name = columnNames?.[role];
  if (name === undefined) return [];
  const parts = role === "period" && !featureNames.includes(name) ? name.split(PERIOD_JOINT) : [name];
  return parts.map((part) => featureNames.indexOf(part)).filter((position) => position >= 0);
}

/** Each row's last price, and the names of the columns that gave the time and told the series apart. */
export interface Latest {
  price: Amounts;
  time: string;
  series: string[];
}

interface Named<Cells> {
  name: string;
  cells: Cells;
}

/**
 * Each series' last price. Without a period, the time is the one feature that says when a row was. With none of the
 * three roles, a series is the rows that share their customer and all their text features.
 */
export function latestPrices(history: Omit<HistoryColumns, "demand">): Latest {
  const { price } = history;
  const time = history.period
    ? { name: placesOf(history).column("period"), cells: periodNumbers(history) }
    : timeFeature(history);
  const keys = seriesKeys(history, time.name);
  const series = price.map((_, row) => JSON.stringify(keys.map(({ cells }) => cells[row])));
  const last = new Map<string, { when: number; price: number }>();
  price.forEach((own, row) => {
    const [when, known] = [time.cells[row], last.get(series[row]) ?? { when: -Infinity, price: 0 }];
    // Of several prices on the last day, the highest is the list price.
    if (own && (when > known.when || (when === known.when && own > known.price)))
      last.set(series[row], { when, price: own });
  });
  return {
    price: price.map((own, row) => (own === null ? null : (last.get(series[row])?.price ?? own))),
    time: time.name,
    series: keys.map(({ name }) => name),
  };
}

function timeFeature(history: Omit<HistoryColumns, "demand">): Named<Float64Array> {
  const { dateFeatures = [] } = history;
  const [time, ...others] = (history.features?.columns ?? []).flatMap((given, position) => {
    const name = placesOf(history).column(position);
    const cells = Float64Array.from(given as ArrayLike<FeatureValue>, (cell) =>
      typeof cell === "number" ? cell : NaN,
    );
    const isDate = dateFeatures.includes(position) || dateFeatures.includes(name) || seemToBeDates(name, cells);
    return isDate || (suggests(name, "period") && cells.some(Number.isFinite)) ? [{ name, cells }] : [];
  });
  if (time && others.length === 0) return time;
  const message = phrase`The latest price needs to know when each row was. Name a date or a week in ${{ setting: "period" }}, or give a column or an amount (${{ setting: "currentPrice" }}).`;
  throw new CounterpriceError("invalid-setting", message);
}

function seriesKeys(history: Omit<HistoryColumns, "demand">, time: string): Named<ArrayLike<FeatureValue>>[] {
  const { column } = placesOf(history);
  const named = (fields: ("product" | "market" | "customerId")[]): Named<ArrayLike<FeatureValue>>[] =>
    fields.flatMap((field) => (history[field] ? [{ name: column(field), cells: history[field] }] : []));
  if (SERIES_ROLES.some((role) => history[role])) return named(["product", "market"]);
  const texts = (history.features?.columns ?? [])
    .map((cells, position) => ({ name: column(position), cells }))
    .filter(({ name, cells }) => name !== time && cells.some((_, row) => typeof cellAt(cells, row) === "string"));
  return [...texts, ...named(["customerId"]).filter(({ name }) => !texts.some((text) => text.name === name))];
}
