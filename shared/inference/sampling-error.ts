import type { Dataset } from "../data/dataset.js";
import { inverseNorms } from "../linalg/products.js";
import { sumsByGroup } from "../linalg/tall.js";
import { dot, extent, product, sum, tabulate, type Vector } from "../linalg/vector.js";
import type { Rows } from "../model/model.js";
import type { Reference } from "../model/reference.js";
import { TUNING } from "../model/tuning.js";
import type { Pause } from "../progress.js";

/** The variance of Σ w_i R_i, and the degrees of freedom that it is known to. */
export interface SamplingError {
  variance: number;
  freedom: number;
}

/** The history's noise, as far as a variance needs it. */
export interface Noise {
  past: Dataset;
  rows: Rows;
  /** Present when the residuals are those of a fit, which has then absorbed a part of each. */
  fit?: Reference;
  groupings: Vector[];
  /**
   * For counted rows: each one's residual from the whole kernel. Offers in one row may share more than their features.
   */
  residuals?: Vector;
}

/** A fit that has absorbed more of a residual than this leaves too little to scale up. */
const MOST_LEVERAGE = 0.9;

/**
 * The sandwich estimate with a correction for leverage (HC2), and never less than the model's own variance. Where rows
 * belong together, each group's weighted residuals are summed first. Two groupings add up, less what both count
 * (Cameron, Gelbach and Miller, 2011).
 */
export async function samplingError(noise: Noise, weights: Vector, pause: Pause): Promise<SamplingError> {
  const independent = overRows(noise, weights);
  if (noise.groupings.length === 0) return independent;
  const grouped: SamplingError[] = [];
  for (const groups of noise.groupings) grouped.push(await overGroups(noise, weights, groups, pause));
  const variances = grouped.map(({ variance }) => variance);
  const together = variances.reduce((total, variance) => total + variance - independent.variance, independent.variance);
  return {
    variance: Math.max(together, ...variances, TUNING.leastOfIndependent * independent.variance),
    freedom: Math.min(independent.freedom, ...grouped.map(({ freedom }) => freedom)),
  };
}

/** Satterthwaite's degrees of freedom for a sum of squares with these expected terms. */
function evenness(terms: Vector): number {
  return sum(terms) ** 2 / dot(terms, terms) || Infinity;
}

function overRows(
  { past: { price, demand, counts, outcome }, rows, fit, residuals }: Noise,
  weights: Vector,
): SamplingError {
  let [modelled, observed, fourth] = [0, 0, 0];
  for (let i = 0; i < weights.length; i++) {
    const mean = price[i] > 0 ? rows.reference[i] / price[i] : 0;
    const leverage = fit ? (fit.history.posteriorDeviation[i] ** 2 * fit.history.slope[i]) / fit.dispersion : 0;
    const scale = ((weights[i] * price[i]) / counts[i]) ** 2 / (1 - Math.min(leverage, MOST_LEVERAGE));
    // A counted row is so many sales and so many refusals, each with a residual of its own.
    const [share, one, other] =
      outcome === "sale" ? [demand[i], (1 - mean) ** 2, mean ** 2] : [1, (demand[i] - mean) ** 2, 0];
    modelled += weights[i] ** 2 * rows.variance[i];
    observed += counts[i] * scale * (share * one + (1 - share) * other);
    fourth += counts[i] * scale ** 2 * (share * one ** 2 + (1 - share) * other ** 2);
  }
  const shared = residuals ? weights.reduce((total, weight, i) => total + (weight * residuals[i]) ** 2, 0) : 0;
  // A normal residual's fourth moment is 3, so a heavy tail or a few large weights cost degrees of freedom.
  const freedom = Math.min((3 * observed ** 2) / fourth || Infinity, fit?.rowNoise.freedom ?? Infinity);
  return { variance: Math.max(modelled, observed, shared), freedom };
}

/** After Bell and McCaffrey (2002): each group's sum is scaled by the share of its variance that the fit absorbed. */
export async function overGroups(
  { past, rows, fit }: Noise,
  weights: Vector,
  groups: Vector,
  pause: Pause,
): Promise<SamplingError> {
  const count = extent(groups)[1] + 1;
  const summed = (term: (row: number) => number): Vector => {
    const out = new Float64Array(count);
    for (let i = 0; i < groups.length; i++) out[groups[i]] += term(i);
    return out;
  };
  const totals = summed((i) => weights[i] * (past.price[i] * past.demand[i] - rows.reference[i]));
  const expected = summed((i) => weights[i] ** 2 * rows.variance[i]);
  let absorbed: Vector = new Float64Array(count);
  if (fit) {
    const { regressors, slope, price } = fit.history;
    const gradients = sumsByGroup(regressors, product(product(weights, price), slope), groups, count);
    absorbed = await inverseNorms(gradients, fit.precision, pause);
  }
  const squares = tabulate(
    count,
    (g) => totals[g] ** 2 / (1 - Math.min(absorbed[g] / expected[g] || 0, MOST_LEVERAGE)) ** TUNING.leveragePower,
  );
  return { variance: sum(squares), freedom: Math.min(evenness(expected) - 1, 3 * evenness(squares)) };
}
