import { leadingPolicy, orderedPolicies } from "../api/result/leading.js";
import type { Balance, EvaluationResult, PolicyResult } from "../api/result/schema.js";
import { COUNT, figure, formatFor, SHARE, TINY } from "./figures.js";
import { measureStyle } from "./measure.js";
import type { NumberFormat, ReportTable } from "./model.js";

const DIFFERENCE: NumberFormat = { style: "fixed", decimals: 3, signed: true };
const MOST_BALANCE_ROWS = 12;

export function diagnosticTables(result: EvaluationResult): ReportTable[] {
  const policies = orderedPolicies(result);
  return [weightTable(policies), widthTable(policies, measureStyle(result).level), balanceTable(result)];
}

function weightTable(policies: PolicyResult[]): ReportTable {
  const weight = formatFor(
    policies.map(({ diagnostics }) => diagnostics.largestWeight),
    3,
  );
  return {
    id: "diagnostics",
    title: "Weights",
    note:
      "Effective rows is the effective sample size: how many equally weighted rows would be as precise. Negative " +
      "weights, and new prices outside the history's range, are signs of extrapolation.",
    header: ["Option", "Effective rows", "Largest weight", "Negative weights", "Negative share", "Prices outside"],
    rows: policies.map(({ name, diagnostics }) => [
      name,
      figure(diagnostics.effectiveSampleSize, COUNT),
      figure(diagnostics.largestWeight, weight),
      figure(diagnostics.negativeWeights, COUNT),
      figure(diagnostics.negativeWeightShare, SHARE),
      figure(diagnostics.outsidePriceShare, SHARE),
    ]),
  };
}

function widthTable(policies: PolicyResult[], amount: NumberFormat): ReportTable {
  return {
    id: "width",
    title: "Width of the lower bound",
    note:
      "Bias is what the history may fail to show about the new prices; noise is chance in who bought. " +
      "The gap is how far the solver may be from the best weights.",
    header: ["Option", "Width", "Bias", "Noise", "Gap", "Converged"],
    rows: policies.map(({ name, diagnostics: { boundWidth }, gap, converged, uplift }) => [
      name,
      ...[boundWidth.total, boundWidth.bias, boundWidth.noise].map((value) => figure(value, amount)),
      figure(Math.max(gap, uplift?.gap ?? 0), TINY),
      converged && uplift?.converged !== false ? "Yes" : "No",
    ]),
  };
}

/** Shows the leading policy alone: a row for every feature of every policy would bury the rest of the report. */
function balanceTable(result: EvaluationResult): ReportTable {
  const { name, diagnostics } = leadingPolicy(result);
  const imbalance = ({ before, after }: Balance): number => Math.max(Math.abs(before), Math.abs(after));
  const shown = diagnostics.balance.toSorted((a, b) => imbalance(b) - imbalance(a)).slice(0, MOST_BALANCE_ROWS);
  const total = diagnostics.balance.length;
  return {
    id: "balance",
    title: result.policies.length > 1 ? `Balance for "${name}"` : "Balance",
    note:
      "The history's mean minus the target's, in standard deviations. Within 0.1 of zero is usually called balanced." +
      (shown.length < total ? ` These are the ${shown.length} largest of ${total}.` : ""),
    header: ["Feature", "Before weighting", "After weighting"],
    rows: shown.map((row) => [row.name, figure(row.before, DIFFERENCE), figure(row.after, DIFFERENCE)]),
  };
}
