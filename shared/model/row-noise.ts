import type { Dataset } from "../data/dataset.js";
import type { Vector } from "../linalg/vector.js";

/** What the offers of one counted row share beyond their features, such as a week's mood: a random effect in log odds. */
export interface RowNoise {
  variance: number;
  /** The degrees of freedom that it is known to. */
  freedom: number;
  /** How many times larger it makes each row's variance. Absent if there is none. */
  inflation?: Vector;
}

export const NO_ROW_NOISE: RowNoise = { variance: 0, freedom: Infinity };

/** The independent offers that each row is worth. */
export function effectiveOffers(counts: Vector, { inflation }: RowNoise): Vector {
  return inflation ? counts.map((count, row) => count / inflation[row]) : counts;
}

/**
 * Williams's (1982) moment estimate. With u = p(1 − p), a batch of n offers has 1 + σ²·u·(n − 1) times the binomial
 * variance. Pearson's statistic is taken between the rows, about `fitted`, and between the batches within each row. An
 * excess of under one standard error is chance.
 */
export function rowNoiseOf(
  { counts, demand, batches }: Dataset,
  chances: Vector,
  fitted: Vector,
  leverage: Vector,
): RowNoise {
  const spreadAt = (row: number): number => chances[row] * (1 - chances[row]);
  const sharingAt = (row: number): number => Math.max(0, counts[row] * (batches?.concentration[row] ?? 1) - 1);
  let [pearson, freedom, perVariance, chance] = [0, 0, 0, 0];
  for (let row = 0; row < counts.length; row++) {
    if (counts[row] === 1) continue;
    const [offers, spread, left] = [counts[row], spreadAt(row), Math.max(0, 1 - leverage[row])];
    const others = (batches?.count[row] ?? 1) - 1;
    pearson += (offers * (demand[row] - fitted[row]) ** 2 + (batches?.scatter[row] ?? 0)) / spread;
    freedom += left + others;
    perVariance += spread * (left * sharingAt(row) + Math.max(0, offers - sharingAt(row) - 1 - others));
    chance += (left + others) * (2 + (1 / spread - 6) / offers);
  }
  if (!(freedom >= 1 && pearson - freedom > Math.sqrt(chance))) return NO_ROW_NOISE;
  const variance = (pearson - freedom) / perVariance;
  return { variance, freedom, inflation: counts.map((_, row) => 1 + variance * spreadAt(row) * sharingAt(row)) };
}
