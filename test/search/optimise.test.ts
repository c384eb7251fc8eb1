import { describe, expect, test } from "vitest";
import { evaluate, optimise, priceWithRule } from "../../shared/index.js";
import { resultSchema } from "../../shared/api/result/schema.js";
import { readHistory } from "../../shared/data/read.js";
import { priceWithin } from "../../shared/policy/rule/prices.js";
import { looksProtected } from "../../shared/policy/search/columns.js";
import { dealFolds } from "../../shared/policy/search/folds.js";
import { createPause } from "../../shared/progress.js";
import { oneThread } from "../../shared/threads.js";
import { Random } from "../../tools/study/random.js";
import { bestPrices, gainOf } from "../../tools/study/search/worlds.js";
import { TARIFFS } from "../../tools/study/worlds/tariffs.js";
import { drawScenario } from "../../tools/study/worlds/world.js";
import { segmented } from "./support.js";

const { buyers, history } = segmented();
const found = await optimise({ history });
const searchWith = async (search, changes = {}, options = {}) =>
  (await optimise({ history: { ...history, ...changes }, search, options })).search;

describe("a search", () => {
  test("finds the segments, earns most of what there is, and bounds that from below", () => {
    const { recommended, rule, price, uplift, groups, personalisingAdds } = resultSchema.parse(found).search;
    expect(recommended).toBe(true);
    expect(rule.groups[0]).toEqual({ when: [{ column: "plan", in: ["Plus", "Pro"] }], multiplier: 1.1 });
    const gain = gainOf(buyers, price);
    expect(gain / gainOf(buyers, bestPrices(buyers))).toBeGreaterThan(0.85);
    expect(uplift.lowerBound).toBeLessThan(gain);
    expect(personalisingAdds).toBeGreaterThan(0);
    expect(groups.reduce((total, group) => total + group.uplift.estimate, 0)).toBeCloseTo(uplift.estimate, 1);
  });

  test("does not depend on the rows' order or the currency", async () => {
    const [features, demand] = [history.features.toReversed(), history.demand.toReversed()];
    const other = await searchWith(
      {},
      { features, demand, price: history.price.toReversed().map((price) => 137 * price) },
    );
    expect(other.rule.groups).toEqual(found.search.rule.groups);
    expect(other.uplift.lowerBound / 137).toBeCloseTo(found.search.uplift.lowerBound, 6);
  });

  test("finds groups in a pivot of a few counted rows", async () => {
    const cells = ["Basic", "Pro"].flatMap((plan) => [35, 42, 50, 58, 66].map((price) => ({ plan, price })));
    const chance = ({ plan, price }) => buyers.find(({ features }) => features[0] === plan).demand(price);
    const { search } = await optimise({
      history: {
        features: cells.map(({ plan }) => [plan]),
        price: cells.map(({ price }) => price),
        offers: cells.map(() => 2000),
        demand: cells.map((cell) => Math.round(2000 * chance(cell))),
      },
    });
    expect(search).toMatchObject({ groups: [{ multiplier: 1.1 }, { multiplier: 0.9 }] });
  });

  test("recommends nothing where a rule that it cannot learn set the prices", async () => {
    const scenario = Object.values(TARIFFS).find(({ pricing }) => pricing === "rule");
    const drawn = await drawScenario(scenario, 800, "search", "");
    expect((await optimise({ history: drawn.history })).search.recommended).toBe(false);
  });

  test("keeps a customer's rows in one fold, and deals every offer once", async () => {
    const customerId = history.price.map((_, row) => row % 200);
    const columns = { price: history.price, demand: history.demand, customerId };
    const { past } = await readHistory(columns, { measure: "revenue" }, oneThread(createPause()));
    const folds = dealFolds(past, past.customers);
    const own = folds.map(({ offers }) => new Set(past.customers.filter((_, row) => offers[row] > 0)));
    expect(own.map(({ size }) => size)).toEqual([40, 40, 40, 40, 40]);
    const counted = { ...past, counts: Float64Array.of(1000), demand: Float64Array.of(0.3) };
    const total = (field) => dealFolds(counted, undefined).reduce((all, fold) => all + fold[field][0], 0);
    expect([total("offers"), total("sold")]).toEqual([1000, 300]);
  });
});

describe("guardrails", () => {
  test("all hold in the prices that are written", async () => {
    const unitCost = history.price.map((price, row) => price * (0.5 + (0.3 * (row % 7)) / 6));
    const search = { lowest: 0.95, highest: 1.07, minMargin: 0.2, ending: 0.99, maxGroups: 2, minGroupShare: 0.2 };
    const { price, groups } = await searchWith(search, { unitCost });
    expect(groups.map(({ share }) => share >= 0.2)).toEqual([true, true]);
    const broken = price.filter((value, row) => {
      const ratio = value / history.price[row];
      return (
        ratio < 0.95 - 1e-9 || ratio > 1.07 + 1e-9 || unitCost[row] > 0.8 * value + 1e-9 || !/\.99$/.test(String(value))
      );
    });
    expect(broken).toEqual([]);
  });

  test("limit the fall in sales, the columns and the groups", async () => {
    const elastic = segmented(1600, "other").history;
    const free = await searchWith({ lowest: 1 }, elastic);
    const held = await searchWith({ lowest: 1, maxSalesFall: -free.salesChange / 2 }, elastic);
    expect(free.salesChange).toBeLessThan(0);
    expect(held.salesLowerBound).toBeGreaterThanOrEqual(free.salesChange / 2);
    expect(held.salesChange).toBeLessThan(0);
    expect(JSON.stringify((await searchWith({ by: ["tenure"] })).rule)).not.toContain("plan");
    expect((await searchWith({ maxGroups: 1 })).rule.groups).toEqual([]);
    expect((await searchWith({}, { featureNames: ["religion", "age"] })).rule.groups).toEqual([]);
  });

  test.each([
    [{ lowest: 1.1, highest: 1.05 }, /"lowest".*"highest"/],
    [{ minMargin: 0.6 }, /rows, starting at row \d+.*"minMargin".*"highest"/],
    [{ roundTo: 50 }, /"roundTo".*"lowest".*"highest"/],
    [{ roundTo: 0.5, ending: 0.99 }, /"ending".*"roundTo"/],
    [{ by: ["tenur"] }, /"tenur" is not a feature/],
    [{ maxGroup: 3 }, /Did you mean "maxGroups"/],
  ])("that cannot be met are named: %j", async (search, message) => {
    await expect(searchWith(search, { unitCost: 20 })).rejects.toThrow(message);
  });

  test("give the nearest price that a plain search of the steps would", () => {
    const random = new Random("rounding");
    for (let trial = 0; trial < 300; trial++) {
      const limits = { lowest: 0.9, highest: 1.1, minMargin: 0.1, roundTo: random.choice([0.5, 1, 5]), ending: 0.49 };
      const [today, multiplier, cost] = [random.between(5, 90), random.between(0.9, 1.1), random.between(1, 60)];
      const [best = null] = Array.from({ length: 220 }, (_, step) => Number((step * limits.roundTo + 0.49).toFixed(2)))
        .filter((price) => price >= 0.9 * today && price <= 1.1 * today && cost <= 0.9 * price)
        .sort((a, b) => Math.abs(a - today * multiplier) - Math.abs(b - today * multiplier));
      expect(priceWithin(limits, multiplier, today, { cost }).price).toBe(best);
    }
  });

  test("know a protected characteristic by its name or its values", () => {
    const names = [
      "Sex",
      "customerAge",
      "AGE_BAND",
      "date_of_birth",
      "SeniorCitizen",
      "ethnicity",
      "is_disabled",
      "married",
    ];
    expect(names.filter((name) => !looksProtected({ name }))).toEqual([]);
    expect(
      ["usage", "vehicle_age", "mileage", "agent", "page", "region"].filter((name) => looksProtected({ name })),
    ).toEqual([]);
    expect(looksProtected({ name: "g", categories: ["F", "M"] })).toBe(true);
  });
});

describe("a rule", () => {
  const rule = JSON.parse(JSON.stringify(found.search.rule));

  test("gives the search's own prices again, as a policy too", async () => {
    const { features, featureNames, price } = history;
    expect(priceWithRule(rule, { features, featureNames, price }).price).toEqual(found.search.price);
    const later = segmented(400, "later").history;
    const prices = priceWithRule(rule, { features: later.features, featureNames, price: later.price }).price;
    const { policies } = await evaluate({ history: later, policies: [{ rule }, { price: prices }] });
    expect(policies[0].estimate).toBe(policies[1].estimate);
  });

  test("leaves unseen and missing values at today's price", () => {
    const features = [
      ["Pro", 1],
      ["Gold", 1],
      [null, 1],
      ["Pro", 1],
    ];
    expect(
      priceWithRule(rule, { featureNames: ["plan", "tenure"], features, price: [10, 10, 10, null] }),
    ).toMatchObject({
      price: [11, 10, 10, null],
      note: [null, null, '"plan" is blank', expect.stringContaining("no price")],
    });
  });

  test("of a newer version, or without its columns, is refused", async () => {
    expect(() => priceWithRule({ ...rule, formatVersion: 3 }, { price: [1] })).toThrow(/version 2, so update/);
    await expect(evaluate({ history: { ...history, featureNames: ["a", "b"] }, policies: [{ rule }] })).rejects.toThrow(
      /needs the feature "plan"/,
    );
  });
});
