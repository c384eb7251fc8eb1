// Rows that are not one offer to a customer of its own: counted rows, quantities and repeat customers.
import { logistic } from "../../../shared/linalg/probability.js";
import type { Random } from "../random.js";
import { lookUp, offer, roundTo } from "./seller.js";
import { independent, type Customer, type Scenario } from "./world.js";

const { exp, log, sin, sqrt, ceil, floor, max, min, PI } = Math;
/** 2 January 2023. */
const FIRST_DAY = 44_928;

type Rows = Scenario["customers"];

/** A few cells hold most of the offers, and those are the least sensitive to price. */
const unevenCells: Rows = (random, rows) =>
  Array.from({ length: ceil(rows / 10) }, () => {
    const [size, region] = [roundTo(0.1, random.normal()), random.below(6)];
    const quote = {
      features: [size, `region ${region}`],
      usualPrice: 80 * exp(0.1 * size),
      appetite: -0.5 + 0.4 * size + 0.3 * lookUp("region", region),
    };
    const terms = { slope: -3 * exp(-0.3 * size), multiplier: 1.05, test: [0.8, 0.9, 1, 1.1, 1.2] };
    return { ...offer(quote, terms, random), offers: ceil(10 * exp(1.5 * size)) };
  });

/** With so many offers chance all but vanishes, and whatever the model gets wrong between the prices is left. */
const priceLadder: Rows = (random, rows) =>
  [0, 1, 2, 3].flatMap((channel) =>
    [70, 80, 90, 100, 110, 120].map((price) => ({
      features: [`channel ${channel}`],
      price,
      usualPrice: 95,
      newPrice: 0.95 * price,
      demand: (offered) =>
        logistic(0.5 * channel - 2 - (1 + 0.5 * channel) * log(offered / 95) - 0.4 * logistic((offered - 97) / 2)),
      offers: ceil(rows * random.between(2, 20)),
    })),
  );

/** As a pivot table has it: one row for a cell's sales and one for its refusals, and the dear cells are the keen ones. */
const pivot: Rows = (random, rows) =>
  Array.from({ length: 60 }, (_, cell) => {
    const [tier, channel] = [cell % 5, floor(cell / 5) % 4];
    const quote = {
      features: [tier, `channel ${channel}`],
      usualPrice: 40 * exp(0.15 * tier + 0.1 * lookUp("channel", channel)),
      appetite: -2.5 + 0.5 * tier,
    };
    const customer = offer(quote, { slope: -4, multiplier: 1.05, test: [[0.95, 1, 1.05][floor(cell / 20)]] }, random);
    const offers = ceil((rows / 15) * random.factor(1));
    const sold = random.binomial(offers, customer.demand(customer.price));
    return [
      { ...customer, offers: sold, sell: () => sold },
      { ...customer, offers: offers - sold, sell: () => 0 },
    ].filter((row) => row.offers > 0);
  }).flat();

interface Basket {
  features: Customer["features"];
  usualPrice: number;
  /** The expected quantity at the usual price. */
  level: number;
  elasticity: number;
  test: number;
  /** Draws a quantity with this mean. */
  draw(mean: number, random: Random): number;
}

function basket({ features, usualPrice, level, elasticity, test, draw }: Basket, random: Random): Customer {
  const price = usualPrice * exp(random.normal(test));
  const demand = (offered: number): number => level * (offered / usualPrice) ** elasticity;
  return { features, price, usualPrice, newPrice: 1.05 * price, demand, sell: (random) => draw(demand(price), random) };
}

/** Nine in ten buy nothing, and the others' counts vary far more than a Poisson's. */
const mostlyZeros = independent((random) => {
  const x = random.cube(3);
  const draw = (mean: number): number =>
    random.unit() < 0.15 ? random.poisson((mean / 0.15) * random.factor(0.9)) : 0;
  const level = 0.4 * exp(0.8 * x[0] + 0.5 * x[1] * x[2]);
  return basket({ features: x, usualPrice: 5, level, elasticity: -1.8, test: 0.2, draw }, random);
});

/** Orders have a Pareto tail of index 2.2, so the variance barely exists. Large buyers pay less and react more. */
const heavyTail = independent((random) => {
  const size = random.normal();
  const draw = (mean: number): number => (mean * (1.2 / 2.2)) / random.unit() ** (1 / 2.2);
  const [usualPrice, level, elasticity] = [30 * exp(-0.1 * size), 20 * exp(size), -1.5 * exp(0.3 * size)];
  return basket({ features: [size], usualPrice, level, elasticity, test: 0.15, draw }, random);
});

/** A stationary series with unit variance, in which each value keeps `memory` of the last. */
function drifting(random: Random, length: number, memory: number): number[] {
  let value = random.normal();
  return Array.from({ length }, () => (value = memory * value + random.normal(sqrt(1 - memory ** 2))));
}

/** Both the tested price and an unrecorded mood last for weeks, so the days are far fewer than they look. */
const slowDays: Rows = (random, rows) => {
  const [moods, moves] = [drifting(random, rows, 0.9), drifting(random, rows, 0.9)];
  return moods.map((mood, day) => {
    const price = 4 * exp(0.12 * moves[day]);
    const demand = (offered: number): number => 60 * exp(0.2 * sin((2 * PI * day) / 365)) * (offered / 4) ** -1.6;
    const sell = (): number => random.poisson(demand(price) * exp(0.25 * mood - 0.25 ** 2 / 2));
    return { features: [FIRST_DAY + day], price, usualPrice: 4, newPrice: 1.05 * price, demand, sell };
  });
};

/** Prices are highest in the busy stores and the busy season, so that volume seems to rise with price. */
function storeWeeks(test: number): Rows {
  return (random, rows) =>
    Array.from({ length: rows }, (_, row) => {
      const [store, week] = [row % 12, floor(row / 12)];
      const busy = 0.6 * lookUp("store", store) + 0.5 * sin((2 * PI * week) / 52);
      const features = [`store ${store}`, FIRST_DAY + 7 * week];
      const draw = (mean: number): number => random.poisson(mean * random.factor(0.4));
      return basket(
        { features, usualPrice: 3 * exp(0.2 * busy), level: 25 * exp(busy), elasticity: -2, test, draw },
        random,
      );
    });
}

/** Each household has a taste that is not recorded, and about 25 offers at nearly one price. */
const households: Rows = (random, rows) => {
  const all = Array.from({ length: max(2, floor(rows / 25)) }, (_, customerId) => ({
    customerId,
    taste: random.normal(1.5),
    deal: random.normal(0.15),
    x: random.normal(),
  }));
  return Array.from({ length: rows }, () => {
    const { customerId, taste, deal, x } = random.choice(all);
    const price = 20 * exp(deal + random.normal(0.02));
    const demand = (offered: number): number => logistic(taste + 0.5 * x - 3 * log(offered / 20));
    return { features: [x], price, usualPrice: 20, newPrice: 1.05 * price, demand, customerId };
  });
};

/** The largest account has a quarter of the rows. The truth is that of accounts like these, whatever their loyalty. */
const fewAccounts: Rows = (random, rows) => {
  const all = Array.from({ length: 20 + random.below(11) }, () => ({
    loyalty: random.between(0.3, 1.7),
    deal: random.normal(0.12),
  }));
  return Array.from({ length: rows }, () => {
    const customerId = floor(all.length * random.unit() ** 2.3);
    const [{ loyalty, deal }, x] = [all[customerId], random.normal()];
    const price = 200 * exp(deal + random.normal(0.04));
    const demand = (offered: number): number => 0.58 * logistic(0.4 * x - 4 * log(offered / 200));
    const sell = (): number => Number(random.unit() < min(1, loyalty * demand(price)));
    return { features: [x], price, usualPrice: 200, newPrice: 1.05 * price, demand, sell, customerId };
  });
};

/** The rows are independent, and an id that five of them share says nothing. */
function strangers(named: boolean): Rows {
  return (random, rows) =>
    Array.from({ length: rows }, (_, row) => {
      const x = random.cube(3);
      const quote = { features: x, usualPrice: 50 * exp(0.1 * x[0]), appetite: 0.8 * x[0] - 0.5 * x[1] };
      const customer = offer(quote, { slope: -3, multiplier: 1.05, test: 0.15 }, random);
      return named ? { ...customer, customerId: floor(row / 5) } : customer;
    });
}

function world(shape: Scenario["shape"], pricing: Scenario["pricing"], about: string, customers: Rows): Scenario {
  return { shape, pricing, about, customers };
}

export const SHAPES: Record<string, Scenario> = {
  "uneven-cells": world(
    "counted",
    "wide-test",
    "Counted rows of 1 to 1,000 offers, with arms of ±20%; +5%",
    unevenCells,
  ),
  "price-ladder": world(
    "counted",
    "randomised",
    "24 rows of very many offers, and a step between two prices; −5%",
    priceLadder,
  ),
  pivot: world("counted", "small-test", "A pivot whose dear cells are keen, with arms of ±5%; +5%", pivot),
  "mostly-zeros": world("quantity", "randomised", "Overdispersed counts, nine in ten of them 0; +5%", mostlyZeros),
  "heavy-tail": world("quantity", "wide-test", "Orders with a Pareto tail, and discounts by size; +5%", heavyTail),
  "slow-days": {
    ...world("quantity", "wide-test", "Daily units, where price and demand both drift; +5%", slowDays),
    dateFeatures: [0],
  },
  "store-weeks": {
    ...world("quantity", "small-test", "Dear when and where it is busy, under a test of 4%; +5%", storeWeeks(0.04)),
    dateFeatures: [1],
  },
  "store-rule": {
    ...world("quantity", "rule", "Dear when and where it is busy; +5%", storeWeeks(0)),
    dateFeatures: [1],
  },
  households: world("repeat", "wide-test", "25 offers to each household, at nearly one price; +5%", households),
  "few-accounts": world(
    "repeat",
    "wide-test",
    "20 to 30 accounts of very unequal size, each with its deal; +5%",
    fewAccounts,
  ),
  "idle-id": world("repeat", "randomised", "Independent rows, five to each id; +5%", strangers(true)),
  "no-id": {
    ...world(undefined, "randomised", "The draws of idle-id, without the id; +5%", strangers(false)),
    twinOf: "idle-id",
  },
};
