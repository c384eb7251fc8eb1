import { orderedPolicies } from "../api/result/leading.js";
import type { EvaluationResult, PolicyResult } from "../api/result/schema.js";
import { hasCode, isUndermined } from "../diagnostics/findings.js";
import { verdictOf, type Verdict } from "../policy/verdict.js";
import { figure } from "./figures.js";
import { capitalise, confidenceText, hasEstimate, isRate, measureStyle, upliftRange } from "./measure.js";
import type { Cell, ReportTable } from "./model.js";

const VERDICTS: Record<Verdict, string> = {
  gain: "Gain",
  loss: "Loss",
  unproven: "Unproven",
  "no-change": "No change",
};

export function policyTables(result: EvaluationResult): ReportTable[] {
  return [upliftTable(result), levelTable(result)].filter((table) => table.rows.length > 0);
}

/** A rise from a price of 0 has no percentage. */
function isFromNothing({ test }: EvaluationResult): boolean {
  return test?.arms.find(({ name }) => name === test.control)?.price === 0;
}

function shown(
  estimate: number | undefined,
  { priceChange }: PolicyResult,
  result: EvaluationResult,
): number | undefined {
  return hasEstimate(result) || priceChange === 0 ? estimate : undefined;
}

function upliftTable(result: EvaluationResult): ReportTable {
  const style = measureStyle(result);
  const policies = orderedPolicies(result).filter((policy) => policy.uplift);
  const highlight = policies.findIndex(({ name }) => name === result.comparison?.recommended);
  const row = (policy: PolicyResult, index: number): Cell[] => {
    const range = policy.uplift && upliftRange(policy.uplift, result);
    return [
      policy.name,
      figure(isFromNothing(result) ? undefined : policy.priceChange, style.priceChange),
      ...[shown(range?.estimate, policy, result), range?.lowerBound, range?.upperBound].map((value) =>
        figure(value, style.uplift),
      ),
      index === highlight ? "Recommended" : verdict(policy, result),
    ];
  };
  return {
    id: "uplift",
    title: `${style.changeTitle} from today's prices`,
    note:
      (isRate(result) ? "Each change is a share of today's rate. " : "") +
      (hasEstimate(result) ? "" : "There is no estimate, since the data do not show the effect of price. ") +
      confidenceNote(result),
    header: ["Option", "Price change", "Estimate", "At least", "At most", "Verdict"],
    rows: policies.map(row),
    ...(highlight >= 0 && { highlight }),
  };
}

/** Such a policy's change from today mixes its prices with who its customers are. */
export function pricesOtherCustomers(name: string, { warnings }: EvaluationResult): boolean {
  return warnings.some((warning) => hasCode(warning, "uplift-across-customers") && (warning.policy ?? name) === name);
}

function confidenceNote({ comparison, options }: EvaluationResult): string {
  if (!comparison || comparison.confidencePerPolicy === comparison.confidence) {
    return `"At least" and "At most" each hold with ${confidenceText(options.confidence)} confidence.`;
  }
  return `Ranked by "At least". These figures hold all at once with ${confidenceText(comparison.confidence)} confidence, so you may pick the best.`;
}

function verdict({ name, uplift }: PolicyResult, result: EvaluationResult): string {
  if (!uplift) return "";
  const undermined = isUndermined(name, result.warnings);
  const found = verdictOf(uplift);
  // A table gets copied without the text around it, so its verdicts carry the doubt too, and never offer a doubted gain.
  const word = pricesOtherCustomers(name, result)
    ? "Not comparable"
    : VERDICTS[undermined && found === "gain" ? "unproven" : found];
  return undermined ? `${word}, see warning` : word;
}

function levelTable(result: EvaluationResult): ReportTable {
  const { name, level, change, priceChange } = measureStyle(result);
  const withUplift = result.policies.some((policy) => policy.uplift);
  const header = ["Option", "Estimate", "At least", "At most"];
  const today: Cell[] = ["Today's prices", figure(result.current.estimate, level), "", ""];
  const row = (policy: PolicyResult): Cell[] => [
    policy.name,
    ...[shown(policy.estimate, policy, result), policy.lowerBound, policy.upperBound].map((value) =>
      figure(value, level),
    ),
    ...(withUplift
      ? [figure(shown(policy.uplift?.estimate, policy, result), change), figure(policy.uplift?.lowerBound, change)]
      : [figure(policy.priceChange, priceChange)]),
  ];
  return {
    id: "levels",
    title: capitalise(name),
    note: withUplift
      ? `The change${isRate(result) ? ", in percentage points," : ""} is solved for ` +
        "directly, so it is not the difference of two rows."
      : confidenceNote(result),
    header: [...header, ...(withUplift ? ["Change", "Change at least"] : ["Price change"])],
    rows: [[...today, ...(withUplift ? ["", ""] : [""])], ...orderedPolicies(result).map(row)],
  };
}
