import type { Outcome } from "../data/columns.js";
import { gram, times, transposeTimes } from "../linalg/products.js";
import { bySpans, summed, summedMatrix } from "../linalg/spans.js";
import { cholesky, solve, type Cholesky, type Symmetric } from "../linalg/symmetric.js";
import type { Matrix } from "../linalg/tall.js";
import { dot, mix, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import type { Threads } from "../threads.js";
import { FAMILIES } from "./families.js";

export interface Prior {
  means: Vector;
  deviations: Vector;
}

export interface GlmFit {
  coefficients: Vector;
  /** The Cholesky factor of the posterior's precision. */
  precision: Cholesky;
}

/** Each row's mean outcome, and how much it counts: its offers over the dispersion. */
export interface Observations {
  outcome: Outcome;
  demand: Vector;
  weights: Vector;
}

/** A cost at some coefficients, with minus its gradient and its Hessian. */
interface Quadratic {
  cost: number;
  descent: Vector;
  curvature: Symmetric;
}

const MAX_STEPS = 60;

/** Minus the log-likelihood of some rows. */
export async function glmLoss(
  { matrix, coefficients, ...observations }: Observations & { matrix: Matrix; coefficients: Vector },
  pause: Pause,
): Promise<Quadratic> {
  const [residuals, variances] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
  const cost = lossByRow(observations, times(matrix, coefficients), residuals, variances);
  return { cost, descent: transposeTimes(matrix, residuals), curvature: await gram(matrix, variances, pause) };
}

/** Returns the loss, and writes minus its slope and its curvature in each row's η. */
function lossByRow(
  { outcome, demand, weights }: Observations,
  eta: Vector,
  residuals: Vector,
  variances: Vector,
): number {
  const family = FAMILIES[outcome];
  let cost = 0;
  for (let i = 0; i < eta.length; i++) {
    const expected = family.mean(eta[i]);
    cost += weights[i] * family.loss(demand[i], eta[i]);
    residuals[i] = weights[i] * (demand[i] - expected);
    variances[i] = weights[i] * family.variance(expected);
  }
  return cost;
}

/** A generalised linear model with Gaussian priors, by Newton's method with halved steps. */
export async function fitGlm(
  matrix: Matrix,
  { outcome, demand, weights }: Observations,
  { means, deviations }: Prior,
  start: Vector,
  threads: Threads,
): Promise<GlmFit> {
  /** The prior's curvature is added as the Hessian is factorised. */
  const at = async (coefficients: Vector): Promise<Quadratic & { coefficients: Vector }> => {
    const spans = await bySpans(threads, glmLoss, matrix.rows, { matrix, demand, weights }, { outcome, coefficients });
    const standard = coefficients.map((value, j) => (value - means[j]) / deviations[j]);
    return {
      coefficients,
      cost: spans.reduce((total, { cost }) => total + cost, dot(standard, standard) / 2),
      descent: summed(spans, ({ descent }) => descent).map((value, j) => value - standard[j] / deviations[j]),
      curvature: summedMatrix(spans, ({ curvature }) => curvature),
    };
  };

  let current = await at(start);
  for (let steps = 0; ; steps++) {
    const { coefficients, cost, descent, curvature } = current;
    const precision = cholesky(curvature, (j) => deviations[j] ** -2);
    const step = solve(precision, descent);
    const goesOn = !(dot(step, descent) < 1e-6) && steps < MAX_STEPS;
    for (let length = 1; goesOn && length > 1e-9 && current.coefficients === coefficients; length /= 2) {
      const trial = await at(mix(1, coefficients, length, step));
      if (trial.cost <= cost) current = trial;
    }
    if (current.coefficients === coefficients) return { coefficients: mix(1, coefficients, 1, step), precision };
  }
}
