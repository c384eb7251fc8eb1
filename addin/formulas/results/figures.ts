import { CounterpriceError } from "../../../shared/errors.js";
import type { Formula } from "../formula.js";

export const ESTIMATE: Formula<number> = { show: ({ result }) => result.policies[0].estimate };

export const LOWER_BOUND: Formula<number> = { show: ({ result }) => result.policies[0].lowerBound };

const UPLIFT_FIELDS = {
  estimate: { amount: "estimate", share: "relativeEstimate" },
  lower: { amount: "lowerBound", share: "relativeLowerBound" },
  upper: { amount: "upperBound", share: "relativeUpperBound" },
} as const;

export const UPLIFT: Formula<number> = {
  show({ result, settings }) {
    const field = UPLIFT_FIELDS[settings.uplift ?? "estimate"][settings.relative ? "share" : "amount"];
    const value = result.policies[0].uplift?.[field];
    if (typeof value === "number") return value;
    throw new CounterpriceError(
      "withheld",
      `Today's ${result.options.measure} is not above 0, so the change is no share of it. Remove "relative=yes".`,
    );
  },
};
