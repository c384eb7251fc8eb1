import { pricesToday } from "../data/dataset.js";
import { roundNumberPassed } from "../data/round-numbers.js";
import { sum } from "../linalg/vector.js";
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

/**
 * Demand can drop where a price's first digit changes. The history shows such a drop only if it has prices from that
 * round number up to about the new ones.
 */
export function roundNumbersIn(repricing: Repricing, estimand: Estimand): RoundNumbers | undefined {
  const { past, target } = repricing;
  const today = pricesToday(past);
  const passing = new Map<number, number[]>();
  for (let row = 0; row < today.length; row++) {
    const round =
      target.price[row] > today[row] && roundNumberPassed(today[row] * past.unit, target.price[row] * past.unit);
    if (round && !passing.get(round)?.push(row)) passing.set(round, [row]);
  }
  const offersIn = (rows: number[]): number => rows.reduce((total, row) => total + past.counts[row], 0);
  const untried = [...passing].filter(([round, rows]) => {
    if (offersIn(rows) < TUNING.roundOffers) return false;
    const reach = rows.reduce((most, row) => Math.max(most, target.price[row] ** 2 / today[row]), 0);
    return !past.price.some((price) => price * past.unit * (1 + 1e-9) >= round && price <= reach);
  });
  if (untried.length === 0) return undefined;
  const [{ stakes }, rows] = [stakesOf(repricing, estimand), untried.flatMap(([, own]) => own)];
  return {
    first: Math.min(...untried.map(([round]) => round)),
    share: offersIn(rows) / sum(past.counts),
    allowance: TUNING.roundDrop * rows.reduce((total, row) => total + Math.max(0, stakes[row]), 0),
  };
}
