import type { EvaluationResult } from "../api/result/schema.js";
import { capitalise, hasEstimate, measureStyle, upliftRange } from "./measure.js";
import type { Chart, ChartPoint } from "./model.js";
import { pricesOtherCustomers } from "./policies.js";

/** Price changes closer than this are the same point on the chart. */
const SAME_CHANGE = 1e-4;

/** Charts uplift when every policy has it, and otherwise the amounts themselves. */
export function buildChart(result: EvaluationResult): Chart {
  const style = measureStyle(result);
  const showsUplift = result.policies.every((policy) => policy.uplift);
  const points = result.policies
    .map((policy): ChartPoint => {
      const { estimate, lowerBound, upperBound } =
        showsUplift && policy.uplift ? upliftRange(policy.uplift, result) : policy;
      const { name, priceChange } = policy;
      const recommended = name === result.comparison?.recommended;
      return { name, priceChange, estimate, lowerBound, upperBound, recommended };
    })
    .sort((first, second) => first.priceChange - second.priceChange);
  const yTitle = showsUplift ? `Change in ${style.name}` : capitalise(style.name);
  const mixesCustomers = result.policies.some(({ name }) => pricesOtherCustomers(name, result));
  return {
    title: `${yTitle} by price change${mixesCustomers ? ", with other customers" : ""}`,
    xTitle: "Average price change",
    yTitle,
    xFormat: style.priceChange,
    yFormat: showsUplift ? style.uplift : style.level,
    baseline: showsUplift ? 0 : result.current.estimate,
    points,
    connected: tracesCurve(points),
    ...(!hasEstimate(result) && { boundsOnly: true }),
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
