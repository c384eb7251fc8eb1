import { drawTest } from "../../../shared/api/plan/assignment.js";
import { evaluate, planTest, type Plan } from "../../../shared/index.js";
import { logistic } from "../../../shared/linalg/probability.js";
import { verdictOf } from "../../../shared/policy/verdict.js";
import { Random } from "../random.js";

interface Case extends Plan {
  multiplier: number;
  elasticity: number;
  /** The log odds of a sale, for the middle customer. */
  level: number;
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
  "two arms": { multiplier: 1.1, elasticity: -2.2, level: 0, beyondShare: 0 },
  "low power": { multiplier: 1.1, elasticity: -2.2, level: 0, power: 0.6 },
  "large accounts": { multiplier: 1.1, elasticity: -2.8, level: 0, accounts: { offersEach: 30, deviation: 0.7 } },
  "small accounts": { multiplier: 1.1, elasticity: -3, level: 0, accounts: { offersEach: 5, deviation: 1.2 } },
};

/** Plans from a history with no test in it, then runs that plan on fresh customers, and reads each run as a user would. */
export async function runPlan(
  name: string,
  draws: number,
): Promise<{ offers: number; promised: number; reached: number }> {
  const { multiplier, level, accounts, ...plan } = PLANS[name];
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
  const { chance: logged, ...past } = customers(3000);
  const history = { ...past, demand: logged.map((chance) => Number(random.unit() < chance)) };
  const { offers, power, verdict, arms } = (await planTest({ history, policies: [{ multiplier }], plan })).plan;

  let reached = 0;
  for (let seed = 1; seed <= draws; seed++) {
    const { features, price: usualPrice, chance, customerId } = customers(offers);
    const list = {
      price: usualPrice,
      customerId,
      features: { columns: [0, 1, 2].map((j) => features.map((row) => row[j])) },
    };
    const wanted = usualPrice.map((today) => today * multiplier);
    const { price, policyPrice } = drawTest(list, wanted, { seed, beyond: arms[2]?.share ?? 0 }).assignment;
    const demand = chance.map((today, i) =>
      Number(random.unit() < today * (price[i]! / usualPrice[i]) ** plan.elasticity),
    );
    const { policies, warnings } = await evaluate({
      history: { features, price, usualPrice, demand, customerId },
      policies: [policyPrice ? { price: policyPrice } : { multiplier }],
      options: { uplift: true, omitWeights: true },
    });
    reached += Number(
      verdictOf(policies[0].uplift!) === verdict && warnings.every(({ severity }) => severity !== "serious"),
    );
  }
  return { offers, promised: power, reached: reached / draws };
}
