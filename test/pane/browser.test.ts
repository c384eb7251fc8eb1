import ExcelJS from "exceljs";
import { readFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { evaluate } from "../../shared/api/evaluate.js";
import { openPlainBrowser } from "../office/index.js";
import { TELEMETRY_ORIGIN } from "../office/tab.js";
import { dataBook, usePanes } from "./support/driver.js";
import { csvFile, offers } from "./support/offers.js";

const panes = usePanes();

async function download(pane, name) {
  const [file] = await Promise.all([pane.page.waitForEvent("download"), pane.press(name)]);
  return readFile(await file.path());
}

const parseCsv = (bytes) =>
  Papa.parse(bytes.toString(), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

describe("in a plain browser", () => {
  test("the sample runs while Microsoft's address hangs, and downloads in every form", async () => {
    const pane = await panes.inBrowser({ officeJs: "hanging", viewport: { width: 1280, height: 800 } });
    await pane.page.waitForLoadState("load");
    await pane.press("Use sample data");
    await pane.choose("Try", "percent");
    const answered = pane.page.waitForResponse("**/api/evaluate");
    await pane.run();
    const result = await (await answered).json();
    expect(await pane.report()).toContain(result.comparison.summary);
    await pane.page.getByRole("img", { name: "Change from today's prices" }).waitFor();
    expect(pane.blocked).toEqual([]);

    const policies = parseCsv(await download(pane, "Results csv"));
    expect(policies.map((row) => row.lower_bound)).toEqual(result.policies.map((policy) => policy.lowerBound));
    const [{ name, weights }] = result.policies;
    expect(parseCsv(await download(pane, "Weights csv")).map((row) => row[`weight: ${name}`])).toEqual(weights);
    expect(String(await download(pane, "Report html"))).toContain("<svg");
    const workbook = await new ExcelJS.Workbook().xlsx.load(await download(pane, "Workbook xlsx"));
    expect(workbook.getWorksheet("Weights").rowCount).toBe(weights.length + 1);
  });

  test("an xlsx file is read from the sheet that the user picks", async () => {
    const workbook = new ExcelJS.Workbook();
    workbook.addWorksheet("2024").addRows(offers(30));
    workbook.addWorksheet("2025").addRows(offers(50));
    workbook.addWorksheet("Blank");
    const buffer = Buffer.from(await workbook.xlsx.writeBuffer());
    const pane = await panes.inBrowser();
    await pane.chooseFile({ name: "renewals.xlsx", mimeType: "application/octet-stream", buffer });
    await pane.choose("Sheet", "2025");
    expect(await pane.source()).toContain("50 rows");
    await pane.choose("Sheet", "Blank");
    expect(await pane.field("Sheet").inputValue(), await pane.error()).toBe("2025");
    await pane.choose("Sheet", "2024");
    await pane.choose("Try", "percent");
    await pane.run();

    const [request] = pane.sent();
    expect(request.history.price).toEqual(
      offers(30)
        .slice(1)
        .map((row) => row[3]),
    );
    expect(await pane.report()).toContain((await evaluate(request)).comparison.summary);
    await pane.field("Price change").fill("6");
    expect(await pane.report()).toContain("This report is from an earlier run");
  });

  test("a packed file is read, and another format is named", async () => {
    const pane = await panes.inBrowser();
    const mimeType = "application/octet-stream";
    await pane.chooseFile({ name: "offers.xls", mimeType, buffer: Buffer.from("<html><table></table></html>") });
    expect(await pane.error()).toContain("The file is a web page");
    await pane.chooseFile({ name: "offers.csv.gz", mimeType, buffer: gzipSync(Papa.unparse(offers(30))) });
    expect(await pane.source()).toContain("30 rows");
  });

  test("the value of a sale is forgotten with its column, and twin columns are reported", async () => {
    const grid = offers().map(([, , tenure, price, bought], index) =>
      index === 0 ? ["price", "lapsed", "bought", "tenure", "tenure"] : [price, 1 - bought, bought, tenure, index % 4],
    );
    const pane = await panes.inBrowser();
    await pane.chooseFile(csvFile("renewals.csv", grid));
    await pane.choose("Try", "percent");
    await pane.choose("Price", "tenure");
    expect(await pane.error()).toMatch(/both called "tenure"/);
    await pane.choose("Price", "price");

    await pane.choose("What sold", "lapsed");
    await pane.press('"0" is a sale');
    await pane.run();
    await pane.choose("What sold", "bought");
    await pane.run();
    const bought = grid.slice(1).map((row) => row[2]);
    expect(pane.sent().map(({ history }) => history.demand)).toEqual([bought, bought]);
  });

  test("a dropped file is read, and bad input is explained without losing it", async () => {
    const pane = await panes.inBrowser();
    const grid = offers();
    grid[8][3] = "ask Sam";
    await pane.page.evaluate((text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "dropped.csv"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, csvFile("", grid).buffer.toString());
    expect(await pane.source()).toContain("dropped.csv");
    await pane.press("Run");
    expect(await pane.error()).toMatch(/D9.*ask Sam/);

    await pane.chooseFile(csvFile("empty.csv", []));
    expect(await pane.error()).toMatch(/no rows|empty/);
    expect(await pane.source()).toContain("dropped.csv");
  });
});

describe("the page's two addresses", () => {
  test("Excel gets the Excel pane from the root address too", async () => {
    const pane = await panes.inExcel(dataBook(), { path: "/" });
    await pane.press("Use selection");
    expect(await pane.source()).toContain("Data!A1:E41");
  });

  test("Excel's page works in a browser, and says so when Excel cannot load office.js", async () => {
    const pane = await panes.inBrowser({ path: "/excel.html" });
    await pane.button("Choose a file").waitFor();
    // This does at once what office.js would do after three seconds, which only a busy machine would see.
    await pane.page.evaluate(() => window.OSF.Logger.allowUploadingData());
    await expect.poll(() => pane.blocked, { timeout: 60_000 }).toContain(TELEMETRY_ORIGIN);
    expect(
      pane.blocked.filter((url) => url.includes("telemetryproxy")),
      "it never asks for the page",
    ).toEqual([]);
    const url = `${panes.url}/excel.html?_host_Info=Excel$Mac$16.00$en-US`;
    const { page } = await openPlainBrowser(panes.browser, { url, context: pane.context, officeJs: "aborted" });
    await page.getByText("could not load office.js").waitFor();
  });
});
