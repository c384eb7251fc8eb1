import { isMoney } from "../../data/columns.js";
import type { Dataset, Target } from "../../data/dataset.js";
import { tabulate, weightedMean, type Vector } from "../../linalg/vector.js";
import { FAMILIES } from "../../model/families.js";

/** A history's customers with what each is supposed to buy, at today's price and at a policy's. */
export interface Market {
  past: Dataset;
  target: Target;
  today: Vector;
  under: Vector;
  /** What was expected of each at the logged price. */
  logged: Vector;
}

/** Demand changes by the same share for everyone, up to a certain sale. */
export function marketAt({ past, target, today, logged }: Omit<Market, "under">, elasticity: number): Market {
  const { most } = FAMILIES[past.outcome];
  const ratio = (row: number): number =>
    past.price[row] > 0 ? Math.max(target.price[row] / past.price[row], 1e-3) : 1;
  return {
    past,
    target,
    today,
    logged,
    under: today.map((demand, row) => Math.min(most, demand * ratio(row) ** elasticity)),
  };
}

/** A row's price and demand once the policy's change is made so many times. */
function stepped(
  { past, target, today, under }: Market,
  row: number,
  steps: number,
): { price: number; demand: number } {
  if (steps === 0) return { price: past.price[row], demand: today[row] };
  const further = (from: number, to: number): number =>
    steps === 1 || from === 0 ? to : to * (to / from) ** (steps - 1);
  const demand = Math.min(FAMILIES[past.outcome].most, further(today[row], under[row]));
  return { price: further(past.price[row], target.price[row]), demand };
}

function earned(market: Market, row: number, steps: number, inMoney = isMoney(market.past.measure)): number {
  const { price, demand } = stepped(market, row, steps);
  return demand * (inMoney ? price - (market.target.cost?.[row] ?? 0) : 1);
}

/** What so many steps of the policy change per offer, in the dataset's units: in money, or else in sales. */
export function changeIn(market: Market, steps = 1, inMoney?: boolean): number {
  const { counts } = market.past;
  const change = (row: number): number => earned(market, row, steps, inMoney) - earned(market, row, 0, inMoney);
  return weightedMean(tabulate(counts.length, change), counts);
}

/** The change in all sales over the change in price, both in logarithms. */
export function elasticityOf({ past, target, today, under }: Market): number {
  let [covariance, variance] = [0, 0];
  today.forEach((demand, row) => {
    const step = past.price[row] > 0 ? Math.log(Math.max(target.price[row] / past.price[row], 1e-3)) : 0;
    covariance += past.counts[row] * step * (under[row] - demand);
    variance += past.counts[row] * step ** 2 * demand;
  });
  return covariance / variance;
}

/**
 * The variance of what one offer earns after so many steps of the policy, about what its features lead one to expect. A
 * quantity's is the history's own, in proportion to its mean.
 */
export function varianceIn(market: Market, steps: number): number {
  const { past, target, today, logged } = market;
  const { variance, dispersed } = FAMILIES[past.outcome];
  const term = (row: number): number => {
    const { price, demand } = stepped(market, row, steps);
    const worth = isMoney(past.measure) ? price - (target.cost?.[row] ?? 0) : 1;
    return worth ** 2 * (dispersed ? ((past.demand[row] - logged[row]) ** 2 * demand) / logged[row] : variance(demand));
  };
  return weightedMean(tabulate(today.length, term), past.counts);
}
