import type { Amounts } from "../../data/columns.js";
import { clamp } from "../../linalg/vector.js";
import { hasBounds, needsCost, type Limits } from "./rule.js";

/** Prices with more decimals than this were calculated, and follow no convention. */
const MOST_DECIMALS = 4;
/** A few stray prices do not change how the others are written. */
const USUAL = 0.95;
/** Whole prices stay whole from the first size up, and others keep cents from the second: a coarser step would swallow a change. */
const [WHOLE_FROM, CENTS_FROM] = [1_000, 0.2];
/** As a share of a price: what floating point may be off by. */
const SLACK = 1e-12;

/** The decimals that new prices get, from how today's are written. None if those are not rounded themselves. */
export function decimalsOf(today: Amounts): number | undefined {
  const prices = Float64Array.from(today.filter((price) => price !== null && price > 0)).sort();
  const median = prices[prices.length >> 1];
  for (let decimals = 0; decimals <= MOST_DECIMALS; decimals++) {
    if (prices.filter((price) => isWhole(price * 10 ** decimals)).length < USUAL * prices.length) continue;
    if (decimals === 0 && median >= WHOLE_FROM) return 0;
    return Math.max(decimals, 2 + Math.max(0, Math.ceil(Math.log10(CENTS_FROM / median)) || 0));
  }
  return undefined;
}

function isWhole(value: number): boolean {
  return Math.abs(value - Math.round(value)) <= SLACK * value;
}

/**
 * New prices, rounded as today's are, for someone to charge. Rounding keeps within a rule's limits, and goes up where
 * they guard a margin. A price that is unchanged, or that the rule has rounded itself, stays as it is.
 */
export function roundedLike(today: Amounts, prices: Amounts, limits?: Limits): Amounts {
  const decimals = decimalsOf(today);
  if (decimals === undefined || limits?.roundTo !== undefined || limits?.ending !== undefined) return prices;
  if (limits && hasBounds(limits)) return prices;
  return prices.map((price, row) => {
    const usual = today[row];
    return price === null || !usual || price === usual ? price : roundedWithin(price, usual, decimals, limits);
  });
}

/** One of those prices. It stays exact if no rounded one lies between its floor and its ceiling. */
export function roundedWithin(
  price: number,
  today: number,
  decimals: number,
  limits?: Limits,
  { floor, ceiling }: { floor?: number | null; ceiling?: number | null } = {},
): number {
  const scale = 10 ** decimals;
  const up = (value: number): number => Math.ceil(value * scale * (1 - SLACK));
  const down = (value: number): number => Math.floor(value * scale * (1 + SLACK));
  const [least, most] = [up(today * (limits?.lowest ?? 0)), down(today * (limits?.highest ?? Infinity))];
  const nearest = limits && needsCost(limits) ? up(price) : Math.round(price * scale * (1 + SLACK));
  // A range of one multiplier holds no rounded price, and then the nearest serves.
  const inRange = least > most ? nearest : clamp(nearest, least, most);
  const [bottom, top] = [up(floor ?? 0), down(ceiling ?? Infinity)];
  return bottom > top ? price : clamp(inRange, bottom, top) / scale;
}
