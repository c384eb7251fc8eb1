import { gravestFirst, isUndermined, type Finding } from "../../diagnostics/findings.js";
import { panelBasis } from "../../messages/panel.js";
import type { ColumnarRequest } from "../request/columnar.js";
import type { PanelResult } from "../result/panel.js";
import { imputationOf, warningOf } from "../result/result.js";
import { RESULT_FORMAT_VERSION, type EvaluationResult, type PolicyResult } from "../result/schema.js";
import { volumeOf } from "../result/volume.js";
import { whatIfOf } from "../second-opinions.js";
import type { PanelAnalysis } from "./analysis.js";
import { changeMade } from "./describe.js";

/** The question for a user who has not said how prices were set, with the best answer that hangs on it. */
export function askForSchedule(
  policies: Pick<PolicyResult, "name" | "conditional">[],
  severity: Finding["severity"],
): Finding {
  const [ifSchedule] = policies
    .flatMap(({ name, conditional = [] }) =>
      conditional.filter(({ pricesSetBy }) => pricesSetBy === "schedule").map(({ uplift }) => ({ name, uplift })),
    )
    .sort((a, b) => b.uplift.lowerBound - a.uplift.lowerBound);
  return {
    code: "schedule-undeclared",
    severity,
    values: ifSchedule ? { ifSchedule: whatIfOf(ifSchedule.name, ifSchedule.uplift) } : {},
  };
}

/** Asks that question if the answer rests on the panel. With a range of the user's own, the bounds stand without it. */
export function checkDeclared(
  { isDeclared, isShown, range }: PanelAnalysis,
  policies: Pick<PolicyResult, "name" | "conditional">[],
): Finding[] {
  return isDeclared || !isShown ? [] : [askForSchedule(policies, range.stated ? "caution" : "serious")];
}

export function panelResultOf(
  analysis: PanelAnalysis,
  request: ColumnarRequest,
  described: PanelResult,
  policies: PolicyResult[],
  findings: Finding[],
): EvaluationResult {
  const { fit, settings, size, history, range, isShown, isDeclared } = analysis;
  const { rows, calendar } = fit.panel;
  const change = changeMade(analysis, request.policies ?? [], isUndermined("", findings));
  const days = calendar?.days && calendar.days * (calendar.time[calendar.time.length - 1] + 1);
  const imputed = fit.features.held
    .filter(({ feature, columns }) => feature.missing > 0 && columns.length > 0)
    .map(({ feature }) => imputationOf(feature));
  const isLearnt = isShown && isDeclared;
  return {
    formatVersion: RESULT_FORMAT_VERSION,
    rows: { used: rows.used.length, ...(history.offers && { offers: size }), skipped: rows.skipped, imputed },
    current: { estimate: analysis.current() },
    volume: volumeOf(size, days, settings),
    policies,
    panel: { ...described, ...(change && { change }) },
    assumptions: {
      bound: "empirical",
      summary: panelBasis(described.instrument?.names ?? [], settings.pricesSetBy === "test"),
      fitted: ["reference"],
      priceEffect: {
        source: isLearnt ? "data" : "assumption",
        dataShare: Number(isLearnt),
        elasticity: described.elasticity.estimate,
        assumedRange: [range.lowest, range.highest],
        rangeStated: range.stated,
        priceExplained: analysis.priceExplained(),
      },
      rank: fit.regression.size,
      truncatedShare: 0,
    },
    options: { ...settings, interval: "normal", gamma: 0 },
    warnings: gravestFirst(findings).map(warningOf),
  };
}
