import type { Dataset } from "../data/dataset.js";
import { CounterpriceError } from "../errors.js";
import { thereAndBack } from "../linalg/products.js";
import { bySpans, joined, summed, transposeTimesBySpans } from "../linalg/spans.js";
import { dot, mix, scaled, type Vector } from "../linalg/vector.js";
import { precisionOf, type JointModel, type JointSummary, type Rows } from "../model/model.js";
import {
  withWarmStart,
  type EllipsoidSolution,
  type Goal,
  type Problem,
  type Solution,
  type Task,
  type WarmStart,
} from "../solver/index.js";
import type { Threads } from "../threads.js";
import { valueOf, type Estimand } from "./estimand.js";
import { problemOf, type Estimator } from "./problem.js";
import type { Noise } from "./sampling-error.js";

/** The rounds of multiplier updates after which a solve reports that it did not converge. */
const MAX_ROUNDS = 60;

/** What one solve of a question is for. */
export type Role = "estimate" | "lower" | "upper";
export type WarmStarts = Partial<Record<Role, WarmStart[]>>;

/** One quantity to estimate and bound. Money is in units of the mean logged price. */
export interface Question extends Estimator {
  past: Dataset;
  joint: JointSummary;
  /** The same with the target's rows of the factor, which every search needs and the closed form does not. */
  whole?: JointModel;
  noise: Noise;
  estimand: Estimand;
  /** Fᵀt. */
  direction: Vector;
  gamma: number;
  /** A bias in the slope that no weights can balance, in units of the price's own column. */
  unseenRule: number;
  confidence: number;
  /** What the weights behind the estimate are chosen for, if not the Γ and the confidence of the bounds. */
  forEstimate?: { gamma: number; confidence: number };
  /** The balanced method's penalty. */
  lambda: number;
  tolerance: number;
  run(task: Task): Promise<Solution>;
  threads: Threads;
  ellipsoid(gamma: number): (direction: Vector) => EllipsoidSolution;
  /** Where each search ended for earlier policies. Absent when policies do not share the history's factor. */
  warmStarts?: WarmStarts;
}

export function problemFor(question: Question): Problem {
  const problem = problemOf(question.whole!, question.estimand, question.gamma, question, question.past);
  if (problem.weightSum === undefined || problem.weightSum > 0) return problem;
  throw new CounterpriceError(
    "invalid-option",
    'Simplex weights cannot estimate a policy that sells at or below cost on average. Use "free" weights and the "residual" estimator.',
  );
}

export async function solveFor(question: Question, problem: Problem, goal: Goal, role: Role): Promise<Solution> {
  const { tolerance, warmStarts } = question;
  const accuracy = { tolerance, maxRounds: MAX_ROUNDS };
  const solution = await question.run({ problem, goal, accuracy, warmStarts: warmStarts?.[role] });
  if (warmStarts) warmStarts[role] = withWarmStart(warmStarts[role] ?? [], solution);
  if (solution.status !== "unbounded") return solution;
  throw new CounterpriceError(
    "unbounded",
    'The plain estimator with free weights has no best Bernstein weights on these data. Use "simplex" weights or the "residual" estimator.',
  );
}

/** Σ w_i R_i − bᵀc. */
export function estimateOf(
  { past, joint: { history, target }, estimand, estimator }: Question,
  weights: Vector,
): number {
  let total = 0;
  for (let i = 0; i < weights.length; i++) total += weights[i] * past.price[i] * past.demand[i];
  if (estimator === "plain") return total;
  return total - dot(weights, history.reference) + valueOf(estimand, history.reference, target.reference);
}

/** The objective and both bounds ask this of the same weights. */
const projections = new WeakMap<Vector, Promise<Vector>>();

/** Fᵀb: what the weights leave unbalanced along each of the kernel's columns. */
export async function imbalanceOf({ joint, direction, threads }: Question, weights: Vector): Promise<Vector> {
  if (!projections.has(weights))
    projections.set(weights, transposeTimesBySpans(threads, joint.history.factor, weights));
  return mix(1, await projections.get(weights)!, -1, direction);
}

/** The weights diag(1 / variance)·F·coefficients. The same pass over F measures their imbalance. */
export async function weightsAlong(
  question: Question,
  coefficients: Vector,
): Promise<{ weights: Vector; imbalance: Vector }> {
  const { factor, variance } = question.joint.history;
  const spans = await bySpans(question.threads, weighSpan, factor.rows, { factor, variance }, { coefficients });
  const weights = joined(spans, ({ there }) => there);
  projections.set(weights, Promise.resolve(summed(spans, ({ back }) => back)));
  return { weights, imbalance: await imbalanceOf(question, weights) };
}

export function weighSpan(
  span: Pick<Rows, "factor" | "variance"> & { coefficients: Vector },
): ReturnType<typeof thereAndBack> {
  return thereAndBack(span.factor, precisionOf(span), span.coefficients);
}

/** The most bias that the truncated part of the kernel can add. `size` is that of the error it is added to. */
export async function truncationOf(question: Question, weights: Vector, size: number): Promise<number> {
  const { joint, estimand, gamma, tolerance } = question;
  if (gamma === 0 || !joint.history.slack) return 0;
  const onHistory = mix(1, weights, -1, estimand.onHistory);
  return gamma * (await joint.truncation(onHistory, scaled(estimand.onTarget, -1), (tolerance * size) / (20 * gamma)));
}
