import { describe, expect, it } from "vitest";
import { optimiseColumns } from "../../shared/api/optimise.js";
import { resultSchema } from "../../shared/api/result/schema.js";
import { optimise, priceWithRule } from "../../shared/index.js";
import { buildColumns, readTable } from "../../shared/table/index.js";
import { fault } from "../table/support.js";
import { answer, marketOf, SCHEDULE, shelfOf } from "./support.js";

const { history, totals } = shelfOf("nests", { stores: 8 });
const PROFIT = { ...SCHEDULE, measure: "profit" };
const today = totals([1, 1, 1, 1]);
const total = (values) => values.reduce((sum, value) => sum + value, 0);
const expectNear = ({ relativeEstimate, relativeLowerBound, relativeUpperBound }, truth) =>
  expect(Math.abs(relativeEstimate - truth)).toBeLessThan(relativeUpperBound - relativeLowerBound);

describe("products on one shelf", async () => {
  const one = history.price.map((price, row) => price * (history.product[row] === "P0000" ? 1.05 : 1));
  const result = await answer(history, { breakdown: "product" }, [{ multiplier: 1.05 }, { price: one }]);
  const [all, single] = result.policies;

  it("take sales from each other, so all prices together lose less than one alone", () => {
    expectNear(all.uplift, totals([1.05, 1.05, 1.05, 1.05]).revenue / today.revenue - 1);
    expectNear(single.uplift, totals([1.05, 1, 1, 1]).revenue / today.revenue - 1);
    expect(result.panel.elasticity.lowerBound).toBeGreaterThan(result.panel.ownElasticity.upperBound);
    expect(result.panel.diverted.lowerBound).toBeGreaterThan(0.3);
  });

  it("each have an elasticity and a part of the uplift", () => {
    for (const { value, elasticity, elasticityLowerBound, elasticityUpperBound, uplift } of single.breakdown) {
      const at = Number(value.slice(1));
      const truth = Math.log(totals([1, 1, 1, 1].with(at, 1.001)).sales[at] / today.sales[at]) / Math.log(1.001);
      expect(Math.abs(elasticity - truth)).toBeLessThan(elasticityUpperBound - elasticityLowerBound);
      expect(Math.sign(uplift.estimate)).toBe(at === 0 ? -1 : 1);
    }
    expect(total(single.breakdown.map(({ uplift }) => uplift.estimate))).toBeCloseTo(single.uplift.estimate, 8);
    expect(total(single.breakdown.map(({ share }) => share))).toBeCloseTo(1, 8);
  });

  it("borrow the others' elasticity if their price never moved", async () => {
    const price = history.price.map((own, row) => (history.product[row] === "P0003" ? 6 : own));
    const { breakdown } = (await answer({ ...history, price }, { breakdown: "product" })).policies[0];
    for (const { value, borrowed } of breakdown) expect(borrowed).toBeCloseTo(Number(value === "P0003"), 0);
  });

  it("show sales, revenue and profit side by side", () => {
    const raised = totals([1.05, 1.05, 1.05, 1.05]);
    expectNear(all.measures.profit.uplift, raised.profit / today.profit - 1);
    expectNear(all.measures.sales.uplift, total(raised.sales) / total(today.sales) - 1);
    expect(all.measures.revenue.uplift).toEqual(all.uplift);
  });
});

it("breaks an answer down by a feature of the stores", async () => {
  const { history: stores } = marketOf("store-promotions");
  const isNorth = (row) => stores.market[row] < 6;
  const demand = stores.demand.map((sold, row) => (isNorth(row) ? sold * (stores.price[row] / 5) ** -1 : sold));
  const features = stores.price.map((_, row) => [isNorth(row) ? "North" : "South"]);
  const [{ breakdown, uplift }] = (
    await answer({ ...stores, demand, features, featureNames: ["region"] }, { breakdown: "region" })
  ).policies;
  const byName = Object.fromEntries(breakdown.map(({ value, elasticity }) => [value, elasticity]));
  expect(byName).toEqual({ North: expect.closeTo(-2.7, 0), South: expect.closeTo(-1.7, 0) });
  expect(total(breakdown.map((part) => part.uplift.estimate))).toBeCloseTo(uplift.estimate, 8);
});

describe("a price list", async () => {
  const limits = { lowest: 0.85, highest: 1.15 };
  const result = await optimise({ history, search: limits, options: PROFIT });
  const multipliersOf = ({ search }) => search.list.map(({ multiplier }) => multiplier);

  it("earns what it promises, and more than any change for all", () => {
    const { search } = result;
    expect(resultSchema.safeParse(result).error).toBeUndefined();
    expect(search.recommended).toBe(true);
    const earned = totals(multipliersOf(result)).profit;
    expect(earned / today.profit - 1).toBeGreaterThan(search.uplift.relativeLowerBound);
    expect(earned).toBeGreaterThanOrEqual(totals(Array(4).fill(search.flat.multiplier)).profit);
    expect(total(search.groups.map(({ uplift }) => uplift.estimate))).toBeCloseTo(search.uplift.estimate, 8);
  });

  it("saves as a rule that gives the same prices", () => {
    const { price, product, unitCost } = history;
    expect(priceWithRule(JSON.parse(JSON.stringify(result.search.rule)), { price, product, unitCost }).price).toEqual(
      result.search.price,
    );
  });

  it("keeps to a floor on sales with the stated confidence, further along its frontier", async () => {
    const held = await optimise({ history, search: { ...limits, maxSalesFall: 0.01 }, options: PROFIT });
    expect(result.search.salesChange).toBeLessThan(-0.01);
    expect(held.search.salesLowerBound).toBeGreaterThanOrEqual(-0.01);
    expect(total(totals(multipliersOf(held)).sales) / total(today.sales) - 1).toBeGreaterThan(-0.01);
    const beyond = result.search.frontier
      .filter(({ salesChange }) => salesChange >= result.search.salesChange)
      .map(({ change }) => change);
    expect(beyond.length).toBeGreaterThan(3);
    expect(beyond).toEqual(beyond.toSorted((a, b) => b - a));
  });

  it("is not flattered by the rows that it was found on, when it comes back as a rule", async () => {
    const thin = shelfOf("apart", { products: 150, stores: 1, periods: 16, noise: 0.3 });
    const { search } = await optimise({ history: thin.history, search: limits, options: PROFIT });
    const [again, blind] = await Promise.all(
      [false, true].map(
        async (fixedInAdvance) =>
          (await answer(thin.history, { ...PROFIT, fixedInAdvance }, [{ rule: search.rule }])).policies[0].uplift,
      ),
    );
    const real = thin.totals(multipliersOf({ search })).profit / thin.totals(Array(150).fill(1)).profit - 1;
    expect(again.lowerBound).toBeLessThan(blind.lowerBound);
    expect(Math.max(again.relativeLowerBound, search.uplift.relativeLowerBound)).toBeLessThan(real);
  });

  it("keeps under a ceiling", async () => {
    const ceiling = history.price.map((price) => 1.02 * price);
    const { search } = await optimise({ history: { ...history, ceiling }, search: limits, options: PROFIT });
    expect(search.price.every((price, row) => price <= ceiling[row] * (1 + 1e-9))).toBe(true);
  });

  it("raises the inelastic among thirty products, and cuts the elastic", async () => {
    const table = await readTable(fault("thirty-products.csv"));
    const { search, policies } = await optimiseColumns(
      buildColumns(table, { price: "price", demand: "units", search: {}, options: SCHEDULE }).request,
    );
    const multipliers = new Map(search.list.map(({ product, multiplier }) => [product, multiplier]));
    const { breakdown } = policies[0];
    const ofThose = (keeps) => [...new Set(breakdown.filter(keeps).map(({ value }) => multipliers.get(value)))];
    expect(ofThose(({ elasticity }) => elasticity > -0.75)).toEqual([1.1]);
    expect(ofThose(({ elasticity }) => elasticity < -1.3)).toEqual([0.9]);
    expect(search.recommended).toBe(true);
  });
});
