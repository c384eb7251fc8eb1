import type { DateOrder } from "../settings.js";
import { tidy } from "../text.js";

/** What a text means, in Excel's days, under each order of day, month and year: NaN where it is no date. */
export type WrittenDate = Record<DateOrder, number>;

const DAY_MILLISECONDS = 86_400_000;
/** Counting days as Excel does makes a date the same whether it arrives as text or as a bare serial number. */
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);

/** English, German, French, Spanish, Italian, Portuguese and Dutch names, each of which may be cut short. */
const MONTHS = [
  "january januar janvier enero gennaio janeiro januari",
  "february februar février febrero febbraio fevereiro februari",
  "march märz mrz mars marzo março maart mrt",
  "april avril abril aprile",
  "may mai mayo maggio maio mei",
  "june juni juin junio giugno junho",
  "july juli juillet julio luglio julho",
  "august août agosto augustus",
  "september septembre septiembre settembre setembro",
  "october oktober octobre octubre ottobre outubro",
  "november novembre noviembre novembro",
  "december dezember décembre diciembre dicembre dezembro",
].map((names) => names.split(" "));

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const TIME =
  /(?:^|t|,? (?:at )?)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$/;
const YEAR_FIRST = /^(\d{4})(?:[-/.年년] ?)(\d{1,2})(?:[-/.月월] ?)(\d{1,2})[.日일]?$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/;
const DAY_NAME_YEAR = /^(\d{1,2})(?:st|nd|rd|th|\.)?[-/ ]?(?:de |of )?(\p{L}{3,})\.?,?[-/ ]?(?:de )?(\d{4}|\d\d)$/u;
const NAME_DAY_YEAR = /^(\p{L}{3,})\.?[-/ ](\d{1,2})(?:st|nd|rd|th)?(?:, ?|[-/ ])(\d{4}|\d\d)$/u;
const YEAR_NAME_DAY = /^(\d{4})[-/ ](\p{L}{3,})[-/ ](\d{1,2})$/u;
const NAME_YEAR = /^(\p{L}{3,})\.?(?:,? (\d{4})|[-/](\d{4}|\d\d))$/u;
const YEAR_MONTH = /^(?:((?:19|20)\d\d)[-/m](\d\d)|(\d\d?)[-/]((?:19|20)\d\d))$/;
const QUARTER = /^(?:(\d{4})[-/ ]?q([1-4])|q([1-4])[-/ ]?(\d{4}))$/;
const ISO_WEEK = /^(\d{4})-?w([0-4]\d|5[0-3])$/;

export function dateToDays(date: Date): number {
  return (date.getTime() - EXCEL_EPOCH) / DAY_MILLISECONDS;
}

export function daysToDate(days: number): Date {
  return new Date(EXCEL_EPOCH + Math.round(days * DAY_MILLISECONDS));
}

/** Reads a date, a month, a quarter, a time of day, or a date with a time. The column decides the order. */
export function parseWrittenDate(written: string): WrittenDate | undefined {
  if (written.length > 64 || !/\d/.test(written)) return undefined;
  const text = tidy(written).toLowerCase().replace(/^'/, "").replace(WEEKDAY, "");
  const clock = TIME.exec(text);
  const day = clock ? text.slice(0, clock.index) : text;
  const time = clock ? timeOfDay(clock) : 0;
  const { dmy, mdy, ymd } = orderedDate(day) ?? inEveryOrder(day === "" ? 0 : fixedDate(day));
  const date = { dmy: dmy + time, mdy: mdy + time, ymd: ymd + time };
  return Object.values(date).every(Number.isNaN) ? undefined : date;
}

/** Whether a date is written with points, which no country that puts the month first does. */
export function isDotted(written: string): boolean {
  return /^\s*\d{1,2}\. ?\d{1,2}\./.test(written);
}

function inEveryOrder(days: number): WrittenDate {
  return { dmy: days, mdy: days, ymd: days };
}

function orderedDate(text: string): WrittenDate | undefined {
  const match = YEAR_LAST.exec(text);
  if (!match) return undefined;
  const [, first, , second, last] = match;
  return {
    dmy: calendarDays(last, second, first),
    mdy: calendarDays(last, first, second),
    ymd: first.length === 2 && last.length === 2 ? calendarDays(first, second, last) : NaN,
  };
}

const FIXED_SPELLINGS: [RegExp, (parts: string[]) => number][] = [
  [YEAR_FIRST, ([year, month, day]) => calendarDays(year, month, day)],
  [COMPACT, ([year, month, day]) => calendarDays(year, month, day)],
  [DAY_NAME_YEAR, ([day, name, year]) => calendarDays(year, monthNumber(name), day)],
  [NAME_DAY_YEAR, ([name, day, year]) => calendarDays(year, monthNumber(name), day)],
  [YEAR_NAME_DAY, ([year, name, day]) => calendarDays(year, monthNumber(name), day)],
  [NAME_YEAR, ([name, spaced, joined]) => calendarDays(spaced ?? joined, monthNumber(name), 1)],
  [YEAR_MONTH, (parts) => calendarDays(parts[0] ?? parts[3], parts[1] ?? parts[2], 1)],
  [QUARTER, (parts) => calendarDays(parts[0] ?? parts[3], 3 * Number(parts[1] ?? parts[2]) - 2, 1)],
  [ISO_WEEK, ([year, week]) => isoWeekDays(year, Number(week))],
];

function fixedDate(text: string): number {
  for (const [pattern, toDays] of FIXED_SPELLINGS) {
    const match = pattern.exec(text);
    if (match) return toDays(match.slice(1));
  }
  return NaN;
}

/** The Monday of a week. The first week is the one that holds 4 January. */
export function isoWeekDays(year: string, week: number): number {
  const fourth = calendarDays(year, 1, 4);
  return fourth - ((fourth + 5) % 7) + 7 * (week - 1);
}

export function monthNumber(name: string): number {
  return MONTHS.findIndex((names) => names.some((full) => full.startsWith(name))) + 1;
}

export function calendarDays(year: string, month: string | number, day: string | number): number {
  // Two digits stand for 1930 to 2029, as in Excel.
  const fullYear = year.length === 2 ? Number(year) + (Number(year) < 30 ? 2000 : 1900) : Number(year);
  const date = new Date(Date.UTC(fullYear, Number(month) - 1, Number(day)));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists && fullYear >= 1800 ? dateToDays(date) : NaN;
}

function timeOfDay([, hour, minute, second = "0", half, zoneSign, zoneHour, zoneMinute = "0"]: string[]): number {
  if (Number(hour) > (half ? 12 : 24) || Number(minute) > 59) return NaN;
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const zone = zoneSign ? Number(`${zoneSign}1`) * (60 * Number(zoneHour) + Number(zoneMinute)) : 0;
  return (60 * (60 * hours + Number(minute) - zone) + Number(second.replace(",", "."))) / 86_400;
}
