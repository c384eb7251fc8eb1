import { cholesky, multiply, solve } from "../numeric/symmetric.js";
import { dot, norm, scaled, type Vector } from "../numeric/vector.js";
import type { Problem } from "./problem.js";

/**
 * The weights that minimise imbalance² + penalty · variance at the reference, without the box. They are a ridge
 * regression, which costs nothing per row, and every method's optimum lies near this path.
 */
export interface Ridge {
  /** The θ that makes these weights overestimate most, of length 1 or 0. */
  direction: Vector;
  /** Their worst bias. */
  imbalance: number;
  variance: number;
  /** θᵀ·information·θ for the direction: how plainly the history would show it. */
  visibility: number;
}

export function ridgeAt({ information, target, region: { radius } }: Problem, penalty: number): Ridge {
  const still = { direction: new Float64Array(target.length), imbalance: 0, variance: 0, visibility: 0 };
  if (radius === 0) return still;
  const coefficients = solve(
    cholesky(information, () => penalty / radius ** 2),
    target,
  );
  const length = norm(coefficients);
  if (length === 0) return still;
  const variance = Math.max(0, dot(coefficients, multiply(information, coefficients)));
  return {
    direction: scaled(coefficients, -1 / length),
    imbalance: (penalty * length) / radius,
    variance,
    visibility: (variance * radius ** 2) / length ** 2,
  };
}
