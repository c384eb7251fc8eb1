import { describe, expect, test } from "vitest";
import { estimateSeconds } from "../../shared/api/request/cost.js";
import { toColumnar } from "../../shared/api/request/columnar.js";
import { foldSeries } from "../../shared/api/request/fold-series.js";
import { validateRequest } from "../../shared/api/request/validate.js";
import { respondToColumns } from "../../shared/api/respond.js";
import { parseRunFile } from "../../shared/batch/run-file.js";
import { runBatch } from "../../shared/batch/run.js";
import { splitRun } from "../../shared/batch/split.js";
import { featuresOfRole } from "../../shared/data/series.js";
import { evaluate, LIMITS, planTest } from "../../shared/index.js";

const rows = Array.from({ length: 240 }, (_, row) => ({ product: row % 12, step: Math.floor(row / 12) }));
const price = rows.map(({ product, step }) => (5 + product) * (0.9 + 0.02 * ((step * 7 + product * 3) % 11)));
const demand = rows.map(
  ({ product }, row) => Math.round(40 * (1 + product) * (price[row] / (5 + product)) ** -2) + (row % 5),
);
const product = rows.map((row) => row.product);
const period = rows.map(({ step }) => `2024-03-${10 + step}`);
const asked = { policies: [{ multiplier: 1.05 }], options: { outcome: "quantity", uplift: true } };
const request = (fields) => ({ history: { price, demand, ...fields }, ...asked });
const inColumns = (given) => toColumnar(given, async () => {});

describe("with no period", () => {
  test("a product gives the answer of a text feature, whatever its codes", async () => {
    const asFeature = await evaluate(
      request({ features: product.map((code) => [`${code}`]), featureNames: ["product"] }),
    );
    expect(await evaluate(request({ product }))).toEqual(asFeature);
    expect(asFeature.policies[0].uplift.upperBound).toBeLessThan(0);
  });

  test("its feature is found by its role, and folding twice changes nothing", async () => {
    const given = request({ product, features: product.map((code) => [code % 2]), columnNames: { product: "sku" } });
    const folded = foldSeries(await inColumns(given));
    expect([folded.history.featureNames, featuresOfRole(folded.history, "product")]).toEqual([
      ["feature 1", "sku"],
      [1],
    ]);
    expect(foldSeries({ ...folded, history: { ...folded.history, product } })).toEqual(folded);
  });

  test("more products than a feature may have are grouped as customers", () => {
    const many = Array.from({ length: LIMITS.categories + 1 }, (_, code) => `P${code}`);
    const { history } = foldSeries({ history: { price: [], demand: [], product: many } });
    expect([history.customerId, history.features]).toEqual([many, undefined]);
  });

  test("other customers, who have no product, are refused", async () => {
    const policies = [{ price: [5], features: [[1]] }];
    const given = { ...request({ product, features: product.map((code) => [code]) }), policies };
    await expect(evaluate(given)).rejects.toThrow(/Other customers have no product/);
  });
});

test("a plan takes the period as a date, and still assigns customers who have only the features", async () => {
  const customers = { price: price.slice(0, 40), features: product.slice(0, 40).map((code) => [code % 2]) };
  const [plan, odd] = [{ elasticity: -2, customers }, product.map((code) => [code % 2])];
  const byRoles = await planTest({ ...request({ product, period, features: odd, featureNames: ["odd"] }), plan });
  const features = rows.map((row, at) => [...odd[at], `${row.product}`, 45_361 + row.step]);
  const byFeatures = await planTest({
    ...request({ features, featureNames: ["odd", "product", "period"], dateFeatures: [2] }),
    plan: { ...plan, customers: { ...customers, featureNames: ["odd"] } },
  });
  expect(byRoles.plan).toEqual(byFeatures.plan);
});

test("a rule that was learnt on features still applies where they have become roles", async () => {
  const when = [
    { column: "product", in: ["3"] },
    { column: "period", over: 45_370 },
  ];
  const rule = {
    formatVersion: 1,
    groups: [{ when, multiplier: 1.05 }],
    otherwise: 1,
    limits: { lowest: 0.9, highest: 1.1 },
  };
  const byHand = rows.map((row, at) => price[at] * (row.product === 3 && row.step > 9 ? 1.05 : 1));
  const { policies } = await evaluate({ ...request({ product, period }), policies: [{ rule }, { price: byHand }] });
  expect(policies[0].priceChange).toBeGreaterThan(0);
  expect(policies[0].estimate).toBeCloseTo(policies[1].estimate, 6);
});

describe("the latest price", () => {
  const latest = async (fields) =>
    (
      await inColumns(
        validateRequest({
          ...asked,
          history: { price: [1, 2, 3, 4, null], demand: [1, 1, 1, 1, 1], currentPrice: "latest", ...fields },
        }),
      )
    ).history.currentPrice;

  test("is each series' last, by the period and not by the rows' order or their features", async () => {
    const series = {
      product: ["a", "a", "a", "b", "b"],
      market: [1, 1, 2, 1, 1],
      features: [..."vwxyz"].map((text) => [text]),
    };
    const days = ["2024-10-01", "2024-09-30T23:00Z", "2024-01", "2024-01-01", "2025-01-01"];
    expect(await latest({ ...series, period: days })).toEqual([1, 1, 3, 4, null]);
    expect(await latest({ period: [9, 10, 2, 1, 11] })).toEqual([2, 2, 2, 2, null]);
  });

  test("needs periods that have an order", async () => {
    await expect(latest({})).rejects.toThrow(/needs to know when each row was/);
    await expect(latest({ period: [1, 2, "2024-02-30", 4, 5] })).rejects.toMatchObject({ row: 3, column: "period" });
  });
});

test.each([
  [{ market: ["a"] }, /"market" has 1 entries for 240 rows/],
  [{ period: period.with(6, true) }, /Row 7, column "period"/],
  [{ instrument: price.map((own, row) => (row === 8 ? [] : [own])) }, /Row 9, column "instrument": there are 0/],
  [{ instrument: price.map((own, row) => [row === 8 ? {} : own]) }, /Row 9, column "instrument": this value/],
  [{ instrument: price.map(() => []) }, /are empty/],
  [{ instrument: price.map((own) => [own]), instrumentNames: ["a", "b"] }, /1 instruments, not 2/],
  [{ instrumentNames: ["a"] }, /but no "instrument"/],
])("a faulty list is refused, case %#", (fields, message) => {
  expect(() => validateRequest(request(fields))).toThrow(message);
});

test("a panel is expected to take longer", () => {
  expect(estimateSeconds(request({ product, period }))).toBeGreaterThan(estimateSeconds(request({ product })));
});

test("a run file compares a test's arms with no policy", async () => {
  const run = { data: "test.csv", price: "price", demand: "orders", offers: "visitors", segmentBy: "site" };
  const bytes = (content) => new TextEncoder().encode(content);
  const parsed = (fields) => parseRunFile(bytes(JSON.stringify({ ...run, ...fields })));
  const data = "site,price,visitors,orders\nA,39,9000,360\nA,59,9000,330\nB,39,9000,360\nB,59,9000,150\n";
  const { segments } = await runBatch(
    await splitRun(parsed({ options: { compare: true, pricesSetBy: "test" }, currentPrice: 39 }), bytes(data)),
    respondToColumns,
  );
  expect(segments.map(({ result }) => result.comparison.recommended)).toEqual(["price 59", null]);
  expect(() => parsed({})).toThrow(/set "compare"/);
});
