import type { FeatureValue, History, Policy } from "../../../shared/api/request/schema.js";
import { Random } from "../random.js";

/** One customer, with the demand curve that only the simulation knows. */
export interface Customer {
  features: FeatureValue[];
  price: number;
  /** The price before a random test moved it. */
  usualPrice: number;
  newPrice: number;
  /** What one offer is expected to sell: a chance, or a quantity. */
  demand(price: number): number;
  /** Draws what the row sold at its price. By default each of its offers sells with the chance `demand`. */
  sell?(random: Random): number;
  /** The row stands for this many offers. */
  offers?: number;
  customerId?: number;
}

export type World = (random: Random) => Customer;

/**
 * How the logged prices came about. `randomised`: chance about a plain rule, where the answer should come from the data
 * with no serious warning. `rule`: no chance at all. The others are a test about a harder rule, wide from 10% up.
 */
export const PRICINGS = ["randomised", "wide-test", "small-test", "rule"] as const;
export type Pricing = (typeof PRICINGS)[number];

export interface Offers {
  features: FeatureValue[][];
  price: number[];
  demand: number[];
}

/** A world as the study runs it. Every feature behind its prices is among those that it shows. */
export interface Scenario {
  about: string;
  pricing: Pricing;
  /** What the rows are, unless each is one offer to a customer of its own. Such a world gets no baselines. */
  shape?: "counted" | "quantity" | "repeat";
  /** The world whose random numbers it shares, so that the two differ only in what the analyst says. */
  twinOf?: string;
  /** The positions of the features that are dates. */
  dateFeatures?: number[];
  /** The file of real features that it needs, within the data folder. */
  file?: string;
  customers(random: Random, rows: number, dataFolder: string): Customer[];
  /** Where customers respond differently: the segment that a well-informed analyst would fit apart. */
  segmentOf?(features: FeatureValue[]): FeatureValue;
  /** New prices chosen after seeing the outcomes, in place of the customers' own. */
  tune?(history: Offers, usualPrice: number[]): Promise<number[]>;
}

export interface Draw {
  history: History & Offers & { offers?: number[]; customerId?: number[] };
  policy: Policy & { price: number[] };
  usualPrice: number[];
  /** The true expected revenue per offer at the new prices, and its change from the logged ones. */
  truth: { revenue: number; uplift: number };
}

export function independent(world: World): (random: Random, rows: number) => Customer[] {
  return (random, rows) => Array.from({ length: rows }, () => world(random));
}

export function draw(world: World, rows: number, seed: number | string): Draw {
  const random = new Random(seed);
  return observe(independent(world)(random, rows), random);
}

export async function drawScenario(scenario: Scenario, rows: number, seed: string, dataFolder: string): Promise<Draw> {
  const random = new Random(seed);
  const customers = scenario.customers(random, rows, dataFolder);
  const drawn = observe(customers, random);
  if (scenario.dateFeatures) drawn.history.dateFeatures = scenario.dateFeatures;
  if (!scenario.tune) return drawn;
  const price = await scenario.tune(drawn.history, drawn.usualPrice);
  return { ...drawn, policy: { price }, truth: truthOf(customers, price) };
}

function observe(customers: Customer[], random: Random): Draw {
  const newPrices = customers.map(({ newPrice }) => newPrice);
  return {
    history: {
      features: customers.map(({ features }) => features),
      price: customers.map(({ price }) => price),
      demand: customers.map(
        ({ price, demand, sell, offers = 1 }) => sell?.(random) ?? random.binomial(offers, demand(price)),
      ),
      ...(customers[0]?.offers !== undefined && { offers: customers.map(({ offers }) => offers!) }),
      ...(customers[0]?.customerId !== undefined && { customerId: customers.map(({ customerId }) => customerId!) }),
    },
    policy: { price: newPrices },
    usualPrice: customers.map(({ usualPrice }) => usualPrice),
    truth: truthOf(customers, newPrices),
  };
}

function truthOf(customers: Customer[], newPrices: number[]): Draw["truth"] {
  const offered = customers.reduce((total, { offers = 1 }) => total + offers, 0);
  const revenueAt = (prices: number[]): number =>
    customers.reduce((total, { demand, offers = 1 }, row) => total + offers * prices[row] * demand(prices[row]), 0) /
    offered;
  const revenue = revenueAt(newPrices);
  return { revenue, uplift: revenue - revenueAt(customers.map(({ price }) => price)) };
}
