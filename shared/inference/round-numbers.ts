import { pricesToday } from "../data/dataset.js";
import { roundNumberPassed } from "../data/round-numbers.js";
import { sum, type Vector } from "../linalg/vector.js";
import { TUNING } from "../model/tuning.js";
import { stakesOf, type Repricing } from "./elasticity.js";
import type { Estimand } from "./estimand.js";

/** What is at stake where new prices pass a round number that the history always stayed under. */
export interface RoundNumbers {
  /** The lowest of them, and the share of the offers that pass one. */
  first: number;
  share: number;
  allowance: number;
}

interface Prices extends Record<"logged" | "today" | "target" | "counts", Vector> {
  /** What the prices are multiplied by to give the user's. */
  unit: number;
  /** A price up to this many times a round number shows the drop there, however small the change that is asked about. */
  near?: number;
}

/**
 * Demand can drop where a price's first digit changes. The history shows such a drop only if it has prices from that
 * round number up to about the new ones. `stakes` gives what each row brings in at its new price.
 */
export function untriedRoundNumbers(
  { logged, today, target, counts, unit, near = 1 }: Prices,
  stakes: () => Vector,
): RoundNumbers | undefined {
  const passing = new Map<number, number[]>();
  for (let row = 0; row < today.length; row++) {
    const round = target[row] > today[row] && roundNumberPassed(today[row] * unit, target[row] * unit);
    if (round && !passing.get(round)?.push(row)) passing.set(round, [row]);
  }
  const offersIn = (rows: number[]): number => rows.reduce((total, row) => total + counts[row], 0);
  const untried = [...passing].filter(([round, rows]) => {
    if (offersIn(rows) < TUNING.roundOffers) return false;
    const reach = rows.reduce((most, row) => Math.max(most, target[row] ** 2 / today[row]), (near * round) / unit);
    return !logged.some((price) => price * unit * (1 + 1e-9) >= round && price <= reach);
  });
  if (untried.length === 0) return undefined;
  const [worth, rows] = [stakes(), untried.flatMap(([, own]) => own)];
  return {
    first: Math.min(...untried.map(([round]) => round)),
    share: offersIn(rows) / sum(counts),
    allowance: TUNING.roundDrop * rows.reduce((total, row) => total + Math.max(0, worth[row]), 0),
  };
}

export function roundNumbersIn(repricing: Repricing, estimand: Estimand): RoundNumbers | undefined {
  const { past, target } = repricing;
  const prices = { ...past, logged: past.price, today: pricesToday(past), target: target.price };
  return untriedRoundNumbers(prices, () => stakesOf(repricing, estimand).stakes);
}
