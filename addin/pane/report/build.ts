// The pane knows more of what the user asked and answered than a request can say, and its report allows for that.
import type { EvaluationResult, Warning } from "../../../shared/api/result/schema.js";
import { speltResult } from "../../../shared/api/result/spelling.js";
import { type FindingCode, hasCode } from "../../../shared/diagnostics/findings.js";
import { buildReport, type Report } from "../../../shared/report/index.js";
import { PANE_DIALECT } from "../dialect.js";
import type { RunRecord } from "../run/outcome.js";
import { buildCheckReport } from "./check.js";

const FOLLOWED_DEMAND =
  "These prices may have followed demand, and then the rows cannot show what a price does to sales. " +
  `If a cost or a tax moved them too, name it under ${PANE_DIALECT.setting("instrument")}.`;

const WHY_TO_TEST: FindingCode[] = [
  "price-effect-assumed",
  "price-follows-features",
  "extrapolation",
  "far-extrapolation",
];

export function reportOf(given: EvaluationResult, { context, isCheck, mayFollowDemand }: RunRecord): Report {
  // A test is drawn from a list that is chosen later, and only that one can be too short.
  const warnings = given.warnings.filter((warning) => !hasCode(warning, "plan-list-short"));
  const result = speltResult({ ...given, warnings }, PANE_DIALECT);
  if (result.plan) return planReport(result, context);
  return (isCheck ? buildCheckReport : buildReport)(mayFollowDemand ? answeredNo(result) : result, context);
}

/** That the history cannot show the effect of price is the reason for a test, and no doubt about its plan. */
function planReport(result: EvaluationResult, context: RunRecord["context"]): Report {
  const isReason = (warning: Warning): boolean => WHY_TO_TEST.some((code) => hasCode(warning, code));
  const warnings = result.warnings.map((warning): Warning =>
    isReason(warning) ? { ...warning, severity: "note" } : warning,
  );
  const report = buildReport({ ...result, warnings }, context);
  if (!result.warnings.some((warning) => isReason(warning) && warning.severity === "serious")) return report;
  const answer = [report.answer[0], "The past offers alone cannot settle this change."];
  return { ...report, answer, money: undefined, brief: { ...report.brief, decision: answer, money: undefined } };
}

/** Whoever has said that the changes were not planned is not asked again, nor told what a yes would have given. */
function answeredNo(result: EvaluationResult): EvaluationResult {
  return {
    ...result,
    policies: result.policies.map((policy) => ({ ...policy, conditional: undefined })),
    warnings: result.warnings.map((warning) =>
      hasCode(warning, "schedule-undeclared")
        ? { code: "prices-may-follow-demand", severity: warning.severity, message: FOLLOWED_DEMAND }
        : warning,
    ),
  };
}
