import type { EvaluationResult } from "../../../shared/api/result/schema.js";
import type { TestResult } from "../../../shared/api/result/test.js";
import { CounterpriceError } from "../../../shared/errors.js";
import type { Formula, SpilledCell } from "../formula.js";
import { undermines } from "../warnings.js";
import { doubtsIn, withRemarks } from "./spill.js";

function testIn({ test }: EvaluationResult): TestResult {
  if (test) return test;
  throw new CounterpriceError(
    "invalid-request",
    "These rows have no arms to compare. A test's arms are 2 to 30 prices, changes from the usual price or labels. For other rows, use PRICING.COMPARE.",
  );
}

/** Other formulas find these columns by position: add new ones at the end. */
export const ARMS: Formula<SpilledCell[][]> = {
  task: "arms",
  showsWarnings: true,
  show({ result, warnings }) {
    const [test, { comparison }] = [testIn(result), result];
    const header = [
      "Arm",
      "Offers",
      "Conversion",
      "Estimate",
      "Uplift",
      "Uplift lower bound",
      "Uplift upper bound",
      "Recommended",
    ];
    const isSound = !warnings.some(undermines);
    const rows = test.arms.map(({ name, offers, conversion, estimate, uplift }) => [
      ...[name, offers, conversion, estimate, uplift.estimate, uplift.lowerBound, uplift.upperBound],
      comparison!.recommended !== name ? "No" : isSound ? "Yes" : "See warnings",
    ]);
    return withRemarks([header, ...rows], [test.summary, ...doubtsIn(warnings)]);
  },
};

export const CURVE: Formula<SpilledCell[][]> = {
  task: "arms",
  show({ result }) {
    const test = testIn(result);
    if (test.curve.length === 0)
      throw new CounterpriceError(
        "invalid-argument",
        "These arms are not single prices or changes, so they have no curve. Use PRICING.ARMS.",
      );
    return [
      ["Price", "Sales", "Estimate", "Lower bound", "Upper bound"],
      ...test.curve.map(({ price, sales, estimate, lowerBound, upperBound }) => [
        price,
        sales,
        estimate,
        lowerBound,
        upperBound,
      ]),
    ];
  },
};
