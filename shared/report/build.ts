import type { EvaluationResult } from "../api/result/schema.js";
import type { Reading } from "../table/index.js";
import { answerOf, nextStepOf } from "./advice.js";
import { assumptionTable, gammaTable } from "./assumptions.js";
import { breakdownSection } from "./breakdown.js";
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
import { isMoneyMeasure, measureStyle } from "./measure.js";
import type { Findings, Notice, Report, ReportTable } from "./model.js";
import { moneyChart, moneyTables } from "./money.js";
import { listNotices } from "./notices.js";
import { beforeAndAfterChart, changeSection, evidenceSection } from "./panel.js";
import { policyTables } from "./policies.js";
import { columnTable, skippedTable, type Read } from "./reading.js";
import { asScheduled, hangsOnSchedule, scheduledAnswer, scheduledChart, scheduleQuestion } from "./schedule.js";
import { frontierSection, planParts, searchParts } from "./search.js";
import { settingTable } from "./settings.js";
import { testParts } from "./test.js";

/** What the result does not know about itself. */
export interface ReportContext<Kept extends Read = Reading> {
  /** The file, sheet or range that the history came from. */
  source?: string;
  /** How the table was read, from `buildRequest`. */
  reading?: Kept;
  /** More rows for the table of settings, such as where the run was computed. */
  settings?: [name: string, value: string][];
}

export function buildReport(
  result: EvaluationResult,
  { source, reading, settings = [] }: ReportContext<Read> = {},
): Report {
  const { panel, options } = result;
  const currency = reading?.currency;
  const question = scheduleQuestion(result);
  const notices = listNotices(result, reading);
  const isAlert = ({ severity, text }: Notice): boolean => severity === "serious" || text === question?.message;
  const isQuestion = ({ text }: Notice): number => Number(text === question?.message);
  const alerts = notices.filter(isAlert).sort((a, b) => isQuestion(b) - isQuestion(a));
  const warnings = notices.filter((notice) => !isAlert(notice));
  const market = reading?.columns.find(({ role }) => role === "market")?.name;
  const step = nextStepOf(result, { hasCautions: warnings.some(({ severity }) => severity === "caution"), market });
  const [money, moneyForManager] = moneyTables(result, currency);
  const { answer, remarks = [], policies, chart } = findingsOf(result, currency);
  const lead = [
    ...scheduledAnswer(result),
    // Whoever names the date of a change is asking whether it worked.
    ...(options.changedFrom !== undefined && panel?.change ? [panel.change.summary] : []),
  ];
  const conditional = conditionalTable(result);
  const forSpecialists = panel
    ? [settingTable(result, settings)]
    : [assumptionTable(result), ...diagnosticTables(result), gammaTable(result), settingTable(result, settings)];
  const details = [
    ...(policies.some(({ id }) => id === conditional.id) ? [] : [conditional]),
    breakEvenTable(result),
    allowanceTable(result),
    columnTable(result, reading),
    skippedTable(result, reading),
    ...forSpecialists.map((table): ReportTable => ({ ...table, specialist: true })),
  ];
  return {
    title: source ? `Pricing report: ${source}` : "Pricing report",
    subtitle: describeHistory(result, source, currency),
    answer: [...lead, ...answer, ...remarks, ...conditionalAnswers(result)],
    alerts,
    money,
    next: step.next,
    basis: [largestAllowance(result), result.sensitivity?.summary, result.assumptions.summary]
      .filter(Boolean)
      .join(" "),
    policies,
    chart,
    sections: [
      changeSection(result, currency),
      frontierSection(result),
      breakdownSection(result),
      evidenceSection(result),
    ].filter((section) => section !== undefined),
    evidence: panel ? beforeAndAfterChart(panel) : evidenceChart(result),
    warnings,
    details: details.filter((table) => table.rows.length > 0),
    brief: briefOf(result, { decision: [...lead, ...answer], step, alerts, warnings, money: moneyForManager }),
  };
}

function findingsOf(result: EvaluationResult, currency?: string): Findings {
  const { search, plan, test } = result;
  const tables = policyTables(result);
  const findings: Findings = {
    answer: answerOf(result),
    policies: tables,
    chart: moneyChart(result) ?? buildChart(result),
    ...(search && searchParts(result, search, currency)),
    ...(plan && planParts(result, plan, tables)),
  };
  const granted = hangsOnSchedule(result) && asScheduled(result);
  if (granted) {
    const answer = ["Until that is known, the data support no decision."];
    const own = !search && { policies: [conditionalTable(result), ...tables], chart: scheduledChart(granted) };
    return { ...findings, answer, remarks: [], ...own };
  }
  return test ? { ...findings, ...testParts(result, test, findings) } : findings;
}

function describeRows({ rows: { used, offers, customers }, options, panel }: EvaluationResult): string {
  const isQuantity = options.outcome === "quantity";
  const whose = customers === undefined ? "" : ` ${isQuantity ? "of" : "to"} ${countOf(customers, "customer")}`;
  const span = panel && panel.periods > 1 ? ` over ${countOf(panel.periods, "period")}` : "";
  if (isQuantity) return countOf(used, "row") + whose + span;
  const rows = offers === undefined ? "" : `, on ${countOf(used, "row")}`;
  return countOf(offers ?? used, "past offer") + whose + span + rows;
}

function describeHistory(result: EvaluationResult, source?: string, currency?: string): string {
  const { name, level } = measureStyle(result);
  const skipped = result.rows.skipped.length;
  return (
    `Based on ${describeRows(result)}${source ? ` in ${source}` : ""}` +
    `${skipped > 0 ? ` (${countOf(skipped, "more row was", "more rows were")} skipped)` : ""}. ` +
    `At today's prices, the ${name} is ${formatNumber(result.current.estimate, isMoneyMeasure(result) ? { ...level, currency } : level)}.`
  );
}
