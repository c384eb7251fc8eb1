import { describe, expect, test } from "vitest";
import { compare, evaluate } from "../../shared/api/evaluate.js";
import { optimise } from "../../shared/api/optimise.js";
import { buildReport, formatCell } from "../../shared/report/index.js";
import { tallied } from "../arms/support.js";
import { segmented } from "../search/support.js";
import { nonFinite } from "../support/requests.js";

const { history: plain } = segmented(500, "money");
const history = { ...plain, unitCost: plain.price.map((_, row) => 10 + (row % 7)) };
const ask = (options, own = history) =>
  evaluate({ history: own, policies: [{ multiplier: 1.05 }], options: { uplift: true, ...options } });
const total = (term) => history.price.reduce((sum, _, row) => sum + history.demand[row] * term(row), 0);
const rowsOf = ({ rows }) => Object.fromEntries(rows.map(([name, ...cells]) => [name, cells]));

describe("the measures side by side", () => {
  test.each([
    ["logged prices", history],
    ["a price of today's own", { ...history, currentPrice: 48 }],
  ])("are what judging by each would give, from %s", async (_, own) => {
    const judged = { sales: "conversion", revenue: "revenue", profit: "profit" };
    const { measures } = (await ask({ measure: "revenue" }, own)).policies[0];
    for (const [name, measure] of Object.entries(judged)) {
      const { current, policies } = await ask({ measure }, own);
      expect(measures[name].current / current.estimate).toBeCloseTo(1, 3);
      for (const end of ["relativeEstimate", "relativeLowerBound", "relativeUpperBound"])
        expect(measures[name].uplift[end], `${name} ${end}`).toBeCloseTo(policies[0].uplift[end], 3);
    }
  });

  test("of a test's arms are the arithmetic of its counts", async () => {
    const counts = [
      [40, 5000, 1000],
      [50, 5000, 900],
    ];
    const own = tallied(counts, { unitCost: 20, currentPrice: 40 });
    const { policies, volume } = await compare({ history: own, options: { pricesSetBy: "test" } });
    const { sales, revenue, profit } = policies.find(({ price }) => price === 50).measures;
    const totals = [sales, revenue, profit].flatMap(({ current, uplift }) => [current, uplift.estimate]);
    expect(totals.map((amount) => Math.round(amount * volume.history))).toEqual([2e3, -200, 8e4, 1e4, 4e4, 1.4e4]);
  });

  test("of a rule with groups allow for the search as its own figures do", async () => {
    const { search, policies } = await optimise({ history: segmented().history });
    const { sales, revenue } = policies[0].measures;
    expect(revenue.uplift).toEqual(search.uplift);
    expect(sales.uplift.relativeEstimate).toBeCloseTo(search.salesChange, 2);
  });

  test("leave out what the rows cannot show, and refuse nothing for it", async () => {
    const awkward = { ...history, price: history.price.with(3, 0), unitCost: history.unitCost.with(5, null) };
    const result = await ask({}, awkward);
    expect([Object.keys(result.policies[0].measures), nonFinite(result)]).toEqual([["revenue"], []]);
  });
});

describe("the money table", () => {
  test("gives the history's own totals, and a year's from the stated volume", async () => {
    const result = await ask({ measure: "profit", yearlyVolume: 1500 });
    const rows = rowsOf(buildReport(result, { reading: { notes: [], columns: [], source: {}, currency: "€" } }).money);
    const sums = [() => 1, (row) => history.price[row], (row) => history.price[row] - history.unitCost[row]].map(total);
    sums.forEach((sum, column) => {
      const valueOf = (name) => rows[name][column].value;
      expect(valueOf("Today's total in a year")).toBeCloseTo(3 * sum, 6);
      expect(valueOf("Over the history")).toBeCloseTo(valueOf("Change") * sum, 6);
      expect(valueOf("In a year, at least")).toBeCloseTo(3 * valueOf("Change, at least") * sum, 6);
    });
    expect(rows["Today's total in a year"].map(formatCell).join(" ")).toMatch(/^[\d,]+ €[\d,]+ €[\d,]+$/);
  });

  test("takes a year from the dates, and otherwise tells only the analyst how to get one", async () => {
    const features = history.features.map((own, row) => [...own, 45_000 + (row % 73)]);
    const dated = await ask({}, { ...history, features, featureNames: ["plan", "tenure", "date"] });
    expect(dated.volume.yearly).toBeCloseTo((500 * 365.25) / 73, 6);
    const { money, brief } = buildReport(await ask({}));
    expect([money.note, brief.money.note].map((note) => note.includes("yearly volume"))).toEqual([true, false]);
  });

  test("carries a serious warning with it", async () => {
    const result = await ask({});
    const warnings = [{ code: "x", severity: "serious", message: "Rows are missing. Add them with --rows." }];
    const { money, brief } = buildReport({ ...result, warnings });
    expect([money.title, brief.money.note]).toEqual([
      expect.stringMatching(/in doubt/),
      expect.stringMatching(/^Do not/),
    ]);
    expect(brief.doubts.map(({ text }) => text)).toEqual(["Rows are missing."]);
  });
});
