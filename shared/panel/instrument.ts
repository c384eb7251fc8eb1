import { chiSquareProbability } from "../linalg/probability.js";
import { dot, mix, type Vector } from "../linalg/vector.js";
import { Regression, type Equations, type Term } from "./equations.js";
import { FREE } from "./price-terms.js";

export interface FirstStage {
  /** What the features and the instruments leave of log price. With it held still, only they move the price. */
  control: Term;
  whitened: Vector;
  count: number;
}

/** The first stage must pass the usual test, or one at the bounds' own confidence if that is higher. */
const SHOWN = 0.95;

export function controlFor(equations: Equations, instruments: Term[], held: Term[]): FirstStage {
  const { logPrice } = equations.effects;
  const regression = new Regression(equations, { terms: [...instruments, ...held], groupDeviation: 0 });
  const column = mix(1, logPrice, -1, regression.fitted(regression.fit(logPrice)));
  const control = { column, mean: 0, deviation: 1e3 * FREE, doubt: "noise" } as const;
  return { control, whitened: equations.noise.whiten(column), count: instruments.length };
}

/** The joint noise of the estimate's numerator and its denominator, which is 1. */
export interface Strength {
  /** The first stage's F. */
  strength: number;
  /** Whether chance could explain all that it did to the price. */
  isIdle: boolean;
  correlation: number;
}

export function strengthOf(
  { whitened, count }: FirstStage,
  weights: Vector,
  residuals: Vector,
  { excess, confidence }: { excess: number; confidence: number },
): Strength {
  const square = dot(whitened, whitened) / whitened.length;
  const strength = 1 / (count * excess * square * dot(weights, weights));
  return {
    strength: count > 0 && strength >= 0 ? Math.min(strength, 1e9) : 0,
    isIdle: !(count > 0 && chiSquareProbability(count * strength, count) >= Math.max(SHOWN, confidence)),
    correlation: dot(whitened, residuals) / whitened.length / Math.sqrt(square) || 0,
  };
}

/**
 * How many standard errors the elasticity may lie below its estimate, and above. It inverts Anderson and Rubin's test:
 * a miss of d is ruled out once d² > z²(1 + 2dρ/√F + d²/F). Several instruments count by their mean strength.
 */
export function reachOf({ strength, correlation }: Strength, z: number): [below: number, above: number] {
  const [a, b] = [1 - z ** 2 / strength, (z ** 2 * correlation) / Math.sqrt(strength)];
  if (!(a > 0)) return [Infinity, Infinity];
  const root = Math.sqrt(b ** 2 + a * z ** 2);
  return [(root + b) / a, (root - b) / a];
}
