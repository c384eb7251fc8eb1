import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { LIMITS } from "../../shared/limits.js";
import { validateRequest } from "../../shared/api/request/validate.js";
import { sampleCells } from "../../shared/sample/index.js";
import { proposeColumns, tableFromCells } from "../../shared/table/index.js";
import { cellsOf, fromColumns, fromFile, thrownBy } from "./support.js";

const [header, ...rows] = sampleCells(300);
const [price, bought] = ["price", "bought"].map((name) => rows.map((row) => row[header.indexOf(name)]));
const cents = (amount) => Math.round(100 * amount) / 100;
const withColumn = (name, cell, options) =>
  fromColumns({ price, bought, [name]: price.map((amount, row) => cell(amount, bought[row], row)) }, options);

describe("left out, with the reason reported", () => {
  test.each([
    ["customer_id", "id", (_, __, row) => 7 * row],
    ["Order No.", "id", (_, __, row) => 70_000 + 13 * row],
    ["lfd", "id", (_, __, row) => row + 1],
    ["token", "id", (_, __, row) => `k${row}x`],
    ["remark", "free-text", (_, __, row) => `Called back about the offer ${row % 5}`],
    ["unused", "empty", () => ""],
    ["revenue", "outcome-leak", (amount, sold) => amount * sold],
    ["q", "outcome-leak", (_, sold, row) => sold * (1 + (row % 3))],
    ["with refunds", "outcome-leak", (amount, sold, row) => (row % 150 === 1 ? 0 : amount * sold)],
    ["margin", "outcome-leak", (amount, sold) => (sold ? amount - 40 : -3)],
    ["state", "outcome-leak", (_, sold, row) => (sold ? ["Paid", "Shipped"][row % 2] : "Closed")],
    ["why lost", "outcome-leak", (_, sold, row) => (!sold && row % 2 ? "Too dear" : "")],
    ["delivered", "outcome-leak", (_, sold, row) => (sold ? `2024-03-${10 + (row % 9)}` : "")],
    ["list", "price-copy", (amount) => amount],
    ["in cents", "price-copy", (amount) => Math.round(100 * amount)],
    ["with VAT", "price-copy", (amount) => cents(1.19 * amount)],
    ["with shipping", "price-copy", (amount) => cents(amount + 4.95)],
    ["New Price", "new-price", (amount, _, row) => amount + (row % 7)],
    ["price_proposed_2", "new-price", (amount, _, row) => amount + (row % 7)],
  ])("%s: %s", (name, code, cell) => {
    const { features, reading } = withColumn(name, cell);
    expect(features).toBeUndefined();
    expect(reading.columns[2]).toMatchObject({ name, role: "left-out", leftOut: code });
    expect(reading.notes).toMatchObject([{ code, column: name }]);
  });

  test("postcodes beyond the limit on categories, with a caution and a remedy that works", () => {
    const withPostcodes = (count) =>
      fromColumns(
        { postcode: Array.from({ length: 3 * count }, (_, row) => `AB${Math.floor(row / 3)}`) },
        { policies: [{ multiplier: 1.05 }] },
      );
    const { request, reading } = withPostcodes(LIMITS.categories + 1);
    expect(validateRequest(request).history.features).toBeUndefined();
    expect(reading.notes).toMatchObject([
      { code: "too-many-categories", severity: "caution", message: expect.stringContaining("group its values") },
    ]);
    expect(validateRequest(withPostcodes(LIMITS.categories).request).history.featureNames).toEqual(["postcode"]);
  });

  test("revenue in a table too small for statistics", () => {
    expect(fromColumns({ price: [10, 12, 11], bought: [1, 0, 1], takings: [10, 0, 11] }).features).toBeUndefined();
  });

  test("a policy's new prices, whatever they are called", () => {
    const { features, reading } = withColumn("model", (amount, _, row) => amount + (row % 7), {
      policies: [{ newPrice: "model" }],
    });
    expect([features, reading.columns[2].role]).toEqual([undefined, "new-price"]);
  });
});

describe("kept, since it may have driven the price", () => {
  test.each([
    ["last price", (amount, _, row) => cents(amount + (row % 10 === 0 ? 0.5 : 0.01))],
    ["price.rival", (amount, _, row) => cents(amount * (0.95 + (row % 4) / 50))],
    ["score that sets the price by rule", (amount) => (amount - 100) / 15],
    ["income", (_, __, row) => 30_000 + 37 * row],
    ["risk", (_, __, row) => Math.sin(row)],
    ["day", (_, __, row) => row + 1],
    ["store_id", (_, __, row) => 100 + (row % 7)],
    ["number of calls", (_, __, row) => row % 5],
    ["quantity", (_, __, row) => 1 + (row % 4)],
    ["new car price", (_, __, row) => 20_000 + 311 * (row % 17)],
    ["strong predictor", (_, sold, row) => (row % 8 === 0 ? 1 - sold : sold)],
  ])("%s", (name, cell) => {
    expect(withColumn(name, cell).featureNames).toEqual([name]);
  });

  test("the tier that fixes the price", () => {
    const tier = bought.map((_, row) => 1 + (row % 3));
    expect(fromColumns({ price: tier.map((level) => 60 + 20 * level), bought, tier }).featureNames).toEqual(["tier"]);
  });

  test("a column that matches a few outcomes by chance", () => {
    expect(fromColumns({ bought: [1, 0, 1, 0], member: [1, 0, 1, 0] }).featureNames).toEqual(["member"]);
  });
});

describe("a discount or margin", () => {
  const base = price.map((amount, row) => cents(amount * (1.02 + (row % 13) / 50)));
  const readingOf = (name, cell) =>
    fromColumns({ price, bought, base, [name]: price.map((amount, row) => cell(amount, base[row], row)) }).reading;

  test.each([
    ["Discount %", (amount, list) => Math.round(100 * (1 - amount / list))],
    ["discount_amount", (amount, list) => cents(list - amount)],
    ["margin", (amount, cost) => (amount - cost) / amount],
  ])("that is worked out from the price is kept, with a caution: %s", (name, cell) => {
    const { features, notes } = readingOf(name, cell);
    expect(features).toEqual(["base", name]);
    expect(notes).toMatchObject([{ code: "price-part", column: name, message: expect.stringContaining('"base"') }]);
  });

  test.each([
    ["last discount", (_, __, row) => 5 * (row % 4)],
    ["standard discount", () => 0.1],
  ])("that is not gets none: %s", (name, cell) => {
    expect(readingOf(name, cell).notes).toEqual([]);
  });
});

describe("the user's own list", () => {
  test("is followed, with a caution about a leak", () => {
    const { featureNames, reading } = withColumn("revenue", (amount, sold) => amount * sold, { features: ["Revenue"] });
    expect(featureNames).toEqual(["revenue"]);
    expect(reading.notes).toMatchObject([{ code: "outcome-leak", severity: "caution" }]);
  });

  test("cannot hold the demand", () => {
    expect(thrownBy(() => fromColumns({ price }, { features: ["bought"] })).code).toBe("invalid-feature");
  });
});

describe("proposed roles", () => {
  test("for the sample", () => {
    expect(proposeColumns(tableFromCells([header, ...rows]))).toMatchObject({
      price: "price",
      demand: "bought",
      cost: "unit_cost",
      features: ["date", "region", "channel", "tenure_years", "home_size_m2", "unit_cost"],
      leftOut: [{ name: "offer_id", code: "id" }],
    });
  });

  test("for other names, before the user has said what a sale is", () => {
    const cells = [
      ["Rival price", "Member", "Quoted Price (€)", "New price", "Outcome", "Paid"],
      ...price.map((amount, row) => [
        90 + (row % 9),
        row % 2,
        amount,
        150,
        bought[row] ? "A" : "D",
        amount * bought[row],
      ]),
    ];
    expect(proposeColumns(tableFromCells(cells))).toMatchObject({
      price: "Quoted Price (€)",
      demand: "Outcome",
      features: ["Rival price", "Member"],
      newPrices: ["New price"],
    });
  });

  test("are left open when nothing points to one column, and faulty cells do not stop them", () => {
    const cells = cellsOf({ when: ["01/02/2024", "03/04/2024"], size: ["1,234", "950"], flag: [1, 0] });
    const { price, demand } = proposeColumns(tableFromCells([["a", "b", "c", "d", "e"], ...cells.slice(1)]));
    expect([price, demand]).toEqual([undefined, undefined]);
  });
});

describe("real data keeps every feature and every value", () => {
  test.for(["insurance_renewal.csv", "loans.csv", "natural_park.csv", "yogurt.csv"])("%s", async (name, { skip }) => {
    const path = new URL(`../../../shared/data/${name}`, import.meta.url);
    skip(!existsSync(path), "the reference folder ../shared is absent");
    const bytes = readFileSync(path);
    const [names, ...lines] = bytes.toString().trim().split(/\r?\n/);
    const history = await fromFile(bytes);
    expect([...history.featureNames, "price", "bought"]).toEqual(names.split(","));
    expect([history.reading.notes, history.reading.ignoredRows, history.price.length]).toEqual([[], [], lines.length]);
    const rewritten = (row) => [...history.features[row], history.price[row], history.demand[row]].join(",");
    expect(lines.find((line, row) => line !== rewritten(row))).toBeUndefined();
  });
});
