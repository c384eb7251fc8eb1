import type { EvaluationResult } from "../api/result/schema.js";
import type { Range } from "../policy/verdict.js";
import { COUNT, formatNumber } from "./figures.js";
import { capitalise, hasEstimate, measureStyle, upliftRange } from "./measure.js";
import type { ChartPoint, Plot, Series, Span } from "./model.js";
import { pricesOtherCustomers } from "./policies.js";

/** Price changes closer than this are the same point on the chart. */
const SAME_CHANGE = 1e-4;

/** How much of a long list a chart shows, and a table on a screen. */
const MOST_RANGES = 12;
export const MOST_ROWS_SHOWN = 15;

/** As many of the largest as a chart has room for, in their own order, and words for its title if that is not all. */
export function largest<Item>(items: Item[], sizeOf: (item: Item) => number): { shown: Item[]; remark: string } {
  const kept = new Set(items.toSorted((a, b) => sizeOf(b) - sizeOf(a)).slice(0, MOST_RANGES));
  const remark =
    items.length > MOST_RANGES ? `: the ${MOST_RANGES} largest of ${formatNumber(items.length, COUNT)}` : "";
  return { shown: items.filter((item) => kept.has(item)), remark };
}

export function spanOf({ estimate, lowerBound, upperBound }: Range, withEstimate = true): Span {
  return { ...(withEstimate && { estimate }), bounds: [lowerBound, upperBound] };
}

/** One point that stands out from the others. */
export function marked(name: string, tone: Series["tone"], x: number, estimate: number): Series {
  return { name, mark: "points", tone, points: [{ x, estimate, name }] };
}

/** Charts uplift when every policy has it, and otherwise the amounts themselves. */
export function buildChart(result: EvaluationResult): Plot {
  const style = measureStyle(result);
  const showsUplift = result.policies.every((policy) => policy.uplift);
  const points = result.policies
    .map((policy): ChartPoint => {
      const range = showsUplift && policy.uplift ? upliftRange(policy.uplift, result) : policy;
      return { name: policy.name, x: policy.priceChange, ...spanOf(range, hasEstimate(result)) };
    })
    .sort((first, second) => first.x - second.x);
  const yTitle = showsUplift ? style.changeTitle : capitalise(style.name);
  const mixesCustomers = result.policies.some(({ name }) => pricesOtherCustomers(name, result));
  const isCurve = tracesCurve(points);
  const chosen = points.find(({ name }) => name === result.comparison?.recommended);
  return {
    kind: "plot",
    title: `${yTitle} by price change${mixesCustomers ? ", with other customers" : ""}`,
    x: { title: "Average price change", format: style.priceChange, guide: { value: 0, name: "Today" } },
    y: {
      title: yTitle,
      format: showsUplift ? style.uplift : style.level,
      guide: { value: showsUplift ? 0 : result.current.estimate, name: "Today" },
    },
    series: [
      {
        name: "Estimate",
        mark: isCurve ? "line" : "points",
        tone: "main",
        points: isCurve && showsUplift ? throughToday(points) : points,
      },
      ...(chosen ? [marked("Recommended", "chosen", chosen.x, chosen.estimate ?? chosen.bounds![0])] : []),
    ],
  };
}

/** Uplift is exactly 0 at today's prices, so a sweep that steps over them still passes through that point. */
function throughToday(points: ChartPoint[]): ChartPoint[] {
  const next = points.findIndex(({ x }) => x >= 0);
  if (next <= 0 || points[next].x === 0) return points;
  const nothing = spanOf({ estimate: 0, lowerBound: 0, upperBound: 0 }, points[0].estimate !== undefined);
  return points.toSpliced(next, 0, { x: 0, ...nothing });
}

/** Evenly spaced changes are a sweep. A line between unrelated policies would claim what nobody evaluated. */
function tracesCurve(points: ChartPoint[]): boolean {
  const changes = points.map((point) => point.x);
  const evenlySpaced = (values: number[]): boolean => {
    const steps = values.slice(1).map((value, index) => value - values[index]);
    return steps.every((step) => step > SAME_CHANGE && Math.abs(step - steps[0]) < SAME_CHANGE);
  };
  // A sweep may leave out today's prices.
  return points.length >= 4 && (evenlySpaced(changes) || evenlySpaced([...changes, 0].sort((a, b) => a - b)));
}
