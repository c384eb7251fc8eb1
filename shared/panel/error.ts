import { totalOf, type Allowances } from "../inference/allowances.js";
import { multiply } from "../linalg/symmetric.js";
import { dot, filled, mean, product, scaled, spread, sum, type Vector } from "../linalg/vector.js";
import { TUNING } from "../model/tuning.js";
import { inner, type Regression, type Unknowns } from "./equations.js";
import { countOf, totalsBy, type Panel } from "./read.js";

/** How much more a figure varies than the fitted covariance says, and the degrees of freedom behind that. */
export interface Excess {
  ratio: number;
  freedom: number;
}

/** How many other dates the changes are moved to, and the periods that this takes. */
const [SHIFTS, LEAST_PERIODS] = [30, 8];

/** The variance of g·coefficients, by source. Whatever the priors leave over is noise. */
export function variancesOf(regression: Regression, gradient: Unknowns): Allowances & { noise: number } {
  const { terms, groupDeviation, periodPrecision } = regression.priors;
  const solved = regression.solve(gradient);
  const periods = solved.dense.subarray(terms.length);
  const squares: Allowances = {
    "customer-response": dot(solved.groups, solved.groups) / groupDeviation ** 2 || 0,
    "no-control": periodPrecision
      ? dot(periods, multiply({ size: periods.length, data: periodPrecision }, periods))
      : 0,
  };
  let noise = inner(gradient, solved) - totalOf(squares);
  for (const [at, { doubt, deviation, understated = 1 }] of terms.entries()) {
    if (doubt === "noise") continue;
    const square = (solved.dense[at] / deviation) ** 2;
    squares[doubt] = (squares[doubt] ?? 0) + understated * square;
    noise -= square;
  }
  return { ...squares, noise: Math.max(0, noise) };
}

/** The figure's weights on the whitened cells. `noise.back` turns them into those on the cells' log sales. */
export function whitenedWeights(regression: Regression, gradient: Unknowns): Vector {
  return regression.equations.noise.whiten(regression.fitted(regression.solve(gradient)));
}

export function standardised(values: Vector): Vector {
  return scaled(values, Math.sqrt(values.length / dot(values, values)) || 0).map((value) =>
    Number.isFinite(value) ? value : 0,
  );
}

/**
 * The same weights on the residuals of other dates. All series move by the same number of periods, so whatever they
 * have in common stays together.
 */
export function placebos({ starts, period, time, calendar }: Panel, weights: Vector, residuals: Vector): Vector {
  const periods = calendar?.time.length ?? 0;
  if (!time || periods < LEAST_PERIODS) return filled(0, 0);
  const shifts = spread(periods - 1, SHIFTS).map((shift) => shift + 1);
  const [out, byPeriod] = [filled(shifts.length, 0), filled(2 * periods, 0)];
  for (let series = 0; series + 1 < starts.length; series++) {
    const [from, to] = [starts[series], starts[series + 1]];
    for (let i = from; i < to; i++) byPeriod[period[i]] = byPeriod[period[i] + periods] = residuals[i];
    shifts.forEach((shift, at) => {
      let total = 0;
      for (let i = from; i < to; i++) total += weights[i] * byPeriod[period[i] + shift];
      out[at] += total;
    });
    for (let i = from; i < to; i++) byPeriod[period[i]] = byPeriod[period[i] + periods] = 0;
  }
  return out;
}

/**
 * Checks the fitted covariance against the residuals themselves: summed by series, market, customer and period, and
 * moved to other dates. The largest variance that is clearly above the fitted one replaces it.
 */
export function excessOf(panel: Panel, weights: Vector, residuals: Vector, fitted: number): Excess {
  const [scores, squares] = [product(weights, residuals), product(weights, weights)];
  const expected = sum(squares);
  const groupings = [panel.series, panel.market, panel.customer, panel.time ? panel.period : panel.row];
  const found = groupings.flatMap((codes): Excess[] => {
    if (!codes || countOf(codes) < 2) return [];
    const [totals, shares] = [totalsBy(codes, scores), totalsBy(codes, squares)];
    const groups = expected ** 2 / dot(shares, shares);
    // The scores add up to 0, which takes one group's worth from their squares.
    return groups > 2
      ? [{ ratio: (dot(totals, totals) / expected) * (groups / (groups - 1)), freedom: groups - 1 }]
      : [];
  });
  const moved = placebos(panel, weights, residuals);
  if (moved.length > 0) {
    const alike = (dot(moved.subarray(1), moved) / dot(moved, moved)) ** 2;
    found.push({
      ratio: mean(product(moved, moved)) / expected,
      freedom: Math.max(2, (moved.length * (1 - alike)) / (1 + alike)),
    });
  }
  return found
    .filter(({ ratio, freedom }) => ratio > 1 + TUNING.surprise * Math.sqrt(2 / freedom))
    .reduce((most, each) => (each.ratio > most.ratio ? each : most), { ratio: 1, freedom: fitted });
}
