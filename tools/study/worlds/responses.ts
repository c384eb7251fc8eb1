// Prices were randomised, but one slope fitted to all the rows alike gives the wrong answer.
import { logistic } from "../../../shared/linalg/probability.js";
import type { Random } from "../random.js";
import { lookUp, offer } from "./seller.js";
import { independent, type Customer, type Scenario, type World } from "./world.js";

const { exp, log, ceil } = Math;

function lastOfMany(random: Random): Customer {
  const [x, isIn] = [random.cube(34), random.unit() < 0.3];
  const quote = { features: [...x, isIn], usualPrice: 50, appetite: 0.6 * x[0] - 0.4 * x[1] };
  return offer(quote, { slope: isIn ? -5 : -1, multiplier: isIn ? 1.08 : 1, test: 0.15 }, random);
}

/** The first 34 states have twice the customers of the others. */
function states(random: Random): Customer {
  const drawn = random.below(84);
  const state = drawn < 68 ? drawn >> 1 : drawn - 34;
  const quote = { features: [`state ${state}`], usualPrice: 50, appetite: 0.3 * lookUp("state", state) };
  return offer(quote, { slope: state >= 34 ? -5 : -1, multiplier: state >= 34 ? 1.08 : 1, test: 0.15 }, random);
}

function largeDeals(random: Random): Customer {
  const [size, x] = [random.normal(1.2), random.cube(4)];
  const quote = { features: [exp(size), ...x], usualPrice: 1000 * exp(size), appetite: 0.4 * x[0] };
  return offer(quote, { slope: -1 - 5 * logistic(4 * (size - 1.3)), multiplier: 1.05, test: 0.15 }, random);
}

function oneSegmentTested(random: Random): Customer {
  const [segment, x] = [random.below(3), random.cube(3)];
  const quote = { features: [`segment ${segment}`, ...x], usualPrice: 50, appetite: 0.5 * x[0] };
  return offer(quote, { slope: [-1, -4, -4.5][segment], multiplier: 1.05, test: segment ? 0.03 : 0.25 }, random);
}

/** The policy is right, and was chosen before the test. */
function knownSegments(random: Random): Customer {
  const [segment, x] = [random.below(4), random.cube(3)];
  const quote = { features: [`segment ${segment}`, ...x], usualPrice: 50, appetite: 0.5 * x[0] };
  const slope = [-0.8, -1.2, -3, -3.5][segment];
  return offer(quote, { slope, multiplier: slope > -2 ? 1.08 : 0.92, test: 0.15 }, random);
}

/** Every week has thousands of visitors, and a mood of its own. */
const noisyWeeks: Scenario["customers"] = (random, rows) =>
  Array.from({ length: ceil(10 + rows / 20) }, () => {
    const [price, offers, mood] = [40 + random.below(21), 500 + random.below(1000), random.factor(0.25)];
    const demand = (offered: number): number => 0.06 * (offered / 50) ** -1.4;
    const sell = (): number => random.binomial(offers, mood * demand(price));
    return { features: [], price, usualPrice: 50, newPrice: 1.05 * price, demand, sell, offers };
  });

/** Dear products sell more, and each one's price moves a little. */
const shortPanel: Scenario["customers"] = (random, rows) =>
  Array.from({ length: ceil(rows / 6) }, (_, customerId) => {
    const quality = random.normal(0.4);
    const [usualPrice, level] = [20 * exp(quality), 25 * exp(random.normal(0.4) - 0.3 * quality)];
    const demand = (offered: number): number => level * exp(-2 * log(offered / usualPrice));
    return Array.from({ length: 6 }, (): Customer => {
      const price = usualPrice * exp(random.normal(0.08));
      const sell = (): number => random.poisson(demand(price));
      return { features: [], price, usualPrice, newPrice: 1.05 * price, demand, sell, customerId };
    });
  }).flat();

function segmented(about: string, world: World, segmentOf: Scenario["segmentOf"]): Scenario {
  return { about, pricing: "wide-test", customers: independent(world), segmentOf };
}

const first: Scenario["segmentOf"] = ([segment]) => segment;

export const RESPONSES: Record<string, Scenario> = {
  "last-of-many": segmented(
    "The last of 35 features marks the elastic segment; +8% for it",
    lastOfMany,
    (row) => row[34],
  ),
  states: segmented(
    "The smaller 16 of 50 states are elastic; +8% for them",
    states,
    ([state]) => Number(String(state).slice(6)) >= 34,
  ),
  "large-deals": segmented(
    "A few large deals hold the revenue, and are the most elastic; +5%",
    largeDeals,
    ([size]) => Number(size) > exp(1.3),
  ),
  "one-tested": segmented("Only the least elastic segment was widely tested; +5%", oneSegmentTested, first),
  "known-segments": segmented("Segments known beforehand get ±8%, rightly", knownSegments, first),
  "noisy-weeks": {
    about: "Counted weeks at random prices, each with its own mood; +5%",
    pricing: "wide-test",
    shape: "counted",
    customers: noisyWeeks,
  },
  "short-panel": {
    about: "Six rows for each product, whose quality sets its price; +5%",
    pricing: "wide-test",
    shape: "quantity",
    customers: shortPanel,
  },
};
