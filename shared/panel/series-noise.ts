import { clamp, dot, filled, mean, mix, pick, product, sum, type Vector } from "../linalg/vector.js";
import { TUNING } from "../model/tuning.js";
import type { Pause } from "../progress.js";
import { Equations, Regression, type Term } from "./equations.js";
import { whitenedWeights } from "./error.js";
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

/** The most of an error in the elasticity that is taken to come back to it through the season. */
const MOST_RETURNED = 0.8;

/** How much the sizes of a pattern vary among the series beyond noise, the score of that, and each cell's size less the mean. */
function spreadOf(
  { layout, values }: Residuals,
  covariance: Covariance,
  shape: Vector,
  others: Vector[],
  series: Int32Array,
): { variance: number; score: number; sizes: Vector } {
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
  const variance = Math.max(0, beyond / sum(information)) || 0;
  const sizes = scores.map(
    (score, one) => (variance * (score - common * information[one])) / (1 + variance * information[one]),
  );
  return { variance, sizes: pick(sizes, series), score: beyond / Math.sqrt(2 * known.length) || 0 };
}

/**
 * The season is itself estimated, and any error in the elasticity is part of it. This gives it again under a fit that is
 * free of the first one's, and what the variance grows by where the series that changed price have unusual `sizes` of it.
 */
function seasonUnder(
  noise: Noise,
  { regression: first, values }: LogSales,
  sizes: Vector,
): { shape: Vector; growth: number } {
  const { priors, equations } = first;
  const { periodOf, logPrice } = equations.effects;
  const regression = new Regression(new Equations(noise, equations.effects), priors);
  const better = regression.fit(values);
  better.dense.fill(0, priors.terms.length);
  const shared = new Regression(equations, { terms: [], groupDeviation: 0 }).fit(
    mix(1, values, -1, first.fitted(better)),
  );

  const gradient = regression.zero();
  gradient.dense[0] = 1;
  const weights = noise.back(whitenedWeights(regression, gradient));
  // These weights fall on the periods' mean noise, and on their mean price times the elasticity's own error.
  const sized = product(weights, sizes);
  const passed = mix(1, sized, -1, centredBy(periodOf, sized));
  const returned = clamp(dot(passed, logPrice), 0, MOST_RETURNED);
  return {
    shape: pick(shared.dense, periodOf),
    growth: (1 + dot(passed, passed) / dot(weights, weights) || 1) / (1 - returned) ** 2,
  };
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
  // Among few sales, or under an instrument, a size taken from the residuals would follow them and bias the fit.
  const scales = sales.isSparse || instrumented || count < 2 ? filled(count, 1) : seriesScales(residuals, fitted);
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
  const noiseWith = (shapes: Vector[], growth = 1): Noise =>
    new Noise(panel, { ...covariance, scales: scales.map((scale) => (growth * scale) / kept) }, [
      ...patterns,
      ...shapes.map((shape) => ({ shape })),
    ]);
  const differing = season.filter((shape) => hasControl && spread(shape).score > TUNING.surprise);
  let noise = noiseWith(differing);
  await pause();
  if (differing.length > 0 && !instrumented) {
    const { shape, growth } = seasonUnder(noise, sales, spread(differing[0]).sizes);
    noise = noiseWith([shape], growth);
  }
  return {
    noise,
    balancesSeason: differing.length > 0,
    freedom: Math.max(2, kept * sum(noise.freedom) - held.length - 1) / (panel.time ? PANEL_TUNING.cellsPerFreedom : 1),
  };
}
