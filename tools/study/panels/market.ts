// One product in some stores, with a known response to price.
import type { History, Options } from "../../../shared/index.js";
import type { Random } from "../random.js";

/** What whoever sets one store's prices may look at. */
export interface Store {
  index: number;
  /** Its rank by growth and by the size of its season, from 0 for the most, as a share of the stores. */
  growthRank: number;
  seasonRank: number;
  /** Its log sales at unchanged prices, less its level. */
  demand: number[];
  /** The part of that which is its own noise. */
  noise: number[];
  /** A cost that has nothing to do with demand. */
  cost: number[];
}

/** Gives each store's log prices, less its list price's. */
export type Pricing = (random: Random, periods: number) => (store: Store) => number[];

export interface Market {
  about: string;
  stores: number;
  periods: number;
  pricing: Pricing;
  /** The deviations of white noise, of an AR(1) and of a random walk's steps, and the AR(1)'s persistence. */
  white: number;
  ar?: number;
  persistence?: number;
  walk?: number;
  /** The deviation of the stores' growth in one period. With `growers`, that share of them all grow by just so much. */
  growth?: number;
  growers?: number;
  /** The shared season's size, the deviation of each store's multiple of it, and that of shared weekly shocks. */
  season?: number;
  seasonSpread?: number;
  shocks?: number;
  /** Stores whose numbers differ by `count` share a region, with slow shocks of this size. */
  regions?: { count: number; size: number };
  /** A typical store's sales in one period. */
  size?: number;
  /** The share of a price's effect that each later period gives back. */
  borrowed?: number[];
  /** Whether demand is a straight line in the price, and how much the stores' elasticities differ. */
  isLinear?: boolean;
  elasticitySpread?: number;
  /** The share of the rows that are missing, and of the stores that open late or close early. */
  gaps?: number;
  /** Whether sales are counted among visitors, and whether the cost is named as an instrument. */
  hasOffers?: boolean;
  instruments?: number;
  isCostShared?: boolean;
  /** Each store's log sales, in place of all that is simulated but the price's effect. */
  real?: (random: Random) => number[][];
  /** Whether the user says that chance chose the stores. */
  isTest?: boolean;
  /** Whether least squares with a level for each store and period is right here. */
  textbookIsRight?: boolean;
}

export interface Drawn {
  history: History;
  options: Options;
  /** The share by which revenue changes when all prices are multiplied by this, for good. */
  truth(multiplier: number): number;
}

const ELASTICITY = -1.7;

function wander(random: Random, periods: number, deviation: number, persistence: number): number[] {
  let state = random.normal(deviation);
  return Array.from(
    { length: periods },
    () => (state = persistence * state + random.normal(deviation * Math.sqrt(1 - persistence ** 2))),
  );
}

function ranksOf(values: number[]): number[] {
  const sorted = [...values.keys()].sort((a, b) => values[b] - values[a]);
  return values.map((_, at) => sorted.indexOf(at) / values.length);
}

function storesOf(market: Market, random: Random): Store[] {
  const { periods, stores, white, ar = 0, persistence = 0.7, walk = 0, growth = 0, growers, season = 0.15 } = market;
  const phase = random.between(0, 2 * Math.PI);
  const shared = wander(random, periods, market.shocks ?? 0.04, 0.5);
  const loadings = Array.from({ length: stores }, () => 1 + random.normal(market.seasonSpread ?? 0));
  const regional = Array.from({ length: market.regions?.count ?? 0 }, () =>
    wander(random, periods, market.regions!.size, 0.8),
  );
  const sharedCost = market.isCostShared ? wander(random, periods, 1, 0.85) : undefined;
  const real = market.real?.(random);
  const grown = (sales: number[]): number => sales.reduce((total, own, t) => total + own * (t - (periods - 1) / 2), 0);
  const growths = loadings.map((_, at) =>
    real ? grown(real[at]) : growers ? growth * Number(at < growers * stores) : random.normal(growth),
  );
  const [growthRanks, seasonRanks] = [growths, loadings].map(ranksOf);
  return loadings.map((loading, index) => {
    let level = 0;
    const noise = wander(random, periods, ar, persistence).map(
      (own) => own + random.normal(white) + (level += random.normal(walk)),
    );
    const wave = (t: number): number => season * Math.sin((2 * Math.PI * t) / 52 + phase) + shared[t];
    const demand =
      real?.[index] ??
      noise.map(
        (own, t) =>
          own + loading * wave(t) + (regional[index % regional.length]?.[t] ?? 0) + growths[index] * (t - periods / 2),
      );
    return {
      index,
      growthRank: growthRanks[index],
      seasonRank: seasonRanks[index],
      demand,
      noise,
      cost: sharedCost ?? wander(random, periods, 1, 0.6),
    };
  });
}

export function drawMarket(market: Market, random: Random): Drawn {
  const { periods, size = 300, borrowed = [], gaps = 0, hasOffers, instruments = 0, real } = market;
  const pricesOf = market.pricing(random, periods);
  const rows = storesOf(market, random).flatMap((store) => {
    const [moves, listPrice] = [pricesOf(store), 5.2 * Math.exp(random.between(0, 0.1))];
    const [level, elasticity] = [
      real ? 1 : size * random.factor(0.4),
      ELASTICITY + random.normal(market.elasticitySpread ?? 0),
    ];
    const effect = (move: number): number =>
      market.isLinear ? Math.log(Math.max(0.01, 1 + elasticity * Math.expm1(move))) : elasticity * move;
    const [opens, closes] = [0, 1].map(() => (random.unit() < gaps ? random.below(periods / 3) : 0));
    return moves.flatMap((move, t) => {
      const mean = (shift: number): number => {
        const back = borrowed.reduce(
          (total, share, lag) => total + share * effect(moves[Math.max(0, t - lag - 1)] + shift),
          0,
        );
        return level * Math.exp(store.demand[t] + effect(move + shift) - back);
      };
      const offers = Math.round(8 * level * random.factor(0.2));
      const count = (expected: number): number =>
        expected > 50 ? Math.round(expected + random.normal(Math.sqrt(expected))) : random.poisson(expected);
      const scale = hasOffers ? offers / (8 * level) : 1;
      const sold = real ? mean(0) : hasOffers ? random.binomial(offers, mean(0) / (8 * level)) : count(mean(0));
      const instrument = [store.cost[t], ...random.normals(Math.max(0, instruments - 1))];
      const row = {
        store: store.index,
        t,
        price: listPrice * Math.exp(move),
        sold,
        offers,
        instrument,
        mean: (shift: number) => scale * mean(shift),
      };
      return t < opens || t >= periods - closes || random.unit() < gaps / 2 ? [] : [row];
    });
  });
  const revenue = (multiplier: number): number =>
    rows.reduce((total, { price, mean }) => total + price * multiplier * mean(Math.log(multiplier)), 0);
  return {
    history: {
      price: rows.map(({ price }) => price),
      demand: rows.map(({ sold }) => sold),
      market: rows.map(({ store }) => store),
      period: rows.map(({ t }) => t + 1),
      columnNames: { period: real ? "period" : "week" },
      ...(hasOffers && { offers: rows.map(({ offers }) => offers) }),
      ...(instruments > 0 && { instrument: rows.map(({ instrument }) => instrument) }),
    },
    options: {
      outcome: hasOffers ? "sale" : "quantity",
      uplift: true,
      omitWeights: true,
      ...(instruments === 0 && { pricesSetBy: market.isTest ? "test" : "schedule" }),
    },
    truth: (multiplier) => revenue(multiplier) / revenue(1) - 1,
  };
}
