import { normalProbability, normalQuantile, standardNormals } from "../linalg/probability.js";
import { dot, quantile, type Vector } from "../linalg/vector.js";

const DRAWS = 20_000;
/** With fewer draws than this beyond the critical value, it would be too rough. */
const LEAST_BEYOND = 100;
/** A factor that adds less variance than this to every error is left out. */
const NEGLIGIBLE = 1e-4;

/** Bonferroni's adjustment: if each bound fails with chance ε / count, all hold at once with chance 1 − ε. */
export function bonferroni(confidence: number, count: number): number {
  return count > 1 ? 1 - (1 - confidence) / count : confidence;
}

/**
 * The confidence that each of several normal bounds needs for all to hold at once. The dot products of `errors` are
 * their covariances. It is the quantile of the largest standardised error, by a seeded simulation, and never more than
 * Bonferroni's.
 */
export function jointConfidence(confidence: number, errors: Vector[]): number {
  const covariance = errors.map((a) => errors.map((b) => dot(a, b)));
  const live = [...covariance.keys()].filter((a) => covariance[a][a] > 0);
  const most = bonferroni(confidence, live.length);
  if (live.length < 2 || (1 - confidence) * DRAWS < LEAST_BEYOND) return most;
  const loadings = factorised(
    live.map((a) => Float64Array.from(live, (b) => covariance[a][b] / Math.sqrt(covariance[a][a] * covariance[b][b]))),
  );
  const rank = loadings[0].length;
  const normals = standardNormals(DRAWS * rank);
  const [largest, first] = [new Float64Array(DRAWS), new Float64Array(DRAWS)];
  for (let draw = 0; draw < DRAWS; draw++) {
    const factors = normals.subarray(draw * rank, (draw + 1) * rank);
    first[draw] = dot(loadings[0], factors);
    largest[draw] = loadings.reduce((highest, loading) => Math.max(highest, dot(loading, factors)), -Infinity);
  }
  // One error's own quantile is known, so the simulation's miss there is taken off.
  const critical =
    normalQuantile(confidence) + quantile(largest.sort(), confidence) - quantile(first.sort(), confidence);
  return Math.min(most, Math.max(confidence, normalProbability(critical)));
}

/** Rows L_a with L_a·L_b near the correlation, by pivoted Cholesky. A sweep needs only two or three columns. */
function factorised(correlation: Vector[]): Vector[] {
  const rows = correlation.map((): number[] => []);
  const left = correlation.map(() => 1);
  for (let largest = 1; largest > NEGLIGIBLE; largest = Math.max(...left)) {
    const pivot = left.findIndex((value) => value >= largest * (1 - 1e-7));
    const earlier = [...rows[pivot]];
    rows.forEach((row, a) => {
      const value =
        row.reduce((rest, entry, j) => rest - entry * earlier[j], correlation[a][pivot]) / Math.sqrt(largest);
      row.push(value);
      left[a] -= value ** 2;
    });
  }
  return rows.map((row) => Float64Array.from(row));
}
