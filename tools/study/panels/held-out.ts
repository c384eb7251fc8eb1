// These worlds were written after the design was fixed. Nothing may be tuned to them, and a failure here that is
// mended must be reported with its first figure.
import type { Market } from "./market.js";
import { CHAIN, followingDemand, growing, promotions, rollout, some } from "./worlds.js";

export const HELD_OUT: Record<string, Market> = {
  regions: {
    ...CHAIN,
    regions: { count: 9, size: 0.05 },
    about: "Whole regions change, and each has shocks of its own",
    pricing: rollout(({ index }) => index % 9 < 4, [0.5, 0.5]),
  },
  "straight-line": { ...CHAIN, isLinear: true, about: "Demand is a straight line", pricing: rollout(some) },
  "straight-promotions": {
    ...CHAIN,
    isLinear: true,
    borrowed: [0.2],
    about: "The same, learnt from promotions",
    pricing: promotions(false),
  },
  unlike: {
    ...CHAIN,
    elasticitySpread: 0.5,
    about: "Six stores, whose elasticities differ",
    pricing: rollout(({ index }) => index < 6, undefined, 0.12),
  },
  short: {
    stores: 60,
    periods: 12,
    white: 0.04,
    walk: 0.02,
    growth: 0.004,
    gaps: 0.15,
    about: "Twelve periods with gaps, in stores that grew",
    pricing: rollout(growing, [0.4, 0.7]),
  },
  "good-run": {
    ...CHAIN,
    ar: 0.08,
    persistence: 0.9,
    about: "A store raises its price after a good month",
    pricing:
      () =>
      ({ noise }) => {
        const from = noise.findIndex(
          (_, t) => t > 12 && noise.slice(t - 4, t).reduce((total, own) => total + own, 0) > 0.4,
        );
        return noise.map((_, t) => (from >= 0 && t >= from ? 0.08 : 0));
      },
  },
  pair: {
    ...CHAIN,
    stores: 2,
    periods: 120,
    walk: 0.004,
    about: "One store against one other",
    pricing: rollout(({ index }) => index === 0, undefined, 0.15),
  },
  "lone-instrument": {
    ...CHAIN,
    stores: 1,
    periods: 150,
    instruments: 2,
    about: "An instrument in one lone series",
    pricing: followingDemand(0.03),
  },
};
