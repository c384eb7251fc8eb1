// The report of sales over time whose owner has not said how prices were set. It leads with the answer that would
// hold for a schedule, and with the question.
import type { Measures } from "../api/result/breakdown.js";
import type { EvaluationResult, PolicyResult, Warning } from "../api/result/schema.js";
import { hasCode, isUndermined } from "../diagnostics/findings.js";
import { verdictOf, type Verdict } from "../policy/verdict.js";
import { buildChart } from "./chart.js";
import { formatNumber } from "./figures.js";
import { measureStyle, totalName, upliftRange } from "./measure.js";
import type { Chart } from "./model.js";

const CONDITION = "the past price changes were planned without regard to demand";
export const IF_PLANNED = "if past changes were planned";
const OUTCOMES: Record<Verdict, string> = {
  gain: "gains",
  loss: "loses",
  unproven: "could gain or lose",
  "no-change": "changes nothing",
};

export function scheduleQuestion({ warnings }: EvaluationResult): Warning | undefined {
  return warnings.find((warning) => hasCode(warning, "schedule-undeclared"));
}

/** A sentence for beneath figures that take the question as answered. */
export function ifScheduled(result: EvaluationResult): string | undefined {
  return result.panel && scheduleQuestion(result) && `These figures hold only if ${CONDITION}.`;
}

function scheduled({ conditional }: PolicyResult): NonNullable<PolicyResult["conditional"]>[number] | undefined {
  return conditional?.find(({ pricesSetBy }) => pricesSetBy === "schedule");
}

/** The result as it would be for a schedule, with the policy of the highest lower bound first. */
export function asScheduled(result: EvaluationResult): EvaluationResult | undefined {
  if (!result.policies.some(scheduled) || result.policies.some(({ uplift }) => !uplift)) return undefined;
  const rank = (policy: PolicyResult): number => scheduled(policy)?.uplift.lowerBound ?? -Number.MAX_VALUE;
  const policies = result.policies
    .toSorted((a, b) => rank(b) - rank(a))
    .map((policy) => {
      const { uplift, measures } = scheduled(policy) ?? policy;
      const judged = { [totalName(result)]: { current: result.current.estimate, uplift: uplift! } } as Measures;
      return { ...policy, uplift, measures: measures ?? judged };
    });
  return {
    ...result,
    policies,
    comparison: undefined,
    assumptions: { ...result.assumptions, priceEffect: undefined },
  };
}

export function scheduledAnswer(result: EvaluationResult): string[] {
  const granted = asScheduled(result);
  if (!granted) return [];
  const [{ search, comparison }, { name, uplift }] = [result, granted.policies[0]];
  const format = measureStyle(granted).uplift;
  const [estimate, least, most] = Object.values(upliftRange(uplift!, result)).map((value) =>
    formatNumber(value, format),
  );
  const [verdict, figures] = [verdictOf(uplift!), `${totalName(result)} by ${estimate} (between ${least} and ${most})`];
  if (search) return [`If ${CONDITION}, the most promising prices change ${figures}.`];
  if (comparison && verdict !== "gain")
    return [`If ${CONDITION}, no option is shown to beat today's prices. The safest, "${name}", changes ${figures}.`];
  return [
    `If ${CONDITION}, "${name}" ${comparison ? "is the best choice" : OUTCOMES[verdict]}: it changes ${figures}.`,
  ];
}

/** Whether the report has no answer but the one for a schedule, which then takes the place of its money and its chart. */
export function hangsOnSchedule(result: EvaluationResult): boolean {
  return result.policies.some(scheduled) && isUndermined("", result.warnings);
}

export function scheduledChart(granted: EvaluationResult): Chart {
  const chart = buildChart(granted);
  const title = `Change in ${totalName(granted)}, if planned`;
  return { ...chart, title, y: { ...chart.y, title } };
}
