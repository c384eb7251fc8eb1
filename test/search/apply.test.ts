import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { roundedLike } from "../../shared/policy/rule/rounding.js";
import { toCsv } from "../../shared/report/index.js";
import { priceList } from "../../shared/report/priced-list.js";
import { readTable, tableFromCells } from "../../shared/table/index.js";
import { createFolder } from "../cli/support.js";
import { encode, fault, SEEDED } from "../table/support.js";

const { run, write } = createFolder();
for (const name of ["pct.json", "flat.json", "pct_customers.csv", "eu_customers.csv"]) write(name, fault(name));

const LIMITS = { lowest: 0.9, highest: 1.1 };
const ruleFor = (condition) => ({
  formatVersion: 1,
  groups: [{ when: [{ column: "kind", ...condition }], multiplier: 1.1 }],
  otherwise: 1,
  limits: LIMITS,
});
const priced = (condition, kinds) =>
  priceList(
    tableFromCells([["kind", "price"], ...kinds.map((kind) => [kind, 50])], { headerRow: 1 }),
    ruleFor(condition),
  );

describe("a list that Excel has respelt", () => {
  test("percentages that lost their sign get a caution with the remedy", async () => {
    expect((await run("apply", "pct.json", "pct_customers.csv")).stderr).toMatch(
      /Caution: Column "usage".*35% or 0.35/,
    );
    write("signed.csv", "usage,price\n12%,50\n35%,50\n80%,50\n");
    const { stdout, stderr } = await run("apply", "pct.json", "signed.csv");
    expect(stdout.match(/(?<=,50,)\d+/g)).toEqual(["55", "55", "45"]);
    expect(stderr).not.toContain("Caution");
  });

  test.each([
    [{ over: 40 }, [0.12, 0.35, 0.8], 1],
    [{ over: 0.4 }, [2, 3, 5], 1],
    [{ over: 50 }, [12_000, 80_000], 1],
    [{ over: 3 }, [0, 1, 2], 0],
    [{ over: 0.5 }, [0, 1, 2, 7], 0],
    [{ over: 0 }, [500, 900], 0],
  ])("%j beside %j gets %i cautions", (condition, kinds, cautions) => {
    expect(priced(condition, kinds).notes.filter(({ code }) => code === "rule-other-scale")).toHaveLength(cautions);
  });

  test.each([
    ["007", 7],
    ["12%", 0.12],
    ["1.50", "1,5"],
    ["1E5", "100000"],
    ["TRUE", "WAHR"],
    ["1-2", "02-Jan"],
    ["3-5", new Date("2025-05-03")],
    ["10-50", new Date("1950-10-01")],
    ["2024-01-31", "31/01/2024"],
    ["'+3 years", "+3 years"],
  ])("the category %s is found as %s, with a caution", (listed, cell) => {
    const { price, notes } = priced({ in: [listed] }, [cell, "other", 8]);
    expect(price).toEqual([55, 50, 50]);
    expect(notes).toMatchObject([{ code: "rule-respelt", severity: "caution" }]);
  });

  test("nothing is guessed where two categories fit, or where the list has the rule's own spelling too", () => {
    expect(priced({ in: ["1-2", "2-1"] }, ["02-Jan", "x"])).toMatchObject({
      price: [50, 50],
      notes: [{ code: "rule-values-absent" }],
    });
    expect(priced({ in: ["007"] }, ["007", "7"])).toMatchObject({ price: [55, 50], notes: [] });
  });
});

describe("what is written", () => {
  test("has the input's delimiter and decimal mark, and prices in cents", async () => {
    expect((await run("apply", "flat.json", "eu_customers.csv")).stdout.trim().split("\r\n")).toEqual([
      "sku;price;weight;new_price;price_group;price_note",
      "a;19,99;1,5;20,99;Everyone;",
      "b;1.234,50;2,5;1296,23;Everyone;",
    ]);
    write("tabs.tsv", "price\tchange\n10.5\t-1.50\n");
    expect((await run("apply", "flat.json", "tabs.tsv")).stdout).toContain("10.5\t-1.50\t11.03\t");
  });

  test("says on every row that a rule is unproven", async () => {
    write("unproven.json", JSON.stringify({ ...ruleFor({ over: 1 }), evidence: { recommended: false, summary: "" } }));
    write("two.csv", "kind,price\n1,50\n2,50\n");
    expect((await run("apply", "unproven.json", "two.csv")).stdout.match(/Unproven/g)).toHaveLength(2);
  });

  test("is read back as it was, whatever the text starts with", async () => {
    const text = fc.stringMatching(/^['=+\-@ ]{0,3}[a-z3][a-z ,;"']{0,4}$/);
    const survives = async (texts) => {
      const grid = [["kind", "price"], ...texts.map((kind) => [kind, 5])];
      const table = await readTable(encode(toCsv(grid)), { delimiter: ",", headerRow: 1 });
      expect(table.columns[0].cells).toEqual(texts);
    };
    await fc.assert(fc.asyncProperty(fc.array(text, { minLength: 1 }), survives), SEEDED);
  });
});

describe("rounding", () => {
  test.each([
    ["cents", [175.99, 19.99], [184.79, 20.99]],
    ["small whole prices", [50, 149], [52.5, 156.45]],
    ["large whole prices", [12_345, 9_990], [12_962, 10_490]],
    ["tenths of a cent", [1.459, 1.519], [1.532, 1.595]],
    ["a few cents", [0.05, 0.07], [0.053, 0.074]],
    ["calculated prices", [1.23456789, 2.3456789], [1.23456789 * 1.05, 2.3456789 * 1.05]],
  ])("follows %s", (_, today, charged) => {
    expect(
      roundedLike(
        today,
        today.map((price) => price * 1.05),
      ),
    ).toEqual(charged);
  });

  test("never leaves the guardrails, nor eats a margin", () => {
    const holds = (cents, multiplier) => {
      const [today, wanted] = [cents / 100, (cents / 100) * multiplier];
      const [price] = roundedLike([today], [wanted], LIMITS);
      expect(Math.abs(price / today - 1)).toBeLessThanOrEqual(0.1 + 1e-9);
      expect(Math.abs(price - wanted)).toBeLessThan(0.01);
      const [guarded] = roundedLike([today], [wanted], { ...LIMITS, highest: 2, minMargin: 0.2 });
      expect(guarded).toBeGreaterThanOrEqual(wanted - 1e-9);
    };
    fc.assert(
      fc.property(fc.integer({ min: 100, max: 99_999 }), fc.constantFrom(0.9, 0.97, 1.035, 1.1), holds),
      SEEDED,
    );
  });
});
