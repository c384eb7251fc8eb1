// "Did it work?" looks back. Its report leaves out the policy that the request had to have, and any advice to adopt it.
import type { EvaluationResult } from "../../../shared/api/result/schema.js";
import { verdictOf, type Verdict } from "../../../shared/policy/verdict.js";
import { buildReport, type Report, type ReportContext } from "../../../shared/report/index.js";

const NEXT: Record<Verdict, string> = {
  gain: "Keep the new prices. If some stores still have the old ones, give them the new ones too.",
  loss: "Go back to the old prices, or choose Find prices, which now learns from this change too.",
  unproven: "Keep things as they are, add the next periods when you have them, and check again.",
  "no-change": "Choose Find prices, which now learns from this change too.",
};

export function buildCheckReport(given: EvaluationResult, context: ReportContext): Report {
  const result = { ...given, warnings: given.warnings.filter(({ policy }) => policy === undefined) };
  const report = buildReport(result, context);
  const [made, evidence] = (["change", "evidence"] as const).map((wanted) =>
    report.sections.find(({ id }) => id === wanted),
  );
  const change = result.panel?.change;
  const isDoubted = report.alerts.length > 0;
  const answer = change ? (made?.text ?? [change.summary]) : ["These rows cannot show whether the change worked."];
  const next = isDoubted
    ? "Deal with the warning first."
    : change
      ? NEXT[verdictOf(change)]
      : 'Under "Judge the change made from", choose the first period that had the new prices.';
  return {
    ...report,
    answer,
    next,
    money: made?.table,
    chart: report.evidence ?? report.chart,
    evidence: undefined,
    policies: evidence?.table ? [evidence.table] : report.policies,
    sections: evidence ? [{ ...evidence, table: undefined }] : [],
    details: report.details.filter(({ id }) => ["columns", "skipped", "settings"].includes(id)),
    brief: { ...report.brief, decision: answer, money: made?.table },
  };
}
