// Products that share a shelf, with known demand.
import type { History } from "../../../shared/index.js";
import type { Random } from "../random.js";

/** Each product's sales at some log prices, each taken from its list price. It may draw its own numbers first. */
export type Demand = (random: Random, products: number) => (moves: number[]) => number[];

export interface Shelf {
  about: string;
  demand: Demand;
  products: number;
  stores: number;
  periods: number;
  /** The deviations of log prices and of log sales. */
  priceSpread?: number;
  noise?: number;
  /** Whether the stores share one price for each product and week. */
  isChainWide?: boolean;
  /** Whether each cost is the one at which the logged prices are the best. */
  nothingGains?: boolean;
}

export interface DrawnShelf {
  history: History;
  /** Over all the rows, when each product's prices are multiplied by its own number. */
  totals(multipliers: number[]): { revenue: number; profit: number; sales: number[] };
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const each = (count: number, make: (at: number) => number): number[] =>
  Array.from({ length: count }, (_, at) => make(at));

/** Constant elasticities, and a pull from the others' mean log price. */
export const logLinear =
  (pull: number): Demand =>
  (random, products) => {
    const [sizes, own] = [each(products, () => random.factor(0.5)), each(products, () => random.between(-3.5, -1.2))];
    return (moves) =>
      sizes.map((size, one) => {
        const others = (sum(sizes.map((other, k) => other * moves[k])) - size * moves[one]) / (sum(sizes) - size);
        return size * Math.exp(own[one] * moves[one] + pull * others);
      });
  };

/** A logit in the price itself. With `within` below 1, products of one nest of two are closer than the others. */
export const logit =
  (within = 1): Demand =>
  (random, products) => {
    const [appeal, steepness] = [
      each(products, () => random.normal(0.5 * within)),
      each(products, () => within * random.between(1.5, 4)),
    ];
    return (moves) => {
      const weights = moves.map((move, one) => Math.exp((appeal[one] - steepness[one] * Math.expm1(move)) / within));
      const nests = [0, 1].map((nest) => sum(weights.filter((_, one) => one % 2 === nest)));
      const all = sum(nests.map((nest) => nest ** within)) + 0.7 * 2 * (products / 2) ** within;
      return weights.map((weight, one) => (2 * products * weight * nests[one % 2] ** (within - 1)) / all);
    };
  };

/** Straight lines, in which a product's lost sales go to its two neighbours alone. */
export const neighbours: Demand = (random, products) => {
  const [sizes, own] = [each(products, () => random.factor(0.4)), each(products, () => random.between(1.2, 2.6))];
  return (moves) => {
    const lost = moves.map((move, one) => sizes[one] * own[one] * Math.expm1(move));
    return sizes.map((size, one) =>
      Math.max(
        0.02 * size,
        size - lost[one] + 0.3 * (lost[(one + 1) % products] + lost[(one + products - 1) % products]),
      ),
    );
  };
};

export function drawShelf(shelf: Shelf, random: Random): DrawnShelf {
  const { products, stores, periods, priceSpread = 0.08, noise = 0.12, isChainWide, nothingGains } = shelf;
  const demandAt = shelf.demand(random, products);
  const listPrices = each(products, () => random.between(5.2, 7));
  const shared = Array.from({ length: periods }, () => random.normals(products, priceSpread));
  const seasons = each(periods, (t) => 0.15 * Math.sin((2 * Math.PI * t) / 52) + random.normal(0.04));
  const shelves = Array.from({ length: stores }, () => 150 * random.factor(0.3)).flatMap((size, store) =>
    seasons.map((season, t) => ({
      store,
      t,
      size: size * Math.exp(season + random.normal(0.03)),
      moves: isChainWide ? shared[t] : random.normals(products, priceSpread),
    })),
  );
  const totalsAt = (multipliers: number[], costs: number[]): ReturnType<DrawnShelf["totals"]> => {
    const [sales, logs] = [each(products, () => 0), multipliers.map(Math.log)];
    let revenue = 0;
    for (const { size, moves } of shelves) {
      const moved = moves.map((move, one) => move + logs[one]);
      demandAt(moved).forEach((sold, one) => {
        sales[one] += size * sold;
        revenue += size * sold * listPrices[one] * Math.exp(moved[one]);
      });
    }
    return { revenue, sales, profit: revenue - sum(sales.map((sold, one) => sold * costs[one])) };
  };
  let costs = listPrices.map((price) => price * random.between(0.25, 0.6));
  if (nothingGains) {
    // Profit is linear in the costs, so those that make it flat in every price solve a linear system.
    const slopes = listPrices.map((_, moved) => {
      const [up, down] = [1.001, 1 / 1.001].map((by) =>
        totalsAt(
          each(products, (one) => (one === moved ? by : 1)),
          costs,
        ),
      );
      return { revenue: up.revenue - down.revenue, sales: up.sales.map((sold, one) => sold - down.sales[one]) };
    });
    for (let round = 0; round < 200; round++)
      costs = slopes.map(
        ({ revenue, sales }, one) =>
          costs[one] + (revenue - sum(sales.map((slope, k) => slope * costs[k]))) / sales[one],
      );
  }
  const rows = shelves.flatMap(({ store, t, size, moves }) =>
    demandAt(moves).map((sold, one) => ({
      store,
      t,
      one,
      price: listPrices[one] * Math.exp(moves[one]),
      sold: Math.round(size * sold * random.factor(noise)),
    })),
  );
  // A cost below 0 stands for a sale that is worth something later.
  const later = Math.max(0, ...costs.map((cost) => -cost));
  return {
    history: {
      price: rows.map(({ price }) => price),
      demand: rows.map(({ sold }) => sold),
      product: rows.map(({ one }) => productName(one)),
      market: rows.map(({ store }) => store),
      period: rows.map(({ t }) => t + 1),
      unitCost: rows.map(({ one }) => costs[one] + later),
      ...(later > 0 && { futureValue: later }),
      columnNames: { period: "week" },
    },
    totals: (multipliers) => totalsAt(multipliers, costs),
  };
}

export function productName(one: number): string {
  return `P${String(one).padStart(4, "0")}`;
}

const SIX = { products: 6, stores: 8, periods: 52 };

export const SHELVES: Record<string, Shelf> = {
  "log-linear": { ...SIX, about: "Constant elasticities", demand: logLinear(1.1) },
  logit: { ...SIX, about: "A logit", demand: logit() },
  nests: { ...SIX, about: "Two nests, which the model cannot express", demand: logit(0.4) },
  neighbours: { ...SIX, about: "Straight lines and two neighbours, nor that", demand: neighbours },
  "one-market": { products: 6, stores: 1, periods: 156, noise: 0.08, about: "A logit in one market", demand: logit() },
  "chain-wide": {
    ...SIX,
    periods: 104,
    isChainWide: true,
    about: "Nests, with one price in all stores",
    demand: logit(0.4),
  },
  forty: { products: 40, stores: 2, periods: 52, about: "Forty products in a logit", demand: logit() },
  thin: {
    products: 100,
    stores: 1,
    periods: 20,
    noise: 0.25,
    about: "A hundred in a logit, with 20 weeks each",
    demand: logit(),
  },
  apart: { products: 30, stores: 1, periods: 104, about: "Thirty that do not compete", demand: logLinear(0) },
};
