import { calendarDays, isoWeekDays, monthNumber } from "./date.js";

export type PeriodUnit = "week" | "month" | "quarter" | "half";

/** Such as week 5 of 2024. Where the text names no unit, as in 202405, the other cells may show it. */
export interface PartOfYear {
  year: number;
  part: number;
  unit?: PeriodUnit;
}

/** A count of periods, such as "Week 5", with the word that goes with it. */
export interface Step {
  label: string;
  number: number;
}

const UNITS: Record<PeriodUnit, { names: RegExp; inYear: number }> = {
  week: { names: /^(?:w|wk|cw|kw)$|week|\bwk\b|woche|semaine|semana|settimana/, inYear: 53 },
  month: { names: /^(?:m|mo)$|month|monat|\bmois\b|\bmes\b|mese|maand/, inYear: 12 },
  quarter: { names: /^q$|\bqtr\b|quart|kwartaal|trimestre/, inYear: 4 },
  half: { names: /^h$|half/, inYear: 2 },
};

const YEAR = "(?:fy ?)?((?:19|20)\\d\\d)|fy ?(\\d\\d)(?!\\d)";
const YEAR_THEN_PART = new RegExp(`^(?:${YEAR})([-/._ ]*)([a-z]*)[-. ]?(\\d\\d?)$`);
const PART_THEN_YEAR = new RegExp(`^([a-z]+)[-. ]?(\\d\\d?)[-/_, ]+(?:${YEAR}|'?(\\d\\d))$`);
const YEAR_THEN_MONTH = /^((?:19|20)\d\d)[-/ ](\p{L}{3,})\.?$/u;
const COUNTED = /^(\p{L}+)[-._ #]*(\d+)$/u;
const SIDES = ["before", "after", "pre", "post"];

/** The unit that a column's name or a label's letters speak of. */
export function unitNamed(words: string): PeriodUnit | undefined {
  return (Object.keys(UNITS) as PeriodUnit[]).find((unit) => UNITS[unit].names.test(words));
}

/** Reads text in lower case, such as "2024-w5", "q1 fy24", "2024 mar" or "202405". `named` is the column's own unit. */
export function parsePartOfYear(text: string, named?: PeriodUnit): PartOfYear | undefined {
  const part = (year: string, number: string | number, unit?: PeriodUnit): PartOfYear => ({
    year: Number(year) + (year.length === 2 ? 2000 : 0),
    part: Number(number),
    unit,
  });
  const [, long, short, joint, letters, number] = YEAR_THEN_PART.exec(text) ?? [];
  if (letters)
    return unitNamed(letters) || letters === "p" ? part(long ?? short, number, unitNamed(letters)) : undefined;
  // 2024.1 may be a decimal, and 20241 one of Excel's days.
  const isClear = named === "quarter" || (joint !== "." && (joint !== "" || number?.length === 2));
  if (number) return isClear ? part(long ?? short, number, named) : undefined;
  const [, word, count, ...years] = PART_THEN_YEAR.exec(text) ?? [];
  if (word && unitNamed(word)) return part(years.find(Boolean)!, count, unitNamed(word));
  const [, year, month] = YEAR_THEN_MONTH.exec(text) ?? [];
  return month && monthNumber(month) ? part(year, monthNumber(month), "month") : undefined;
}

/** Reads text in lower case, such as "week 5", "fy2024", "march" or "after". */
export function parseStep(text: string): Step | undefined {
  const [, label, number] = COUNTED.exec(text) ?? [];
  // "Mar 2024" is a date.
  if (label) return label.length >= 3 && monthNumber(label) ? undefined : { label, number: Number(number) };
  if (SIDES.includes(text)) return { label: "side", number: SIDES.indexOf(text) % 2 };
  const month = /^\p{L}{3,}\.?$/u.test(text) && monthNumber(text.replace(".", ""));
  return month ? { label: "month", number: month } : undefined;
}

/**
 * Puts parts of years in order: as the first day of each, where the calendar has them all. A week 53 that the ISO year
 * lacks, a week 0 and a thirteenth period show another calendar, whose parts are then counted on from year to year.
 */
export function startsOf(parts: PartOfYear[]): { values: number[]; areDates: boolean } | undefined {
  if (parts.length === 0 || parts.some(({ unit }) => unit !== parts[0].unit)) return undefined;
  const isSeason = ({ year, part, unit }: PartOfYear): boolean => !unit && part === (year + 1) % 100;
  if (parts.length > 1 && parts.every(isSeason)) return { values: parts.map(({ year }) => year), areDates: false };
  const largest = parts.reduce((most, { part }) => Math.max(most, part), 0);
  const unit = parts[0].unit ?? (largest <= 12 ? "month" : largest > 13 ? "week" : undefined);
  if (unit && largest > UNITS[unit].inYear + Number(unit === "month")) return undefined;
  const days = parts.map(({ year, part }) => (unit ? firstDay(year, part, unit) : NaN));
  if (days.every(Number.isFinite)) return { values: days, areDates: true };

  const first = parts.reduce((least, { year }) => Math.min(least, year), Infinity);
  const usual = unit === "week" ? 52 : largest;
  const extra = parts.filter(({ part }) => part > usual || part === 0);
  const counted = ({ year, part }: PartOfYear): number =>
    (year - first) * usual +
    part +
    extra.filter((other) => other.year < year || (other.year === year && other.part === 0)).length;
  return { values: parts.map(counted), areDates: false };
}

function firstDay(year: number, part: number, unit: PeriodUnit): number {
  if (unit !== "week") return calendarDays(String(year), 1 + ((part - 1) * 12) / UNITS[unit].inYear, 1);
  const monday = isoWeekDays(String(year), part);
  return part >= 1 && monday < isoWeekDays(String(year + 1), 1) ? monday : NaN;
}
