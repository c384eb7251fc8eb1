import type { Market, Pricing, Store } from "./market.js";

/** A rise of 8% in the stores that pass a test, on one date or on a date of each store's own. */
export function rollout(isChosen: (store: Store) => boolean, [first, last] = [0.25, 0.75], size = 0.08): Pricing {
  return (random, periods) => (store) => {
    const from = periods * random.between(first, last);
    return store.demand.map((_, t) => (isChosen(store) && t >= from ? size : 0));
  };
}

/** Cuts of 10 to 30% that last one period or two. */
export function promotions(isChainWide: boolean): Pricing {
  return (random, periods) => {
    const calendar = (): number[] => {
      let [left, depth] = [0, 0];
      return Array.from({ length: periods }, () => {
        if (left-- <= -1 && random.unit() < 0.2) [left, depth] = [1 + random.below(2), random.between(0.1, 0.3)];
        return left > 0 ? -depth : 0;
      });
    };
    const shared = calendar();
    return () => (isChainWide ? shared : calendar());
  };
}

const reacting =
  (share: number): Pricing =>
  (random) =>
  ({ noise }) =>
    noise.map((_, t) => share * (noise[t - 1] ?? 0) + random.normal(0.04));

/** Prices follow this period's demand, and a cost by so much. */
export const followingDemand =
  (passed: number): Pricing =>
  (random) =>
  ({ noise, cost }) =>
    noise.map((own, t) => 0.3 * own + passed * cost[t] + random.normal(0.03));

export const some = ({ index }: Store): boolean => index % 5 < 3;
export const growing = ({ growthRank }: Store): boolean => growthRank < 0.5;
export const CHAIN = { stores: 36, periods: 70, white: 0.06, ar: 0.05 };
const IV = { ...CHAIN, stores: 20, periods: 50, instruments: 1 };

export const PANEL_WORLDS: Record<string, Market> = {
  random: {
    ...CHAIN,
    about: "A rollout in random stores, on different dates",
    pricing: rollout(some),
    textbookIsRight: true,
  },
  "random-white": {
    ...CHAIN,
    ar: 0,
    about: "The same, with noise that does not persist",
    pricing: rollout(some),
    textbookIsRight: true,
  },
  "one-date": {
    ...CHAIN,
    about: "Random stores, all on one date",
    pricing: rollout(some, [0.5, 0.5]),
    textbookIsRight: true,
  },
  "one-date-test": {
    ...CHAIN,
    isTest: true,
    about: "The same, declared as a test",
    pricing: rollout(some, [0.5, 0.5]),
    textbookIsRight: true,
  },
  drifting: {
    ...CHAIN,
    walk: 0.01,
    growth: 0.001,
    about: "Random stores that drift",
    pricing: rollout(some),
    textbookIsRight: true,
  },
  growth: { ...CHAIN, growth: 0.005, growers: 0.5, about: "Stores that grow 0.5% a week", pricing: rollout(growing) },
  "faint-growth": {
    ...CHAIN,
    growth: 0.001,
    growers: 0.5,
    about: "Stores that grow 0.1% a week",
    pricing: rollout(growing),
  },
  "fainter-growth": {
    ...CHAIN,
    growth: 0.0005,
    growers: 0.5,
    about: "Stores that grow 0.05% a week, on one date",
    pricing: rollout(growing, [0.5, 0.5]),
  },
  seasons: {
    ...CHAIN,
    seasonSpread: 0.5,
    about: "The stores with the largest seasons",
    pricing: rollout(({ seasonRank }) => seasonRank < 0.5, [0.45, 0.55]),
  },
  four: { ...CHAIN, about: "Four stores", pricing: rollout(({ index }) => index < 4) },
  "chain-promotions": {
    ...CHAIN,
    periods: 104,
    borrowed: [0.25, 0.1],
    about: "Chain-wide promotions, with stockpiling",
    pricing: promotions(true),
  },
  "store-promotions": {
    ...CHAIN,
    about: "Each store's own promotions",
    pricing: promotions(false),
    textbookIsRight: true,
  },
  stockpiling: {
    ...CHAIN,
    borrowed: [0.15, 0.1, 0.05],
    about: "The same, with stockpiling",
    pricing: promotions(false),
  },
  reacting: { ...CHAIN, about: "Prices react to last week's sales", pricing: reacting(0.3) },
  "faintly-reacting": { ...CHAIN, about: "The same, faintly", pricing: reacting(0.03) },
  lone: {
    ...CHAIN,
    stores: 1,
    periods: 104,
    walk: 0.005,
    about: "One lone series, with one rise",
    pricing: rollout(() => true, undefined, 0.15),
  },
  slow: {
    ...CHAIN,
    size: 1.5,
    stores: 100,
    gaps: 0.2,
    about: "Slow sellers, with zeros and gaps",
    pricing: promotions(false),
  },
  visitors: { ...CHAIN, size: 20, hasOffers: true, about: "Counted visitors", pricing: rollout(some) },
  strong: { ...IV, about: "A strong instrument", pricing: followingDemand(0.04), textbookIsRight: true },
  "exchange-rate": {
    ...IV,
    periods: 104,
    isCostShared: true,
    about: "An instrument that all stores share",
    pricing: followingDemand(0.05),
  },
  middling: { ...IV, about: "A middling instrument", pricing: followingDemand(0.005) },
  weak: { ...IV, about: "A weak instrument", pricing: followingDemand(0.0015) },
  "weak-three": {
    ...IV,
    instruments: 3,
    about: "A middling instrument beside two idle ones",
    pricing: followingDemand(0.006),
  },
};
