// With a fitted reference, no figure claims what is impossible, or what the range of elasticity rules out.
import { outcomesOf } from "../data/dataset.js";
import { listsOnlySales } from "../data/refusals.js";
import { clamp } from "../linalg/vector.js";
import { rangeOf, sourceOf } from "../model/price-effect.js";
import { sharedOut, type Allowances } from "./allowances.js";
import type { Answer } from "./answer.js";
import { rangeUnder, type Repricing } from "./elasticity.js";
import type { Estimand } from "./estimand.js";
import { roundNumbersIn, type RoundNumbers } from "./round-numbers.js";

type Range = [number, number];

export interface Limits {
  /** Demand does not rise with price, so the estimate lies here. */
  estimate?: Range;
  /** Whether that is narrower still, by a range that the user stated. */
  isStated?: boolean;
  bounds: Range;
  /** With no lost offers in the history, the lower bound is at most what losing every sale would give. */
  unrefuted?: number;
  /** What a drop at a round number may cost. That is no elasticity, so the range does not limit it. */
  roundNumbers?: RoundNumbers;
}

/** An answer as it is reported. */
export interface Settled extends Answer {
  /** They add up to estimate − lowerBound. */
  allowances: Allowances;
  /** The weights' own estimate, before it was held within its limits. */
  unheld: number;
  /** Whether that estimate needed demand to rise with price. */
  neededRisingDemand: boolean;
  roundNumbers?: RoundNumbers;
}

/**
 * The default range is no statement of the user's, so its steep end gives way once the data have a say. A user's own Γ
 * `stretch`es the range as it does the kernel, and a user's own kernel has no range.
 */
function limitsOf(repricing: Repricing, estimand: Estimand, stretch: number): Limits {
  const { past, reference } = repricing;
  const { lowest, highest, stated } = rangeOf(reference);
  const steepest = stated || sourceOf(reference) === "assumption" ? lowest : -Infinity;
  const further = ((stretch - 1) * (highest - lowest)) / 2;
  const isLimited = Number.isFinite(stretch) && outcomesOf(past).sales > 0;
  return {
    estimate: rangeUnder(
      repricing,
      estimand,
      Number.isFinite(stretch) ? [steepest, highest].map((end) => Math.min(end, 0)) : [-Infinity, 0],
    ),
    roundNumbers: roundNumbersIn(repricing, estimand),
    isStated: stated && highest < 0,
    bounds: isLimited
      ? rangeUnder(repricing, estimand, [steepest - further, highest + further])
      : [-Infinity, Infinity],
    unrefuted: listsOnlySales(past) ? rangeUnder(repricing, estimand, [-Infinity, 0])[0] : undefined,
  };
}

/** A range that also allows for `errors` standard errors in a count of today's sales, or for `noise` if that is more. */
function widened({ past }: Repricing, [least, most]: Range, errors: number, noise = 0): Range {
  const share = errors / Math.sqrt(Math.max(1, outcomesOf(past).sales));
  const margin = (end: number): number => Math.max(noise, share && share * Math.abs(end));
  return [least - margin(least), most + margin(most)];
}

/** A stated range is meant to its very ends, so they allow for the doubt about today's level. */
export function upliftLimits(repricing: Repricing, estimand: Estimand, stretch: number, errors: number): Limits {
  const limits = limitsOf(repricing, estimand, stretch);
  return repricing.reference.rangeStated ? { ...limits, bounds: widened(repricing, limits.bounds, errors) } : limits;
}

/** A level carries that doubt whole, so it may stray that far with no fault in the slope. */
export function levelLimits(
  repricing: Repricing,
  estimand: Estimand,
  stretch: number,
  errors: number,
  noise: number,
): Limits {
  const { estimate, bounds, ...rest } = limitsOf(repricing, estimand, stretch);
  const isRising = repricing.reference.priceSlope.mean > 0;
  return { ...rest, estimate: isRising ? estimate : undefined, bounds: widened(repricing, bounds, errors, noise) };
}

/**
 * Holds an answer within its limits, and names what then lies between the estimate and the lower bound. When the
 * estimate is moved, the bound on the far side moves with it, so that no verdict rests on the part that was cut. Where
 * a limit stops a bound, each allowance shrinks in proportion. With no limits, the figures stay the method's own.
 */
export function settle(
  answer: Answer,
  limits: Limits | undefined,
  optimism = 0,
  name: "optimism" | "selection" = "optimism",
): Settled {
  const { range, lower } = answer;
  const held = limits?.estimate ? clamp(answer.estimate, ...limits.estimate) : answer.estimate;
  const estimate = limits ? clamp(held, ...range) : held;
  const moved = held - answer.estimate;
  const [least, most] = limits ? limits.bounds.map((end) => clamp(end, ...range)) : [-Infinity, Infinity];
  const within = (bound: number): number => (limits ? Math.min(estimate, Math.max(least, bound)) : bound);
  const uncharged = within(answer.lowerBound + Math.min(0, moved));
  const charged = within(uncharged - optimism);
  const dropped = limits?.roundNumbers
    ? Math.min(charged, Math.max(range[0], charged - limits.roundNumbers.allowance))
    : charged;
  const lowerBound = Math.min(dropped, limits?.unrefuted ?? Infinity);
  return {
    ...answer,
    estimate,
    lowerBound,
    upperBound: limits ? Math.max(estimate, Math.min(most, answer.upperBound + Math.max(0, moved))) : answer.upperBound,
    allowances: {
      ...sharedOut(lower.allowances, estimate - uncharged),
      [name]: uncharged - charged,
      "round-numbers": charged - dropped,
      "lost-offers": dropped - lowerBound,
    },
    unheld: answer.estimate,
    roundNumbers: limits?.roundNumbers,
    neededRisingDemand: moved !== 0 && !limits!.isStated,
  };
}
