import { describe, expect, test } from "vitest";
import { Workbook } from "../office/workbook/index.js";
import { dataBook, usePanes } from "./support/driver.js";
import { offers } from "./support/offers.js";
import { REPORT, tableUnder, textOf } from "./support/report-sheet.js";

const panes = usePanes();
const prices = (grid) => grid.slice(1).map((row) => row[3]);

describe("Use selection", () => {
  test("finds the same data from a cell, a range, a padded range, whole columns, whole rows and the whole sheet", async () => {
    const workbook = new Workbook({ sheets: { Data: [] } });
    workbook.sheet("Data").fill("C4", offers()).formatNumbers("F45:F900", "0.00");
    const pane = await panes.inExcel(workbook);
    for (const address of ["E9", "C4:G44", "A1:K5000", "C:G", "A4:XFD44", "A:XFD"]) {
      workbook.select("Data", address);
      await pane.press("Use selection");
      expect(await pane.page.getByRole("alert").count(), address).toBe(0);
      expect(await pane.source(), address).toMatch(/^Data!C4:G44\s+40 rows, 5 columns, header in row 4$/);
    }
    expect(await pane.field("Price").inputValue()).toBe("price");
    expect(await pane.field("What sold").inputValue()).toBe("bought");
    await pane.unfold("Details");
    expect(await pane.page.getByLabel("offer_id").isChecked()).toBe(false);
    expect(await pane.page.getByLabel("region").isChecked()).toBe(true);
  });

  test("takes a table with its header, and without its totals or its neighbours", async () => {
    const workbook = dataBook([...offers(), ["", "", 160, 4000, 21]]);
    workbook
      .sheet("Data")
      .addTable("Offers", "A1:E42", { showTotals: true })
      .fill("F1", [["a note beside it"]]);
    const pane = await panes.inExcel(workbook);
    for (const address of ["B2", "A2:E41", "A1:E42"]) {
      workbook.select("Data", address);
      await pane.press("Use selection");
      expect(await pane.source(), address).toMatch(/^Data!A1:E41\s+40 rows/);
    }
  });

  test("joins separate ranges, selected together or added from another sheet", async () => {
    const grid = offers();
    const workbook = dataBook(grid).select("Data", "D:D", "B:B");
    workbook.addSheet("Outcomes").fill(
      "H3",
      grid.map((row) => [row[4]]),
    );
    const pane = await panes.withData(workbook);
    workbook.select("Outcomes", "H3:H43");
    await pane.press("Add selected columns");
    expect(await pane.source()).toContain("Data!D1:D41, Data!B1:B41, Outcomes!H3:H43");

    await pane.run();
    const [{ history }] = pane.sent();
    expect(history).toMatchObject({
      price: prices(grid),
      demand: grid.slice(1).map((row) => row[4]),
      featureNames: ["region"],
    });

    workbook.sheet("Outcomes").fill("H10", [[3]]);
    await pane.press("Run");
    expect(workbook.selectedAddress).toBe("Outcomes!H10");
  });

  test("explains a selection that is no use, and keeps the data it had", async () => {
    const workbook = dataBook();
    workbook
      .sheet("Data")
      .fill("K1", [["top"]])
      .fill("K300000", [["bottom"]]);
    const pane = await panes.withData(workbook);
    const cases = [
      [["H90"], /Data!H90 is empty/],
      [["D1:D41", "E2:E42"], /D1:D41 and Data!E2:E42 do not cover the same rows/],
      [["K:K"], /300,000 rows, and the limit is/],
    ];
    for (const [addresses, message] of cases) {
      workbook.select("Data", ...addresses);
      await pane.press("Use selection");
      expect(await pane.error()).toMatch(message);
    }
    workbook.selection = null;
    await pane.press("Use selection");
    expect(await pane.error()).toMatch(/Select cells/);
    expect(await pane.source()).toContain("Data!A1:E41");
  });

  test("reads a protected sheet, and waits while a cell is being edited", async () => {
    const workbook = dataBook();
    workbook.sheet("Data").protected = true;
    const pane = await panes.inExcel(workbook);
    workbook.editing = true;
    await pane.button("Use selection").click();
    await pane.page.getByText("If you are editing a cell").waitFor();
    workbook.editing = false;
    await pane.idle();
    expect(await pane.source()).toContain("Data!A1:E41");
  });

  test("says when a fixed range stops short of the data", async () => {
    const workbook = dataBook().select("Data", "A1:E31");
    const pane = await panes.withData(workbook);
    await pane.page.getByText("The rows right below this range are not empty").waitFor();
    await pane.run();
    expect(pane.sent()[0].history.price).toHaveLength(30);
    expect(textOf(workbook.sheet(REPORT))).toContain("The rows right below Data!A1:E31");
  });
});

describe("what the cells hold", () => {
  test("blanks and errors in any language are missing, labels with # are not, and dates are dates", async () => {
    const grid = offers().map((row, index) => [...row, index === 0 ? "quoted" : 45_000 + ((index * 11) % 23)]);
    grid[2][3] = "";
    grid[3][3] = { error: "#ПУСТО!" };
    grid[4][2] = { error: "#DIV/0!" };
    grid[5][3] = 0;
    for (const row of grid) if (row[1] === "West") row[1] = "#3";
    const workbook = dataBook(grid);
    workbook.sheet("Data").formatNumbers("F2:F41", "dd/mm/yyyy");
    const pane = await panes.withData(workbook);
    await pane.run();

    const [{ history }] = pane.sent();
    expect(history.price.slice(0, 5)).toEqual([grid[1][3], null, null, grid[4][3], 0]);
    expect(history.features[3][history.featureNames.indexOf("tenure")]).toBeNull();
    expect(history.features[2][history.featureNames.indexOf("region")]).toBe("#3");
    const report = workbook.sheet(REPORT);
    expect(
      tableUnder(report, /^How the data was read/)
        .find(([name]) => name === "quoted")
        .join(" "),
    ).toContain("dates");
    expect(textOf(report)).toMatch(/price is 0 in 1 row, starting at D6/);
  });

  test("a data type such as Geography counts as the text it shows, or is refused by an Excel that cannot say", async () => {
    const grid = offers(1_500);
    const typed = grid.map((row, index) => (index === 0 ? row : row.with(1, { entity: row[1] })));
    typed[2][1] = { error: "#VALUE!" };
    const workbook = dataBook(typed, { excelApi: "1.16" });
    const pane = await panes.withData(workbook);
    await pane.page.route("**/api/evaluate", (route) => route.abort());
    await pane.press("Run");
    const [{ history }] = pane.sent();
    expect(history.featureNames).toEqual(["region", "tenure"]);
    const regions = grid.slice(1).map((row) => row[1]);
    expect(history.features.map(([region]) => region)).toEqual(regions.with(1, null));

    const older = await panes.inExcel(dataBook(typed));
    await older.press("Use selection");
    expect(await older.error()).toMatch(/^Data!B2 holds a data type.*Convert to Text/);
  });

  test("an error names the cell and selects it, and the mended cell is read again", async () => {
    const workbook = new Workbook({ sheets: { Data: [], Other: [] } });
    workbook
      .sheet("Data")
      .fill("B3", offers())
      .fill("F12", [[3]]);
    const pane = await panes.withData(workbook.select("Data", "C5"));
    workbook.select("Other", "A1");
    await pane.press("Run");
    expect(await pane.error()).toContain("F12");
    expect(workbook.selectedAddress).toBe("Data!F12");

    workbook
      .sheet("Data")
      .fill("F12", [[1]])
      .fill("E20", [[-5]]);
    await pane.press("Run");
    expect(workbook.selectedAddress).toBe("Data!E20");

    workbook.sheet("Data").fill("E20", [[95]]);
    await pane.run();
  });

  test("an outcome that could be read either way is settled with one click", async () => {
    const grid = offers();
    const worded = grid.map((row, index) => (index === 0 ? row : row.with(4, row[4] ? "stayed" : "left")));
    const pane = await panes.withData(dataBook(worded));
    await pane.press("Run");
    expect(await pane.error()).toContain('set "Sale" to');
    await pane.button('"stayed" is a sale').click();
    await pane.report();
    expect(pane.sent()[0].history.demand).toEqual(grid.slice(1).map((row) => row[4]));
  });

  test("filtered-out rows are used or left out as chosen, and the report says which", async () => {
    const workbook = dataBook();
    workbook.sheet("Data").filteredRows = new Set([2, 3, 10]);
    const pane = await panes.withData(workbook);
    await pane.run();
    await pane.press("Keep this sheet");
    await pane.field("Use visible rows only").check();
    await pane.run();

    const [all, visible] = pane.sent().map(({ history }) => history.rowNumbers);
    expect(all.filter((row) => !visible.includes(row))).toEqual([3, 4, 11]);
    expect(textOf(workbook.sheet(REPORT))).toContain("3 filtered-out or hidden rows were used");
    expect(textOf(workbook.sheet(`${REPORT} 2`))).toContain("3 filtered-out or hidden rows were left out");
  });
});
