import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { resultSchema } from "../../shared/api/result/schema.js";
import { compare, evaluate, optimise, planTest, priceWithRule } from "../../shared/index.js";
import { chooseMultipliers } from "../../shared/policy/search/rewards.js";
import { buildRequest, tableFromCells } from "../../shared/table/index.js";
import { Random } from "../../tools/study/random.js";
import { plainElasticity } from "../../tools/study/search/breakdown.js";
import { bestList, gainOf, historyOf, shelf } from "../../tools/study/search/worlds.js";
import { SEEDED } from "../table/support.js";
import { segmented } from "./support.js";

const { history } = segmented(600);
const up = [{ multiplier: 1.05 }];
const total = (list, of) => list.reduce((sum, each) => sum + of(each), 0);
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe("what a sale is worth later", () => {
  const futureValue = history.price.map((_, row) => 40 + (row % 3));
  const asked = { history: { ...history, unitCost: 30, futureValue }, policies: up };

  test("is a lower cost, even below 0, and makes profit the measure", async () => {
    const { current, policies, options } = await compare(asked);
    const earned = history.price.map((price, row) => history.demand[row] * (price - 30 + futureValue[row]));
    expect(options.measure).toBe("profit");
    expect(current.estimate).toBeCloseTo(total(earned, Number) / 600, 8);
    // One value for all adds that much for each sale to the uplift in revenue.
    const [{ uplift, measures }] = (await compare({ history: { ...history, futureValue: 25 }, policies: up })).policies;
    expect(uplift.estimate).toBeCloseTo(measures.revenue.uplift.estimate + 25 * measures.sales.uplift.estimate, 1);
    expect(policies[0].uplift.estimate).toBeLessThan(measures.revenue.uplift.estimate);
    expect(codesOf(await planTest({ ...asked, plan: {} }))).toContain("future-value-included");
  });

  test("leaves the least margin on the real cost", async () => {
    const terms = { unitCost: 30, futureValue: 500 };
    const { search } = await optimise({ history: { ...history, ...terms }, search: { minMargin: 0.2, maxGroups: 1 } });
    expect(search.rule).toMatchObject({ otherwise: 0.9, columns: { cost: 30 } });
    expect(Math.min(...search.price)).toBeCloseTo(37.5, 9);
  });

  test.each([
    [futureValue.with(4, null), /Row 5, column "futureValue": the future value is missing/],
    [history.demand.map((sold) => 90 * sold), /0 in every row that did not sell/],
  ])("is refused where it is blank or was known only afterwards", async (values, message) => {
    await expect(evaluate({ history: { ...history, futureValue: values }, policies: up })).rejects.toThrow(message);
  });
});

describe("a floor and a ceiling", () => {
  test("are read from a table, obeyed by the search, and found again by its rule", async () => {
    const rows = history.price.map((price, row) => [
      history.features[row][0],
      price,
      history.demand[row],
      row % 2 ? price + 1.234 : null,
    ]);
    const table = tableFromCells([["plan", "price", "bought", "rival"], ...rows]);
    const roles = { price: "price", demand: "bought", features: ["plan"] };
    const { search } = await optimise(
      buildRequest(table, { ...roles, ceiling: "rival", floor: 34, search: {} }).request,
    );
    expect(search.rule).toMatchObject({ formatVersion: 2, limits: { floor: 34, ceiling: "rival" } });
    expect(search.price.filter((price, row) => price < 34 || price > (rows[row][3] ?? Infinity))).toEqual([]);
    expect(search.price.filter((price, row) => rows[row][3] - price < 0.01 && row % 2).length).toBeGreaterThan(100);
    const { request } = buildRequest(table, { ...roles, policies: [{ rule: search.rule }] });
    const { policies } = await evaluate({ ...request, policies: [...request.policies, { price: search.price }] });
    expect(policies[0].estimate).toBe(policies[1].estimate);
  });

  test("that cross are refused by row", async () => {
    const floor = history.price.map((_, row) => (row === 6 ? 81 : null));
    await expect(optimise({ history: { ...history, floor, ceiling: 80 } })).rejects.toThrow(
      /Row 7, column "floor": the floor, 81, is above the ceiling, 80/,
    );
  });
});

test("the multipliers under a limit on sales are near the best that trying them all finds", () => {
  const multipliers = [1, 0.95, 1.05, 0.9, 1.1];
  const elasticities = fc.array(fc.double({ min: -4, max: -0.1, noNaN: true }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(elasticities, fc.double({ min: 0, max: 0.05, noNaN: true }), (parts, limit) => {
      const [measure, sales] = [1, 0].map((power) =>
        Float64Array.from(parts.flatMap((own) => multipliers.map((each) => (each ** (own + power) - 1) / 3))),
      );
      const all = Array.from({ length: 125 }, (_, code) => [
        code % 5,
        5 + (Math.floor(code / 5) % 5),
        10 + Math.floor(code / 25),
      ]);
      const allowed = all.filter((cells) => total(cells, (cell) => sales[cell]) >= -limit);
      const best = Math.max(...allowed.map((cells) => total(cells, (cell) => measure[cell])));
      const { gain, salesChange } = chooseMultipliers({ multipliers, measure, sales }, limit);
      return salesChange >= -limit - 1e-9 && gain >= best - 0.01;
    }),
    SEEDED,
  );
});

test("a limit on sales that no change is sure to meet leaves the prices as they are", async () => {
  const flat = { price: history.price.map(() => 20), demand: history.demand };
  const { search } = await optimise({ history: flat, search: { maxSalesFall: 0 } });
  expect(search).toMatchObject({ rule: { otherwise: 1 }, salesLowerBound: 0 });
});

test("a search runs with the user's own kernel", async () => {
  const [price, demand] = [history.price, history.demand].map((values) => values.slice(0, 80));
  const options = { kernel: { lengthScales: [20] }, gamma: 0.5, tolerance: 0.05 };
  const { uplift } = (await optimise({ history: { price, demand }, options })).search;
  expect(uplift.lowerBound).toBeLessThan(uplift.estimate);
});

describe("quotes for several products", async () => {
  const random = new Random("shelf");
  const buyers = Array.from({ length: 3000 }, () => shelf(8).buyer(random));
  const { features, price, demand } = historyOf(buyers, random);
  const product = features.map(([name]) => name);
  const quotes = { price, demand, product, columnNames: { product: "sku" } };
  const result = resultSchema.parse(await optimise({ history: quotes, options: { breakdown: "product" } }));
  const { search } = result;

  test("get a price list with one bound, which prices them again", () => {
    const gain = gainOf(buyers, search.price);
    expect(gain / gainOf(buyers, bestList(buyers))).toBeGreaterThan(0.8);
    expect(search.uplift.lowerBound).toBeLessThan(gain);
    expect(search.list.map((entry) => entry.product)).toEqual(search.groups.map(({ name }) => name));
    expect(total(search.groups, ({ uplift }) => uplift.estimate)).toBeCloseTo(search.uplift.estimate, 9);
    expect(priceWithRule(search.rule, { price, product }).price).toEqual(search.price);
    expect(codesOf(result)).toContain("other-prices-held");
  });

  test("get a frontier that passes through the recommendation, or just above", () => {
    const { frontier, salesChange, uplift } = search;
    expect(frontier.map((point) => point.salesChange)).toEqual(
      frontier.map((point) => point.salesChange).sort((a, b) => a - b),
    );
    const best = Math.max(
      ...frontier.filter((point) => point.salesChange >= salesChange - 1e-9).map(({ change }) => change),
    );
    expect(best / uplift.estimate).toBeCloseTo(1.05, 0.9);
    expect([frontier[0].salesChange < 0, frontier.at(-1).salesChange > 0]).toEqual([true, true]);
  });

  test("are broken down into elasticities like each one's own logistic fit", () => {
    const [{ breakdown, uplift }] = result.policies;
    expect(total(breakdown, ({ share }) => share)).toBeCloseTo(1, 9);
    expect(total(breakdown, (part) => part.uplift.estimate)).toBeCloseTo(uplift.estimate, 9);
    for (const { value, elasticity, elasticityLowerBound, elasticityUpperBound } of breakdown) {
      const own = (list) => list.filter((_, row) => product[row] === value);
      const plain = plainElasticity(own(price), own(demand));
      expect(Math.abs(elasticity - plain.estimate)).toBeLessThan(1.5 * plain.error);
      expect((elasticityUpperBound - elasticityLowerBound) / (2 * 1.28 * plain.error)).toBeCloseTo(1, 0);
    }
  });
});

describe("a breakdown", () => {
  test("lets a thin part borrow, and says so", async () => {
    const features = history.features.map(([plan], row) => [row < 6 ? "Rare" : plan]);
    const request = {
      history: { ...history, features, featureNames: ["plan"] },
      policies: up,
      options: { breakdown: "Plan" },
    };
    const parts = Object.fromEntries((await evaluate(request)).policies[0].breakdown.map((part) => [part.value, part]));
    expect([parts.Rare.borrowed > 0.7, parts.Basic.borrowed < 0.3]).toEqual([true, true]);
    expect(parts.Basic.elasticityUpperBound).toBeLessThan(parts.Pro.elasticityLowerBound);
  });

  test("of a test's arms has bounds that hold", async () => {
    const elasticities = { North: -0.5, South: -2.5, West: -1.2 };
    const held = [];
    for (let draw = 0; draw < 20; draw++) {
      const random = new Random(`arms ${draw}`);
      const cells = Object.keys(elasticities).flatMap((region) => [40, 46].map((price) => ({ region, price })));
      const chance = ({ region, price }) => 0.3 * (price / 40) ** elasticities[region];
      const tested = {
        features: cells.map(({ region }) => [region]),
        featureNames: ["region"],
        price: cells.map(({ price }) => price),
        offers: cells.map(() => 900),
        demand: cells.map((cell) => random.binomial(900, chance(cell))),
      };
      const { policies } = await compare({ history: tested, options: { pricesSetBy: "test", breakdown: "region" } });
      for (const { value, uplift, elasticityLowerBound, elasticityUpperBound } of policies[1].breakdown) {
        const gain = (46 * chance({ region: value, price: 46 }) - 12) / 3;
        held.push([
          elasticityLowerBound <= elasticities[value],
          elasticityUpperBound >= elasticities[value],
          uplift.lowerBound <= gain,
        ]);
      }
    }
    for (const side of [0, 1, 2]) expect(total(held, (each) => Number(each[side])) / held.length).toBeGreaterThan(0.8);
  });
});
