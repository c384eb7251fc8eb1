import { normalQuantile, studentQuantile } from "../../linalg/probability.js";
import type { Vector } from "../../linalg/vector.js";
import { PRICE } from "../../model/priors.js";
import { combined, squaresByDoubt, totalOf } from "../allowances.js";
import { estimateOf, imbalanceOf, truncationOf, type Question } from "../question.js";
import { samplingError, type SamplingError } from "../sampling-error.js";
import type { Interval } from "./interval.js";

/** Both sides rest on the same weights, so their errors are found once. */
const errorsOf = new WeakMap<Vector, Promise<SamplingError>>();

/** A bias-aware normal bound, after Armstrong and Kolesár (2018): the weights' worst bias, and t standard errors. */
export const normalInterval: Interval = async (question, side, given) => {
  const weights = given!;
  const { gamma, confidence, joint, noise: history, threads, unseenRule } = question;
  await threads.pause();
  if (!errorsOf.has(weights)) errorsOf.set(weights, samplingError(history, weights, threads.pause));
  const [imbalance, { variance, freedom }] = await Promise.all([
    imbalanceOf(question, weights),
    errorsOf.get(weights)!,
  ]);
  const noise = studentQuantile(normalQuantile(confidence), freedom) * Math.sqrt(variance);
  const allowances = {
    ...combined(squaresByDoubt(imbalance, joint.doubts), gamma, noise),
    "unseen-rule": unseenRule && gamma * unseenRule * Math.abs(question.direction[PRICE]),
  };
  const truncation = await truncationOf(question, weights, totalOf(allowances));
  const width = totalOf(allowances) + truncation + (side === "lower" ? 1 : -1) * referenceBias(question, weights);
  return {
    weights,
    centre: estimateOf(question, weights),
    width,
    allowances: { ...allowances, truncation },
    truncation,
    noise: Math.min(noise, width),
    gap: 0,
  };
};

/** The plain estimator's bias if the reference is exactly right. The residual estimator has none. */
function referenceBias(question: Question, weights: Vector): number {
  return question.estimator === "plain"
    ? estimateOf(question, weights) - estimateOf({ ...question, estimator: "residual" }, weights)
    : 0;
}
