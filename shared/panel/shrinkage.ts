// How far the data may move the terms that they know least.
import { dot, norm, pick, product, scaled, sum, type Vector } from "../linalg/vector.js";
import type { Term } from "./equations.js";
import { variancesOf } from "./error.js";
import { alongTerms, excessIn, largestGroup, type PanelFit } from "./fitted.js";
import { FREE, type PriceTerm } from "./price-terms.js";
import { PANEL_TUNING } from "./tuning.js";

/** How many times the data's variance in one term exceeds the fitted one, as it does when series share their shocks. */
export function understatement(fit: PanelFit, term: Term): number {
  const gradient = alongTerms(fit.regression, term);
  const { noise, "no-control": shared = 0 } = variancesOf(fit.regression, gradient);
  return (excessIn(fit, gradient).ratio * noise + shared) / (noise + shared) || 1;
}

/**
 * The term with a prior that weighs as much against the data as it should, when their variance is understated so. What
 * the data leave of that prior is allowed for `reach` times over.
 */
export function reweighed(term: PriceTerm, times: number, reach = 1): PriceTerm {
  return { ...term, deviation: term.deviation / Math.sqrt(times), understated: times * reach ** 2 };
}

/** The spread of the groups' slopes beyond their noise, by DerSimonian and Laird's moments. */
export function groupSpread(fit: PanelFit): number {
  const [{ equations, groupVariances }, { groups }] = [fit.regression, fit.coefficients];
  if (groups.length === 0) return 0;
  const excess = excessIn(fit, largestGroup(fit)).ratio;
  const information = equations.groupInformation;
  const known = [...information.keys()].filter((group) => information[group] * groupVariances[group] > 1e-6);
  if (known.length < 2) return 0;
  const weights = scaled(pick(information, known), 1 / excess);
  const slopes = pick(
    groups.map((slope, g) => slope / (information[g] * groupVariances[g])),
    known,
  );
  const apart = slopes.map((slope) => slope - dot(slopes, weights) / sum(weights));
  const beyondNoise = dot(product(apart, apart), weights) - (known.length - 1);
  return Math.sqrt(Math.max(0, beyondNoise / (sum(weights) - dot(weights, weights) / sum(weights)))) || 0;
}

/**
 * For each group, the part of its fitted slope that is likely to be noise. The fit keeps that, so as to be fair to an
 * unusual product. But prices that were chosen by these slopes follow it, and gain nothing by doing so.
 */
export function likelyNoise(fit: PanelFit): Vector {
  const [{ equations, groupVariances }, { groups }] = [fit.regression, fit.coefficients];
  if (groups.length === 0) return groups;
  const [spread, excess] = [groupSpread(fit) ** 2, excessIn(fit, largestGroup(fit)).ratio];
  return groups.map(
    (slope, group) =>
      slope * Math.max(0, 1 - spread / (spread * equations.groupInformation[group] + excess) / groupVariances[group]),
  );
}

/**
 * The lags up to the last that is clear, and one more. If none is clear, the first may be about as large as it looks, so
 * a faint one costs little and is still allowed for.
 */
export function lagsShown({ regression, coefficients }: PanelFit, lags: PriceTerm[], understated: number): PriceTerm[] {
  const seen = lags.map((lag) => {
    const gradient = alongTerms(regression, lag);
    const error = norm(regression.root(gradient)) * Math.sqrt(understated);
    return { lag, error, size: Math.abs(dot(gradient.dense, coefficients.dense)) };
  });
  const last = seen.findLastIndex(({ size, error }) => size > PANEL_TUNING.clearLag * error);
  const most = Math.abs(coefficients.dense[0]) * PANEL_TUNING.unseenLag;
  return seen
    .slice(0, last + 2)
    .filter(({ error }) => error < FREE / 2)
    .map(({ lag, size, error }) =>
      last >= 0 ? lag : reweighed({ ...lag, deviation: Math.min(most, Math.max(size, error / 3)) + 1e-6 }, understated),
    );
}
