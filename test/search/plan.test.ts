import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { drawTest } from "../../shared/api/plan/assignment.js";
import { resultSchema } from "../../shared/api/result/schema.js";
import { readCustomerList } from "../../shared/api/rule-prices.js";
import { planTest } from "../../shared/index.js";
import { buildRequest, readTable } from "../../shared/table/index.js";
import { fault, ROLES } from "../table/support.js";
import { segmented } from "./support.js";

const { history } = segmented(600);
const planFor = async (plan, policy = { multiplier: 1.1 }, changes = {}) =>
  resultSchema.parse(await planTest({ history: { ...history, ...changes }, policies: [policy], plan })).plan;
const plan = await planFor({ elasticity: -3 });
const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

test("a two-arm test is a little larger than the textbook's, and costs what the arithmetic says", async () => {
  const { offers, cost, verdict, power } = await planFor({ elasticity: -3, beyondShare: 0 });
  const revenue = history.price.map((price, row) => price * history.demand[row]);
  const change = mean(revenue) * (1.1 ** -2 - 1);
  const variance = mean(revenue.map((value) => (value - mean(revenue)) ** 2));
  const textbook = (4 * variance * (1.2816 + 0.8416) ** 2) / change ** 2;
  expect(offers / textbook).toBeGreaterThan(0.9);
  expect(offers / textbook).toBeLessThan(1.7);
  expect(cost / ((-change * offers) / 2)).toBeCloseTo(1, 1);
  expect([verdict, power]).toEqual(["loss", expect.closeTo(0.8, 1)]);
});

test("more power, and an elasticity nearer to breaking even, take more offers", async () => {
  expect((await planFor({ elasticity: -3, power: 0.95 })).offers).toBeGreaterThan(1.3 * plan.offers);
  const at = (elasticity) => plan.byElasticity.find((outlook) => outlook.elasticity === elasticity);
  expect(at(-1.5).offers).toBeGreaterThan(at(-2).offers);
  expect(at(-0.5)).toMatchObject({ verdict: "gain", cost: expect.toSatisfy((cost) => cost < 0) });
});

const countOf = (arm, wanted) => arm.filter((own) => own === wanted).length;
const listOf = (count) => ({
  price: Array.from({ length: count }, (_, row) => 20.99 + (row % 50)),
  features: Array.from({ length: count }, (_, row) => [["Basic", "Plus", "Pro"][row % 3], row % 7]),
});

test("a long list gives each arm as many as it needs and no more, at prices in cents", async () => {
  const customers = listOf(8000);
  const { offers, arms, assignment } = await planFor({ elasticity: -3, customers });
  const { arm, price } = assignment;
  for (const { name, share } of arms) expect(countOf(arm, name)).toBe(Math.ceil(share * offers - 1e-9));
  expect(countOf(arm, null)).toBeGreaterThan(6000);
  const multipliers = Object.fromEntries(arms.map(({ name, multiplier }) => [name, multiplier]));
  const cents = (row) => Math.round(100 * customers.price[row] * multipliers[arm[row]] + 1e-7) / 100;
  expect(price).toEqual(arm.map((own, row) => own && expect.closeTo(cents(row), 9)));
});

test("a short list is drawn whole, and a caution gives the chance that is left", async () => {
  const request = { history, policies: [{ multiplier: 1.1 }], plan: { elasticity: -1.5 } };
  const { plan, warnings } = await planTest(request);
  expect(countOf(plan.assignment.arm, null)).toBe(0);
  const { values } = warnings.find(({ code }) => code === "plan-list-short");
  expect(values).toEqual({ listed: 600, offers: plan.offers, power: expect.toSatisfy((p) => p > 0.1 && p < 0.5) });
});

describe("the draw", () => {
  const armsOf = (ids, design = {}) => {
    const price = ids.map(() => 50);
    const list = { price, customerId: ids };
    return drawTest(
      list,
      price.map(() => 55),
      { seed: 1, beyond: 0.05, ...design },
    ).assignment.arm;
  };
  const ids = Array.from({ length: 20_000 }, (_, row) => `C-${row}`);

  test("never moves a customer, whoever joins, leaves or changes places", () => {
    const [all, part] = [armsOf(ids.slice(0, 300)), armsOf(ids.slice(0, 300), { take: 0.4 })];
    const edits = fc.shuffledSubarray([...Array(300).keys()], { minLength: 1 });
    const keeps = (rows) => {
      const own = rows.map((row) => ids[row]);
      expect(armsOf(own)).toEqual(rows.map((row) => all[row]));
      expect(armsOf(own, { take: 0.4 })).toEqual(rows.map((row) => part[row]));
    };
    fc.assert(fc.property(edits, keeps), { seed: 3, numRuns: 30 });
  });

  test("knows a customer with no id by their cells", () => {
    const armsFor = ({ price, features }) =>
      drawTest(readCustomerList({ price, features }, ["plan", "tenure"]), price, { seed: 1, beyond: 0 }).assignment.arm;
    const { price, features } = listOf(1001);
    const before = armsFor({ price: price.slice(1), features: features.slice(1) });
    expect(armsFor({ price, features }).slice(1)).toEqual(before);
    expect(countOf(armsFor({ price: Array(1000).fill(9) }), "test")).toBeGreaterThan(450);
  });

  test("is the same in every release, since running tests depend on it", () => {
    expect(
      armsOf(ids.slice(0, 40))
        .map(([letter]) => letter)
        .join(""),
    ).toBe("bttctttttbctctccctccctccccctttcttttcccct");
  });

  test("is a fair coin, unrelated to the next customer's and to another seed's", () => {
    const [arm, other] = [1, 2].map((seed) => armsOf(ids, { seed, beyond: 0 }));
    const shares = [
      mean(arm.map((own) => Number(own === "test"))),
      mean(arm.map((own, row) => Number(own === other[row]))),
      ...[1, 2, 10, 100].map((lag) => mean(arm.map((own, row) => Number(own === arm.at(row - lag))))),
      countOf(armsOf(ids, { beyond: 0, take: 0.5 }), "test") / 10_000,
    ];
    // That is three standard errors of the last, and five of the others.
    for (const share of shares) expect(Math.abs(share - 0.5)).toBeLessThan(0.018);
  });
});

test("accounts that are drawn whole are counted as accounts", async () => {
  const table = await readTable(fault("plan_clusters.csv"));
  const planWith = (spec) =>
    planTest(
      buildRequest(table, { ...ROLES, policies: [{ multiplier: 1.05 }], plan: { elasticity: -0.4 }, ...spec }).request,
    );
  const { plan, warnings } = await planWith({ customerId: "account" });
  const { values } = warnings.find(({ code }) => code === "plan-list-short");
  expect(values.customers.listed).toBe(60);
  expect(values.power).toBeLessThan(0.25);
  expect(plan.offers).toBe(80 * plan.customers);

  // The textbook's size for two means of the accounts' own revenue.
  const { price, demand, customerId } = buildRequest(table, { ...ROLES, customerId: "account" }).request.history;
  const revenues = [...new Set(customerId)].map((id) =>
    mean(price.flatMap((value, row) => (customerId[row] === id ? value * demand[row] : []))),
  );
  const variance = mean(revenues.map((value) => (value - mean(revenues)) ** 2));
  const textbook = (4 * variance * (1.2816 + 0.8416) ** 2) / (mean(revenues) * (1.05 ** 0.6 - 1)) ** 2;
  const asFeature = (await planWith({ customerId: "account", features: ["account"] })).plan;
  for (const { customers } of [plan, asFeature]) {
    expect(customers / textbook).toBeGreaterThan(0.9);
    expect(customers / textbook).toBeLessThan(1.7);
  }
});

test("the duration comes from the date of the offers, and from no other date", async () => {
  const dated = (name) => ({
    featureNames: [...history.featureNames, name],
    features: history.features.map((row, at) => [...row, 45_000 + Math.floor(at / 10)]),
  });
  const { rate, days, offers } = await planFor({ elasticity: -3 }, undefined, dated("quote_date"));
  expect([rate, days]).toEqual([{ column: "quote_date", offersPerDay: expect.closeTo(10) }, Math.ceil(offers / 10)]);
  expect(await planFor({ elasticity: -3 }, undefined, dated("birth_date"))).not.toHaveProperty("days");
});

test("a plan is repeatable, and another seed draws other arms", async () => {
  expect(await planFor({ elasticity: -3 })).toEqual(plan);
  expect((await planFor({ elasticity: -3, seed: 2 })).assignment.arm).not.toEqual(plan.assignment.arm);
});

test("one customer's rows share an arm, whatever their order", async () => {
  const price = Array.from({ length: 60 }, (_, row) => 10 + row);
  const customerId = price.map((value) => `c${value % 20}`);
  const armsOf = async (customers) => (await planFor({ elasticity: -4, customers }, { amount: 5 })).assignment.arm;
  const arm = await armsOf({ price, customerId });
  expect(arm.slice(20, 40)).toEqual(arm.slice(0, 20));
  expect(await armsOf({ price: price.toReversed(), customerId: customerId.toReversed() })).toEqual(arm.toReversed());
});

test("quantities that vary more take more offers", async () => {
  const offersWith = async (demand) => {
    const request = { history: { ...history, demand }, policies: [{ multiplier: 1.1 }], plan: { elasticity: -2 } };
    return (await planTest({ ...request, options: { outcome: "quantity" } })).plan.offers;
  };
  const varied = history.demand.map((sold, row) => sold * (1 + (row % 4) ** 2));
  expect((await offersWith(varied)) / (await offersWith(history.demand))).toBeGreaterThan(1.5);
});

test("it takes exactly one policy that changes something", async () => {
  await expect(planTest({ history, sweep: { from: 1, to: 1.1, step: 0.05 } })).rejects.toThrow(/exactly one/);
  await expect(planFor({}, { multiplier: 1 })).rejects.toThrow(/nothing to test/);
});
