import type { Vector } from "../linalg/vector.js";
import { priceScale } from "../model/fitted-kernel.js";
import { PRICE, CONTROL, controlDeviation } from "../model/priors.js";
import type { Reference } from "../model/reference.js";
import type { Answer } from "./answer.js";
import type { IntervalKind, Side } from "./intervals/index.js";

/** The weights' trust in the data is tried in this many steps from none to all. */
const STEPS = 100;

/**
 * One bound on the uplift as a function of the confounded share, with no new fit. The share sizes only the control
 * function, which the history cannot tell from the price, so the minimax problem is solved again in that one direction.
 * Weights that put trust a in the data centre on a·(the data's slope) + (1 − a)·(the reference's), times the uplift g
 * per unit of slope. Their noise is a times the data's, and their biases are Γ·g·a·control and Γ·g·(1 − a)·price. The
 * result is shifted to agree with the solver at the share that was used.
 */
export function boundByShare(
  reference: Reference,
  { direction, gamma, interval }: { direction: Vector; gamma: number; interval: IntervalKind },
  answer: Answer,
  side: Side,
): (share: number) => number {
  const { prior, priceSlope, confoundedShare } = reference;
  const [centre, deviation] = [prior.means[PRICE], prior.deviations[PRICE]];
  const perSlope = direction[PRICE] / priceScale(reference);

  // The data's own slope and its sampling variance, with the prior and the control function divided out.
  const dataShare = Math.max(1e-9, 1 - (priceSlope.deviation / deviation) ** 2);
  const surprise = (priceSlope.mean - centre) / dataShare;
  const sampling = Math.max(0, deviation ** 2 * (1 / dataShare - 1) - prior.deviations[CONTROL] ** 2);
  const { width, noise } = answer[side];
  const controlBias = Math.abs(gamma * perSlope * prior.deviations[CONTROL]);
  const otherBias = interval === "normal" ? 0 : Math.sqrt(Math.max(0, (width - noise) ** 2 - controlBias ** 2));

  const rough = (share: number): number => {
    const control = controlDeviation(share, deviation);
    const kept = deviation ** 2 / (deviation ** 2 + control ** 2 + sampling);
    const price = priceScale(reference, kept);
    const widthAt = (trust: number): number => {
      const [byControl, byPrice] = [trust * control, (1 - trust) * price].map((size) =>
        Math.abs(gamma * perSlope * size),
      );
      if (interval === "bernstein") return trust * noise + Math.hypot(trust * otherBias, byControl, byPrice);
      return trust * Math.max(noise, width - controlBias) + Math.hypot(byControl, byPrice);
    };
    // A normal bound rests on the weights of least squared error, and Bernstein's on those that make it narrowest.
    const trusts = Array.from({ length: STEPS + 1 }, (_, step) => step / STEPS);
    const trust =
      interval === "normal"
        ? price ** 2 / (price ** 2 + control ** 2 + sampling / gamma ** 2)
        : trusts.reduce((best, other) => (widthAt(other) < widthAt(best) ? other : best));
    return perSlope * surprise * (trust + (1 - trust) * kept) + (side === "lower" ? -1 : 1) * widthAt(trust);
  };
  const offset = (side === "lower" ? answer.lowerBound : answer.upperBound) - rough(confoundedShare);
  return (share) => rough(share) + offset;
}
