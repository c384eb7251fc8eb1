import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { sampleCells } from "../../shared/sample/index.js";
import { buildRequest, proposeColumns, tableFromCells } from "../../shared/table/index.js";
import { fromCells, fromColumns, SEEDED, thrownBy } from "./support.js";

const QUANTITY = { outcome: "quantity" };
const excelDays = (iso) => 25_569 + Date.parse(iso) / 86_400_000;
const count = (length, label = (at) => at + 1) => Array.from({ length }, (_, at) => label(at));
const random = (seed) => () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;

/** A row for every combination of the values that `keeps` lets through, with a price and a number sold. */
function grid(columns, keeps = () => true) {
  const next = random(11);
  const rows = Object.values(columns).reduce(
    (all, values) => all.flatMap((row) => values.map((one) => [...row, one])),
    [[]],
  );
  const sales = () => [Math.round(500 + 300 * next()) / 100, Math.floor(5 + 40 * next())];
  return [[...Object.keys(columns), "price", "units"], ...rows.filter(keeps).map((row) => [...row, ...sales()])];
}

const read = (cells, spec = {}) =>
  fromCells(cells, { demand: "units", ...spec, options: { ...QUANTITY, ...spec.options } });
const rolesOf = ({ product, market, period }) => [product, market, period];
const found = (cells, spec) => rolesOf(read(cells, spec).columnNames);
const NONE = [undefined, undefined, undefined];

const [SKUS, STORES, WEEKS] = [["tea", "jam", "oats"], count(6, (at) => `S${at}`), count(12)];
const SHELVES = grid({ sku: SKUS, store: STORES, week: WEEKS });
const ONE_PRODUCT = grid({ store: STORES, week: WEEKS });

describe("periods", () => {
  const periods = (name, cells) => fromColumns({ [name]: cells }, { period: name });

  test.each([
    ["when", ["2024-01-29", "5 Feb 2024"], ["2024-01-29", "2024-02-05"]],
    ["when", ["2024-W05", "2024-w6", "W07 2024"], ["2024-01-29", "2024-02-05", "2024-02-12"]],
    ["when", ["2020-W53", "2021-W01"], ["2020-12-28", "2021-01-04"]],
    ["when", ["2023-12", "2024-03"], ["2023-12-01", "2024-03-01"]],
    ["when", ["Dec 2023", "Mar-24"], ["2023-12-01", "2024-03-01"]],
    ["when", ["2023 Dec", "2024-März"], ["2023-12-01", "2024-03-01"]],
    ["when", ["2023 Q4", "Q1 FY24"], ["2023-10-01", "2024-01-01"]],
    ["when", ["2023 H2", "2024 H1"], ["2023-07-01", "2024-01-01"]],
    ["when", [202312, 202405], ["2023-12-01", "2024-05-01"]],
    ["when", [202352, 202405], ["2023-12-25", "2024-01-29"]],
    ["year_week", [202401, 202405], ["2024-01-01", "2024-01-29"]],
    ["week", ["2024-01", "2024-05"], ["2024-01-01", "2024-01-29"]],
    ["quarter", [20234, 20241], ["2023-10-01", "2024-01-01"]],
    ["when", [20240131, 20240201], ["2024-01-31", "2024-02-01"]],
    ["when", [45_292, 45_299], ["2024-01-01", "2024-01-08"]],
    ["when", [1_704_067_200, 1_704_153_600], ["2024-01-01", "2024-01-02"]],
  ])("under %s, %j are dates", (name, cells, dates) => {
    expect(periods(name, cells)).toMatchObject({ period: dates.map(excelDays), periodIsDate: true });
  });

  test.each([
    [
      [1999, 2001],
      [1999, 2001],
    ],
    [
      [3, "NA", 1],
      [3, null, 1],
    ],
    [
      ["Week 10", "week 9"],
      [10, 9],
    ],
    [
      ["FY2023", "FY2024"],
      [2023, 2024],
    ],
    [
      ["2010/11", "2011/12", "2012/13"],
      [2010, 2011, 2012],
    ],
    [
      ["March", "Jan"],
      [3, 1],
    ],
    [
      ["after", "Before"],
      [1, 0],
    ],
    // The ISO year 2023 has no week 53, and no year has a thirteenth month.
    [
      ["2023-W52", "2023-W53", "2024-W01"],
      [52, 53, 54],
    ],
    [
      ["2023-W52", "2024-W00", "2024-W01"],
      [52, 53, 54],
    ],
    [
      ["2023 P12", "2023 P13", "2024 P01"],
      [12, 13, 14],
    ],
  ])("%j are numbers in order", (cells, period) => {
    const history = periods("when", cells);
    expect([history.period, history.periodIsDate]).toEqual([period, undefined]);
  });

  test("keep the order of time, and stay apart, however a year and a week are written", () => {
    const weeks = fc.uniqueArray(fc.tuple(fc.integer({ min: 2019, max: 2027 }), fc.integer({ min: 0, max: 53 })), {
      minLength: 2,
      selector: String,
    });
    fc.assert(
      fc.property(weeks, (given) => {
        const sorted = given.toSorted(([a, b], [c, d]) => a - c || b - d);
        const [year, week] = [0, 1].map((at) => sorted.map((pair) => pair[at]));
        const { period } = fromColumns({ year, week }, { period: "week, year" });
        expect(period.every((own, at) => at === 0 || own > period[at - 1])).toBe(true);
        expect(
          periods(
            "when",
            sorted.map(([y, w]) => `${y}-W${w}`),
          ).period,
        ).toEqual(period);
        expect(
          periods(
            "week",
            sorted.map(([y, w]) => 100 * y + w),
          ).period,
        ).toEqual(period);
      }),
      { ...SEEDED, numRuns: 60 },
    );
  });

  test.each([
    [["spring", "summer"], 2],
    [[1, 2, "launch"], 4],
    [["Week 1", "Week 2", "Month 3"], 4],
    [["2024-W01", "2024 Q2x"], 3],
  ])("%j are refused at row %i", (cells, row) => {
    expect(thrownBy(() => periods("when", cells))).toMatchObject({ code: "invalid-period", row, column: "when" });
  });

  test("in two columns must be a year and a part of it", () => {
    const columns = { year: [2023, 2024], month: ["Dec", "Jan"], week: [51, 2] };
    const { period, columnNames } = fromColumns(columns, { period: ["year", "month"] });
    expect([period, columnNames.period]).toEqual([["2023-12-01", "2024-01-01"].map(excelDays), "year and month"]);
    expect(() => fromColumns(columns, { period: "month,week" })).toThrow(/do not make one period/);
  });

  test("get a caution where weeks pass a new year", () => {
    const cautions = (week) =>
      read(grid({ store: STORES, week })).reading.notes.filter(({ code }) => code === "period-restarts");
    expect(cautions([51, 52, 1, 2])).toMatchObject([{ severity: "caution", message: expect.stringContaining("B4") }]);
    expect(cautions([1, 2, 51, 52])).toEqual([]);
  });
});

describe("a stated role", () => {
  test("is no feature and no customer id, even when it is listed", () => {
    const cells = grid({ account_id: count(40), sku: SKUS, week: WEEKS });
    for (const features of [undefined, ["sku", "week"]]) {
      const history = read(cells, { market: "account_id", product: "sku", period: "week", features });
      expect([history.featureNames, history.customerId, history.market[0]]).toEqual([undefined, undefined, "1"]);
      expect(history.reading.columns.slice(0, 3).map(({ role }) => role)).toEqual(["market", "product", "period"]);
    }
  });

  test("may share its column with the cost, but not with another role of a series", () => {
    const columns = { cost: [1, 2, 3], tax: [5, null, 7], store: ["a", "b", "c"] };
    const history = fromColumns(columns, { cost: "cost", instrument: "cost,tax" });
    expect(history).toMatchObject({ unitCost: [1, 2, 3], instrumentNames: ["cost", "tax"], featureNames: ["store"] });
    expect(history.instrument.flat()).toEqual([1, 5, 2, null, 3, 7]);
    expect(() => fromColumns(columns, { product: "store", market: "store" })).toThrow(
      /both the product and the market/,
    );
    expect(() => fromColumns(columns, { instrument: "price" })).toThrow(/both the price and the instrument/);
  });
});

describe("series are found", () => {
  const next = random(5);
  const dates = count(30, (at) => new Date(Date.UTC(2024, 0, 1 + at)).toISOString().slice(0, 10));

  test.each([
    ["products in stores", SHELVES, ["sku", "store", "week"]],
    ["whole-number codes", grid({ Item: [7, 9, 12], Store: [2, 5], t: WEEKS }), ["Item", "Store", "t"]],
    ["dates under any name", grid({ Artikel: SKUS, "w/c": dates }), ["Artikel", undefined, "w/c"]],
    ["a market under any name", grid({ gym: STORES, year: [2022, 2023] }), [undefined, "gym", "year"]],
    ["slow sellers", grid({ sku: count(40), date: dates }, () => next() < 0.35), ["sku", undefined, "date"]],
    [
      "products that come and go",
      grid({ sku: count(40), week: count(44) }, ([sku, week]) => week >= sku && week < sku + 5),
      ["sku", undefined, "week"],
    ],
    [
      "the finer of two nested columns",
      grid({ region: ["N", "S"], store: count(6), week: WEEKS }, ([region, store]) => (region === "N") === store < 4),
      [undefined, "store", "week"],
    ],
    ["a few repeated rows", [...SHELVES, ...SHELVES.slice(1, 5)], ["sku", "store", "week"]],
  ])("among %s", (_, cells, roles) => {
    expect(found(cells)).toEqual(roles);
    expect(rolesOf(proposeColumns(tableFromCells(cells)))).toEqual(roles);
  });

  test("over a year and a week, in a proposal that can be handed back", () => {
    const table = tableFromCells(grid({ sku: SKUS, year: [2023, 2024], week: WEEKS }));
    const { product, period, features } = proposeColumns(table);
    const spec = { price: "price", demand: "units", options: QUANTITY };
    expect([period, features]).toEqual(["year, week", []]);
    expect(buildRequest(table, { ...spec, product, period }).request).toEqual(buildRequest(table, spec).request);
    expect(proposeColumns(table, { series: { product } }).features).toEqual(["year", "week"]);
  });

  test("in a survey's choices, where a brand may be shown twice", () => {
    const [, ...rows] = grid({ person: count(20), task: count(8), place: count(3) });
    const choices = rows.map(([person, task, place, price]) => {
      const brand = SKUS[next() < 0.2 ? 0 : place - 1];
      return [person, task, brand, price, Number(place === 1 + (task % 3))];
    });
    const { columnNames } = fromCells([["respondent_id", "task", "brand", "price", "bought"], ...choices]);
    expect([...rolesOf(columnNames), columnNames.customerId]).toEqual(["brand", "respondent_id", "task", undefined]);
  });

  test("with a note, and several products' columns are then no features", () => {
    const { featureNames, reading } = read(SHELVES);
    expect(featureNames).toBeUndefined();
    expect(reading.notes).toMatchObject([
      { code: "series-found", message: expect.stringMatching(/"sku" as the product.*"none"/) },
    ]);
  });

  test("for one product, leaving the request otherwise as it was", () => {
    const { market, period, columnNames, ...rest } = read(ONE_PRODUCT).request.history;
    const { columnNames: names, ...without } = read(ONE_PRODUCT, { period: "none" }).request.history;
    expect([market[0], period[0], rest]).toEqual(["S0", 1, without]);
    expect(columnNames).toEqual({ ...names, market: "store", period: "week" });
    expect(read(ONE_PRODUCT, { market: "store" })).toMatchObject({ period, reading: { features: [] } });
  });

  test("in one lone series only with a schedule or an instrument", () => {
    const cells = grid({ day: count(30) }).map((row, at) => [...row, at === 0 ? "wind" : at % 7]);
    const lone = [undefined, undefined, "day"];
    expect(found(cells)).toEqual(NONE);
    expect([found(cells, { instrument: "wind" }), found(cells, { options: { pricesSetBy: "schedule" } })]).toEqual([
      lone,
      lone,
    ]);
  });

  test("by their names alone for a schedule, where a cell has many rows", () => {
    const orders = grid({ store: STORES, week: WEEKS, size: count(4) });
    expect(found(orders)).toEqual(NONE);
    expect(found(orders, { options: { pricesSetBy: "schedule" } })).toEqual([undefined, "store", "week"]);
  });
});

describe("no series are found", () => {
  test.each([
    { features: ["sku"] },
    { exclude: ["week"] },
    { exclude: ["store"] },
    { period: "none" },
    { product: "none" },
    { stratum: "store" },
    { plan: {} },
    { options: { pricesSetBy: "rule" } },
    { options: { method: "mse" } },
    { options: { interval: "normal" } },
    { options: { compare: true, pricesSetBy: "test" } },
    { policies: [{ customers: tableFromCells(SHELVES) }] },
    { policies: [{ rule: { limits: {}, groups: [{ when: [{ column: "week", below: 5 }] }] } }] },
  ])("with the settings of case %#", (spec) => expect(found(SHELVES, spec)).toEqual(NONE));

  test("where a period is mistyped, but a caution names the cell", () => {
    const cells = SHELVES.with(5, SHELVES[5].with(2, "tbc"));
    expect(found(cells)).toEqual(NONE);
    expect(read(cells).reading.notes[0]).toMatchObject({ severity: "caution", message: expect.stringContaining("C6") });
    expect(thrownBy(() => read(cells, { options: { pricesSetBy: "schedule" } }))).toMatchObject({ cell: "C6" });
  });

  test("in a test of one product, nor among its customers or its arms", () => {
    expect(found(ONE_PRODUCT, { options: { pricesSetBy: "test" } })).toEqual(NONE);
    expect(found(grid({ person_id: count(30), year: [1, 2, 3] }))).toEqual(NONE);
    expect(found(grid({ variant: ["A", "B"], day: WEEKS }))).toEqual(NONE);
  });

  test("in the sample, nor in orders that fall on products and days at random", () => {
    expect(rolesOf(proposeColumns(tableFromCells(sampleCells())))).toEqual(NONE);
    const sizes = [
      fc.integer({ min: 2, max: 40 }),
      fc.integer({ min: 5, max: 400 }),
      fc.integer({ min: 100, max: 600 }),
    ];
    fc.assert(
      fc.property(...sizes, fc.integer({ min: 1e6, max: 1e9 }), (products, days, orders, seed) => {
        const draw = random(seed);
        const rows = count(orders, () => [products, days, 9, 30].map((most) => 1 + Math.floor(most * draw())));
        expect(found([["sku", "day", "price", "units"], ...rows])).toEqual(NONE);
      }),
      { ...SEEDED, numRuns: 100 },
    );
  });
});
