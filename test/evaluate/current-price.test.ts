import { expect, it } from "vitest";
import { evaluate, optimise, planTest } from "../../shared/index.js";
import { logistic } from "../../shared/linalg/probability.js";
import { buildRequest, readTable } from "../../shared/table/index.js";
import { Random } from "../../tools/study/random.js";

const random = new Random("current price");
const chance = (x, price) => logistic(0.6 * x - 1.2 * Math.log(price / 20));
const features = Array.from({ length: 3000 }, () => random.cube(1));
const price = features.map(() => 20 * random.factor(0.25));
const demand = features.map(([x], row) => Number(random.unit() < chance(x, price[row])));
const history = { features, price, demand };
const revenueAt = (offered) =>
  features.reduce((total, [x]) => total + offered * chance(x, offered), 0) / features.length;
const run = (changes, policy, options) =>
  evaluate({ history: { ...history, ...changes }, policies: [policy], options: { uplift: true, ...options } });

it.each([{}, { interval: "bernstein" }])("measures a gain from today's price, with %o", async (options) => {
  const { current, policies } = await run({ currentPrice: 17 }, { multiplier: 1.2 }, options);
  const [{ uplift, priceChange }, truth] = [policies[0], revenueAt(17 * 1.2) - revenueAt(17)];
  expect(priceChange).toBeCloseTo(0.2, 8);
  expect(current.estimate / revenueAt(17)).toBeCloseTo(1, 1);
  expect(uplift.lowerBound).toBeLessThan(truth);
  expect(uplift.upperBound).toBeGreaterThan(truth);
  expect(uplift.estimate / truth).toBeCloseTo(1, 0);
});

it("gives one answer for a multiplier, an amount and the price that they come to", async () => {
  const policies = [{ multiplier: 1.25 }, { amount: 4 }, { price: 20 }, { price: price.map(() => 20) }];
  const results = await Promise.all(policies.map((policy) => run({ currentPrice: 16 }, policy)));
  const bounds = results.map((result) => result.policies[0].uplift.lowerBound);
  expect(bounds).toEqual(bounds.map(() => expect.closeTo(bounds[0], 6)));
});

it("changes nothing when today's prices are the logged ones", async () => {
  const [stated, plain] = await Promise.all([{ currentPrice: price }, {}].map((own) => run(own, { multiplier: 1.05 })));
  expect(stated.policies[0].uplift.lowerBound).toBeCloseTo(plain.policies[0].uplift.lowerBound, 8);
});

it("finds no gain in keeping today's price", async () => {
  const { uplift } = (await run({ currentPrice: 17 }, { price: 17 })).policies[0];
  expect([uplift.lowerBound, uplift.upperBound]).toEqual([0, 0]);
});

it("starts a search and a plan from today's price", async () => {
  const today = { ...history, currentPrice: 17 };
  const { search } = await optimise({ history: today, search: { highest: 1.1, by: [] } });
  expect([...new Set(search.price), search.currentPrice[0]]).toEqual([expect.closeTo(18.7, 8), 17]);
  const { plan } = await planTest({ history: today, policies: [{ multiplier: 1.1 }] });
  expect(new Set(plan.assignment.price.filter(Boolean))).toEqual(new Set([17, 18.7]));
});

it("names the row that has no price today", async () => {
  await expect(run({ currentPrice: price.with(4, null) }, { multiplier: 1.05 })).rejects.toMatchObject({ row: 5 });
});

it("takes each store's latest price", async () => {
  const rows = ["store,week,price,bought", "A,2,11,1", "A,1,12,0", "B,1,8,1", "B,3,9,0"];
  const table = await readTable(new TextEncoder().encode(rows.join("\n")));
  const spec = { price: "price", demand: "bought", features: ["store", "week"], currentPrice: "latest" };
  const { request } = buildRequest(table, { ...spec, policies: [{ multiplier: 1.05 }] });
  expect(request.history.currentPrice).toEqual([11, 11, 9, 9]);
});
