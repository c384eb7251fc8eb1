import { filled, mean, mix, pick, product, sum, type Vector } from "../linalg/vector.js";
import { TUNING } from "../model/tuning.js";
import type { Pause } from "../progress.js";
import { Equations, Regression, type Term } from "./equations.js";
import { fitCovariance, seriesScales, type Residuals } from "./fit-noise.js";
import { trendsOf, type LogSales } from "./log-sales.js";
import { Noise, type Covariance, type Pattern } from "./noise.js";
import { centredBy, totalsBy, type Panel } from "./read.js";
import { PANEL_TUNING } from "./tuning.js";

interface Terms {
  isRandom: boolean;
  instrumented: boolean;
  /** Whether prices differ enough between the series for those to be a control. */
  hasControl: boolean;
  /** The features and the seasons. */
  held: Term[];
}

/** How much the sizes of a pattern vary among the series, beyond what noise explains, and the score of that. */
function spreadOf(
  { layout, values }: Residuals,
  covariance: Covariance,
  shape: Vector,
  others: Vector[],
  series: Int32Array,
): { variance: number; score: number } {
  const noise = new Noise(
    layout,
    covariance,
    others.map((other) => ({ shape: other })),
  );
  const [own, left] = [noise.whiten(shape), noise.whiten(values)];
  const [information, scores] = [totalsBy(series, product(own, own)), totalsBy(series, product(own, left))];
  const common = sum(scores) / sum(information);
  const known = [...information.keys()].filter((one) => information[one] > 1e-9 * mean(information));
  const squares = known.reduce(
    (total, one) => total + (scores[one] - common * information[one]) ** 2 / information[one],
    0,
  );
  const beyond = squares - (known.length - 1);
  return { variance: Math.max(0, beyond / sum(information)) || 0, score: beyond / Math.sqrt(2 * known.length) || 0 };
}

/** The first fit's error in the elasticity is part of its season. This is the season under a fit that is free of it. */
function seasonUnder(noise: Noise, { regression: first, values }: LogSales): Vector {
  const { priors, equations } = first;
  const better = new Regression(new Equations(noise, equations.effects), priors).fit(values);
  better.dense.fill(0, priors.terms.length);
  const shared = new Regression(equations, { terms: [], groupDeviation: 0 }).fit(
    mix(1, values, -1, first.fitted(better)),
  );
  return pick(shared.dense, equations.effects.periodOf);
}

/**
 * What a series may do of its own accord. Its level and its trend are balanced exactly, since whoever chose where to
 * change prices may have seen them, and a trend that is too faint to detect can still mislead. So is its own size of
 * the shared season, if those differ. Where chance chose, trends cancel on average and count as noise.
 */
export async function seriesNoise(
  panel: Panel,
  sales: LogSales,
  { isRandom, held, instrumented, hasControl }: Terms,
  pause: Pause,
): Promise<{ noise: Noise; freedom: number; balancesSeason: boolean }> {
  const { regression, coefficients } = sales;
  const { periods, periodOf, logPrice } = regression.equations.effects;
  const [cells, count] = [logPrice.length, panel.starts.length - 1];
  const length = cells / count / PANEL_TUNING.trendPeriods;
  const level = filled(cells, 1);
  const trend = trendsOf(panel);
  const shared = coefficients.dense.subarray(regression.priors.terms.length);
  const season = panel.time && periods > 0 && length >= 2 && !sales.isSparse ? [pick(shared, periodOf)] : [];
  // With each series' own slope set aside, the covariance does not lean on the first fit's elasticity.
  const fittedToo =
    length < 2 || instrumented
      ? []
      : [logPrice, ...(periods > 0 ? [] : held.slice(0, cells / count / 4).map(({ column }) => column))];
  // An instrumented price follows the noise, so the weights must not follow the price.
  const counting = instrumented
    ? sales.counting.map((variance, i) => variance * Math.exp(coefficients.dense[0] * logPrice[i]))
    : sales.counting;
  const residuals: Residuals = {
    layout: panel,
    values: centredBy(
      panel.series,
      mix(1, sales.values, -1, regression.fitted(coefficients)),
      counting.map((variance) => 1 / (variance + 1e-6)),
    ),
    counting: sales.isSparse ? counting.map((variance) => variance + sales.spread) : counting,
    isCounted: sales.isSparse,
    shapes: [level, ...trend, ...season, ...fittedToo],
  };
  const fitted = fitCovariance(residuals);
  await pause();
  const scales = sales.isSparse || count < 2 ? filled(count, 1) : seriesScales(residuals, fitted);
  const covariance = { ...fitted, scales };
  const spread = (shape: Vector): ReturnType<typeof spreadOf> =>
    spreadOf(
      residuals,
      covariance,
      shape,
      [level, ...trend, ...season].filter((other) => other !== shape),
      panel.series,
    );
  const patterns: Pattern[] = [
    { shape: level },
    ...trend.map((shape) =>
      isRandom && periods > 0 ? { shape, variances: filled(count, spread(shape).variance + 1e-12) } : { shape },
    ),
  ];
  // The periods' levels took their share of the noise.
  const kept = 1 - periods / cells;
  const noiseWith = (shapes: Vector[]): Noise =>
    new Noise(panel, { ...covariance, scales: scales.map((scale) => scale / kept) }, [
      ...patterns,
      ...shapes.map((shape) => ({ shape })),
    ]);
  const differing = season.filter((shape) => hasControl && spread(shape).score > TUNING.surprise);
  let noise = noiseWith(differing);
  await pause();
  if (differing.length > 0 && !instrumented) noise = noiseWith([seasonUnder(noise, sales)]);
  return {
    noise,
    balancesSeason: differing.length > 0,
    freedom: Math.max(2, kept * sum(noise.freedom) - held.length - 1) / (panel.time ? PANEL_TUNING.cellsPerFreedom : 1),
  };
}
