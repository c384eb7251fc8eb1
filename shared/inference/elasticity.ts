// What an elasticity means for a policy's uplift, and back.
import { keepingPrices, outcomesOf, pricesToday, type Dataset, type Target } from "../data/dataset.js";
import { dot, mix, product, sum, type Vector } from "../linalg/vector.js";
import { logPrices } from "../model/price-setting.js";
import type { Reference } from "../model/reference.js";
import { meanOf, onTodayOf, type Estimand } from "./estimand.js";

/** A policy for the history's own customers, set beside today. */
export interface Repricing {
  past: Dataset;
  target: Target;
  reference: Reference;
  /** The change in each row's log price. */
  change: Vector;
  /** What the reference expects of each row at today's price. */
  demand: Vector;
  /** For the rows that are cut, kept and raised: what makes the reference's total that which was observed. */
  calibration: number[];
}

/** The change in each row's log price, from today's. */
export function changeOf(past: Dataset, { price }: Target, { history, setting: { knee } }: Reference): Vector {
  return mix(1, logPrices(price, knee), -1, past.today ? logPrices(past.today, knee) : history.logPrice);
}

/** What the reference expects of each row at today's price. */
export function demandToday({ today }: Dataset, { history, family, priceSlope, setting }: Reference): Vector {
  if (!today) return history.demand;
  const moves = mix(1, logPrices(today, setting.knee), -1, history.logPrice);
  return moves.map((move, i) =>
    family.within(family.shifted(history.demand[i], Math.exp(priceSlope.mean * move)), 1e-9),
  );
}

/** Where today's prices were not logged, their estimated `level` stands in for what was observed. */
export function repricingOf(past: Dataset, target: Target, reference: Reference, level?: number): Repricing {
  const [change, demand, today] = [changeOf(past, target, reference), demandToday(past, reference), pricesToday(past)];
  const shares = meanOf(keepingPrices(past), past.measure);
  const repricing = { past, target, reference, change, demand };
  if (past.today) {
    const ratio = level! / dot(shares, product(today, demand));
    return { ...repricing, calibration: Array<number>(3).fill(ratio > 0 ? ratio : 1) };
  }
  const [observed, expected] = [new Float64Array(3), new Float64Array(3)];
  for (let i = 0; i < shares.length; i++) {
    observed[Math.sign(change[i]) + 1] += Math.abs(shares[i]) * today[i] * past.demand[i];
    expected[Math.sign(change[i]) + 1] += Math.abs(shares[i]) * today[i] * demand[i];
  }
  // One sale more, at the overall ratio, keeps a few rows that sold nothing from counting for nothing.
  const [overall, one] = [sum(observed) / sum(expected) || 1, sum(expected) / Math.max(1, outcomesOf(past).sales)];
  const calibration = Array.from(observed, (own, side) => (own + overall * one) / (expected[side] + one) || overall);
  return { ...repricing, calibration };
}

/** The estimand is this constant plus Σ stake_i × (row i's new sales ÷ today's). */
export function stakesOf(
  { past, target, demand, change, calibration }: Repricing,
  estimand: Estimand,
): { fixed: number; stakes: Vector } {
  const [onToday, today, stakes] = [onTodayOf(past, estimand), pricesToday(past), new Float64Array(demand.length)];
  let fixed = 0;
  for (let i = 0; i < stakes.length; i++) {
    const sales = calibration[Math.sign(change[i]) + 1] * demand[i];
    fixed += onToday[i] * today[i] * sales;
    stakes[i] = estimand.onTarget[i] * target.price[i] * sales;
  }
  return { fixed, stakes };
}

/**
 * The least and the most that an estimand can be if every customer's elasticity lies in a range. Demand may follow a
 * constant elasticity, or fall along the reference's own curve from that elasticity at the logged prices.
 */
export function rangeUnder(repricing: Repricing, estimand: Estimand, elasticities: number[]): [number, number] {
  const { change, demand, reference } = repricing;
  const { family, elasticityPerSlope } = reference;
  const { fixed, stakes } = stakesOf(repricing, estimand);
  const curves = [
    ...elasticities.map((rate) => ({ rate, isOwn: false, factor: 1 })),
    ...elasticities.filter((end) => end < 0).map((end) => ({ rate: end / elasticityPerSlope, isOwn: true, factor: 1 })),
  ];
  const range: [number, number] = [fixed, fixed];
  for (let i = 0, known = NaN; i < stakes.length; i++) {
    if (stakes[i] === 0) continue;
    // Most policies make one change for long runs of rows.
    if (!(Math.abs(change[i] - known) < 1e-9)) {
      known = change[i];
      for (const curve of curves) curve.factor = Math.exp(curve.rate * known || 0);
    }
    const today = demand[i];
    let [least, most] = [Infinity, -Infinity];
    for (const { isOwn, factor } of curves) {
      const sales = isOwn ? family.shifted(today, factor) : Math.min(family.most, today * factor);
      least = Math.min(least, (stakes[i] * sales) / today);
      most = Math.max(most, (stakes[i] * sales) / today);
    }
    range[0] += least;
    range[1] += most;
  }
  return range;
}

/** What a policy means for sales, if it moves all the prices that it moves the same way. */
export interface SalesOutlook {
  /** The change in sales, among those repriced, at which the policy only breaks even. */
  breakEven: number;
  /** The one elasticity that would give its estimated uplift. */
  elasticity?: number;
}

export function salesOutlookOf(repricing: Repricing, uplift: Estimand, estimate: number): SalesOutlook | undefined {
  const { change } = repricing;
  const { fixed, stakes } = stakesOf(repricing, uplift);
  if (change.some((value) => value > 0) && change.some((value) => value < 0)) return undefined;
  const at = (elasticity: number): [value: number, slope: number] => {
    let [value, slope] = [0, 0];
    for (let i = 0; i < stakes.length; i++) {
      const term = stakes[i] * Math.exp(elasticity * change[i]);
      value += term;
      slope += term * change[i];
    }
    return [value, slope];
  };
  let [value, slope] = at(0);
  if (!(value > 0 && fixed < 0)) return undefined;
  const breakEven = -fixed / value - 1;
  // Newton's method on the logarithm, which is a straight line for a flat change.
  for (let [elasticity, steps] = [0, 0]; steps < 20 && Number.isFinite(elasticity); steps++) {
    const step = (Math.log((estimate - fixed) / value) * value) / slope;
    if (Math.abs(step) < 1e-4) return { breakEven, elasticity: Math.round(1e4 * (elasticity + step)) / 1e4 + 0 };
    [value, slope] = at((elasticity += step));
  }
  return { breakEven };
}
