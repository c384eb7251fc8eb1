// A rule looks too good on the rows that it was learnt on. So the same learner is run again without each fold of the
// offers, and each of those rules is judged by the fold that it did not see.
import { pricesToday, type Dataset, type HeldOut, type Target } from "../data/dataset.js";
import { clamp, dot, product } from "../linalg/vector.js";
import { ALLOWANCES, type AllowanceName } from "./allowances.js";
import type { Answer } from "./answer.js";
import { onTodayOf, type Estimand } from "./estimand.js";
import type { Procedure } from "./procedure.js";
import { estimateOf, type Question } from "./question.js";
import { METHODS } from "./weights.js";

/**
 * A policy's uplift with the residuals of one of so many `folds` standing in for everyone's. Where every fold gave the
 * same policy, the mean of these is its plain estimate.
 */
export async function heldOutEstimate(
  question: Question,
  procedure: Procedure,
  held: HeldOut,
  folds: number,
): Promise<number> {
  const { weights } = await METHODS[procedure.weighting].choose({ ...question, ...question.forEstimate });
  const { price, demand, counts } = question.past;
  const { reference } = question.joint.history;
  let estimate = estimateOf(question, weights);
  for (let i = 0; i < weights.length; i++) {
    const unseen = (price[i] * held.sold[i] - held.offers[i] * reference[i]) / counts[i];
    estimate += weights[i] * (folds * unseen - (price[i] * demand[i] - reference[i]));
  }
  return estimate;
}

/** The uplift by the learner's own model. */
export function learntUplift(past: Dataset, { price, learnt }: Target, uplift: Estimand): number {
  const after = dot(uplift.onTarget.subarray(0, price.length), product(price, learnt!.after));
  return after + dot(onTodayOf(past, uplift), product(pricesToday(past), learnt!.before));
}

/**
 * What to take off the estimate that was `seen` on all the rows, and what more to take off its lower bound.
 *
 * The bound is centred on the `unseen` estimate, the mean over the folds. Each fold's noise enters that twice: in its
 * own estimate, and in the rules that the other folds judge. For a learner that follows the noise in proportion, this
 * doubles the variance. So as an estimate it is rough, and the learner's shrunken one serves if it lies between the two.
 */
export function selectionIn(seen: Answer, unseen: number, expected: number): { bias: number; allowance: number } {
  const { allowances, noise } = seen.lower;
  const random = (Object.keys(allowances) as AllowanceName[])
    .filter((name) => !ALLOWANCES[name].systematic)
    .reduce((total, name) => total + allowances[name]!, 0);
  const most = Math.max(0, seen.estimate - unseen);
  const bias = clamp(seen.estimate - expected || 0, 0, most);
  return { bias, allowance: most - bias + Math.hypot(random, noise) - random };
}
