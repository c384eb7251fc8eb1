import type { History } from "../../../shared/api/request/schema.js";
import { logistic } from "../../../shared/linalg/probability.js";
import type { Random } from "../random.js";
import type { Customer } from "../worlds/world.js";

export type Buyer = Pick<Customer, "features" | "price" | "demand"> & { cost?: number };

export type Logged = Omit<History, "price"> & { price: number[] };

export interface Market {
  names: string[];
  buyer(random: Random): Buyer;
}

/** The logged price is the usual one, moved at random by up to this much either way. */
const TESTED = 0.25;

function buyer(random: Random, features: Buyer["features"], usual: number, level: number, slope: number): Buyer {
  const price = usual * Math.exp(random.between(-TESTED, TESTED));
  return { features, price, demand: (at) => logistic(level + slope * Math.log(at / usual)) };
}

const numbered = (count: number): string[] => Array.from({ length: count }, (_, j) => `x${j + 1}`);

/** Markets with randomised prices in which customers differ in their response. */
export const GAINING: Record<string, Market> = {
  segments: {
    names: ["plan", "tenure", "usage", "region"],
    buyer(random) {
      const [plan, tenure, usage] = [random.choice(["Basic", "Plus", "Pro"]), random.below(10), random.normal()];
      const slope = plan === "Basic" ? -4.5 : plan === "Pro" && tenure > 3 ? -0.4 : plan === "Pro" ? -2 : -1;
      const usual = { Basic: 40, Plus: 50, Pro: 65 }[plan]!;
      return buyer(random, [plan, tenure, usage, random.choice([..."NESW"])], usual, 0.3 * usage, slope);
    },
  },
  gradient: {
    names: numbered(4),
    buyer(random) {
      const x = random.cube(4);
      return buyer(random, x, 50 * Math.exp(0.15 * x[1]), 0.5 * x[2], -2.4 + 2.2 * x[0]);
    },
  },
  interaction: {
    names: numbered(4),
    buyer(random) {
      const x = random.cube(4);
      return buyer(random, x, 50 * Math.exp(0.15 * x[2]), 0.4 * x[0], x[0] * x[1] > 0 ? -0.6 : -4);
    },
  },
  irrelevant: {
    names: numbered(25),
    buyer(random) {
      const x = random.cube(25);
      return buyer(random, x, 50 * Math.exp(0.1 * x[0]), 0.5 * x[3] - 0.3 * x[9], x[16] > 0.1 ? -4 : -0.7);
    },
  },
  profit: {
    names: ["channel", "size", "noise"],
    buyer(random) {
      const [channel, size] = [random.choice(["web", "shop", "phone"]), random.between(1, 10)];
      const usual = 60 + 4 * size;
      const offer = buyer(random, [channel, size, random.normal()], usual, -0.3, channel === "web" ? -7 : -1.5);
      return { ...offer, cost: usual * (size > 6 ? 0.5 : 0.3) };
    },
  },
};

/** Markets in which today's prices are the best. */
export const SETTLED: Record<string, Market> = {
  // Revenue is the same at every price.
  level: {
    names: numbered(5),
    buyer(random) {
      const x = random.cube(5);
      const offer = buyer(random, x, 50, 0, 0);
      return { ...offer, demand: (at) => ((0.4 + 0.15 * x[0]) * 50) / at };
    },
  },
  // The same, with more features for chance to favour.
  wide: {
    names: numbered(20),
    buyer: (random) => ({ ...buyer(random, random.cube(20), 50, 0, 0), demand: (at) => 20 / at }),
  },
  // Each usual price is at the top of its customer's revenue, so the logged ones can gain no more than by chance.
  peak: {
    names: numbered(5),
    buyer(random) {
      const x = random.cube(5);
      return buyer(random, x, 50 * Math.exp(0.2 * x[1]), x[0], -1 / logistic(-x[0]));
    },
  },
};

/** Markets that played no part in the search's design. Their demand curves and their groups have other shapes. */
export const UNSEEN: Record<string, Market> = {
  // Twelve regions, each with its own constant elasticity.
  regions: {
    names: ["region", "size", "noise"],
    buyer(random) {
      const [region, size] = [random.below(12), random.normal()];
      const offer = buyer(random, [`r${region}`, size, random.unit()], 30 + 2 * region, 0, 0);
      const elasticity = -0.2 - (2.2 * ((region * 5) % 12)) / 11;
      return {
        ...offer,
        demand: (at) => Math.min(1, 0.35 * Math.exp(0.15 * size) * (at / (30 + 2 * region)) ** elasticity),
      };
    },
  },
  // Five features each move the slope a little.
  dense: {
    names: numbered(6),
    buyer(random) {
      const x = random.normals(6);
      return buyer(
        random,
        x,
        80 * Math.exp(0.1 * x[5]),
        0.3 * x[0],
        -2.3 * Math.exp(0.3 * (x[0] - x[1] + x[2] + x[3] - x[4])),
      );
    },
  },
  // Those in the middle are the elastic ones, and demand is a straight line in price.
  middle: {
    names: ["income", "web", "noise"],
    buyer(random) {
      const [income, web] = [Math.exp(random.normal(0.5)), random.unit() < 0.4];
      const steepness = (Math.abs(Math.log(income)) < 0.3 ? 1.9 : 0.4) + (web ? 0.3 : 0);
      const offer = buyer(random, [income, web, random.normal()], 20, 0, 0);
      return { ...offer, demand: (at) => Math.max(0, 0.5 * (1 - steepness * (at / 20 - 1))) };
    },
  },
  // Everyone has one slope, and a rise gains for all.
  alike: {
    names: numbered(8),
    buyer(random) {
      const x = random.cube(8);
      return buyer(random, x, 50 * Math.exp(0.2 * x[0]), 0.5 + 0.4 * x[1], -1.2);
    },
  },
  // Renewals: most buy, and a fifth of the customers shop around.
  renewals: {
    names: ["channel", "claims", "value", "noise"],
    buyer(random) {
      const [channel, value] = [random.choice(["agent", "agent", "direct", "direct", "aggregator"]), random.normal()];
      const usual = 300 * Math.exp(0.3 * value);
      const offer = buyer(
        random,
        [channel, random.poisson(0.4), value, random.normal()],
        usual,
        channel === "aggregator" ? 0.2 : 1.5,
        channel === "aggregator" ? -9 : -3,
      );
      return { ...offer, cost: 0.3 * usual };
    },
  },
};

/** Quotes for so many products, of which a few hold most of the offers. The product is the first feature. */
export function shelf(products: number, spread = 1): Market {
  return {
    names: ["product", "size"],
    buyer(random) {
      const [product, size] = [Math.floor(products * random.unit() ** 2), random.normal()];
      const [slope, level] = [7, 11].map((stride) => 2 * (((product * stride) % products) / (products - 1)) - 1);
      return buyer(
        random,
        [`p${product}`, size],
        20 + (product % 9) * 5,
        0.5 * level + 0.3 * size,
        -2.6 + 2.2 * spread * slope,
      );
    },
  };
}

export function historyOf(buyers: Buyer[], random: Random, names?: string[]): Logged {
  return {
    features: buyers.map(({ features }) => features),
    ...(names && { featureNames: names }),
    price: buyers.map(({ price }) => price),
    demand: buyers.map(({ price, demand }) => Number(random.unit() < demand(price))),
    ...(buyers[0].cost !== undefined && { unitCost: buyers.map(({ cost }) => cost!) }),
  };
}

function earned({ demand, cost = 0 }: Buyer, price: number): number {
  return (price - cost) * demand(price);
}

/** The true change per offer from the logged prices. */
export function gainOf(buyers: Buyer[], prices: (number | null)[]): number {
  return (
    buyers.reduce((total, one, row) => total + earned(one, prices[row]!) - earned(one, one.price), 0) / buyers.length
  );
}

/** The true change in sales, as a share of those at the logged prices. */
export function salesChangeOf(buyers: Buyer[], prices: (number | null)[]): number {
  const [before, after] = [buyers.map(({ price }) => price), prices].map((own) =>
    buyers.reduce((total, { demand }, row) => total + demand(own[row]!), 0),
  );
  return after / before - 1;
}

/** Each customer's best price within ±10%, by its true demand and with no limit on groups. */
export function bestPrices(buyers: Buyer[]): number[] {
  return buyers.map((one) => {
    const prices = Array.from({ length: 21 }, (_, step) => (one.price * (90 + step)) / 100);
    return prices.reduce((best, price) => (earned(one, price) > earned(one, best) ? price : best));
  });
}

/** The best of the same prices if all the offers of a product, the first feature, get one multiplier. */
export function bestList(buyers: Buyer[]): number[] {
  const best = new Map<unknown, number>();
  for (const product of new Set(buyers.map(({ features }) => features[0]))) {
    const own = buyers.filter(({ features }) => features[0] === product);
    const gains = Array.from({ length: 21 }, (_, step) =>
      gainOf(
        own,
        own.map(({ price }) => (price * (90 + step)) / 100),
      ),
    );
    best.set(product, (90 + gains.indexOf(Math.max(...gains))) / 100);
  }
  return buyers.map(({ features, price }) => price * best.get(features[0])!);
}
