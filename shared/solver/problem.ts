import type { Symmetric } from "../linalg/symmetric.js";
import { addScaled, dot, norm, scaled, sum, tabulate, type Vector } from "../linalg/vector.js";
import { countOf, offerCount, type Outcomes } from "./outcomes.js";
import { NEGLIGIBLE } from "./settings.js";
import { pullBack, type UncertaintySet } from "./uncertainty-set.js";

/**
 * Choosing weights w on the history to estimate a linear functional tᵀr. With c the estimator's centre,
 *
 *     bias(w, θ) = wᵀ(offset + shift) − targetOffset − radius · targetᵀθ.
 *
 * Revenue is scaled to be near 1. A problem is plain data, so that it can be sent to another thread.
 */
export interface Problem extends Outcomes {
  set: UncertaintySet;
  /** r0 − c on the history. */
  offset: Vector;
  /** Fᵀt. */
  target: Vector;
  /** tᵀ(r0 − c). */
  targetOffset: number;
  /** The most that tᵀr can differ between two points of the box: see `swingOf`. */
  targetSwing: number;
  /** If set, the weights are at least 0 and add up to this. */
  weightSum?: number;
  /** Fᵀ diag(1 / each row's variance at the reference) F over the history. It only serves to start the search. */
  information: Symmetric;
}

/** Weights, with their worst case and a proof of how near the best they are. */
export interface Solution {
  weights: Vector;
  /** The primal bound: at least the true worst case of these weights, whether or not the solver converged. */
  objective: number;
  /** At most the worst case of any weights. */
  dualBound: number;
  /**
   * `converged` means that the gap is within the tolerance, and `unbounded` that the plain estimator's free weights gain
   * without end when they are scaled up. To explain a `round-limit`, look at each round's steps and feasible share.
   * Rounds at `NEWTON.maxSteps` mean that many edges bind, and the barrier and the proximal term should be growing. A
   * share that stays below 1 means that the penalty is too low.
   */
  status: "converged" | "round-limit" | "unbounded";
  warmStart?: WarmStart;
}

/** Where a search ended, for a similar problem on the same history to start from. */
export interface WarmStart {
  target: Vector;
  /** The variables that do not change when the target is scaled, such as θ. */
  shape: Vector;
  /** Those that grow in proportion to it. */
  sizes: Vector;
  weights: Vector;
  /** The objective's size, in units of revenue. */
  scale: number;
  /** The box's multipliers for each θ, as shares of the objective. */
  multipliers: Vector[];
  /** The curvature there, if it grows in proportion to the target. */
  curvature?: Symmetric;
}

export interface Accuracy {
  /** The relative duality gap to reach. */
  tolerance: number;
  /** The most rounds of multiplier updates. */
  maxRounds: number;
}

export function relativeGap(objective: number, dualBound: number): number {
  const size = Math.abs(objective);
  return size < NEGLIGIBLE ** 2 ? 0 : Math.min(1, Math.max(0, objective - dualBound) / size);
}

/** The bias of these weights if the reference is exactly right. */
export function referenceBias(problem: Problem, weights: Vector): number {
  return dot(weights, problem.offset) - problem.targetOffset;
}

/** The same problem with the bias negated. Its lower bound is the original's upper bound. */
export function mirrored(problem: Problem): Problem {
  const { set, variance, offset, targetOffset } = problem;
  return {
    ...problem,
    set: { ...set, below: set.above, above: set.below },
    variance: { ...variance, below: variance.above, above: variance.below },
    offset: scaled(offset, -1),
    targetOffset: -targetOffset,
  };
}

/** radius · Fᵀ(y − t). For weights y it is the slope of their bias in θ. */
export function imbalanceOf({ set, target }: Problem, y: Vector): Vector {
  return addScaled(pullBack(set, [y])[0], -set.radius, target);
}

/** The weights with this sum that give every offer the same. */
export function evenWeights(problem: Problem, weightSum: number): Vector {
  const each = weightSum / offerCount(problem);
  return tabulate(problem.range.length, (i) => each * countOf(problem, i));
}

/** Rescales weights that are not negative to the problem's sum, which the solver meets only approximately. */
export function admissible(problem: Problem, weights: Vector): Vector {
  const { weightSum } = problem;
  if (weightSum === undefined) return weights;
  const total = sum(weights);
  return total > 0 ? scaled(weights, weightSum / total) : evenWeights(problem, weightSum);
}

/** Whether the estimator's centre is the reference on every row of the history. */
export function isCentred({ offset }: Problem): boolean {
  return offset.every((value) => value === 0);
}

/** Whether the target is the reference's own value whatever θ is, so that no weights at all are best. */
export function needsNoWeights(problem: Problem): boolean {
  const { set, target, targetOffset, weightSum } = problem;
  return weightSum === undefined && targetOffset === 0 && isCentred(problem) && set.radius * norm(target) < NEGLIGIBLE;
}
