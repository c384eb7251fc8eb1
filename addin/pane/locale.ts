// Every sentence is made in English, with English numbers. The pane respells the numbers as it shows them.
import type { Report } from "../../shared/report/index.js";
import { counted } from "../../shared/wording.js";
import { ifExcelAllows } from "../excel/run.js";

interface Locale {
  language: string;
  decimal: string;
  group: string;
}

/** A name in quotation marks, or a number with a point or a comma that is no part of a longer word or number. */
const QUOTED_OR_NUMBER = /"[^"]*"|(?<![\w.,])(\d{1,3}(?:,\d{3})+|\d+(?=\.))(?:\.(\d+))?(?=e[-+]\d|(?!\w|[.,]\d))/g;
/** Of the names in quotation marks, only these are our own. */
const PRICE_CHANGE = /^"(?:up|down) [\d.]+%?"$/;

let locale = localeOf(globalThis.window?.navigator.language);

function localeOf(language = "en-US"): Locale {
  try {
    const parts = new Intl.NumberFormat(language, { numberingSystem: "latn" }).formatToParts(1_000_000.5);
    const [decimal, group] = ["decimal", "group"].map((type) => parts.find((part) => part.type === type)?.value);
    return { language, decimal: decimal ?? ".", group: group ?? "," };
  } catch {
    // Some systems name a language in a way that Intl refuses.
    return localeOf();
  }
}

/** Takes up Excel's own way of writing numbers and dates, which may differ from the browser's. */
export async function followExcelLocale(): Promise<void> {
  if (!Office.context.requirements.isSetSupported("ExcelApi", "1.11")) return;
  await ifExcelAllows(async ({ application }) => {
    await application.load(["decimalSeparator", "thousandsSeparator", "cultureInfo/name"]).context.sync();
    const { language } = localeOf(application.cultureInfo.name);
    locale = { language, decimal: application.decimalSeparator, group: application.thousandsSeparator };
  });
}

export function hasDecimalComma(): boolean {
  return locale.decimal === ",";
}

/** Such as "2,400 rows". */
export function localCount(count: number, one: string, many?: string): string {
  return local(counted(count, one, many));
}

export function localDate(date: Date): string {
  return date.toLocaleDateString(locale.language, { timeZone: "UTC", calendar: "gregory" });
}

/** Our own text with its numbers in the user's way. Whatever is in quotation marks, or among `own`, is the user's and stays. */
export function local(text: string, own: string[] = []): string {
  const { language, decimal, group } = locale;
  const kept = own.flatMap((name) => spansOf(name, text));
  const respell = (match: string, whole: string | undefined, fraction: string | undefined, at: number): string => {
    if (kept.some(([from, to]) => at >= from && at + match.length <= to)) return match;
    if (whole === undefined) return PRICE_CHANGE.test(match) ? match.replace(".", decimal) : match;
    const parts = new Intl.NumberFormat(language, { numberingSystem: "latn" }).formatToParts(
      BigInt(whole.replaceAll(",", "")),
    );
    const grouped = whole.includes(",")
      ? parts.map((part) => (part.type === "group" ? group : part.value)).join("")
      : whole;
    return fraction === undefined ? grouped : grouped + decimal + fraction;
  };
  return text.replace(QUOTED_OR_NUMBER, respell);
}

function spansOf(name: string, text: string): [number, number][] {
  if (!/\d[.,]\d/.test(name)) return [];
  const spans: [number, number][] = [];
  for (let at = text.indexOf(name); at >= 0; at = text.indexOf(name, at + 1)) {
    // A category called 1.5 is not the figure 1.5%.
    if (text[at + name.length] !== "%") spans.push([at, at + name.length]);
  }
  return spans;
}

/** The report with all its sentences respelt. Its figures stay numbers, and its charts are respelt once they are drawn. */
export function localReport(report: Report, own: string[]): Report {
  const respelt = JSON.stringify(report, (_, value: unknown) =>
    typeof value === "string" ? local(value, own) : value,
  );
  const { sections, ...rest } = JSON.parse(respelt) as Report;
  const withCharts = sections.map((section, index) => ({ ...section, chart: report.sections[index].chart }));
  return { ...rest, sections: withCharts, chart: report.chart };
}
