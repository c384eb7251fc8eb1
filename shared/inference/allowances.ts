import { sum, type Vector } from "../linalg/vector.js";
import type { Doubt } from "../model/model.js";
import { PRICE, CONTROL } from "../model/priors.js";
import { dataShareOf, type Reference } from "../model/reference.js";
import { TUNING } from "../model/tuning.js";

/**
 * Everything that stands between an estimate and its lower bound. The names are public. A bias that is `systematic` is
 * the same in every draw of the data, so it adds to the width in full. The others add to the noise in quadrature.
 */
export const ALLOWANCES = {
  /** Chance in who bought. */
  noise: { systematic: false },
  /** A curve in the price or the features that the reference lacks. */
  "demand-curve": { systematic: false },
  /** Customers who respond to price differently from those who show its effect. */
  "customer-response": { systematic: false },
  /** A change of slope past the prices that were tried. */
  "untried-prices": { systematic: false },
  /** What all series did in common, where none is a control for another. */
  "no-control": { systematic: false },
  /** Sales that a price moves from one period to another. */
  "borrowed-sales": { systematic: false },
  /** Sales that move between products. */
  substitution: { systematic: false },
  /** A move in sales that came before the price changed. */
  "moved-before": { systematic: true },
  /** An instrument that moved prices little. */
  "weak-instrument": { systematic: true },
  /** The part of the effect of price that rests on the range of elasticity. */
  "elasticity-range": { systematic: true },
  /** Price differences that may follow the customer: a rule that is not fully learnt, or a missing feature. */
  confounding: { systematic: true },
  /** A rule that leaves no trace in so many rows. */
  "unseen-rule": { systematic: true },
  /** What a policy may owe to having been tuned on these rows. */
  optimism: { systematic: true },
  /** What a search's own rule may owe to chance in the rows that it was learnt on. */
  selection: { systematic: true },
  /** A drop in sales at a round number that the history always stayed under. */
  "round-numbers": { systematic: true },
  /** A history of sales alone cannot show how many a rise would lose. */
  "lost-offers": { systematic: true },
  /** The worst bias within the user's own kernel and Γ. */
  kernel: { systematic: true },
  /** The part of that kernel which its factor leaves out. */
  truncation: { systematic: true },
} satisfies Record<Doubt, unknown> & Record<string, { systematic: boolean }>;

export type AllowanceName = keyof typeof ALLOWANCES;
export type Allowances = Partial<Record<AllowanceName, number>>;

export function totalOf(allowances: Allowances): number {
  return sum(Float64Array.from(Object.values(allowances)));
}

/** The same names in the same proportions, adding up to `total`. */
export function sharedOut(allowances: Allowances, total: number): Allowances {
  const whole = totalOf(allowances);
  if (!(whole > 0)) return { noise: total };
  return Object.fromEntries(Object.entries(allowances).map(([name, amount]) => [name, (amount * total) / whole]));
}

/** The squared imbalance along the columns of each doubt. */
export function squaresByDoubt(imbalance: Vector, doubts: Doubt[] | undefined): Allowances {
  const squares: Allowances = {};
  imbalance.forEach((value, j) => {
    const name = doubts?.[j] ?? "kernel";
    squares[name] = (squares[name] ?? 0) + value ** 2;
  });
  return squares;
}

/**
 * The width, by name. With b the biases and e the noise, it is Γ‖b_systematic‖ + √((reach·Γ‖b_other‖)² + e²). Each root
 * is shared among its terms in proportion to their squares.
 */
export function combined(squares: Allowances, gamma: number, noise: number): Allowances {
  const [systematic, other]: Allowances[] = [{}, { noise: noise ** 2 }];
  for (const [name, square] of Object.entries(squares) as [AllowanceName, number][]) {
    if (ALLOWANCES[name].systematic) systematic[name] = gamma ** 2 * square;
    else other[name] = (TUNING.softReach * gamma) ** 2 * square;
  }
  const rooted = (terms: Allowances): Allowances => sharedOut(terms, Math.sqrt(totalOf(terms)));
  return { ...rooted(systematic), ...rooted(other) };
}

/**
 * The bias in the slope from a rule that so many `draws` of the price could not reveal. A rule is seen at a number of
 * standard errors, so this is in standard errors too. Only the data's own noise counts, and not the prior's doubt.
 */
export function unseenSlope(reference: Reference, draws: number, declaredRandom: boolean): number {
  const [{ prior }, dataShare] = [reference, dataShareOf(reference)];
  const variance = (1 - dataShare) * prior.deviations[PRICE] ** 2;
  const error = Math.sqrt(Math.max(0, variance * dataShare - (dataShare * prior.deviations[CONTROL]) ** 2));
  if (declaredRandom && reference.confoundedShare === 0) return 0;
  const short = declaredRandom ? 0 : Math.min(1, (TUNING.shortHistory / draws) ** 2);
  return error * Math.max(TUNING.unseenRule * short, TUNING.faintRule);
}
