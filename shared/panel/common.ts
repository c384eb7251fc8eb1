import { filled, mix, tabulate, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import type { Term } from "./equations.js";
import { fitCovariance } from "./fit-noise.js";
import type { LogSales } from "./log-sales.js";
import { Noise } from "./noise.js";
import { centredBy, totalsBy, type Panel } from "./read.js";
import { trendOf } from "./periods.js";

/**
 * Where prices moved together, no series is a control, and what all have in common is one lone series. This fits its
 * covariance over time, and returns the precision of the periods' levels under that.
 */
export async function commonPrecision(
  { panel, sales }: { panel: Panel; sales: LogSales },
  prices: Term[],
  held: Term[],
  pause: Pause,
): Promise<Float64Array> {
  const { regression, coefficients } = sales;
  const { periodOf, periods } = regression.equations.effects;
  const weights = sales.counting.map((variance) => 1 / (variance + 0.01));
  const sizes = totalsBy(periodOf, weights, periods);
  const seen = Int32Array.from([...sizes.keys()].filter((period) => sizes[period] > 0));
  const meanOf = (values: Vector): Vector => {
    const totals = totalsBy(
      periodOf,
      values.map((value, i) => weights[i] * value),
      periods,
    );
    return tabulate(seen.length, (at) => totals[seen[at]] / sizes[seen[at]]);
  };
  const withoutPeriods = coefficients.dense.slice().fill(0, regression.priors.terms.length);
  const left = mix(1, sales.values, -1, regression.fitted({ ...coefficients, dense: withoutPeriods }));
  const time = meanOf(panel.time!).map(Math.round);
  const layout = { starts: Int32Array.of(0, seen.length), period: seen, time };
  const patterns = [filled(seen.length, 1), trendOf(time)];
  const explaining = [...prices, ...held].slice(0, seen.length / 4).map(({ column }) => meanOf(column));
  const values = meanOf(centredBy(panel.series, left, weights));
  const covariance = fitCovariance({
    layout,
    values,
    counting: filled(seen.length, 0),
    shapes: [...patterns, ...explaining],
  });
  await pause();
  return new Noise(
    layout,
    covariance,
    patterns.map((shape) => ({ shape })),
  ).between(seen, periods);
}
