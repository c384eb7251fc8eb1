import type { EvaluationResult } from "../api/result/schema.js";
import type { Reading } from "../table/index.js";
import { answerOf, nextStepOf } from "./advice.js";
import { assumptionTable, gammaTable } from "./assumptions.js";
import { briefOf } from "./brief.js";
import { buildChart } from "./chart.js";
import { diagnosticTables } from "./diagnostics.js";
import {
  allowanceTable,
  breakEvenTable,
  conditionalAnswers,
  conditionalTable,
  evidenceChart,
  largestAllowance,
} from "./explanation.js";
import { countOf, formatNumber } from "./figures.js";
import { measureStyle } from "./measure.js";
import type { Report, ReportTable } from "./model.js";
import { moneyTables } from "./money.js";
import { listNotices } from "./notices.js";
import { policyTables } from "./policies.js";
import { columnTable, skippedTable } from "./reading.js";
import { planParts, searchParts } from "./search.js";
import { settingTable } from "./settings.js";
import { testParts } from "./test.js";

/** What the result does not know about itself. */
export interface ReportContext {
  /** The file, sheet or range that the history came from. */
  source?: string;
  /** How the table was read, from `buildRequest`. */
  reading?: Reading;
  /** More rows for the table of settings, such as where the run was computed. */
  settings?: [name: string, value: string][];
}

export function buildReport(result: EvaluationResult, { source, reading, settings = [] }: ReportContext = {}): Report {
  const notices = listNotices(result, reading);
  const details = [
    conditionalTable(result),
    breakEvenTable(result),
    allowanceTable(result),
    columnTable(result, reading),
    skippedTable(result, reading),
    ...[assumptionTable(result), ...diagnosticTables(result), gammaTable(result), settingTable(result, settings)].map(
      (table): ReportTable => ({ ...table, specialist: true }),
    ),
  ];
  const [money, moneyForManager] = moneyTables(result, reading?.currency);
  const common: Omit<Report, "brief"> = {
    title: source ? `Pricing report: ${source}` : "Pricing report",
    subtitle: describeHistory(result, source),
    answer: [...answerOf(result), ...conditionalAnswers(result)],
    alerts: notices.filter((notice) => notice.severity === "serious"),
    money,
    next: nextStepOf(
      result,
      notices.some((notice) => notice.severity === "caution"),
    ),
    basis: [largestAllowance(result), result.sensitivity?.summary, result.assumptions.summary]
      .filter(Boolean)
      .join(" "),
    policies: policyTables(result),
    chart: buildChart(result),
    sections: [],
    evidence: evidenceChart(result),
    warnings: notices.filter((notice) => notice.severity !== "serious"),
    details: details.filter((table) => table.rows.length > 0),
    ...(result.search && searchParts(result, result.search)),
    ...(result.plan && planParts(result, result.plan, policyTables(result))),
  };
  const report = { ...common, ...(result.test && testParts(result, result.test, common)) };
  return { ...report, brief: briefOf(result, report, moneyForManager) };
}

function describeRows({ rows: { used, offers, customers }, options }: EvaluationResult): string {
  const isQuantity = options.outcome === "quantity";
  const whose = customers === undefined ? "" : ` ${isQuantity ? "of" : "to"} ${countOf(customers, "customer")}`;
  if (isQuantity) return countOf(used, "row") + whose;
  return countOf(offers ?? used, "past offer") + whose + (offers === undefined ? "" : `, on ${countOf(used, "row")}`);
}

function describeHistory(result: EvaluationResult, source?: string): string {
  const { name, level } = measureStyle(result);
  const skipped = result.rows.skipped.length;
  return (
    `Based on ${describeRows(result)}${source ? ` in ${source}` : ""}` +
    `${skipped > 0 ? ` (${countOf(skipped, "more row was", "more rows were")} skipped)` : ""}. ` +
    `At today's prices, the ${name} is ${formatNumber(result.current.estimate, level)}.`
  );
}
