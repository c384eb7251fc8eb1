import { dot, type Vector } from "../linalg/vector.js";
import { relativeGap, type Goal } from "../solver/index.js";
import { bernsteinInterval } from "./intervals/bernstein.js";
import type { Bound, IntervalKind } from "./intervals/index.js";
import { problemFor, solveFor, truncationOf, weightsAlong, type Question } from "./question.js";

/** The weights behind an estimate. */
export interface Weighting {
  weights: Vector;
  /** Their worst case under the method, truncation included. */
  objective: number;
  gap: number;
  /** The lower bound that they were chosen for, if they were. */
  bound?: Bound;
}

interface WeightMethod {
  choose(question: Question): Promise<Weighting>;
  /** The objective's unit is money to this power. */
  power: 1 | 2;
  /** Whether the bounds rest on these weights too. Otherwise each side gets the best weights for it. */
  boundsShareWeights: boolean;
  /** The kind of interval whose lower bound these weights are the best for, which then needs no solve of its own. */
  servesInterval?: IntervalKind;
  usesLambda?: boolean;
}

function weightedSquares(values: Vector, weights: Vector): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i] * values[i] * weights[i];
  return total;
}

/** A method that minimises a squared error. `widen` adds the kernel's truncation to that. */
function squaredError(
  goalOf: (question: Question) => Goal,
  widen: (objective: number, truncation: number) => number,
): WeightMethod["choose"] {
  return async (question) => {
    const { weights, objective, dualBound } = await solveFor(
      question,
      problemFor(question),
      goalOf(question),
      "estimate",
    );
    const truncation = await truncationOf(question, weights, Math.sqrt(objective) / 2);
    return { weights, objective: widen(objective, truncation), gap: relativeGap(objective, dualBound) };
  };
}

/** Minimises the most over U of bias² + variance. */
const leastWorstSquaredError = squaredError(
  () => ({ kind: "mse" }),
  (objective, truncation) => (Math.sqrt(objective) + truncation) ** 2,
);

/** Minimises Γ²·bᵀGb + λ‖w‖², after Kallus. */
const leastImbalance = squaredError(
  ({ lambda }) => ({ kind: "balanced", lambda }),
  (objective, truncation) => objective + truncation ** 2,
);

/** Minimises the width of Bernstein's lower bound. Such weights shrink, which makes them a poor estimate. */
const narrowestLowerBound: WeightMethod["choose"] = async (question) => {
  const bound = await bernsteinInterval(question, "lower");
  return { weights: bound.weights, objective: bound.width, gap: bound.gap, bound };
};

/**
 * Minimises the most of bias² + variance over the ellipsoid alone, with each row's variance at the reference. That set
 * contains U, and its minimax weights have a closed form. The objective is measured on the weights themselves.
 */
const leastOverEllipsoid: WeightMethod["choose"] = async (question) => {
  const { gamma, direction, joint } = question;
  const { coefficients, dualBound } = question.ellipsoid(gamma)(direction);
  const { weights, imbalance } = await weightsAlong(question, coefficients);
  const objective = gamma ** 2 * dot(imbalance, imbalance) + weightedSquares(weights, joint.history.variance);
  return { weights, objective, gap: relativeGap(objective, dualBound) };
};

export type Method = "auto" | "mse" | "bernstein" | "balanced";
/** Under the normal interval, `auto` takes the closed form where it can. */
export type WeightsKind = Method | "ellipsoid";

export const METHODS: Record<WeightsKind, WeightMethod> = {
  auto: { choose: leastWorstSquaredError, power: 2, boundsShareWeights: false },
  ellipsoid: { choose: leastOverEllipsoid, power: 2, boundsShareWeights: true },
  mse: { choose: leastWorstSquaredError, power: 2, boundsShareWeights: true },
  bernstein: { choose: narrowestLowerBound, power: 1, boundsShareWeights: false, servesInterval: "bernstein" },
  balanced: { choose: leastImbalance, power: 2, boundsShareWeights: true, usesLambda: true },
};
