import { bernsteinTail, mirrored, noiseAllowance, relativeGap, type Goal } from "../../solver/index.js";
import { sharedOut, squaresByDoubt } from "../allowances.js";
import { estimateOf, imbalanceOf, problemFor, solveFor, truncationOf } from "../question.js";
import type { Interval } from "./interval.js";

/**
 * The finite-sample bound of Elmachtoub, Gupta and Zhao (2023). With Λ = log(1 / (1 − confidence)), its width is the
 * most over U of bias + √(2Λ·variance), plus (Λ/3)·max |w_i|π_i.
 */
export const bernsteinInterval: Interval = async (question, side, given) => {
  const problem = problemFor(question);
  const tail = bernsteinTail(question.confidence);
  const goal: Goal = given ? { kind: "width", tail, weights: given } : { kind: "bernstein", tail };
  const facing = side === "upper" ? mirrored(problem) : problem;
  const { weights, objective, dualBound } = await solveFor(question, facing, goal, side);
  const truncation = await truncationOf(question, weights, Math.abs(objective));
  const noise = Math.min(noiseAllowance(problem, weights, tail), objective);
  const squares = squaresByDoubt(await imbalanceOf(question, weights), question.joint.doubts);
  return {
    weights,
    centre: estimateOf(question, weights),
    width: objective + truncation,
    truncation,
    allowances: { ...sharedOut(squares, objective - noise), noise: Math.max(0, noise), truncation },
    noise,
    gap: relativeGap(objective, dualBound),
  };
};
