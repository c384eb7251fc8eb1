import type { Dataset, Target } from "../data/dataset.js";
import { clamp, dot, weightedMean, type Vector } from "../linalg/vector.js";
import type { FittedKernel } from "../model/model.js";
import { ellipsoidSolver } from "../solver/index.js";
import { luckIn } from "./luck.js";

/** What a policy may owe to having been tuned on these very rows. */
export interface Hindsight {
  /** In standard errors, how closely its changes follow the luck that is left in each row once the model has had its say. */
  score: number;
  /** What to take off its lower bounds. */
  allowance: number;
}

/** An honest policy's score, the larger of two, passes this about one time in twenty. */
const BY_CHANCE = 2;
/** The estimate sees luck only through the kernel's columns, so tuning inflates it by no more standard errors than this. */
const MOST_ERRORS = 6;
/** A learnt size never falls to 0, so it removes only about half of what chance put in. */
const UNSUPPORTED_TIMES = 2;

function changeAt(past: Dataset, { price }: Target, row: number): number {
  return (price[row] - past.price[row]) / (price[row] + past.price[row]) || 0;
}

/** One change for everyone leaves nothing to tune. */
export function isFlat(past: Dataset, target: Target): boolean {
  const first = changeAt(past, target, 0);
  for (let row = 1; row < target.price.length; row++)
    if (Math.abs(changeAt(past, target, row) - first) >= 1e-9) return false;
  return true;
}

/**
 * A policy that was chosen with these sales in view leaves two marks. It follows single rows' luck, which no smooth
 * function of the features could. Or it follows differences in the response to price that the sample as a whole does
 * not bear out, and that vanish when their size is learnt from the data. A lower bound gives up both.
 */
export function hindsightIn(
  past: Dataset,
  kernel: FittedKernel,
): (target: Target, upliftDirection: Vector) => Hindsight {
  const { history, information, score, scepticalScales } = kernel;
  const posterior = ellipsoidSolver(information, 1);
  const { theta, residuals: luck } = luckIn(past, kernel);

  const { size } = information;
  const data = information.data.map(
    (value, at) => value * scepticalScales[Math.floor(at / size)] * scepticalScales[at % size],
  );
  const rescaled = (values: Vector): Vector => values.map((value, j) => value * scepticalScales[j]);
  const scepticalTheta = rescaled(ellipsoidSolver({ size, data }, 1)(rescaled(score)).coefficients);

  const following = (values: Vector): number => {
    const centre = weightedMean(values, past.counts);
    let [total, modelled, observed] = [0, 0, 0];
    for (let i = 0; i < values.length; i++) {
      const weight = past.price[i] > 0 ? (past.counts[i] * (values[i] - centre)) / past.price[i] : 0;
      total += weight * luck[i];
      modelled += weight ** 2 * history.variance[i];
      observed += (weight * luck[i]) ** 2;
    }
    // A flat change differs between rows only by rounding.
    return modelled > 1e-14 * values.length ? total / Math.sqrt(Math.max(modelled, observed)) : 0;
  };

  return (target, direction) => {
    const change = target.price.map((_, i) => changeAt(past, target, i));
    // Tuning raises the price where the luck was good, and leaves alone the offers that did well as they were.
    const followed = Math.max(0, following(change), -following(change.map(Math.abs)));
    const error = Math.sqrt(Math.max(0, posterior(direction).dualBound));
    const unsupported = Math.max(0, dot(direction, theta) - dot(direction, scepticalTheta));
    return {
      score: followed,
      allowance: error * clamp(followed - BY_CHANCE, 0, MOST_ERRORS) + UNSUPPORTED_TIMES * unsupported,
    };
  };
}
