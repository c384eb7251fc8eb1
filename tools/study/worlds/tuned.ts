// Prices were randomised, but the analyst chose the policy on the very rows that then judge it.
import { quantile } from "../../../shared/linalg/vector.js";
import { fitTrees, predictTrees } from "../../../shared/model/trees/index.js";
import type { Random } from "../random.js";
import { neverPause } from "../../../shared/progress.js";
import { binFeatures } from "../tree-columns.js";
import { seller, type Quote } from "./seller.js";
import type { Offers, Scenario } from "./world.js";

const SEGMENTS = 40;
const ARMS = [0.9, 1.1];

/** Revenue is near its peak at the usual price, so there is nothing to find. */
function flat(random: Random): Quote {
  const x = random.cube(4);
  return { features: [`s${random.below(SEGMENTS)}`, ...x], usualPrice: 50, appetite: 0.4 * x[0] };
}

/** Each segment gets the arm that earned most in it. */
async function bestArms({ features, price, demand }: Offers, usualPrice: number[]): Promise<number[]> {
  const tallies = new Map(features.map(([segment]) => [segment, ARMS.map(() => ({ revenue: 0, offers: 0 }))]));
  features.forEach(([segment], row) => {
    const tally = tallies.get(segment)![Number(price[row] > usualPrice[row])];
    tally.revenue += price[row] * demand[row];
    tally.offers++;
  });
  return features.map(([segment], row) => {
    const [low, high] = tallies.get(segment)!.map(({ revenue, offers }) => revenue / Math.max(offers, 1));
    return usualPrice[row] * ARMS[Number(high > low)];
  });
}

/** A model of who buys, fitted to every row, raises the likelier half's prices and cuts the others'. */
async function byPropensity({ features, price, demand }: Offers): Promise<number[]> {
  const [binned, rows] = [await binFeatures(features), [...price.keys()]];
  const model = await fitTrees(binned, Float64Array.from(demand), rows, neverPause, { leaves: 31 });
  const chances = await predictTrees(model, binned, rows, neverPause);
  const median = quantile(chances.toSorted(), 0.5);
  return price.map((logged, row) => logged * (chances[row] > median ? 1.08 : 0.92));
}

export const TUNED: Record<string, Scenario> = {
  "tuned-segments": {
    ...seller(`Each of ${SEGMENTS} segments gets the arm that won on these rows`, flat, {
      slope: -2,
      multiplier: 1,
      test: ARMS,
    }),
    tune: bestArms,
  },
  "tuned-model": {
    ...seller("An overfitted model of who buys moves each price by ±8%", flat, {
      slope: -3,
      multiplier: 1,
      test: 0.15,
    }),
    tune: byPropensity,
  },
};
