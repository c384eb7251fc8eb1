import { logistic } from "../../../shared/linalg/probability.js";
import { clamp } from "../../../shared/linalg/vector.js";
import type { Random } from "../random.js";
import { independent, type Pricing, type Scenario, type World } from "./world.js";

type Noise = Pick<Random, "normal">;
const NO_NOISE: Noise = { normal: () => 0 };

function paper(link: (x1: number, x2: number) => number): World {
  return (random) => {
    const [x1, x2] = random.cube(2);
    const taste = (x1 - x2) / 2 + random.normal(2);
    return {
      features: [x1, x2],
      price: 2 * clamp(7 + taste, 1, 10),
      usualPrice: 2 * clamp(7 + (x1 - x2) / 2, 1, 10),
      newPrice: 2 * clamp(3 + taste, 1, 10),
      demand: (price) => 0.25 + 0.75 * logistic(5 - price / 2 + link(x1, x2)),
    };
  };
}

/** A world of features uniform on [−1, 1], whose policy multiplies every price. */
function scaling(
  dimensions: number,
  multiplier: number,
  priceOf: (x: number[], random: Noise) => number,
  demandOf: (x: number[], price: number) => number,
): World {
  return (random) => {
    const x = random.cube(dimensions);
    const price = priceOf(x, random);
    return {
      features: x,
      price,
      usualPrice: priceOf(x, NO_NOISE),
      newPrice: multiplier * price,
      demand: (offered) => demandOf(x, offered),
    };
  };
}

const { exp, log, sin, cos } = Math;

/** Each region's list price, appetite and sensitivity to price. */
const REGIONS = {
  north: [44, 0.8, -1.5],
  south: [36, -0.4, -4],
  east: [40, 0.2, -2.5],
  west: [42, -0.8, -3],
  isles: [50, 0.4, -1],
};

export const WORLDS: Record<string, World> = {
  // Two worlds from Elmachtoub, Gupta and Zhao (2023), and five that defeat their way of fitting Γ.
  "paper-a": paper((x1, x2) => x1 - x2),
  "paper-b": paper((x1, x2) => -Math.atan(x1 / x2)),
  rule: scaling(
    2,
    1.1,
    (x) => 100 + 15 * x[0] - 5 * x[1],
    (x, p) => logistic(6 - 0.06 * p + 1.2 * x[0]),
  ),
  tiers: scaling(
    2,
    1.05,
    ([x1]) => (x1 < -0.3 ? 80 : x1 > 0.3 ? 120 : 100),
    (x, p) => logistic(4 - 0.04 * p + x[0] + sin(3 * x[1])),
  ),
  rare: scaling(
    2,
    0.9,
    (x, random) => 50 * exp(0.2 * x[0] + random.normal(0.2)),
    (x, p) => logistic(-3 - 2 * log(p / 50) + 0.7 * x[0]),
  ),
  cliff: scaling(
    2,
    1.05,
    (x, random) => 95 + 5 * x[0] + random.normal(6),
    (x, p) => 0.15 + 0.6 * logistic((100 - p) / 2) + 0.1 * x[1],
  ),
  wide: scaling(
    8,
    1.05,
    (x, random) => 20 * exp(0.2 * x[0] + random.normal(0.1)),
    (x, p) => logistic(-3 * log(p / 20) + x[0] + x[1] * x[2] + x[3] / 2),
  ),

  // Text, true/false and missing features. Only the most sensitive region's price rises.
  regions: (random) => {
    const [region, [listPrice, appetite, slope]] = random.choice(Object.entries(REGIONS));
    const [member, age] = [random.unit() < 0.3, 45 + 20 * random.cube(1)[0]];
    const price = listPrice * exp(random.normal(0.15));
    return {
      features: [region, random.choice(["web", "shop", "phone"]), member, random.unit() < 0.05 ? null : age],
      price,
      usualPrice: listPrice,
      newPrice: region === "south" ? 1.15 * price : 0.97 * price,
      demand: (offered) => logistic(appetite + slope * log(offered / listPrice) + (member ? 0.7 : 0) + (age - 45) / 50),
    };
  },
  // Prices over two orders of magnitude, which follow the size of the order.
  sizes: (random) => {
    const [x1, x2] = random.cube(2);
    const size = 10 ** (1 + x1);
    const price = 8 * size * exp(random.normal(0.15));
    return {
      features: [size, x2],
      price,
      usualPrice: 8 * size,
      newPrice: 1.08 * price,
      demand: (offered) => logistic(0.3 - 2.5 * log(offered / (8 * size)) - 0.5 * x1 + 0.6 * x2),
    };
  },
  "one-price": scaling(
    2,
    1.05,
    () => 30,
    (x, p) => logistic(0.4 - 3.5 * log(p / 30) + x[0] - x[1] ** 2),
  ),
  // Demand near 95%, as with renewals.
  loyal: scaling(
    3,
    1.1,
    (x, random) => 300 * exp(0.3 * x[0] + random.normal(0.12)),
    (x, p) => logistic(3.3 - 5 * (log(p / 300) - 0.3 * x[0]) + 0.5 * x[1]),
  ),
  // A far extrapolation, into prices where demand gives way.
  far: scaling(
    2,
    1.8,
    (x, random) => 10 + x[0] + random.normal(0.8),
    (x, p) => logistic(1.2 + 0.6 * x[0] - 0.15 * (p - 10) - 0.04 * Math.max(0, p - 12) ** 2),
  ),
  // The price and the demand follow the same curve in a feature, which a straight line would take for a price effect.
  curved: scaling(
    3,
    1.06,
    (x, random) => 60 * exp(0.2 * cos(3 * x[0]) + random.normal(0.08)),
    (x, p) => logistic(-0.5 - 4 * log(p / 60) + 1.6 * cos(3 * x[0]) + 0.4 * x[1]),
  ),
  // Price and demand both jump at one threshold, as where a better product costs more.
  bands: scaling(
    3,
    1.05,
    (x, random) => 40 * exp((x[0] > 0 ? 0.3 : 0) + random.normal(0.07)),
    (x, p) => logistic(-4 * log(p / 40) + (x[0] > 0 ? 2 : 0)),
  ),
};

/** The benchmark's world: five features, and a price that partly follows two of them. */
export const fiveFeatures: World = scaling(
  5,
  1.05,
  (x, random) => 20 * exp(0.2 * x[0] - 0.1 * x[4] + random.normal(0.15)),
  (x, p) => logistic(-2.5 * log(p / 20) + x[0] + x[1] * x[2] + x[3] / 2),
);

const NOTES: Record<string, [Pricing, string]> = {
  "paper-a": ["randomised", "The paper's first world: prices fall by more than half"],
  "paper-b": ["randomised", "The paper's second world, with an arctangent in demand"],
  rule: ["rule", "Price is a line in two features; +10%"],
  tiers: ["rule", "Three price bands; +5%"],
  rare: ["randomised", "Demand near 5%; −10%"],
  cliff: ["randomised", "Demand drops sharply at one price; +5%"],
  wide: ["randomised", "Eight features, with an interaction; +5%"],
  regions: ["randomised", "Text, true/false and missing features; the most sensitive region's price rises"],
  sizes: ["randomised", "Prices span two orders of magnitude; +8%"],
  "one-price": ["rule", "Only one price was ever offered; +5%"],
  loyal: ["randomised", "Demand near 95%; +10%"],
  far: ["small-test", "Prices rise 80%, to where demand gives way"],
  curved: ["small-test", "Price and demand follow the same curve in a feature; +6%"],
  bands: ["small-test", "Price and demand step at the same threshold; +5%"],
};

export const BASIC: Record<string, Scenario> = Object.fromEntries(
  Object.entries(NOTES).map(([name, [pricing, about]]) => [
    name,
    {
      about,
      pricing,
      customers: independent(WORLDS[name]),
      ...(name === "regions" && { segmentOf: ([region]) => region }),
    },
  ]),
);
