import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ruleIn, ruleTextPieces } from "../../shared/api/rule-file.js";
import { parseRule, pricesUnder } from "../../shared/api/rule-prices.js";
import { priceUnderGuardrails } from "../../shared/api/search/pricing.js";
import { priceWithRule } from "../../shared/index.js";
import { ruleText } from "../../shared/messages/search.js";
import { forecastOf, withEvidence } from "../../shared/policy/rule/forecast.js";
import { priceList } from "../../shared/report/priced-list.js";
import { tableFromCells } from "../../shared/table/index.js";
import { SEEDED } from "../table/support.js";

const limits = { lowest: 0.9, highest: 1.1 };
const plain = { formatVersion: 1, groups: [], otherwise: 1.1, limits };
const listOf = (entries) => ({
  ...plain,
  formatVersion: 2,
  otherwise: 1,
  list: { column: "sku", products: entries.map(([product, multiplier]) => ({ product, multiplier })) },
});
const tableOf = (...rows) => tableFromCells(rows, { headerRow: 1 });

describe("a price list", () => {
  const rule = listOf([
    ["007", 1.1],
    ["__proto__", 0.9],
  ]);
  const long = listOf(Array.from({ length: 20_000 }, (_, at) => [`p "${at}",\n`, 0.9 + (at % 21) / 100]));

  test("prices each product, and cautions about one that it lacks", () => {
    const priced = priceList(tableOf(["sku", "price"], [7, 10], ["__proto__", 20], ["new", 30]), rule);
    expect(priced.price).toEqual([11, 18, 30]);
    expect(priced.note).toEqual([null, null, "Not on the price list"]);
    expect(priced.notes.map(({ code }) => code)).toEqual(["rule-respelt", "products-unlisted"]);
  });

  test("finds the product in its role, where it is no feature", () => {
    expect(pricesUnder(rule, { price: [10, 10], product: ["007", null] })).toEqual([11, 10]);
    expect(() => pricesUnder(rule, { price: [10] })).toThrow(/needs the column "sku"/);
  });

  test("refuses a product that is listed twice", () => {
    expect(() => parseRule(listOf([1, 1.1].map((multiplier) => ["a", multiplier])))).toThrow(/listed twice/);
  });

  test("is summed up when long, and fits in cells", () => {
    expect(ruleText(long)).toMatch(/^The list of 20,000 products has 9,520 rises \(\+1% to \+10%\), 9,528 cuts/);
    const pieces = ruleTextPieces(long, 30_000);
    expect(Math.max(...pieces.map(({ length }) => length))).toBeLessThanOrEqual(30_000);
    expect(ruleIn(JSON.parse(pieces.join("\n")))).toEqual(long);
  });
});

describe("a floor and a ceiling", () => {
  test("come from the rule's columns, may be blank, and outrank the range of change", () => {
    const rule = { ...plain, formatVersion: 2, limits: { ...limits, floor: "least", ceiling: "rival" } };
    const rows = [
      [10, null, 10.555],
      [10, null, null],
      [10, 12, null],
      [10, null, 8],
      [10, 9, 8],
    ];
    const { price, note } = priceList(tableOf(["price", "least", "rival"], ...rows), rule);
    expect(price).toEqual([10.55, 11, 12, 8, null]);
    expect(note.map((text) => text?.slice(0, 9))).toEqual([
      undefined,
      undefined,
      "Its floor",
      "Its floor",
      "Not price",
    ]);
  });

  test("hold after every kind of rounding", () => {
    const cents = fc.integer({ min: 100, max: 9_000 }).map((value) => value / 100);
    const rounding = fc.constantFrom({}, { roundTo: 0.05 }, { ending: 0.99 }, { aboveCost: true });
    const share = fc.double({ min: 0.7, max: 1.3, noNaN: true });
    fc.assert(
      fc.property(cents, share, share, share, rounding, (today, a, b, otherwise, steps) => {
        const [floor, ceiling] = [today * Math.min(a, b), today * Math.max(a, b)];
        const rule = { ...plain, otherwise, limits: { ...limits, ...steps } };
        const [price] = priceWithRule(rule, { price: [today], floor, ceiling, unitCost: today }).price;
        if (price === null) return "roundTo" in steps || "ending" in steps;
        return price >= floor - 1e-8 && price <= ceiling + 1e-8;
      }),
      SEEDED,
    );
  });
});

describe("the version", () => {
  const shares = { relativeEstimate: 0.0312, relativeLowerBound: -0.004, relativeUpperBound: 0.07 };
  const found = (history) => {
    const { rule } = priceUnderGuardrails({ price: [10], demand: [1], ...history }, {}, { otherwise: 1.05 });
    return withEvidence(rule, { recommended: false, summary: "It may gain." }, "profit", shares);
  };

  test("stays 1, with no new field, unless the rule needs 2", () => {
    expect(found({})).toMatchObject({ formatVersion: 1 });
    expect(Object.keys(found({}).evidence)).toEqual(["recommended", "summary"]);
    expect(found({ ceiling: 12 })).toMatchObject({ formatVersion: 2, limits: { ceiling: 12 } });
  });

  test.each([{}, { floor: 3 }])("does not decide whether the forecast is kept: %o", (history) => {
    expect(forecastOf(parseRule(found(history)))).toEqual({ measure: "profit", ...shares });
  });
});
