// A breakdown and a price list in full, for other programs. They read the columns by name and by position: add new ones
// at the end.
import type { Part } from "../api/result/breakdown.js";
import type { EvaluationResult } from "../api/result/schema.js";
import { isUndermined } from "../diagnostics/findings.js";
import type { Grid } from "./grids.js";

const PART_COLUMNS: Record<string, (part: Part) => string | number | null | undefined> = {
  value: ({ value }) => value,
  share: ({ share }) => share,
  elasticity: ({ elasticity }) => elasticity,
  elasticity_lower_bound: ({ elasticityLowerBound }) => elasticityLowerBound,
  elasticity_upper_bound: ({ elasticityUpperBound }) => elasticityUpperBound,
  borrowed: ({ borrowed }) => borrowed,
  diverted: ({ diverted }) => diverted,
  uplift: ({ uplift }) => uplift.estimate,
  uplift_lower_bound: ({ uplift }) => uplift.lowerBound,
  uplift_upper_bound: ({ uplift }) => uplift.upperBound,
};

/** A row for each part of each policy. */
export function breakdownGrid({ policies, warnings }: EvaluationResult): Grid {
  const rows = policies.flatMap(({ name, breakdown = [] }) => {
    const isDoubted = isUndermined(name, warnings);
    return breakdown.map((part) => [name, ...Object.values(PART_COLUMNS).map((read) => read(part) ?? null), isDoubted]);
  });
  return [["policy", ...Object.keys(PART_COLUMNS), "serious_warning"], ...rows];
}

export function priceListGrid({ search }: EvaluationResult): Grid {
  const rows = (search?.list ?? []).map(({ product, currentPrice, price, multiplier }, index) => {
    const { salesChange, change } = search!.groups[index];
    return [product, currentPrice, price, multiplier, salesChange, change, search!.recommended];
  });
  return [["product", "current_price", "new_price", "multiplier", "sales_change", "change", "recommended"], ...rows];
}
