import { drawTest } from "../../../shared/api/plan/assignment.js";
import { compare, planTest, type Plan } from "../../../shared/index.js";
import { logistic } from "../../../shared/linalg/probability.js";
import { verdictOf } from "../../../shared/policy/verdict.js";
import { Random } from "../random.js";

interface Case extends Plan {
  multiplier: number;
  /** Set for a rule: the multiplier of those whose third feature is over 0. */
  upper?: number;
  elasticity: number;
  /** The log odds of a sale, for the middle customer. */
  level: number;
  /** Set for quantities: the mean size of an order. */
  basket?: number;
  /** Set if each customer gets this many offers, with a level of their own that no feature shows. */
  accounts?: { offersEach: number; deviation: number };
}

interface Offers {
  features: number[][];
  price: number[];
  chance: number[];
  customerId?: number[];
}

export const PLANS: Record<string, Case> = {
  "a rise that gains": { multiplier: 1.1, elasticity: -0.3, level: 1 },
  "a cut that gains": { multiplier: 0.9, elasticity: -2.5, level: -0.5 },
  "a rise that loses": { multiplier: 1.05, elasticity: -3, level: 0 },
  "low power": { multiplier: 1.1, elasticity: -2.2, level: 0, power: 0.6 },
  "a rule": { multiplier: 1.04, upper: 1.15, elasticity: -2.5, level: 0 },
  quantities: { multiplier: 1.15, elasticity: -2.6, level: 0, basket: 4 },
  "large accounts": { multiplier: 1.1, elasticity: -2.8, level: 0, accounts: { offersEach: 30, deviation: 0.7 } },
  "small accounts": { multiplier: 1.1, elasticity: -3, level: 0, accounts: { offersEach: 5, deviation: 1.2 } },
};

/** Plans from a history with no test in it, then runs that plan on fresh customers, and reads each run as a user would. */
export async function runPlan(
  name: string,
  draws: number,
): Promise<{ offers: number; promised: number; reached: number }> {
  const { multiplier, upper, level, basket, accounts, ...plan } = PLANS[name];
  const random = new Random(`plan ${name}`);
  const { offersEach = 1, deviation = 0 } = accounts ?? {};
  const customers = (count: number): Offers => {
    const people = Array.from({ length: Math.ceil(count / offersEach) }, () => ({
      features: random.cube(3),
      own: accounts ? random.normal(deviation) : 0,
    }));
    const ids = Array.from({ length: count }, (_, row) => Math.floor(row / offersEach));
    const features = ids.map((id) => people[id].features);
    return {
      features,
      price: features.map(([x]) => 50 * Math.exp(0.2 * x)),
      chance: features.map(([x, y], row) => logistic(level + 0.2 * x + 0.6 * y + people[ids[row]].own)),
      ...(accounts && { customerId: ids }),
    };
  };
  const sold = (chance: number): number =>
    random.unit() >= chance ? 0 : basket ? Math.ceil(-basket * Math.log(1 - random.unit())) : 1;
  const wantedBy = ({ price, features }: Omit<Offers, "chance">): number[] =>
    price.map((today, row) => today * (features[row][2] > 0 ? (upper ?? multiplier) : multiplier));
  const options = { outcome: basket ? "quantity" : "sale" } as const;

  const { chance: logged, ...past } = customers(3000);
  const policies = [upper ? { price: wantedBy(past) } : { multiplier }];
  const history = { ...past, demand: logged.map(sold) };
  const { offers, power, verdict } = (await planTest({ history, policies, plan, options })).plan;

  let reached = 0;
  for (let seed = 1; seed <= draws; seed++) {
    const fresh = customers(offers);
    const { features, price: usualPrice, chance, customerId } = fresh;
    const columns = [0, 1, 2].map((j) => features.map((row) => row[j]));
    const list = { price: usualPrice, customerId, features: { columns } };
    const { price, arm } = drawTest(list, wantedBy(fresh), { seed, beyond: 0 }).assignment;
    const demand = chance.map((today, i) => sold(today * (price[i]! / usualPrice[i]) ** plan.elasticity));
    const { test, warnings } = await compare({
      history: { features, price, usualPrice, arm, demand, customerId },
      options: { ...options, omitWeights: true },
    });
    const { uplift } = test!.arms.find((each) => each.name === "test")!;
    reached += Number(verdictOf(uplift) === verdict && warnings.every(({ severity }) => severity !== "serious"));
  }
  return { offers, promised: power, reached: reached / draws };
}
