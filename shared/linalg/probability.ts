// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- Every project that imports this file needs it.
/// <reference path="./jstat.d.ts" />
import { randomLcg, randomNormal } from "d3-random";
import jStat from "jstat";

/** Beyond this many degrees jStat's Student distribution loses digits, and the normal is within 2e-6 of the true one. */
const MOST_FREEDOM = 1e5;
/** An estimated freedom can fall to 1 or less, where the distribution has no mean and a bound would say nothing. */
const LEAST_FREEDOM = 2;
/** Any constant will do: it only makes the fixed draws the same on every run. */
const SEED = 0.5;

export function logistic(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** The standard normal quantile. For 0.9 it is 1.2816. */
export function normalQuantile(probability: number): number {
  if (probability <= 0 || probability >= 1) return Math.sign(probability - 0.5) * Infinity;
  return probability === 0.5 ? 0 : jStat.normal.inv(probability, 0, 1);
}

/** P(Z ≤ z) for a standard normal Z. */
export function normalProbability(z: number): number {
  return Math.abs(z) === Infinity ? Number(z > 0) : jStat.normal.cdf(z, 0, 1);
}

/** Student's quantile at the probability whose normal quantile is z. Fewer than 2 degrees count as 2. */
export function studentQuantile(z: number, freedom: number): number {
  if (freedom > MOST_FREEDOM || z === 0) return z;
  return jStat.studentt.inv(normalProbability(z), Math.max(freedom, LEAST_FREEDOM));
}

/** P(T ≤ t) for Student's T. The freedom may be any number above 0, or infinite. */
export function studentProbability(t: number, freedom: number): number {
  return freedom > MOST_FREEDOM || !Number.isFinite(t) ? normalProbability(t) : jStat.studentt.cdf(t, freedom);
}

/** P(X ≤ x) for a chi-square X. A test's p-value is 1 less this. */
export function chiSquareProbability(x: number, freedom: number): number {
  return x === Infinity ? 1 : jStat.chisquare.cdf(x, freedom);
}

/** The numbers below `length`, in a fixed order with no pattern. */
export function scrambled(length: number): number[] {
  const [order, uniform] = [Array.from({ length }, (_, i) => i), randomLcg(SEED)];
  for (let i = length - 1; i > 0; i--) {
    const other = Math.floor(uniform() * (i + 1));
    [order[i], order[other]] = [order[other], order[i]];
  }
  return order;
}

/** A fixed sample of standard normals. */
export function standardNormals(count: number): Float64Array {
  const draw = randomNormal.source(randomLcg(SEED))();
  return new Float64Array(count).map(() => draw());
}
