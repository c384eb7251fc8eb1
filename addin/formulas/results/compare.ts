import { orderedPolicies } from "../../../shared/api/result/leading.js";
import type { PolicyResult } from "../../../shared/api/result/schema.js";
import type { Answer, Formula, SpilledCell } from "../formula.js";
import { undermines, type FormulaWarning } from "../warnings.js";

/** Other formulas find these by position: add new ones at the end. */
const COLUMNS: Record<string, (policy: PolicyResult, answer: Answer) => SpilledCell | null | undefined> = {
  Policy: ({ name }) => name,
  "Price change": ({ priceChange }) => priceChange,
  Estimate: ({ estimate }) => estimate,
  "Lower bound": ({ lowerBound }) => lowerBound,
  "Upper bound": ({ upperBound }) => upperBound,
  Uplift: ({ uplift }) => uplift?.estimate,
  "Uplift lower bound": ({ uplift }) => uplift?.lowerBound,
  "Uplift upper bound": ({ uplift }) => uplift?.upperBound,
  "Gamma that flips it": ({ name }, { result: { comparison } }) =>
    comparison?.flipPolicy === name ? comparison.flipGamma : "",
  Recommended: recommendation,
  Warnings: (policy, answer) =>
    warningsAbout(policy, answer)
      .map(({ message }) => message)
      .join(" "),
};

export const COMPARE: Formula<SpilledCell[][]> = {
  takesSeveralPolicies: true,
  showsWarnings: true,
  show: (answer) => [
    Object.keys(COLUMNS),
    ...orderedPolicies(answer.result).map((policy) => Object.values(COLUMNS).map((read) => read(policy, answer) ?? "")),
  ],
};

function recommendation(policy: PolicyResult, answer: Answer): string {
  if (answer.result.comparison?.recommended !== policy.name) return "No";
  return warningsAbout(policy, answer).some(undermines) ? "See warnings" : "Yes";
}

function warningsAbout({ name }: PolicyResult, { warnings }: Answer): FormulaWarning[] {
  return warnings.filter(({ severity, policy = name }) => severity !== "note" && policy === name);
}
