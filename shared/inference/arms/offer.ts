import { roundNumberPassed } from "../../data/round-numbers.js";
import { studentQuantile } from "../../linalg/probability.js";
import { dot, filled, mix, scaled, type Vector } from "../../linalg/vector.js";
import type { Allowances } from "../allowances.js";
import { errorOf } from "./error.js";
import type { ArmMeans } from "./means.js";

/** One price for everyone, as a mixture of the arms on each side of it. */
export interface Offer {
  mixture: Vector;
  /** What one unit sold adds to the measure. */
  worth: number;
  /** How far true sales may lie below the mixture's, and above. */
  below: Allowances;
  above: number;
}

export interface Bounded {
  estimate: number;
  lowerBound: number;
  upperBound: number;
  allowances: Allowances;
  /** The standard error. */
  error: number;
  /** Of the arms' means. */
  coefficients: Vector;
}

export function offerOfArm({ layout: { arms } }: ArmMeans, arm: number): Offer {
  return {
    mixture: filled(arms.list.length, 0).fill(1, arm, arm + 1),
    worth: arms.list[arm].worth,
    below: {},
    above: 0,
  };
}

/**
 * An offer some share of the way from one arm's price to the next, which is λ of the way in log price. Demand falls, so
 * its sales lie between theirs. A smooth curve strays from the chord by under λ(1 − λ) of the fall, and may sag as much
 * again as one of constant elasticity does. At a round number, or past a free offer, all of the fall may come at once.
 */
export function offerBetween(fitted: ArmMeans, arm: number, share: number): Offer {
  const [low, high] = [arm, arm + 1].map((each) => offerOfArm(fitted, each));
  const [from, to] = [arm, arm + 1].map((each) => fitted.layout.arms.list[each]);
  const price = from.meanPrice + share * (to.meanPrice - from.meanPrice);
  const along = Math.log(price / from.meanPrice) / Math.log(to.meanPrice / from.meanPrice) || share;
  const [step, mixture] = [mix(1, low.mixture, -1, high.mixture), mix(1 - along, low.mixture, along, high.mixture)];
  const fall = Math.hypot(dot(step, fitted.means), Math.sqrt(errorOf(fitted, step).variance));
  const [most, least] = [arm, arm + 1].map((each) => Math.max(0, fitted.means[each]));
  const sag = Math.max(0, dot(mixture, fitted.means) - most ** (1 - along) * least ** along);
  const [bend, all] = [along * (1 - along) * fall, (1 - along) * fall];
  const smooth = Math.min(all, bend + sag);
  const isSudden = from.price === 0 || roundNumberPassed(from.price ?? NaN, price) !== undefined;
  return {
    mixture,
    worth: (1 - share) * low.worth + share * high.worth,
    below: { "demand-curve": smooth, "round-numbers": isSudden ? all - smooth : 0 },
    above: bend,
  };
}

/** What an offer earns or, given today's, how much more. Each bound lies so many normal `errors` away, and any bias further. */
export function bounded(fitted: ArmMeans, offer: Offer, today: Offer | undefined, errors: number): Bounded {
  const coefficients = today
    ? mix(offer.worth, offer.mixture, -today.worth, today.mixture)
    : scaled(offer.mixture, offer.worth);
  const estimate = dot(coefficients, fitted.means);
  if (coefficients.every((value) => Math.abs(value) < 1e-12))
    return { estimate: 0, lowerBound: 0, upperBound: 0, allowances: {}, error: 0, coefficients };
  const { variance, freedom } = errorOf(fitted, coefficients);
  const noise = studentQuantile(errors, freedom) * Math.sqrt(variance);
  const [own, todays] = [Math.abs(offer.worth), Math.abs(today?.worth ?? 0)];
  const [bend, round] = [own * (offer.below["demand-curve"] ?? 0), own * (offer.below["round-numbers"] ?? 0)];
  const allowances = { noise, "demand-curve": bend + todays * (today?.above ?? 0), "round-numbers": round };
  const todayBelow = Object.values(today?.below ?? {}).reduce((a, b) => a + b, 0);
  return {
    estimate,
    lowerBound: estimate - noise - allowances["demand-curve"] - round,
    upperBound: estimate + noise + own * offer.above + todays * todayBelow,
    allowances,
    error: Math.sqrt(variance),
    coefficients,
  };
}
