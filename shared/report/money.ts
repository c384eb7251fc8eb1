// Sales, revenue and profit side by side, as shares and as totals.
import { leadingPolicy } from "../api/result/leading.js";
import { DAYS_IN } from "../api/plan/duration.js";
import type { Measures, Volume } from "../api/result/breakdown.js";
import type { EvaluationResult, PolicyResult, Uplift } from "../api/result/schema.js";
import { isUndermined } from "../diagnostics/findings.js";
import { verdictOf } from "../policy/verdict.js";
import { spanOf } from "./chart.js";
import { changeFormatFor, COUNT, countOf, figure, formatFor, formatNumber } from "./figures.js";
import { capitalise, confidenceText, hasEstimate, rangeOf } from "./measure.js";
import type { Cell, Chart, NumberFormat, ReportTable } from "./model.js";
import { asScheduled, hangsOnSchedule, IF_PLANNED } from "./schedule.js";

type End = "estimate" | "lowerBound" | "upperBound";

const END_WORDS: Record<End, string> = { estimate: "", lowerBound: ", at least", upperBound: ", at most" };
const IN_DOUBT = " (in doubt)";
const NO_YEAR = "To see a year's figures, give the yearly volume, or a column of dates.";

/** The analyst's table, and the manager's, which gives no instructions. */
export function moneyTables(result: EvaluationResult, currency?: string): [ReportTable, ReportTable] | [] {
  const granted = hangsOnSchedule(result) ? asScheduled(result) : undefined;
  const [policy, { volume }] = [granted?.policies[0] ?? leadingPolicy(result), result];
  if (!policy.measures || !volume) return [];
  const own = moneyTable(granted ?? result, policy, policy.measures, volume, currency);
  const table = granted ? { ...own, title: own.title.replace(IN_DOUBT, `, ${IF_PLANNED}`) } : own;
  return [volume.yearly === undefined ? { ...table, note: `${table.note} ${NO_YEAR}`.trim() } : table, table];
}

/** One format for totals that are read together. They are whole unless they are small. */
export function totalFormat(totals: number[], currency?: string): NumberFormat {
  return { ...formatFor(totals, 3), ...(currency && { currency }) };
}

function moneyTable(
  result: EvaluationResult,
  policy: PolicyResult,
  measures: Measures,
  volume: Volume,
  currency?: string,
): ReportTable {
  const columns = (["sales", "revenue", "profit"] as const).flatMap((name) => {
    const own = measures[name];
    const total = own && totalFormat([own.current * volume.history], name === "sales" ? undefined : currency);
    return own && total ? { name, ...own, total, range: rangeOf(own.uplift, name === "profit") } : [];
  });
  const isChange = columns.some(({ uplift }) => verdictOf(uplift) !== "no-change");
  const ends: End[] = !isChange ? [] : hasEstimate(result) ? ["estimate", "lowerBound"] : ["lowerBound", "upperBound"];
  const share = changeFormatFor(
    columns.flatMap(({ uplift }) => uplift.relativeEstimate ?? []),
    2,
  );
  const periods = [
    ...(volume.yearly === undefined ? [] : [{ words: "in a year", size: volume.yearly }]),
    { words: "over the history", size: volume.history },
  ];
  // Where a share is shown, the amount is that share of today's, so that no total falls by more than all of it.
  const amountOf = ({ uplift, range, current }: (typeof columns)[number], end: End): number =>
    hasShare(uplift) ? range[end] * current : uplift[end];
  const rows: Cell[][] = [
    ...ends.map((end) => [
      `Change${END_WORDS[end]}`,
      ...columns.map(({ uplift, range }) => figure(hasShare(uplift) ? range[end] : undefined, share)),
    ]),
    ...periods.flatMap(({ words, size }) =>
      ends.map((end) => [
        `${capitalise(words)}${END_WORDS[end]}`,
        ...columns.map((column) => figure(amountOf(column, end) * size, { ...column.total, signed: true })),
      ]),
    ),
    ...periods
      .slice(0, isChange ? 1 : undefined)
      .map(({ words, size }) => [
        `Today's total ${words}`,
        ...columns.map(({ current, total }) => figure(current * size, total)),
      ]),
  ];
  const isDoubted = isChange && isUndermined(policy.name, result.warnings);
  const notes = [
    isDoubted && "Do not rely on these figures until the warning is resolved.",
    isChange && !hasEstimate(result) && "They rest on an assumed range of elasticity.",
    isChange &&
      `Each column's bounds hold by themselves, with ${confidenceText(result.options.confidence)} confidence.`,
    yearInWords(result, volume),
  ];
  return {
    id: "money",
    title: isChange
      ? `What ${subjectOf(policy, result)} would change${isDoubted ? IN_DOUBT : ""}`
      : "At today's prices",
    note: notes.filter(Boolean).join(" "),
    header: ["Figure", ...columns.map(({ name }) => capitalise(name))],
    rows,
  };
}

/** One policy alone makes no curve, so its chart sets the measures side by side. */
export function moneyChart(result: EvaluationResult): Chart | undefined {
  const [policy, ...others] = result.policies;
  const measured = Object.entries(policy.measures ?? {});
  const isDrawable = measured.every(([, { uplift }]) => hasShare(uplift) && verdictOf(uplift) !== "no-change");
  if (others.length > 0 || measured.length < 2 || !isDrawable) return undefined;
  const ranges = measured.map(([name, { uplift }]) => ({
    name: capitalise(name),
    ...spanOf(rangeOf(uplift, name === "profit"), hasEstimate(result)),
  }));
  const format = changeFormatFor(
    ranges.flatMap(({ bounds }) => bounds!),
    2,
  );
  const title = "Change from today's prices";
  return { kind: "ranges", title, namesTitle: "Measure", scale: { title, format }, ranges };
}

function hasShare({ relativeEstimate }: Uplift): boolean {
  return relativeEstimate !== null;
}

function subjectOf({ name }: PolicyResult, { search }: EvaluationResult): string {
  return search ? `the ${search.recommended ? "recommended" : "most promising"} prices` : `"${name}"`;
}

function spanInWords(days: number): string {
  const years = days / DAYS_IN.year;
  return years >= 3 ? countOf(Math.round(years), "year") : countOf(Math.round(days), "day");
}

function yearInWords({ options }: EvaluationResult, { yearly, days }: Volume): string | undefined {
  if (yearly === undefined) return undefined;
  const size = `${formatNumber(yearly, COUNT)} ${options.outcome === "quantity" ? "rows" : "offers"}`;
  return `A year is ${size}, ${days ? `at the pace of the history's ${spanInWords(days)}` : "as stated"}.`;
}
