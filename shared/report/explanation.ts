// Why the bounds lie where they do: the allowances, what the answer means for sales, and the evidence.
import { leadingPolicy, orderedPolicies } from "../api/result/leading.js";
import type { EvaluationResult, PolicyResult, Uplift } from "../api/result/schema.js";
import { ALLOWANCE_WORDS } from "../messages/allowances.js";
import { verdictOf } from "../policy/verdict.js";
import { percent } from "../wording.js";
import { hasRecordingFault } from "./advice.js";
import { spanOf } from "./chart.js";
import { CHANGE, figure, formatNumber, RATIO, SHARE } from "./figures.js";
import { capitalise, hasEstimate, measureStyle, upliftRange } from "./measure.js";
import type { Cell, Chart, ReportTable } from "./model.js";

/** A conditional answer is worth a line if it is narrower by this share, or gives another verdict. */
const NOTABLY_NARROWER = 0.1;

/** Those of the policy that the answer is about. A later release's result may hold names that this one lacks. */
function allowancesOf(result: EvaluationResult): { what: string; remedy: string; amount: number; share: number }[] {
  // The fault is then what keeps the bounds wide, and the allowances' remedies would not mend it.
  if (hasRecordingFault(result)) return [];
  const policy = leadingPolicy(result);
  const { allowances = [], estimate, lowerBound } = policy.uplift ?? policy;
  const words: Partial<Record<string, { what: string; remedy: string }>> = ALLOWANCE_WORDS;
  return allowances
    .map(({ name, amount }) => ({
      what: name,
      remedy: "",
      ...words[name],
      amount,
      share: amount / (estimate - lowerBound),
    }))
    .filter(({ share }) => share >= 0.005);
}

export function largestAllowance(result: EvaluationResult): string | undefined {
  const [largest] = allowancesOf(result);
  if (!largest) return undefined;
  const share = percent(Math.round(100 * largest.share) / 100);
  return `The lower bound allows most for ${largest.what}: ${share} of its margin. ${largest.remedy}`.trim();
}

export function allowanceTable(result: EvaluationResult): ReportTable {
  const { level } = measureStyle(result);
  const { name, uplift } = leadingPolicy(result);
  return {
    id: "allowances",
    title: `What the lower bound allows for${result.policies.length > 1 ? `, in "${name}"` : ""}`,
    note: `The amounts add up to the distance from the ${uplift ? "estimated change" : "estimate"} to "At least".`,
    header: ["Allowance", "Amount", "Share", "Remedy"],
    rows: allowancesOf(result).map(({ what, amount, share, remedy }) => [
      capitalise(what),
      figure(amount, { ...level, decimals: level.decimals + 1 }),
      figure(share, { ...SHARE, decimals: 0 }),
      remedy,
    ]),
  };
}

export function breakEvenTable(result: EvaluationResult): ReportTable {
  const policies = orderedPolicies(result).filter(({ breakEvenSalesChange }) => breakEvenSalesChange);
  return {
    id: "break-even",
    title: "Breaking even",
    note: "A change pays if sales, among the customers whose price it moves, do better than this. The elasticity is the one behind the estimate.",
    header: ["Option", "Change in sales that breaks even", "Elasticity"],
    rows: policies.map(({ name, breakEvenSalesChange, elasticity }) => [
      name,
      figure(breakEvenSalesChange, CHANGE),
      figure(hasEstimate(result) ? elasticity : undefined, RATIO),
    ]),
  };
}

function notable({ uplift, conditional = [] }: PolicyResult): NonNullable<PolicyResult["conditional"]> {
  const width = ({ lowerBound, upperBound }: Uplift): number => upperBound - lowerBound;
  return conditional.filter(
    ({ pricesSetBy, uplift: other }) =>
      pricesSetBy === "schedule" ||
      verdictOf(other) !== verdictOf(uplift!) ||
      width(other) < (1 - NOTABLY_NARROWER) * width(uplift!),
  );
}

/** What the leading policy would earn if the user could vouch for how prices were set. */
export function conditionalAnswers(result: EvaluationResult): string[] {
  const policy = leadingPolicy(result);
  // The answer under a schedule leads the report.
  const others = notable(policy).filter(({ pricesSetBy }) => pricesSetBy !== "schedule");
  return others.map(({ condition, uplift }) => {
    const [least, most] = (["lowerBound", "upperBound"] as const).map((end) =>
      formatNumber(upliftRange(uplift, result)[end], measureStyle(result).uplift),
    );
    return `If ${condition}, the change from "${policy.name}" would lie between ${least} and ${most}.`;
  });
}

export function conditionalTable(result: EvaluationResult): ReportTable {
  const style = measureStyle(result);
  const answers = orderedPolicies(result).flatMap((policy) =>
    notable(policy).map((own) => ({ ...own, name: policy.name })),
  );
  const conditions = new Set(
    answers.map(({ pricesSetBy, condition }) => `"${pricesSetBy}" holds only if ${condition}.`),
  );
  return {
    id: "conditional",
    title: "The change, if you can say how prices were set",
    note: [...conditions].join(" "),
    header: ["Option", "Prices set by", "Estimate", "At least", "At most"],
    rows: answers
      .toSorted((a, b) => a.pricesSetBy.localeCompare(b.pricesSetBy) || b.uplift.lowerBound - a.uplift.lowerBound)
      .map(({ name, pricesSetBy, uplift }): Cell[] => [
        name,
        pricesSetBy,
        ...Object.values(upliftRange(uplift, result)).map((value) => figure(value, style.uplift)),
      ]),
  };
}

export function evidenceChart({ assumptions: { picture } }: EvaluationResult): Chart | undefined {
  if (!picture) return undefined;
  const [format, guide] = [
    { ...CHANGE, decimals: 0 },
    { value: 0, name: "Usual" },
  ];
  const points = picture.points.map((point) => ({ x: point.priceChange, ...spanOf(point) }));
  return {
    kind: "plot",
    title: "Sales against price, among similar customers",
    x: { title: "Price, against those customers' usual one", format, guide },
    y: { title: "Sales seen, against the usual", format, guide },
    series: [{ name: "Seen", mark: "points", tone: "main", points }],
  };
}
