// The page for a manager. It says what was found and what to decide, and never what to set or press.
import type { EvaluationResult } from "../api/result/schema.js";
import type { Brief, Notice, Report, ReportTable } from "./model.js";

export function briefOf(result: EvaluationResult, report: Omit<Report, "brief">, money?: ReportTable): Brief {
  return {
    decision: report.answer,
    doubts: report.alerts.map(findingOf),
    money,
    basis: [result.assumptions.summary],
  };
}

/** A warning's first sentence says what was found. The rest tells an analyst what to do. */
function findingOf({ severity, text }: Notice): Notice {
  return { severity, text: /^(?:"[^"]*"|[^"])*?[.?](?= |$)/.exec(text)?.[0] ?? text };
}
