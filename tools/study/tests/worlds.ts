// Price tests at a few prices, with known truth.
import type { History } from "../../../shared/api/request/schema.js";
import { logistic } from "../../../shared/linalg/probability.js";
import type { Random } from "../random.js";

export interface TestWorld {
  about: string;
  offers: number;
  /** Each price's share of the draws. The first is today's. */
  arms: [price: number, share: number][];
  /** The log odds of a sale at today's price, or the log of the mean quantity. */
  level: number;
  slope: number;
  /** How strongly the features move that level. */
  signal: number;
  isQuantity?: true;
  /** Whole accounts are drawn: so many, with sizes and unrecorded tastes of these deviations. */
  accounts?: { count: number; sizes: number; tastes: number };
  /** The later half of the days, which sell more, give the new price this share. */
  rampsTo?: number;
}

const EVEN: TestWorld["arms"] = [
  [39, 0.5],
  [49, 0.5],
];
const PLAIN = { offers: 2000, arms: EVEN, level: -1, slope: -1, signal: 0 };

export const TEST_WORLDS: Record<string, TestWorld> = {
  visitors: { ...PLAIN, about: "Two equal arms, and idle features" },
  predictable: { ...PLAIN, about: "The features predict sales", signal: 1.5 },
  rare: { ...PLAIN, about: "1.5% buy", offers: 3000, level: -4.2 },
  unequal: {
    ...PLAIN,
    about: "90 to 10, and 8% buy",
    level: -2.4,
    arms: [
      [39, 0.9],
      [59, 0.1],
    ],
  },
  "four-arms": {
    ...PLAIN,
    about: "Four prices, none better than today's",
    slope: -1.4,
    signal: 0.5,
    arms: [
      [39, 0.25],
      [29, 0.25],
      [49, 0.25],
      [69, 0.25],
    ],
  },
  quantities: { ...PLAIN, about: "Overdispersed units, mostly 0", isQuantity: true, level: -0.7, signal: 0.6 },
  accounts: {
    ...PLAIN,
    about: "200 accounts of unequal size",
    signal: 0.7,
    accounts: { count: 200, sizes: 0.7, tastes: 0.8 },
  },
  stores: {
    ...PLAIN,
    about: "24 stores, in units",
    isQuantity: true,
    level: 1,
    signal: 0.2,
    accounts: { count: 24, sizes: 0.4, tastes: 0.3 },
  },
  ramp: {
    ...PLAIN,
    about: "The new price's share rises while sales do",
    arms: [
      [39, 0.8],
      [49, 0.2],
    ],
    rampsTo: 0.5,
  },
};

export interface DrawnTest {
  history: History & { price: number[]; demand: number[]; customerId?: number[] };
  /** For each price: the true revenue per offer, had these very customers all got it. */
  truth: Map<number, number>;
}

export function drawTestWorld(world: TestWorld, random: Random, offers = world.offers): DrawnTest {
  const { arms, level, slope, signal, isQuantity, accounts, rampsTo } = world;
  const priceFrom = (shares: TestWorld["arms"]): number => {
    let left = random.unit();
    return shares.find(([, share]) => (left -= share) < 0)?.[0] ?? shares[0][0];
  };
  const rows = Array.from({ length: accounts?.count ?? offers }, (_, id) => {
    const [x, day] = [random.normals(5), Math.floor((10 * id) / offers)];
    const isLate = rampsTo !== undefined && day >= 5;
    const price = priceFrom(
      isLate
        ? [
            [arms[0][0], 1 - rampsTo],
            [arms[1][0], rampsTo],
          ]
        : arms,
    );
    const eta = level + signal * (0.8 * x[0] - 0.6 * x[1]) + random.normal(accounts?.tastes ?? 0) + Number(isLate);
    const size = accounts ? Math.ceil((offers / accounts.count) * random.factor(accounts.sizes)) : 1;
    const mean = (offered: number): number =>
      (isQuantity ? Math.exp : logistic)(eta + slope * Math.log(offered / arms[0][0]));
    return Array.from({ length: size }, () => ({ id, features: rampsTo ? [...x, day] : x, price, mean }));
  }).flat();
  const sell = (mean: number): number =>
    isQuantity ? random.poisson(mean * random.factor(0.8)) : Number(random.unit() < mean);
  return {
    history: {
      features: rows.map(({ features }) => features),
      price: rows.map(({ price }) => price),
      demand: rows.map(({ price, mean }) => sell(mean(price))),
      currentPrice: arms[0][0],
      ...(accounts && { customerId: rows.map(({ id }) => id) }),
    },
    truth: new Map(
      arms.map(([price]) => [price, (price * rows.reduce((total, { mean }) => total + mean(price), 0)) / rows.length]),
    ),
  };
}

/** The textbook's answer: the difference of two mean revenues or sales, with a standard error clustered by customer. */
export function differenceOfMeans(
  { price, demand, customerId }: Pick<DrawnTest["history"], "price" | "demand" | "customerId">,
  today: number,
  other: number,
  isMoney = true,
): { estimate: number; error: number } {
  const [control, arm] = [today, other].map((own) => {
    const worth = isMoney ? own : 1;
    const rows = [...price.keys()].filter((row) => price[row] === own);
    const mean = rows.reduce((total, row) => total + worth * demand[row], 0) / rows.length;
    const totals = new Map<number, number>();
    for (const row of rows)
      totals.set(customerId?.[row] ?? row, (totals.get(customerId?.[row] ?? row) ?? 0) + worth * demand[row] - mean);
    const squares = [...totals.values()].reduce((total, value) => total + value ** 2, 0);
    return { mean, variance: (squares * totals.size) / (totals.size - 1) / rows.length ** 2 };
  });
  return { estimate: arm.mean - control.mean, error: Math.sqrt(arm.variance + control.variance) };
}
