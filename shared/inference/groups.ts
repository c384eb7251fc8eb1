import { byRank } from "../data/canonical.js";
import type { Dataset } from "../data/dataset.js";
import { suggests } from "../data/names.js";
import type { Vector } from "../linalg/vector.js";
import type { PriceSetting } from "../model/price-setting.js";
import { TUNING } from "../model/tuning.js";

/** The feature that says when each row was, if the outcome is a quantity and there is one. */
export function periodFeature({ outcome, columns, features }: Dataset): number | undefined {
  if (outcome !== "quantity") return undefined;
  const timelike = byRank(columns).filter(
    (j) =>
      !columns[j].categories &&
      (suggests(columns[j].name, "period") || columns[j].isDate) &&
      new Set(features[j]).size >= 2 * TUNING.leastBlocks,
  );
  return timelike.find((j) => suggests(columns[j].name, "period")) ?? timelike.at(0);
}

/** About √T runs of the T periods. Sales drift together within a run, and hardly from one run to the next. */
function timeBlocks(times: Vector): Vector {
  const periods = Float64Array.from(new Set(times)).sort();
  const blocks = Math.max(TUNING.leastBlocks, Math.round(Math.sqrt(periods.length)));
  const blockOf = new Map([...periods].map((time, at) => [time, Math.floor((at * blocks) / periods.length)]));
  return times.map((time) => blockOf.get(time)!);
}

/**
 * The ways in which rows belong together, each as a group number from 0 for every row. A batch is a group, and
 * so are the rows of a product that is compared with itself.
 */
export function groupingsOf(past: Dataset, { batched, key }: Partial<Pick<PriceSetting, "batched" | "key">>): Vector[] {
  const period = periodFeature(past);
  return [
    past.customers ?? (key !== undefined ? past.features[key] : batched ? past.counts.map((_, row) => row) : undefined),
    period === undefined ? undefined : timeBlocks(past.features[period]),
  ].filter((groups) => groups !== undefined);
}
