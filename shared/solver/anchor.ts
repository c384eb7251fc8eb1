import { tabulate, type Vector } from "../numeric/vector.js";
import type { Problem } from "./problem.js";
import { varianceAt } from "./region.js";

/**
 * A weak spring that ties each weight to its value in the last round (the proximal point method). It keeps a weight
 * defined where its row has no variance, and exerts no force once the weights settle.
 */
export interface Anchor {
  weights: Vector;
  /** The spring's strength, as extra variance. */
  variance: Vector;
}

const STRENGTH = 1e-3;

export function anchorAt({ region, price }: Problem, weights: Vector): Anchor {
  let [variance, squares] = [0, 0];
  for (let i = 0; i < price.length; i++) {
    variance += varianceAt(region, i, 0);
    squares += price[i] ** 2;
  }
  const share = STRENGTH * Math.max(variance / squares, 0.02);
  return { weights, variance: tabulate(price.length, (i) => share * (price[i] > 0 ? price[i] ** 2 : 0.01)) };
}

/**
 * A row's variance plus the spring's. Outside the box the variance is negative, so below half the spring the sum is
 * bent, smoothly, to stay positive. No answer lies there: the fence pushes the search back.
 */
export function cushioned(variance: number, spring: number): number {
  return variance > -spring / 2 ? variance + spring : spring ** 2 / (-4 * variance);
}

/** The slope of `cushioned` in the variance. */
export function cushionedSlope(variance: number, spring: number): number {
  return variance > -spring / 2 ? 1 : (spring / (2 * variance)) ** 2;
}
