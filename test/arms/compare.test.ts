import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compare, evaluate, optimise } from "../../shared/index.js";
import { buildReport } from "../../shared/report/index.js";
import { buildRequest, readTable } from "../../shared/table/index.js";
import { differenceOfMeans } from "../../tools/study/tests/worlds.js";
import { codesOf, nonFinite } from "../support/requests.js";
import { DECLARED, rowsWhere, tallied, testOf } from "./support.js";

const Z = 1.2816;
const read = (history, options = {}) => compare({ history, options: { ...DECLARED, ...options } });
const widthOf = ({ lowerBound, upperBound }) => upperBound - lowerBound;

describe("40,000 visitors at 39 or 59", async () => {
  const table = await readTable(readFileSync("test/fixtures/faults/two-prices.csv"));
  const spec = { price: "price", demand: "converted", offers: "visitors", options: DECLARED };

  it("get the verdict of a difference of means", async () => {
    const result = await compare(buildRequest(table, spec).request);
    const { relativeEstimate, relativeLowerBound, relativeUpperBound } = result.test.arms[1].uplift;
    expect(relativeEstimate).toBeCloseTo(0.27, 2);
    expect((relativeUpperBound - relativeLowerBound) / 2).toBeCloseTo(0.075, 2);
    expect([result.comparison.recommended, codesOf(result)]).toEqual(["price 59", ["control-assumed"]]);
    const report = buildReport(result);
    expect([report.answer[0], report.chart.title]).toEqual(['Choose "price 59".', "Revenue per customer by price"]);
  });

  it("get the better price from a search", async () => {
    const { search } = await optimise(buildRequest(table, spec).request);
    expect([search.recommended, ...new Set(search.price)]).toEqual([true, 59]);
  });
});

it.each(["visitors", "unequal", "quantities", "accounts"])(
  "is the textbook's answer without features: %s",
  async (name) => {
    const history = { ...testOf(name).history, features: undefined };
    const { test } = await read(history, { outcome: name === "quantities" ? "quantity" : "sale" });
    const [today, { price, uplift }] = test.arms;
    const { estimate, error } = differenceOfMeans(history, today.price, price);
    expect(uplift.estimate).toBeCloseTo(estimate, 8);
    expect(widthOf(uplift) / (2 * Z * error)).toBeCloseTo(1.03, 1);
    expect(test.drawnBy).toBe(name === "accounts" ? "customer" : "offer");
  },
);

it("is narrower where the features predict sales", async () => {
  const { history } = testOf("predictable");
  const [adjusted, plain] = await Promise.all([read(history), read({ ...history, features: undefined })]);
  expect(widthOf(adjusted.test.arms[1].uplift)).toBeLessThan(0.92 * widthOf(plain.test.arms[1].uplift));
});

it("holds every arm's bound at once", async () => {
  let held = 0;
  for (let seed = 0; seed < 100; seed++) {
    const { history, truth } = testOf("four-arms", seed, { offers: 400 });
    const { test } = await read(history, { omitWeights: true });
    held += test.arms.every(({ price, uplift }) => uplift.lowerBound <= truth.get(price) - truth.get(39));
  }
  expect(held).toBeGreaterThanOrEqual(83);
});

it("gives weights that reproduce each arm's estimate, and allowances that reach its bound", async () => {
  const { history } = testOf("four-arms");
  const { policies } = await read({ ...history, features: undefined });
  for (const { weights, estimate, uplift } of policies) {
    const total = weights.reduce((sum, weight, row) => sum + weight * history.price[row] * history.demand[row], 0);
    expect(total).toBeCloseTo(estimate, 8);
    const allowed = uplift.allowances.reduce((sum, { amount }) => sum + amount, 0);
    expect(allowed).toBeCloseTo(uplift.estimate - uplift.lowerBound, 8);
  }
});

it("does not depend on the order of the rows, without features", async () => {
  const history = { ...testOf("accounts").history, features: undefined };
  const reversed = {
    ...history,
    ...Object.fromEntries(["price", "demand", "customerId"].map((field) => [field, history[field].toReversed()])),
  };
  const [one, other] = await Promise.all([read(history), read(reversed)]);
  expect(other.test.arms[1].uplift.lowerBound).toBeCloseTo(one.test.arms[1].uplift.lowerBound, 8);
});

it("takes the cost off each arm's price", async () => {
  const history = tallied(
    [
      [10, 5000, 1000],
      [14, 5000, 600],
    ],
    { unitCost: 8, currentPrice: 10 },
  );
  expect((await read(history)).comparison.recommended).toBe(null);
  const { test, comparison } = await read(history, { measure: "profit" });
  expect([test.arms[1].uplift.estimate, comparison.recommended]).toEqual([expect.closeTo(0.72 - 0.4, 8), "price 14"]);
});

it("copes with a free arm and with an arm that sold nothing", async () => {
  const result = await read(
    tallied([
      [0, 300, 250],
      [20, 300, 90],
      [90, 300, 0],
    ]),
  );
  expect([nonFinite(result), result.comparison.recommended]).toEqual([[], "price 20"]);
  expect(result.test.arms[2].upperBound).toBeGreaterThan(0);
});

describe("the curve", () => {
  const history = tallied(
    [
      [42, 9000, 2700],
      [49, 9000, 2300],
      [56, 9000, 1500],
    ],
    { currentPrice: 42 },
  );

  it("passes through the arms, and is widest between them", async () => {
    const { test } = await read(history);
    const at = (price) => test.curve.find((point) => point.price === price);
    for (const { price, estimate } of test.arms) expect(at(price).estimate).toBeCloseTo(estimate, 8);
    expect(widthOf(at(45.5))).toBeGreaterThan(Math.max(widthOf(at(42)), widthOf(at(49))));
    const sales = test.curve.map((point) => point.sales);
    expect(sales).toEqual(sales.toSorted((a, b) => b - a));
  });

  it.each([
    ["a constant elasticity", (price) => 0.36 * (price / 100) ** -1.4],
    ["a steep one", (price) => 0.6 * (price / 100) ** -4],
    ["a straight line", (price) => 0.45 - 0.0008 * price],
    ["an exponential", (price) => 0.9 * Math.exp(-price / 110)],
    ["a logistic", (price) => 1 / (1 + Math.exp((price - 250) / 100))],
  ])("encloses %s across a wide gap", async (_, chance) => {
    const { test } = await read(tallied([100, 500].map((price) => [price, 1e6, Math.round(1e6 * chance(price))])));
    const misses = ({ price, lowerBound, upperBound }) =>
      price * chance(price) < lowerBound || price * chance(price) > upperBound;
    expect(test.curve.filter(misses)).toEqual([]);
  });

  it("allows for the whole fall coming at a round number", async () => {
    const { policies } = await evaluate({ history, policies: [{ price: 49.9 }, { price: 50 }], options: DECLARED });
    expect(policies[0].lowerBound).toBeGreaterThan(49.9 * (1500 / 9000));
    expect(policies[1].lowerBound).toBeLessThan(50 * (1500 / 9000));
  });
});

describe("the draw", () => {
  it("is compared within its strata, where pooling would turn a loss into a gain", async () => {
    const rows = [
      [10, 1600, 160, "north"],
      [12, 400, 24, "north"],
      [10, 400, 200, "south"],
      [12, 1600, 560, "south"],
    ];
    const stratum = rows.map((row) => row[3]);
    const result = await read({ ...tallied(rows, { currentPrice: 10, stratum }), features: undefined });
    expect(result.test.arms[1].uplift.estimate).toBeCloseTo((0.72 - 1 + 4.2 - 5) / 2, 8);
    expect(codesOf(result)).toEqual([]);
  });

  it("is not trusted if one arm lost rows", async () => {
    const { history } = testOf("visitors");
    const leaky = rowsWhere(history, (row) => history.price[row] === 39 || history.demand[row] === 1 || row % 2 === 0);
    const result = await read(leaky, { plannedShares: [50, 50] });
    expect([codesOf(result, "serious"), result.comparison.recommended]).toEqual([["split-broken"], null]);
  });

  it("is not trusted if the arms ran one after the other", async () => {
    const { history } = testOf("visitors");
    const features = history.price.map((price, row) => [(price === 39 ? 0 : 10) + (row % 10)]);
    const { warnings } = await read({ ...history, features, featureNames: ["week"] });
    expect(warnings[0]).toMatchObject({ severity: "serious", message: expect.stringContaining("over time") });
  });

  it("names the row whose arm is missing", async () => {
    const history = { price: [1, 2, 1, 2], demand: [1, 0, 0, 1], arm: ["a", "b", null, "b"] };
    await expect(read(history)).rejects.toMatchObject({ code: "missing-value", row: 3 });
  });
});

describe("a running test", () => {
  const after = async (offers) => {
    const history = tallied(
      [
        [10, offers, offers * 0.2],
        [12, offers, offers * 0.18],
      ],
      { currentPrice: 10 },
    );
    return (await read(history, { ongoing: true })).test;
  };

  it("goes on until about the size that it named", async () => {
    const { ongoing, summary } = await after(1000);
    expect([ongoing.stop, summary]).toEqual([false, expect.stringContaining("Go on")]);
    const needed = 1000 + ongoing.moreOffers / 2;
    expect((await after(50 * Math.round((0.85 * needed) / 50))).ongoing.stop).toBe(false);
    expect((await after(50 * Math.round((1.1 * needed) / 50))).ongoing.stop).toBe(true);
  });

  it("seldom shows a false gain in 20 looks", async () => {
    let fooled = 0;
    for (let seed = 0; seed < 30; seed++) {
      const history = { ...testOf("quantities", seed, { offers: 1000 }).history, features: undefined };
      const options = { outcome: "quantity", ongoing: true, plannedOffers: 1000, omitWeights: true };
      const looks = Array.from({ length: 20 }, (_, look) =>
        read(
          rowsWhere(history, (row) => row < 50 * (look + 1)),
          options,
        ),
      );
      fooled += (await Promise.all(looks)).some(({ comparison }) => comparison.recommended !== null);
    }
    expect(fooled).toBeLessThanOrEqual(5);
  });
});

it.each([60, 12])("compares a range of changes where %d prices are no arms", async (prices) => {
  const price = Array.from({ length: 60 }, (_, row) => 10 + (row % prices) / 7);
  const { test, policies, warnings } = await compare({
    history: { price, demand: price.map((_, row) => row % 5 < 2) },
  });
  expect([test, policies.map(({ priceChange }) => priceChange)]).toEqual([undefined, [-0.1, -0.05, 0, 0.05, 0.1]]);
  expect(warnings.at(-1).message).toContain("from -10% to +10%");
});

it("gives each group the tried price that suits it", async () => {
  const rates = { loyal: [0.4, 0.38, 0.36], shopper: [0.4, 0.22, 0.1] };
  const rows = Object.entries(rates).flatMap(([kind, own]) =>
    [10, 12, 14].map((price, arm) => [price, 8000, Math.round(8000 * own[arm]), kind]),
  );
  const history = tallied(rows, { featureNames: ["kind"], currentPrice: 12 });
  const { search } = await optimise({ history, search: {}, options: DECLARED });
  expect(search.price).toEqual([14, 14, 14, 10, 10, 10].map((price) => expect.closeTo(price, 8)));
  expect(search.recommended).toBe(true);
});
