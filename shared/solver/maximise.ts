import { addScaled, dot } from "../numeric/vector.js";
import type { Pause } from "../progress.js";
import { searchLine, type Landscape, type Visit } from "./line-search.js";
import { newtonStep, type Balls } from "./newton-step.js";
import { thetaPart, type Local, type Point } from "./point.js";
import { pullBack, rankOf, shiftsOf } from "./region.js";

/** A round that takes this many steps is cut off, and the next is made easier. */
export const HARD_STEPS = 25;
export const EASY_STEPS = 6;

export interface Goal {
  /** The shortfall at which to stop. */
  shortfall: number;
  /** The size of the objective's terms, which sets its rounding error. */
  scale: number;
}

export interface Summit<L extends Local> extends Visit<L> {
  steps: number;
  status: "reached" | "stalled" | "step-limit";
}

/**
 * Newton's method for the adversary, with each θ in the unit ball. The weights have been eliminated row by row, so a
 * step costs a product Fᵀ·diag·F and a Cholesky factorisation of the size of x.
 */
export async function maximise<L extends Local>(
  land: Landscape<L>,
  start: Point,
  goal: Goal,
  pause: Pause,
): Promise<Summit<L>> {
  const { region } = land;
  let here: Visit<L> = { point: start, local: land.at(start) };
  let balls: Balls | undefined;
  for (let steps = 0; ; steps++) {
    const { point, local } = here;
    const gradient = local.slopes.slice();
    pullBack(region, local.shiftSlopes).forEach((part, index) =>
      addScaled(thetaPart(region, gradient, index), 1, part),
    );
    const shortfall = local.shortfall(gradient);
    if (shortfall <= goal.shortfall) return { ...here, steps, status: "reached" };
    if (steps === HARD_STEPS) return { ...here, steps, status: "step-limit" };

    balls ??= {
      count: land.balls,
      rank: rankOf(region),
      multipliers: Array.from({ length: land.balls }, (_, index) => {
        const theta = thetaPart(region, point.x, index);
        return dot(theta, theta) > 0.999 ? Math.max(0, dot(theta, thetaPart(region, gradient, index))) : 0;
      }),
    };
    const x = newtonStep(point.x, gradient, await local.curvature(shortfall), balls);
    const slope = x ? dot(gradient, x) : 0;
    if (!x || !(slope > -1e-14 * goal.scale)) return { ...here, steps, status: "stalled" };

    const thetas = point.shifts.map((_, index) => thetaPart(region, x, index));
    const direction = { x, shifts: shiftsOf(region, thetas) };
    const next = await searchLine(
      land,
      here,
      direction,
      Math.max(slope, 1e-14 * goal.scale),
      1e-13 * goal.scale,
      pause,
    );
    if (!next) return { ...here, steps, status: "stalled" };
    here = next;
    await pause();
  }
}
