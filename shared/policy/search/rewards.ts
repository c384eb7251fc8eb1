import { isMoney } from "../../data/columns.js";
import type { Dataset } from "../../data/dataset.js";
import { concat, filled, sum, type Vector } from "../../linalg/vector.js";
import { FAMILIES } from "../../model/families.js";
import type { Response } from "./response.js";

/** What each part would gain at each multiplier, part after part, as shares of today's totals. */
export interface Rewards {
  multipliers: number[];
  measure: Vector;
  sales: Vector;
  /** What `measure` is a share of, for each offer. */
  turnover: number;
}

const MOST_STEPS = 20;

/** Whole percentages, or coarser ones over a wide range, with both ends. The least change comes first, to win ties. */
export function multipliersBetween(lowest: number, highest: number): number[] {
  const step = Math.max(1, Math.ceil((100 * (highest - lowest)) / MOST_STEPS - 1e-9));
  const inner: number[] = [];
  for (let at = Math.ceil((100 * (lowest - 1)) / step); 100 + at * step < 100 * highest; at++)
    inner.push((100 + at * step) / 100);
  const all = new Set([lowest, highest, ...inner.filter((value) => value > lowest && value < highest)]);
  return [...all].sort((a, b) => Math.abs(a - 1) - Math.abs(b - 1) || a - b);
}

/** Some rows of the history, the offers that each stands for, and the part that it belongs to. */
export interface Members {
  rows: ArrayLike<number>;
  counts: Vector;
  partOf(at: number): number;
  parts: number;
}

/**
 * `past` and `eta` are at today's prices. `ratioOf` gives the multiplier that a row really gets, once the guardrails
 * have had their say.
 */
export function rewardsOf(
  { price, cost, measure, outcome }: Dataset,
  { eta, slope }: Response,
  multipliers: number[],
  ratioOf: (row: number, multiplier: number) => number,
  { rows, counts, partOf, parts }: Members,
): Rewards {
  const { mean } = FAMILIES[outcome];
  const width = multipliers.length;
  const [gains, sales] = [filled(parts * width, 0), filled(parts * width, 0)];
  let [turnover, sold] = [0, 0];
  for (let member = 0; member < rows.length; member++) {
    const [row, from] = [rows[member], partOf(member) * width];
    const worth = (ratio: number): number => (isMoney(measure) ? price[row] * ratio - (cost?.[row] ?? 0) : 1);
    const today = counts[member] * mean(eta[row]);
    turnover += today * Math.abs(worth(1));
    sold += today;
    for (let at = 0; at < width; at++) {
      const ratio = ratioOf(row, multipliers[at]);
      const demand = counts[member] * mean(eta[row] + slope[row] * Math.log(ratio));
      gains[from + at] += demand * worth(ratio) - today * worth(1);
      sales[from + at] += demand - today;
    }
  }
  return {
    multipliers,
    measure: gains.map((gain) => gain / turnover || 0),
    sales: sales.map((gain) => gain / sold || 0),
    turnover: turnover / sum(counts),
  };
}

/** The total of some rows' rewards at each multiplier. */
export function totalsOf(rewards: Vector, width: number, rows: number[]): Vector {
  const totals = filled(width, 0);
  for (const row of rows) for (let at = 0; at < width; at++) totals[at] += rewards[row * width + at];
  return totals;
}

/** The rewards of groups of parts. */
export function merged(rewards: Rewards, groups: number[][]): Rewards {
  const [measure, sales] = [rewards.measure, rewards.sales].map((each) =>
    concat(...groups.map((rows) => totalsOf(each, rewards.multipliers.length, rows))),
  );
  return { ...rewards, measure, sales };
}

export interface Choice {
  multipliers: number[];
  gain: number;
  salesChange: number;
}

/** The value of a sale is looked for up to this many times the measure, in so many halvings. */
const [DEAREST_SALE, HALVINGS] = [1e4, 40];
/** What that leaves of the limit is taken back in at most this many moves. */
const MOST_MOVES = 12;

/**
 * A multiplier for each part. If the best ones lose more sales than allowed, it puts a value on a sale, and raises that
 * until they do not. It then takes back what still fits.
 */
export function chooseMultipliers({ multipliers, measure, sales }: Rewards, mostFall = Infinity): Choice {
  const width = multipliers.length;
  const bestAt = (saleValue: number): number[] =>
    Array.from({ length: measure.length / width }, (_, part) => {
      let [best, most] = [0, -Infinity];
      for (let cell = part * width; cell < (part + 1) * width; cell++) {
        const value = measure[cell] + saleValue * sales[cell];
        if (value > most + 1e-12) [best, most] = [cell, value];
      }
      return best;
    });
  const total = (of: Vector, cells: number[]): number => cells.reduce((all, cell) => all + of[cell], 0);
  const fits = (salesChange: number): boolean => salesChange >= -mostFall - 1e-12;
  let chosen = bestAt(0);
  if (!fits(total(sales, chosen))) {
    let [low, high] = [0, DEAREST_SALE];
    for (let halving = 0; halving < HALVINGS; halving++) {
      const middle = (low + high) / 2;
      [low, high] = fits(total(sales, bestAt(middle))) ? [low, middle] : [middle, high];
    }
    chosen = bestAt(high);
    for (let moves = 0; moves < MOST_MOVES; moves++) {
      const sold = total(sales, chosen);
      let [best, most] = [-1, 0];
      for (let cell = 0; cell < measure.length; cell++) {
        const now = chosen[Math.floor(cell / width)];
        const gain = measure[cell] - measure[now];
        if (gain > most + 1e-12 && fits(sold + sales[cell] - sales[now])) [best, most] = [cell, gain];
      }
      if (best < 0) break;
      chosen[Math.floor(best / width)] = best;
    }
  }
  return {
    multipliers: chosen.map((cell) => multipliers[cell % width]),
    gain: total(measure, chosen),
    salesChange: total(sales, chosen),
  };
}
