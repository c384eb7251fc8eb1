import { pricesToday, type Dataset, type Target } from "../data/dataset.js";
import { clamp, concat, dot, product, weightedMean, type Vector } from "../linalg/vector.js";
import type { FittedKernel } from "../model/model.js";
import { posteriorOf } from "../model/posterior.js";
import { TUNING } from "../model/tuning.js";
import { ellipsoidSolver, type EllipsoidSolution } from "../solver/index.js";
import type { OwnResponse } from "./own-response.js";

/** What a policy may owe to having been tuned on these very rows. */
export interface Optimism {
  /** In standard errors, how closely its changes follow the residuals. */
  score: number;
  /** What to take off a lower bound that lies so many standard errors from its estimate. */
  allowance(errors: number): number;
}

function changeAt(past: Dataset, { price }: Target, row: number): number {
  const today = pricesToday(past)[row];
  return (price[row] - today) / (price[row] + today) || 0;
}

/** One change for everyone leaves nothing to tune. */
export function isFlat(past: Dataset, target: Target): boolean {
  const first = changeAt(past, target, 0);
  for (let row = 1; row < target.price.length; row++)
    if (Math.abs(changeAt(past, target, row) - first) >= 1e-9) return false;
  return true;
}

/**
 * A policy that was chosen with these sales in view leaves two marks. It follows the residuals, which no smooth
 * function of the features could. Or it follows differences between customers that the sample as a whole does not bear
 * out. So its lower bound may not exceed that of a sceptic, whose kernel has only the differences that are borne out.
 */
export function optimismIn(
  past: Dataset,
  kernel: FittedKernel,
): (target: Target, direction: Vector, own: OwnResponse, solved: EllipsoidSolution) => Optimism {
  const { history, information, score, supported } = kernel;
  const { residuals } = posteriorOf(past, kernel);
  const { size } = information;
  const data = information.data.map((value, at) => value * supported[Math.floor(at / size)] * supported[at % size]);
  const sceptic = ellipsoidSolver({ size, data }, 1);

  const following = (values: Vector): number => {
    const centre = weightedMean(values, past.counts);
    let [total, modelled, observed] = [0, 0, 0];
    for (let i = 0; i < values.length; i++) {
      const weight = past.price[i] > 0 ? (past.counts[i] * (values[i] - centre)) / past.price[i] : 0;
      total += weight * residuals[i];
      modelled += weight ** 2 * history.variance[i];
      observed += (weight * residuals[i]) ** 2;
    }
    // A flat change differs between rows only by rounding.
    return modelled > 1e-14 * values.length ? total / Math.sqrt(Math.max(modelled, observed)) : 0;
  };
  const surprises = history.variance.map((variance, i) =>
    variance > 0 ? (past.price[i] * past.demand[i] - history.reference[i]) / variance : 0,
  );

  return (target, direction, own, solved) => {
    const change = target.price.map((_, i) => changeAt(past, target, i));
    // Tuning raises the price where the residuals were high, and leaves alone the offers that did well as they were.
    const followed = Math.max(0, following(change), -following(change.map(Math.abs)));
    const doubted = sceptic(product(direction.subarray(0, size), supported));
    const ownScore = concat(
      score,
      own.columns.map((column) => dot(column, surprises)),
    );
    const excess = dot(solved.coefficients, ownScore) - dot(doubted.coefficients, product(score, supported));
    const [error, scepticsError] = [solved, doubted].map(({ dualBound }) => Math.sqrt(Math.max(0, dualBound)));
    const byResiduals = error * clamp(followed - TUNING.surprise, 0, TUNING.mostOptimism);
    return {
      score: followed,
      allowance: (errors) => Math.max(0, excess + byResiduals - errors * (error - scepticsError)),
    };
  };
}
