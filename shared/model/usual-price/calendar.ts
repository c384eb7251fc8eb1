import { clockOf, CLOCKS, hasSizeOfDates, UNIX_EPOCH } from "../../data/dates.js";
import { extent, type Vector } from "../../linalg/vector.js";

/** A part of a date that prices may follow. */
export interface Cycle {
  part: keyof typeof PARTS;
  /** The column's position in CLOCKS, or −1 for a count of days. */
  clock: number;
  /** Its values run from 0 up to this. */
  period: number;
  /** Whether its values are whole steps with no order, as weekdays are. */
  stepped: boolean;
}

const DAY_MILLISECONDS = 86_400_000;
const YEAR_DAYS = 365.2425;
/** A count of days from any start shows its weekday once it spans this many. */
const LEAST_DAY_COUNT = 120;

const modulo = (value: number, period: number): number => ((value % period) + period) % period;
/** A time on the hour may be stored a hair below it. */
const whole = (value: number): number => Math.floor(value + 1e-6);

/** Each part, from a date in Excel's days, before it is taken modulo its period. */
const PARTS = {
  weekday: whole,
  dayOfMonth: (day: number): number => new Date((whole(day) - UNIX_EPOCH) * DAY_MILLISECONDS).getUTCDate() - 1,
  season: (day: number): number => day,
  hour: (day: number): number => whole(24 * day),
};

function inDays(clock: number, value: number): number {
  return clock < 0 ? value : CLOCKS[clock].days(value);
}

/** Where in a cycle some rows lie, from the column's values. NaN stays NaN. */
export function positionsIn({ part, clock, period }: Cycle, values: Vector): Vector {
  return values.map((value) => modulo(PARTS[part](inDays(clock, value)), period));
}

/**
 * The weekday, season, day of the month and hour of a column of dates. A column with no name gets them on its size
 * alone: they are only offered to the learners, so one that holds no dates loses nothing.
 */
export function cyclesOf(column: Vector, isDate = hasSizeOfDates(column)): Cycle[] {
  const [first, last] = extent(column);
  const clock = isDate ? clockOf(column) : -1;
  const cycle = (part: Cycle["part"], period: number): Cycle => ({ part, clock, period, stepped: part === "weekday" });
  const span = inDays(clock, last) - inDays(clock, first);
  const hasTimes = (): boolean => column.some((value) => Math.abs(inDays(clock, value) % 1) > 0);
  const weekday = cycle("weekday", 7);
  if (clock < 0)
    return span >= LEAST_DAY_COUNT && span < 30 * YEAR_DAYS && Math.abs(first) <= 1 && !hasTimes() ? [weekday] : [];
  return [
    ...(span > 7 ? [weekday] : []),
    ...(span > 60 ? [cycle("dayOfMonth", 31)] : []),
    ...(span > YEAR_DAYS ? [cycle("season", YEAR_DAYS)] : []),
    ...(span > 1 && hasTimes() ? [cycle("hour", 24)] : []),
  ];
}
