import { sharedOut, totalOf, type Allowances } from "../inference/allowances.js";
import { studentQuantile } from "../linalg/probability.js";
import { dot } from "../linalg/vector.js";
import { inner, type Unknowns } from "./equations.js";
import { variancesOf, type Excess } from "./error.js";
import type { PanelFit } from "./fitted.js";
import { reachOf, type Strength } from "./instrument.js";
import type { Figure } from "./response.js";

export interface Bounded {
  estimate: number;
  lowerBound: number;
  upperBound: number;
  allowances: Allowances;
}

/** What the checks found, which every bound must allow for. */
export interface Doubts {
  /** How far sales moved before the price did, as an elasticity. */
  lead: number;
  instrument?: Strength;
}

export interface Bounding extends Doubts {
  /** The normal quantile of the confidence. */
  z: number;
  excess: Excess;
  /** Leaves the variance undivided, which saves a pass over the groups. */
  isRough?: boolean;
}

/** Past this, a bound says nothing, and the range of elasticity takes over. */
const MOST_ERRORS = 30;

export function linearFigure({ coefficients }: PanelFit, gradient: Unknowns): Figure {
  return { value: inner(gradient, coefficients), gradient, rowVariance: 0, unevenVariance: 0, atStake: Infinity };
}

export function bounded(
  { regression }: PanelFit,
  figure: Figure,
  { z, excess, lead, instrument, isRough }: Bounding,
): Bounded {
  const { value, gradient, rowVariance, unevenVariance, atStake } = figure;
  const root = isRough && regression.root(gradient);
  const fitted = root ? { noise: dot(root, root) } : variancesOf(regression, gradient);
  const squares: Allowances = { ...fitted, noise: excess.ratio * fitted.noise + rowVariance };
  squares.substitution = (squares.substitution ?? 0) + unevenVariance;
  const [error, errors] = [Math.sqrt(totalOf(squares)), studentQuantile(z, excess.freedom)];
  const reach = (instrument ? reachOf(instrument, errors) : [errors, errors]).map((own) => Math.min(own, MOST_ERRORS));
  const [below, above] = gradient.dense[0] < 0 ? reach.reverse() : reach;
  const moved = Math.abs(lead * gradient.dense[0]);
  const weakness = Math.max(0, below - errors) * error;
  const allowances = {
    ...sharedOut(squares, below * error - weakness),
    "weak-instrument": weakness,
    "moved-before": moved,
  };
  // Sales are exponential in the coefficients, so they can rise by more than a straight line says.
  const rise = above * error + moved;
  return {
    estimate: value,
    lowerBound: value - totalOf(allowances),
    upperBound: value + (atStake > rise && atStake < Infinity ? atStake * Math.expm1(rise / atStake) : rise),
    allowances,
  };
}

/** The same within limits that are known. With `alone`, the limits are all that is known. */
export function limited(answer: Bounded, [least, most]: [number, number], alone: boolean): Bounded {
  if (!alone && (answer.upperBound < least || answer.lowerBound > most)) return answer;
  const lowerBound = alone ? least : Math.max(least, answer.lowerBound);
  const upperBound = alone ? most : Math.min(most, answer.upperBound);
  const estimate = Math.min(upperBound, Math.max(lowerBound, answer.estimate));
  const width = estimate - lowerBound;
  return {
    estimate,
    lowerBound,
    upperBound,
    allowances: lowerBound === least ? { "elasticity-range": width } : sharedOut(answer.allowances, width),
  };
}
