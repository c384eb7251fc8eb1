import type { EvaluationResult } from "../../../shared/api/result/schema.js";
import { showsElasticity } from "../../../shared/report/measure.js";
import type { Formula, SpilledCell } from "../formula.js";
import { doubtsIn, withRemarks } from "./spill.js";

/** Other formulas find these by position: add new ones at the end. */
const HEADER = [
  "Part",
  "Share",
  "Elasticity",
  "Lower bound",
  "Upper bound",
  "Borrowed",
  "Diverted",
  "Uplift",
  "Uplift lower bound",
  "Uplift upper bound",
];

/** The whole book, and then each part of the column that `breakdown` names. */
export const ELASTICITY: Formula<SpilledCell[][]> = {
  showsWarnings: true,
  show({ result, warnings }) {
    const [{ uplift, breakdown = [] }] = result.policies;
    const [estimate, least, most] = wholeElasticity(result);
    const whole = {
      value: "All",
      share: 1,
      elasticity: estimate,
      elasticityLowerBound: least,
      elasticityUpperBound: most,
    };
    const rows = [{ ...whole, borrowed: undefined, diverted: undefined, uplift: uplift! }, ...breakdown].map((part) =>
      [
        ...[part.value, part.share, showsElasticity(result) ? part.elasticity : undefined],
        ...[part.elasticityLowerBound, part.elasticityUpperBound, part.borrowed, part.diverted],
        ...[part.uplift.estimate, part.uplift.lowerBound, part.uplift.upperBound],
      ].map((cell) => cell ?? ""),
    );
    return withRemarks([HEADER, ...rows], doubtsIn(warnings));
  },
};

/** The estimate and its bounds. On offers, it is the one that gives the change in all sales, if prices all move one way. */
function wholeElasticity({ panel, policies: [policy], test }: EvaluationResult): (number | undefined)[] {
  if (panel) return [panel.elasticity.estimate, panel.elasticity.lowerBound, panel.elasticity.upperBound];
  const sales = policy.measures?.sales?.uplift;
  if (!sales || (policy.elasticity === undefined && !test)) return [policy.elasticity];
  const [estimate, ...ends] = [sales.relativeEstimate, sales.relativeLowerBound, sales.relativeUpperBound].map(
    (share) => {
      const elasticity = Math.log1p(share ?? NaN) / Math.log1p(policy.priceChange);
      return Number.isFinite(elasticity) ? elasticity : undefined;
    },
  );
  return [estimate, ...(policy.priceChange > 0 ? ends : ends.reverse())];
}
