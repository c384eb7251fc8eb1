import type { EvaluationResult, PolicyResult } from "../result/schema.js";
import { CHANGE } from "./figures.js";
import { capitalise, measureStyle } from "./measure.js";
import type { Chart, ChartPoint } from "./model.js";
import { hasRelativeUplift } from "./policies.js";

type Range = Pick<ChartPoint, "estimate" | "lowerBound" | "upperBound">;

/** Price changes closer than this are the same point on the chart. */
const SAME_CHANGE = 1e-4;

/** Charts uplift when every policy has it, and otherwise the amounts themselves. */
export function buildChart(result: EvaluationResult): Chart {
  const style = measureStyle(result);
  const showsUplift = result.policies.every((policy) => policy.uplift);
  const relative = showsUplift && hasRelativeUplift(result);
  const rangeOf = (policy: PolicyResult): Range =>
    relative ? relativeRange(policy) : showsUplift && policy.uplift ? policy.uplift : policy;
  const points = result.policies
    .map((policy): ChartPoint => {
      const { estimate, lowerBound, upperBound } = rangeOf(policy);
      const { name, priceChange } = policy;
      const recommended = name === result.comparison?.recommended;
      return { name, priceChange, estimate, lowerBound, upperBound, recommended };
    })
    .sort((first, second) => first.priceChange - second.priceChange);
  const yTitle = showsUplift ? `Change in ${style.name}` : capitalise(style.name);
  return {
    title: `${yTitle} by price change`,
    xTitle: "Average price change",
    yTitle,
    xFormat: CHANGE,
    yFormat: relative ? CHANGE : showsUplift ? style.change : style.level,
    baseline: showsUplift ? 0 : result.current.estimate,
    points,
    connected: tracesCurve(points),
  };
}

function relativeRange({ uplift }: PolicyResult): Range {
  return {
    estimate: uplift?.relativeEstimate ?? 0,
    lowerBound: uplift?.relativeLowerBound ?? 0,
    upperBound: uplift?.relativeUpperBound ?? 0,
  };
}

/** Evenly spaced changes are a sweep. A line between unrelated policies would claim what nobody evaluated. */
function tracesCurve(points: ChartPoint[]): boolean {
  const changes = points.map((point) => point.priceChange);
  const evenlySpaced = (values: number[]): boolean => {
    const steps = values.slice(1).map((value, index) => value - values[index]);
    return steps.every((step) => step > SAME_CHANGE && Math.abs(step - steps[0]) < SAME_CHANGE);
  };
  // A sweep may leave out today's prices.
  return points.length >= 4 && (evenlySpaced(changes) || evenlySpaced([...changes, 0].sort((a, b) => a - b)));
}
