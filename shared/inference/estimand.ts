import { isMoney, type Measure, type Outcome } from "../data/columns.js";
import { keepingPrices, type Dataset, type Target } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import { concat, dot, mix, sum, type Vector } from "../linalg/vector.js";
import { FAMILIES } from "../model/families.js";
import type { JointSummary } from "../model/model.js";

/**
 * The quantity to estimate, tᵀr, with t split between the history's rows and the target's. Where today's prices are
 * not the logged ones, the history's customers at today's prices follow the target's own rows.
 */
export interface Estimand {
  onHistory: Vector;
  onTarget: Vector;
}

/** What one unit of each row's revenue adds to the measure's mean. */
export function meanOf({ price, cost, counts }: Offers, measure: Measure): Vector {
  const [offers, money, out] = [sum(counts), isMoney(measure), new Float64Array(price.length)];
  for (let i = 0; i < out.length; i++) {
    if (money) out[i] = (counts[i] * (cost && cost[i] !== 0 ? 1 - cost[i] / price[i] : 1)) / offers;
    else out[i] = counts[i] / (price[i] * offers);
  }
  return out;
}

function estimandOf(past: Dataset, onToday: Vector, onTarget: Vector): Estimand {
  return past.today
    ? { onHistory: new Float64Array(onToday.length), onTarget: concat(onTarget, onToday) }
    : { onHistory: onToday, onTarget };
}

/** An estimand's part on the history's customers at today's prices. */
export function onTodayOf(past: Dataset, { onHistory, onTarget }: Estimand): Vector {
  return past.today ? onTarget.subarray(-onHistory.length) : onHistory;
}

export function levelOf(past: Dataset, target: Target): Estimand {
  return estimandOf(past, new Float64Array(past.price.length), meanOf(target, past.measure));
}

/** Today's offers at a policy's costs. A free offer keeps its own, since its revenue says nothing about its sales. */
function atCostsOf(past: Dataset, { sameCustomers, cost }: Target): Offers {
  const today = keepingPrices(past);
  return sameCustomers && cost ? { ...today, cost: cost.map((value, i) => (today.price[i] > 0 ? value : 0)) } : today;
}

/**
 * What the prices do: the change from today's prices, with the policy's costs on both sides. A customer whose price is
 * unchanged drops out exactly.
 */
export function upliftOf(past: Dataset, target: Target): Estimand {
  const today = atCostsOf(past, target);
  const [onToday, onTarget] = [meanOf(today, past.measure), meanOf(target, past.measure)];
  for (let i = 0; i < onToday.length; i++) {
    if (target.sameCustomers && target.price[i] === today.price[i]) onToday[i] = onTarget[i] = 0;
    else onToday[i] = -onToday[i];
  }
  return estimandOf(past, onToday, onTarget);
}

/** What the policy's costs do at today's prices. With the uplift, it makes up the whole change. */
export function costEffectOf(past: Dataset, target: Target): Estimand {
  const [own, logged] = [atCostsOf(past, target), keepingPrices(past)].map((offers) => meanOf(offers, past.measure));
  return estimandOf(past, mix(1, own, -1, logged), new Float64Array(target.price.length));
}

export function valueOf({ onHistory, onTarget }: Estimand, history: Vector, target: Vector): number {
  return dot(onHistory, history) + dot(onTarget, target);
}

/**
 * The least and the most that the estimand can be, with every revenue from 0 to its price, or up from 0 for quantities.
 */
export function rangeOf(estimand: Estimand, { history, target }: JointSummary, outcome: Outcome): [number, number] {
  const sides = [
    [estimand.onHistory, history.price],
    [estimand.onTarget, target.price],
  ].map(([shares, price]) => signedSums(shares, price));
  const [least, most] = [0, 1].map((side) => {
    const extreme = sides[0][side] + sides[1][side];
    return extreme && extreme * FAMILIES[outcome].most;
  });
  return [least, most];
}

/** Σ share · price over the shares below 0, and over those above. */
function signedSums(shares: Vector, price: Vector): Vector {
  const sums = new Float64Array(2);
  for (let i = 0; i < shares.length; i++) sums[shares[i] < 0 ? 0 : 1] += shares[i] * price[i];
  return sums;
}
