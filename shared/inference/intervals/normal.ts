import { normalQuantile, studentQuantile } from "../../linalg/probability.js";
import { dot, norm, pick, type Vector } from "../../linalg/vector.js";
import { estimateOf, imbalanceOf, truncationOf, type Question } from "../question.js";
import { samplingError, type SamplingError } from "../sampling-error.js";
import type { Interval } from "./interval.js";

/**
 * Quadrature alone holds on average over the prior, but one market is not an average. This many times the bias holds in
 * each of the study's worlds, such as one with a cliff in demand, and costs a tenth of the width where the model is right.
 */
const SOFT_REACH = 1.7;

/** Both sides rest on the same weights, so their errors are found once. */
const errorsOf = new WeakMap<Vector, Promise<SamplingError>>();

/**
 * A bias-aware normal bound, after Armstrong and Kolesár (2018): the weights' worst bias, and t standard errors.
 *
 * A user's own uncertainty set is a worst case, so the two add up. Most of the fitted kernel's columns are sized as
 * prior deviations, and their bias adds to the noise in quadrature. The rest, the model's `hardColumns`, stand for errors
 * that are the same in every draw, such as a confounded price, and add in full.
 */
export const normalInterval: Interval = async (question, side, given) => {
  const weights = given!;
  const { gamma, confidence, joint, noise: history, threads } = question;
  await threads.pause();
  if (!errorsOf.has(weights)) errorsOf.set(weights, samplingError(history, weights, threads.pause));
  const [imbalance, { variance, freedom }] = await Promise.all([
    imbalanceOf(question, weights),
    errorsOf.get(weights)!,
  ]);
  const noise = studentQuantile(normalQuantile(confidence), freedom) * Math.sqrt(variance);
  const hard = joint.hardColumns ? norm(pick(imbalance, joint.hardColumns)) : norm(imbalance);
  const soft = Math.sqrt(Math.max(0, dot(imbalance, imbalance) - hard ** 2));
  const unseen = joint.unseenRule ? joint.unseenRule.size * Math.abs(question.direction[joint.unseenRule.column]) : 0;
  const own = gamma * (hard + unseen) + Math.hypot(SOFT_REACH * gamma * soft, noise);
  const truncation = await truncationOf(question, weights, own);
  const width = own + truncation + (side === "lower" ? 1 : -1) * referenceBias(question, weights);
  return { weights, centre: estimateOf(question, weights), width, truncation, noise: Math.min(noise, width), gap: 0 };
};

/** The plain estimator's bias if the reference is exactly right. The residual estimator has none. */
function referenceBias(question: Question, weights: Vector): number {
  return question.estimator === "plain"
    ? estimateOf(question, weights) - estimateOf({ ...question, estimator: "residual" }, weights)
    : 0;
}
