import { describe, expect, test } from "vitest";
import { evaluate } from "../../shared/api/evaluate.js";
import { expectLiveFigures } from "../audit/check-table.js";
import { PAYLOAD_LIMIT } from "../office/transport.js";
import { Workbook } from "../office/workbook/index.js";
import { dataBook, usePanes } from "./support/driver.js";
import { offers } from "./support/offers.js";
import { columnUnder, REPORT, tableUnder, textOf, weightsByRow } from "./support/report-sheet.js";

const panes = usePanes();

describe("the report sheet", () => {
  test("two clicks take an empty workbook, in the oldest Excel supported, to the solver's answer", async () => {
    const workbook = new Workbook({ excelApi: "1.9" });
    const pane = await panes.inExcel(workbook);
    await pane.press("Insert sample data");
    const answered = pane.page.waitForResponse("**/api/evaluate");
    await pane.run();
    const [request] = pane.sent();
    const result = await (await answered).json();

    expect(workbook.sheetNames).toEqual(["Sheet1", "Generated offers", REPORT]);
    expect(workbook.active.name).toBe(REPORT);
    expect(request.history.featureNames).not.toContain("offer_id");
    const sheet = workbook.sheet(REPORT);
    for (const text of [result.comparison.summary, result.assumptions.summary]) expect(textOf(sheet)).toContain(text);
    expect(await pane.report()).toContain(result.comparison.summary);
    for (const policy of result.policies) {
      expect(columnUnder(sheet, `weight: ${policy.name}`)).toEqual(weightsByRow(request, policy.weights));
    }
    expectLiveFigures({ Report: sheet.cells }, result);

    const [chart] = sheet.charts;
    const points = result.policies.toSorted((a, b) => a.priceChange - b.priceChange);
    const x = points.map((policy) => policy.priceChange);
    expect(sheet.printing.box.bottom, "the page that prints holds the chart").toBeGreaterThan(chart.box.bottom);
    expect(chart.type).toBe("XYScatterLines");
    expect(chart.series.slice(0, 3)).toMatchObject([
      { name: "Estimate", x, y: points.map(({ uplift }) => uplift.relativeEstimate) },
      { name: "At least", x, y: points.map(({ uplift }) => uplift.relativeLowerBound) },
      { name: "At most", x, y: points.map(({ uplift }) => uplift.relativeUpperBound) },
    ]);
    for (const { box } of sheet.charts) expect(sheet.usedBox(box), "a chart covers no cell in use").toBeNull();
    expect(pane.blocked.filter((url) => !url.includes("telemetry"))).toEqual([]);
  });

  test("holds the library's numbers as numbers, with each weight on its offer's row", async () => {
    const grid = offers();
    grid[7][3] = "";
    grid.splice(20, 0, []);
    const workbook = new Workbook({ sheets: { Data: [["Renewals 2025"]] } });
    workbook.sheet("Data").fill("B4", grid);
    const pane = await panes.withData(workbook.select("Data", "A:F"));
    await pane.run();

    const [request] = pane.sent();
    const result = await evaluate(request);
    const [policy] = result.policies;
    const sheet = workbook.sheet(REPORT);
    const levels = tableUnder(sheet, /^Revenue/).find(([name]) => name === policy.name);
    expect(levels.slice(1, 3)).toEqual([policy.estimate, policy.lowerBound]);
    const weights = columnUnder(sheet, `weight: ${policy.name}`);
    expect(weights).toEqual(weightsByRow(request, policy.weights));
    expect(columnUnder(sheet, `bound weight: ${policy.name}`)).toEqual(weightsByRow(request, policy.boundWeights));
    expect([weights.get(11), weights.get(24)], "a skipped offer, and a blank row").toEqual([0, undefined]);
    expectLiveFigures({ Report: sheet.cells }, result);
    expect([sheet.charts[0].type, sheet.charts[0].series[0].x]).toEqual(["BarClustered", ["Sales", "Revenue"]]);
  });

  test("keeps headers and names as text, in cells and in the pane", async () => {
    const names = ["=1+1", "<b>x</b>", "+5%", "-SUM(", "'quoted", "@new"];
    const rows = offers()
      .slice(1)
      .map(([, region, tenure, price, bought], index) => [region, tenure, price * 1.1, price, bought, index % 5]);
    const workbook = new Workbook({ sheets: { "=A1": [names, ...rows] } });
    const pane = await panes.inExcel(workbook);
    await pane.press("Use selection");
    await pane.choose("Price", "-SUM(");
    await pane.choose("What sold", "'quoted");
    await pane.choose("Try", "columns");
    await pane.page.getByRole("group", { name: "New prices" }).getByLabel("+5%").check();
    await pane.run();

    const sheet = workbook.sheet(REPORT);
    // The only formulas are the one policy's estimate, its uplift, and that as a share of today.
    const sum = expect.stringMatching(/^=SUMPRODUCT\(\$/);
    expect(sheet.formulas()).toEqual([sum, sum, expect.stringMatching(/^=D\d+\/C\d+$/)]);
    const firstColumn = sheet.values().map(([first]) => String(first));
    for (const name of names)
      expect(
        firstColumn.some((text) => text.startsWith(name)),
        name,
      ).toBe(true);
    expect(await pane.page.locator("#app b").count()).toBe(0);
    expect(await pane.page.locator(".result").textContent()).toContain("<b>x</b>");
  });
});

describe("decoration never costs the report", () => {
  const weightsOn = (sheet) => columnUnder(sheet, "row").size;

  test("when Excel refuses formatting, or the chart's look, or the chart", async () => {
    const workbook = dataBook();
    const pane = await panes.withData(workbook);
    const cases = [
      [["Range.Merge", "RangeFont.Bold", "ChartSeries.MarkerStyle"], 2, /refused some of the formatting/],
      [["ChartSeries.SetXAxisValues"], 0, /refused the chart/],
    ] as const;
    for (const [refused, charts, remark] of cases) {
      workbook.refuse(...refused);
      await pane.run();
      expect(await pane.report()).toMatch(remark);
      expect(weightsOn(workbook.active)).toBe(40);
      expect(workbook.active.numberFormats.flat().join()).toContain("%");
      expect(workbook.active.charts.map(({ series }) => series.length)).toEqual(Array(charts).fill(3));
    }
  });

  test("when another workbook comes to the front, and if no sheet can be added the pane says why", async () => {
    const workbook = dataBook();
    const pane = await panes.withData(workbook.select("Data", "A1:E30"));
    workbook.behindAnother = true;
    await pane.press("Run");
    expect([await pane.error(), pane.sent()]).toEqual([expect.stringMatching(/^Another workbook is in front/), []]);

    workbook.behindAnother = false;
    const switchWhileSolving = (route) => {
      workbook.behindAnother = true;
      return route.continue();
    };
    await pane.page.route("**/api/evaluate", switchWhileSolving, { times: 1 });
    await pane.press("Run");
    expect(await pane.error()).toMatch(/^Another workbook is in front/);

    workbook.behindAnother = false;
    workbook.onCall = (member) => member === "Range.Values" && (workbook.behindAnother = true);
    await pane.press("Write the report sheet");
    expect(await pane.report()).not.toContain("refused");
    expect(weightsOn(workbook.sheet(REPORT))).toBe(29);
    expect(workbook.sheet(REPORT).merges).not.toEqual([]);
  });
});

describe("a run that does not finish", () => {
  test("leaves the workbook as it was, wherever Excel fails, and the report can still be written", async () => {
    const workbook = dataBook();
    const before = workbook.snapshot();
    const pane = await panes.withData(workbook);
    workbook.refuse("WorksheetCollection.Add");
    await pane.press("Run");
    for (const nextFailure of ["Range.Values", "Range.NumberFormat", "nowhere"]) {
      expect(await pane.error()).toContain("Out of memory");
      expect(workbook.snapshot()).toBe(before);
      workbook.refuse(nextFailure);
      await pane.press("Write the report sheet");
    }
    expect(workbook.sheetNames).toEqual(["Data", REPORT]);
    expect(pane.sent()).toHaveLength(1);
  });

  test("can be cancelled while solving and while writing", async () => {
    const workbook = dataBook();
    const before = workbook.snapshot();
    const pane = await panes.withData(workbook);
    await pane.page.route("**/api/evaluate", () => undefined, { times: 1 });
    await Promise.all([pane.page.waitForRequest("**/api/evaluate"), pane.button("Run").click()]);
    await pane.page.getByRole("progressbar").waitFor();
    await pane.press("Cancel");
    await pane.page.getByText("Cancelled.").waitFor();

    // Excel holds the next call while a cell is being edited, which gives the time to cancel.
    workbook.onCall = (member) => member === "ChartCollection.Add" && (workbook.editing = true);
    await pane.button("Run").click();
    await expect.poll(() => workbook.editing, { timeout: 60_000 }).toBe(true);
    await pane.button("Cancel").click();
    workbook.editing = false;
    await pane.page.getByText("Cancelled.").waitFor();
    expect(workbook.snapshot()).toBe(before);
  });

  test("is refused before solving when the workbook is protected, and explained when the service is down", async () => {
    const workbook = dataBook();
    const before = workbook.snapshot();
    const pane = await panes.withData(workbook);
    workbook.structureProtected = true;
    await pane.press("Run");
    expect(await pane.error()).toMatch(/structure is protected/);
    expect(pane.sent()).toEqual([]);

    workbook.structureProtected = false;
    await pane.page.route("**/api/evaluate", (route) => route.abort());
    await pane.press("Run");
    expect(await pane.error()).toMatch(/Test connection/);
    expect(workbook.snapshot()).toBe(before);
  });
});

describe("large ranges", () => {
  test("blocks shrink when long text makes one too large", async () => {
    const grid = offers(200).map((row, index) => [
      ...row,
      index === 0 ? "notes" : `call ${index} `.padEnd(30_000, "x"),
    ]);
    const pane = await panes.withData(dataBook(grid));
    expect(Math.max(...pane.requests.map(({ replyBytes }) => replyBytes))).toBeGreaterThan(PAYLOAD_LIMIT);
    expect(await pane.source()).toContain("200 rows, 6 columns");
  });
});
