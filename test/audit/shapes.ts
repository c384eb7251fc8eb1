// Seeded requests of every shape that an audit must reproduce. Their prices are random, so their estimates seldom move.
import { logistic } from "../../shared/linalg/probability.js";
import { Random } from "../../tools/study/random.js";
import { explicitRequest, withOptions } from "../support/requests.js";

/** Few features and prices, so that many rows are identical and get merged. `slopes` are the two groups'. */
function market(random, rows = 240, slopes = [2, 2]) {
  const scale = random.choice([0.03, 1, 450]);
  const features = Array.from({ length: rows }, () => [random.choice(["new", "loyal"]), random.choice([1, 2, 3])]);
  const ratios = features.map(() => random.choice([0.7, 0.85, 1, 1.15, 1.3]));
  const chance = features.map(([group, size], i) =>
    logistic(0.2 * (size - 2) - slopes[Number(group === "loyal")] * Math.log(ratios[i])),
  );
  const price = ratios.map((ratio) => 10 * scale * ratio);
  const history = { features, price, demand: chance.map((p) => Number(random.unit() < p)) };
  const policies = [
    { multiplier: random.choice([0.9, 1.1]) },
    // Some prices stay, and identical offers are priced apart.
    { name: "=some", price: price.map((value) => value * random.choice([1, 1.1])) },
  ];
  return { history, policies, chance, costs: features.map(([, size]) => size * scale) };
}

const sales = (random, offers, chance) => Array.from({ length: offers }).filter(() => random.unit() < chance).length;

const CHANGES = {
  profit: ({ history, costs }) => ({ history: { ...history, unitCost: costs }, options: { measure: "profit" } }),
  conversion: () => ({ options: { measure: "conversion" } }),
  volume: () => ({ options: { measure: "volume" } }),
  counts({ history, chance }, random) {
    const offers = chance.map(() => random.choice([0, 1, 2, 7]));
    return { history: { ...history, offers, demand: offers.map((count, i) => sales(random, count, chance[i])) } };
  },
  quantities: ({ history, chance }, random) => ({
    history: { ...history, demand: chance.map((p) => 2.5 * sales(random, 12, p)) },
    options: { outcome: "quantity" },
  }),
  skips({ history }) {
    const blank = (values, step) => values.map((value, i) => (i % step === 3 ? null : value));
    return { history: { ...history, price: blank(history.price, 17), demand: blank(history.demand, 11) } };
  },
  ownCosts: ({ policies, costs }) => ({
    policies: policies.map((policy) => ({ ...policy, unitCost: costs.map((cost) => 1.3 * cost) })),
  }),
  others({ history: { features, price, unitCost }, policies }) {
    const customers = (name, rows) => {
      const pick = (values) => Array.from({ length: rows }, (_, i) => values[(7 * i) % values.length]);
      const offered = pick(price).map((value, i) => (i === 5 || value === null ? null : 1.05 * value));
      return { name, features: pick(features), price: offered, ...(unitCost && { unitCost: pick(unitCost) }) };
    };
    return { policies: [customers("fewer", 50), policies[0], customers("more", price.length + 30)] };
  },
  plain: () => ({ options: { estimator: "plain", tolerance: 0.05 } }),
  bernstein: () => ({ options: { method: "bernstein", tolerance: 0.05 } }),
};

function changed(start, names, random) {
  const { history, policies, options } = names.reduce((request, name) => {
    const change = CHANGES[name](request, random);
    return { ...request, ...change, options: { ...request.options, ...change.options } };
  }, start);
  return { history, policies, options: { ...options, pricesSetBy: "test", audit: true } };
}

const evaluation =
  (...names) =>
  (seed) => {
    const random = new Random(seed);
    return changed(market(random), names, random);
  };

/** The policy's reference differs from the history's even where its price does not. */
const ownReference = (options) => (seed) => {
  const request = withOptions(explicitRequest(seed, options), { tolerance: 0.01, audit: true });
  request.policies[0].price[0] = request.history.price[0];
  request.policies[0].referenceRevenue[0] = request.history.referenceRevenue[0] / 2;
  return request;
};

export const SHAPES = {
  revenue: evaluation(),
  profit: evaluation("profit"),
  conversion: evaluation("conversion"),
  "counted rows": evaluation("counts"),
  "counted conversion with skipped rows": evaluation("counts", "conversion", "skips"),
  quantities: evaluation("quantities"),
  volume: evaluation("quantities", "volume"),
  "a policy's own costs": evaluation("counts", "profit", "ownCosts"),
  "other customers": evaluation("skips", "others"),
  "other customers' profit on counted rows": evaluation("counts", "profit", "others"),
  "the plain estimator": evaluation("profit", "plain"),
  "Bernstein weights": evaluation("bernstein"),
  "the user's own reference": ownReference({}),
  "the user's own reference, with the plain estimator": ownReference({ estimator: "plain", weights: "simplex" }),
};

/** One group is far more elastic than the other, so the rule has groups. */
const search =
  (rows, ...names) =>
  (seed) => {
    const random = new Random(seed);
    const { history, options } = changed(market(random, rows, [8, 0.2]), names, random);
    return { history, options, search: {} };
  };

export const SEARCHES = {
  "single offers": search(3000, "skips"),
  "profit on counted rows": search(1500, "counts", "profit"),
  quantities: search(600, "quantities"),
};
