import { clamp, dot, mix, norm } from "../numeric/vector.js";
import type { Pause } from "../progress.js";
import { thetaPart, type Local, type Point } from "./point.js";
import type { Region } from "./region.js";

const MAX_TRIALS = 40;

export interface Visit<L extends Local> {
  point: Point;
  local: L;
}

export interface Landscape<L extends Local> {
  region: Region;
  /** How many θ, from the first, are confined to the unit ball. */
  balls: number;
  at(point: Point): L;
}

/** Moves along the direction, drawing each θ back onto its ball. Also returns the objective's slope along that path. */
function visit<L extends Local>(
  land: Landscape<L>,
  from: Point,
  direction: Point,
  step: number,
): Visit<L> & { slope: number } {
  const x = mix(1, from.x, step, direction.x);
  const heading = direction.x.slice();
  const turns = from.shifts.map((_, index) => {
    const theta = thetaPart(land.region, x, index);
    const length = norm(theta);
    if (index >= land.balls || length <= 1) return { shrink: 1, outward: 0 };
    const along = thetaPart(land.region, heading, index);
    const outward = dot(theta, along) / length;
    for (let j = 0; j < theta.length; j++) {
      theta[j] /= length;
      along[j] = (along[j] - outward * theta[j]) / length;
    }
    return { shrink: 1 / length, outward };
  });
  const shifts = turns.map(({ shrink }, index) =>
    mix(shrink, from.shifts[index], shrink * step, direction.shifts[index]),
  );
  const local = land.at({ x, shifts });
  const slope = turns.reduce(
    (total, { shrink, outward }, index) => {
      const slopes = local.shiftSlopes[index];
      return (
        total + shrink * (dot(slopes, direction.shifts[index]) - (outward && outward * dot(slopes, shifts[index])))
      );
    },
    dot(local.slopes, heading),
  );
  return { point: { x, shifts }, local, slope };
}

/**
 * Finds a higher point along the direction, or undefined if rounding hides any gain. A shortened step must flatten
 * the slope: that carries it over the kink that stopped it, so that the next Newton step sees the new curvature.
 */
export async function searchLine<L extends Local>(
  land: Landscape<L>,
  from: Visit<L>,
  direction: Point,
  slope: number,
  rounding: number,
  pause: Pause,
): Promise<Visit<L> | undefined> {
  const longest = Math.min(1, from.local.longestStep?.(direction.x) ?? 1);
  let low = { step: 0, slope };
  let high = { step: longest, slope: -Infinity };
  let best: Visit<L> | undefined;
  for (let trial = 0, step = longest; trial < MAX_TRIALS; trial++) {
    const here = visit(land, from.point, direction, step);
    const gained = here.local.value >= from.local.value + 1e-4 * step * slope - rounding;
    if (gained && (trial === 0 ? here.slope > -0.9 * slope : Math.abs(here.slope) < 0.6 * slope)) return here;
    if (gained && (!best || here.local.value > best.local.value)) best = here;
    if (gained && here.slope > 0) low = { step, slope: here.slope };
    else high = { step, slope: here.slope };
    // The secant suits a smooth slope and bisection a kinked one, so they take turns.
    const secant = high.slope < 0 && trial % 2 === 0 ? low.slope / (low.slope - high.slope) : 0.5;
    step = low.step + clamp(secant, 0.05, 0.9) * (high.step - low.step);
    await pause();
  }
  return best;
}
