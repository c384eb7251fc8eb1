import { clamp, dot, filled, mix, sum, tabulate, type Vector } from "../linalg/vector.js";
import { Equations, Regression, type Effects, type Priors, type Unknowns } from "./equations.js";
import { Noise } from "./noise.js";
import { trendOf } from "./periods.js";
import { totalsBy, type Panel } from "./read.js";
import { PANEL_TUNING } from "./tuning.js";
import type { Pause } from "../progress.js";

/** Sales on a log scale on which zeros have a place, from a first fit that takes cells for independent. */
export interface LogSales {
  /** For each cell: the working value of log sales per offer, the sales that the fit expects, and counting's variance. */
  values: Vector;
  expected: Vector;
  counting: Vector;
  /** σ², the variance beyond that. */
  spread: number;
  regression: Regression;
  coefficients: Unknowns;
  /** Whether zeros are so common that plain logs would mislead. */
  isSparse: boolean;
}

const SPARSE = 0.02;
const [MOST_ROUNDS, SETTLED, LONGEST_STEP] = [12, 1e-3, 2];
/** A cell's expected sales stay above this share of its series' mean, as its weight would otherwise vanish. */
const LEAST_EXPECTED = 1e-3;
/** σ² is no less than the first, and starts from the second. */
const [LEAST_SPREAD, FIRST_SPREAD] = [1e-4, 0.04];

/** The shape of a trend, if the series are long enough to have their own. */
export function trendsOf({ time, starts }: Panel): Vector[] {
  return time && time.length >= PANEL_TUNING.trendPeriods * (starts.length - 1) ? [trendOf(time)] : [];
}

/**
 * φ, the size of one purchase: as many zeros as were seen arise if purchases of that size come at random. It is 1 for
 * counts with no zeros, and 0 for other amounts with none.
 */
function lumpSize({ sold, outcome }: Panel, expected: Vector): number {
  const least = Number(sold.every(Number.isInteger));
  const zeros = sold.length - sum(sold.map(Math.sign));
  if (outcome === "sale" || zeros === 0) return least;
  let [low, high] = [1e-6, 1e3].map((share) => (share * sum(sold)) / sold.length);
  while (high > 1.05 * low) {
    const middle = Math.sqrt(low * high);
    if (sum(expected.map((mean) => Math.exp(-mean / middle))) < zeros) low = middle;
    else high = middle;
  }
  return Math.max(least, high);
}

/**
 * Sales y with mean μ have the variance φμ + σ²μ². With c = φ / σ², the working value is
 *
 *     log μ + (μ + c) / μ · log((y + c) / (μ + c))
 *
 * Its bias is −σ² / 2 whatever μ is, so the series' level takes that up. It is log y for large sales, and the Poisson
 * regression's working value for small ones.
 */
export async function logSalesOf(panel: Panel, effects: Effects, priors: Priors, pause: Pause): Promise<LogSales> {
  const { sold, counts, series, outcome } = panel;
  const [seriesSold, seriesCounts] = [totalsBy(series, sold), totalsBy(series, counts)];
  const usual = tabulate(sold.length, (i) =>
    Math.log(Math.max(1e-12, seriesSold[series[i]] / seriesCounts[series[i]])),
  );
  const isSparse = sum(sold.map(Math.sign)) < (1 - SPARSE) * sold.length;
  let [logMean, spread] = [usual, isSparse ? 0 : FIRST_SPREAD];
  let last: { regression: Regression; coefficients: Unknowns } | undefined;
  for (let round = 0, step = Infinity; ; round++) {
    const expected = logMean.map((value, i) => counts[i] * Math.exp(value));
    const lump = lumpSize(panel, expected);
    const shift = lump / Math.max(spread, LEAST_SPREAD);
    const residuals = expected.map((mean, i) => (1 + shift / mean) * Math.log((sold[i] + shift) / (mean + shift)));
    const values = mix(1, logMean, 1, residuals);
    // An offer sells once at most, so a high rate is surer than a count.
    const counting = expected.map(
      (mean, i) => (lump / mean) * (outcome === "sale" ? Math.max(0.05, 1 - Math.exp(usual[i])) : 1),
    );
    if (last && (round >= (isSparse ? MOST_ROUNDS : 2) || step < SETTLED))
      return { values, expected, counting, spread, isSparse, ...last };

    const precisions = counting.map((variance) => 1 / (variance + Math.max(spread, LEAST_SPREAD)));
    // Many sales weigh alike whatever the fit, so one set of equations serves every round. It is free of trends.
    const covariance = { white: precisions.map((precision) => 1 / precision), ar: 0, persistence: 0, walk: 0 };
    const patterns = [filled(sold.length, 1), ...(isSparse ? [] : trendsOf(panel))].map((shape) => ({ shape }));
    const regression: Regression =
      last && !isSparse
        ? last.regression
        : new Regression(new Equations(new Noise(panel, covariance, patterns), effects), priors);
    const [coefficients, { noise }] = [regression.fit(values), regression.equations];
    const rest = noise.unfilter(noise.whiten(mix(1, values, -1, regression.fitted(coefficients))));
    const steps = mix(1, residuals, -1, rest).map((own) => (isSparse ? clamp(own, -LONGEST_STEP, LONGEST_STEP) : own));
    logMean = logMean.map((value, i) => Math.max(value + steps[i], usual[i] + Math.log(LEAST_EXPECTED)));
    step = dot(steps.map(Math.abs), precisions) / sum(precisions);
    const squares = precisions.map((precision) => precision ** 2);
    // Before the first fit, what the price explains would pass for noise among few sales.
    if (round > 0 || !isSparse)
      spread = Math.max(
        0,
        dot(
          mix(
            1,
            rest.map((own) => own ** 2),
            -1,
            counting,
          ),
          squares,
        ) / sum(squares),
      );
    last = { regression, coefficients };
    await pause();
  }
}
