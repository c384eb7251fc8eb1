import { describe, expect, test } from "vitest";
import { priceFormat } from "../../addin/pane/use/formats.js";
import { Box } from "../office/workbook/box.js";
import { dataBook, usePanes } from "./support/driver.js";
import { REPORT } from "./support/report-sheet.js";
import { askedAfter, byId, pricedOffers, raised, RULE, ruleFile, underRule } from "./support/writes.js";

const panes = usePanes();
const GRID = pricedOffers();
const EXPECTED = new Map(GRID.slice(1).map((row) => [row[0], underRule(row)]));

async function withRule(workbook, rule = RULE) {
  const pane = await panes.inExcel(workbook);
  await pane.field("I want to price a list").check();
  await pane.chooseFile(ruleFile(rule), "Choose a rule file");
  return pane;
}

async function priceList(pane) {
  await askedAfter(pane, "Price a list with it");
  await pane.press("Use this list");
}

describe("a list that is priced", () => {
  test("gets a column inside its table, in its format, which touches nothing and is one step of undo", async () => {
    const workbook = dataBook(GRID, { excelApi: "1.20" });
    const data = workbook.sheet("Data").formatNumbers("D2:D41", "[$€-407]#,##0.00");
    const start = workbook.undoStack.state();
    const pane = await withRule(workbook);
    const layouts = {
      "a block": [() => undefined, "F"],
      "beside a spacer": [() => data.fill("G3", [["mine"]]), "F", () => data.values("G3:H3")[0], ["", "mine"]],
      "a table": [() => data.addTable("Offers", "A1:E41"), "F", () => String(data.tables[0].box), "A1:F41"],
      "a table beside a spacer": [
        () => data.addTable("Offers", "A1:E41").fill("G3", [["mine"]]),
        "F",
        () => data.values("G3:H3")[0],
        ["", "mine"],
      ],
      "under filter buttons": [
        () => (data.filter = { box: Box.parse("A1:E41") }),
        "E",
        () => String(data.filter.box),
        "A1:F41",
      ],
    };
    for (const [name, [arrange, letter, look, seen]] of Object.entries(layouts)) {
      workbook.undoStack.restore(start);
      arrange();
      const before = data.values();
      workbook.select("Data", "B2");
      await priceList(pane);
      expect(await pane.said(), name).toContain(
        `The new prices are in Data!${letter}1:${letter}41.\n\nregion is North: 14 rows`,
      );
      expect(byId(data, "new_price"), name).toEqual(EXPECTED);
      expect(data.numberFormatAt(7, Box.parse(letter).left), name).toBe("[$€-407]#,##0.00");
      expect([look?.(), data.names.size], name).toEqual([seen, 0]);
      workbook.undoStack.undo();
      expect(data.values(), name).toEqual(before);
    }
    expect(pane.sent()).toEqual([]);
  });

  test("is asked about its price, its doubts and its hidden rows, and an unproven rule says so in the header", async () => {
    const grid = GRID.map((row, at) => (at === 0 ? row.with(3, "fee") : row.with(2, 10 + at)));
    const workbook = dataBook(grid, { excelApi: "1.9" });
    const data = workbook.sheet("Data");
    data.filteredRows = new Set([3, 4, 9]);
    const groups = [{ when: [{ column: "tenure", upTo: 0.4 }], multiplier: 1.1 }, ...RULE.groups];
    const pane = await withRule(workbook, { ...RULE, groups, evidence: { recommended: false, summary: "" } });
    expect(await askedAfter(pane, "Price a list with it")).toContain(`"tenure", "region" and today's price`);
    expect(await askedAfter(pane, "Use this list")).toContain('no column "price"');
    expect(await askedAfter(pane, "fee")).toContain("If they are percentages");
    expect(await askedAfter(pane, "Go on anyway")).toContain("3 rows that are filtered out");
    await pane.press("Price the visible rows");
    expect(byId(data, "unproven_price")).toEqual(
      new Map([...EXPECTED].filter((_, at) => !data.filteredRows.has(at + 1))),
    );
    expect(await pane.said()).toContain("Not priced, as hidden: 3 rows");
  });

  test("has its own faulty cell selected, and nothing written", async () => {
    const workbook = dataBook(GRID);
    workbook.addSheet("Leads").fill("B3", GRID.with(5, GRID[5].with(3, "ask Sam")));
    const pane = await panes.withData(workbook);
    await pane.choose("Try", "rule");
    await pane.chooseFile(ruleFile(), "Choose a rule file");
    workbook.select("Leads", "C5");
    await priceList(pane);
    expect([await pane.error(), workbook.selectedAddress]).toEqual([expect.stringMatching(/E8.*ask Sam/), "Leads!E8"]);
    expect(byId(workbook.sheet("Leads"), "new_price").size).toBe(0);
  });

  test.each([
    ["$#,##0_);[Red]($#,##0)", "$#,##0.00_);[Red]($#,##0.00)"],
    ['0" a year"', '0.00" a year"'],
    ["#,##0.00 [$€-407]", "#,##0.00 [$€-407]"],
    ["@", "General"],
  ])("shows its cents under the format %s", (format, shown) => {
    expect([priceFormat(format, 52.5), priceFormat("$0", 52)]).toEqual([shown, "$0"]);
  });
});

test("after a search of the visible rows, its prices are written with the filter on or off, and no new run", async () => {
  const workbook = dataBook(GRID);
  const data = workbook.sheet("Data");
  data.filteredRows = new Set([2, 5, 6, 20]);
  const pane = await panes.withData(workbook);
  await pane.field("Use visible rows only").check();
  await pane.choose("Try", "search");
  for (const label of ["Lowest change", "Highest change"]) await pane.field(label).fill("4");
  await pane.run();
  const shown = GRID.filter((_, row) => row > 0 && !data.filteredRows.has(row));
  const expected = new Map(shown.map((row) => [row[0], raised(row)]));
  await pane.press("Write the unproven prices");
  data.filteredRows.clear();
  await pane.press("Write the unproven prices");
  expect([byId(data, "unproven_price"), byId(data, "unproven_price 2")]).toEqual([expected, expected]);
  expect([await pane.said(), pane.sent().length]).toEqual([expect.stringContaining("left out of the run: 4 rows"), 1]);
  await pane.run();
  expect(pane.sent()[1].history.featureNames).toEqual(["region", "tenure"]);
});

test("running again updates the report in one step of undo, unless it was kept, edited or is of other data", async () => {
  const workbook = dataBook(GRID, { excelApi: "1.20" });
  workbook.addSheet("Other").fill("A1", GRID);
  const pane = await panes.withData(workbook);
  const reports = () => workbook.sheetNames.slice(2);
  await pane.field("Price change").fill("-5, 5, 10");
  await pane.run();
  const [sheet, first] = [workbook.sheet(REPORT), workbook.sheet(REPORT).values()];
  expect(workbook.undoStack.steps).toHaveLength(1);

  await pane.field("Price change").fill("7");
  await pane.run();
  const updated = { values: sheet.values(), merges: sheet.merges.map(String), charts: sheet.charts.length };
  expect([reports(), workbook.sheet(REPORT), workbook.undoStack.steps.length]).toEqual([[REPORT], sheet, 2]);
  await pane.press("Keep this sheet");
  workbook.refuse("RangeFont.Bold");
  await pane.run();
  expect(await pane.report()).toContain("refused some of the formatting");
  workbook.onCall = undefined;
  await pane.run();
  const fresh = workbook.sheet(`${REPORT} 2`);
  expect(updated, "nothing is left of the longer report").toEqual({
    values: fresh.values(),
    merges: fresh.merges.map(String),
    charts: fresh.charts.length,
  });

  fresh.fill("C3", [["my note"]]);
  await pane.run();
  workbook.select("Other", "A1");
  await pane.press("Use selection");
  await pane.run();
  expect(reports()).toEqual([REPORT, ...[2, 3, 4].map((number) => `${REPORT} ${number}`)]);
  while (workbook.undoStack.steps.length > 1) workbook.undoStack.undo();
  expect([reports(), sheet.values()]).toEqual([[REPORT], first]);
});
