import type { Dataset } from "../data/dataset.js";
import { suggests } from "../data/names.js";
import { clamp, type Vector } from "../linalg/vector.js";

/** A history needs this many periods to be cut into blocks, and then gets between these many. */
const [LEAST_PERIODS, BLOCKS] = [16, [8, 30]];

/** The feature that says when each row was, if the outcome is a quantity and there is one. */
export function periodFeature({ outcome, columns, features }: Dataset): number | undefined {
  if (outcome !== "quantity") return undefined;
  const timelike = [...columns.keys()].filter(
    (j) =>
      !columns[j].categories &&
      (suggests(columns[j].name, "period") || columns[j].isDate) &&
      new Set(features[j]).size >= LEAST_PERIODS,
  );
  return timelike.find((j) => suggests(columns[j].name, "period")) ?? timelike.at(0);
}

/** About √T runs of the T periods. Sales drift together within a run, and hardly from one run to the next. */
function timeBlocks(times: Vector): Vector {
  const periods = Float64Array.from(new Set(times)).sort();
  const blocks = clamp(Math.round(Math.sqrt(periods.length)), BLOCKS[0], BLOCKS[1]);
  const blockOf = new Map([...periods].map((time, at) => [time, Math.floor((at * blocks) / periods.length)]));
  return times.map((time) => blockOf.get(time)!);
}

/** The ways in which rows belong together, each as a group number from 0 for every row. A batch is a group. */
export function groupingsOf(past: Dataset, batched: boolean): Vector[] {
  const period = periodFeature(past);
  return [
    past.customers ?? (batched ? past.counts.map((_, row) => row) : undefined),
    period === undefined ? undefined : timeBlocks(past.features[period]),
  ].filter((groups) => groups !== undefined);
}
