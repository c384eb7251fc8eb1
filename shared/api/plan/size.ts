import { normalProbability, normalQuantile } from "../../linalg/probability.js";
import { clamp, dot, mean, sum, weightedMean } from "../../linalg/vector.js";
import type { Clusters } from "../../policy/plan/clusters.js";
import { changeIn, rehearse, type Market, type Rehearsal } from "../../policy/plan/market.js";
import { Analysis } from "../analysis.js";
import type { PlanResult } from "../result/search.js";

/** How Counterprice would read a test of some size. Each figure is a share of the policy's true effect. */
export interface Reading {
  offers: number;
  /** The mean estimate, which a prior may shrink. */
  centre: number;
  /** From the estimate to the bound that decides. */
  width: number;
  deviation: number;
}

export const [LEAST_OFFERS, MOST_OFFERS] = [100, 10_000_000];
/** With fewer customers the third arm is often empty. The spare ones pay for Student's t in that small arm, as the study of plans showed. */
const [LEAST_CUSTOMERS, SPARE_CUSTOMERS] = [60, 25];
const MOST_REHEARSALS = 5;
/** The size is settled once a rehearsal asks for this near its own. */
const CLOSE = 0.08;
const REPEATS = { offers: 6_000, most: 6 };

export function powerOf({ centre, width, deviation }: Reading, effect = 1): number {
  return normalProbability((centre * effect - width) / deviation) || 0;
}

/** The offers that an effect of this size would need, if all the error fell as their root. */
export function offersFor({ offers, centre, width, deviation }: Reading, power: number, effect = 1): number {
  return offers * ((width + normalQuantile(power) * deviation) / (Math.max(centre, 0.25) * effect)) ** 2;
}

/** Finds the size by making up tests and reading each as the real one will be read, so every allowance is in it. */
export async function sizeTest(analysis: Analysis, market: Market, power: number, beyond: number): Promise<Reading> {
  let offers = firstGuess(market);
  for (let rehearsals = 1; ; rehearsals++) {
    const reading = await meanReading(analysis, market, offers, beyond);
    const wanted = clamp(offersFor(reading, power) || MOST_OFFERS, LEAST_OFFERS, MOST_OFFERS);
    if (Math.abs(Math.log(wanted / offers)) < CLOSE) return resized(reading, roundedUp(wanted));
    if (rehearsals === MOST_REHEARSALS) return reading;
    offers = roundedUp(wanted);
    analysis.runner.advance(0.4);
  }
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

/** The textbook's size for two means that are 2.4 standard errors apart. */
function firstGuess(market: Market): number {
  const { past, today } = market;
  const variance = weightedMean(
    today.map((demand) => demand * (past.outcome === "sale" ? 1 - demand : 1)),
    past.counts,
  );
  return roundedUp(clamp((4 * 2.4 ** 2 * variance) / changeIn(market) ** 2 || MOST_OFFERS, LEAST_OFFERS, MOST_OFFERS));
}

/** A small test's bounds vary with its luck, and it is quick to read, so several are made up. */
async function meanReading(analysis: Analysis, market: Market, offers: number, beyond: number): Promise<Reading> {
  const readings: Reading[] = [];
  const repeats = clamp(Math.round(REPEATS.offers / offers), 1, REPEATS.most);
  for (let seed = 1; seed <= repeats; seed++)
    readings.push(await readTest(analysis, rehearse(market, offers, beyond, seed), offers));
  const meanOf = (field: keyof Reading): number => mean(Float64Array.from(readings, (reading) => reading[field]));
  return { offers, centre: meanOf("centre"), width: meanOf("width"), deviation: meanOf("deviation") };
}

async function readTest(
  { history, settings, runner }: Analysis,
  rehearsal: Rehearsal,
  offers: number,
): Promise<Reading> {
  const { past, target, expected, effect: exact } = rehearsal;
  const asTest = { ...settings, pricesSetBy: "test", hiddenShare: 0 } as const;
  const { fitted } = await Analysis.of({ ...history, past }, asTest, runner);
  const inquiry = await fitted.about(target);
  const answer = await inquiry.answer("uplift", settings.confidence);
  const effect = exact || 1e-12;
  const { weights, centre, width } = effect > 0 ? answer.lower : answer.upper;
  const luck = past.demand.map((demand, i) => past.price[i] * (demand - expected[i]));
  const variance = dot(
    weights.map((weight) => weight ** 2),
    inquiry.joint.history.variance,
  );
  const reading = {
    offers: sum(past.counts),
    centre: (centre - dot(weights, luck)) / effect,
    width: width / Math.abs(effect),
    deviation: Math.sqrt(variance) / Math.abs(effect),
  };
  return resized(reading, offers);
}
