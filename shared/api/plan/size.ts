import { normalProbability, normalQuantile } from "../../linalg/probability.js";
import { clamp } from "../../linalg/vector.js";
import type { Clusters } from "../../policy/plan/clusters.js";
import { changeIn, varianceIn, type Market } from "../../policy/plan/market.js";
import type { PlanResult } from "../result/search.js";

/** How Counterprice would read a test of some size. Each figure is a share of the policy's true effect. */
export interface Reading {
  offers: number;
  /** From the estimate to the bound that decides. */
  width: number;
  deviation: number;
}

export const [LEAST_OFFERS, MOST_OFFERS] = [100, 10_000_000];
/** Fewer customers show too little of their own noise. The spare ones pay for Student's t and for uneven arms. */
const [LEAST_CUSTOMERS, SPARE_CUSTOMERS] = [40, 6];

export function powerOf({ width, deviation }: Reading, effect = 1): number {
  return normalProbability((effect - width) / deviation) || 0;
}

/** The offers that an effect of this size would need. */
export function offersFor({ offers, width, deviation }: Reading, power: number, effect = 1): number {
  return offers * ((width + normalQuantile(power) * deviation) / effect) ** 2;
}

/** A test is read as a difference of two means, whose variance is that of one offer in each over the arm's offers. */
export function sizeTest(
  market: Market,
  { confidence, power, beyond }: Record<"confidence" | "power" | "beyond", number>,
): Reading {
  const deviation =
    Math.sqrt((2 * (varianceIn(market, 0) + varianceIn(market, 1))) / (1 - beyond)) /
    Math.abs(changeIn(market) || 1e-12);
  // A third arm is a second comparison.
  const errors = normalQuantile(beyond > 0 ? (1 + confidence) / 2 : confidence);
  const single = { offers: 1, width: errors * deviation, deviation };
  return resized(single, roundedUp(clamp(offersFor(single, power) || MOST_OFFERS, LEAST_OFFERS, MOST_OFFERS)));
}

/**
 * The size of a test that draws whole customers, from that of one whose offers are independent. Its bound is judged by
 * how the customers differ, which a few of them show poorly.
 */
export function inWholeCustomers(
  reading: Reading,
  { correlation, offersEach, designEffect, unexplained }: Clusters,
): { reading: Reading; size: Required<Pick<PlanResult, "customers" | "correlation" | "independentOffers">> } {
  const perCustomer = offersEach / designEffect;
  const wanted = Math.max(LEAST_CUSTOMERS, (reading.offers * unexplained) / perCustomer + SPARE_CUSTOMERS);
  const customers = Math.ceil(Math.min(wanted, MOST_OFFERS / offersEach));
  const offers = Math.round(customers * offersEach);
  // The least number of customers promises no more power than was asked for.
  const worth = Math.min(reading.offers, (Math.max(1, customers - SPARE_CUSTOMERS) * perCustomer) / unexplained);
  return {
    reading: { ...resized(reading, worth), offers },
    size: { customers, correlation, independentOffers: customers * perCustomer },
  };
}

/** To three digits, and to an even number. */
export function roundedUp(offers: number): number {
  const unit = 10 ** Math.max(1, Math.floor(Math.log10(offers)) - 2);
  return Math.ceil(offers / unit - 1e-9) * unit;
}

function resized(reading: Reading, offers: number): Reading {
  const scale = Math.sqrt(reading.offers / offers);
  return { ...reading, offers, width: reading.width * scale, deviation: reading.deviation * scale };
}
