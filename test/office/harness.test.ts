import { createServer } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, openExcel } from "./index.js";
import { Workbook } from "./workbook/index.js";

declare const Excel, Office;

const PAGE = `<!doctype html><script src="https://appsforoffice.microsoft.com/lib/1/hosted/office.js"></script>`;

describe("the simulated Excel, through the real office.js", () => {
  const server = createServer((_, response) => response.writeHead(200, { "content-type": "text/html" }).end(PAGE));
  let browser;

  beforeAll(async () => {
    await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    server.close();
  });

  async function open(workbook, options = {}) {
    const excel = await openExcel(browser, {
      url: `http://127.0.0.1:${server.address()!["port"]}`,
      workbook,
      ...options,
    });
    await excel.page.evaluate(() => Office.onReady());
    return excel;
  }

  function readFirstColumn({ page }, rows, options = {}) {
    const read = ([rows, options]) =>
      Excel.run(options, async (context) => {
        const range = context.workbook.worksheets.getItem("Data").getRangeByIndexes(0, 0, rows, 1).load("values");
        await context.sync();
        return range.values.flat();
      }).catch((error) => error.code);
    return page.evaluate(read, [rows, options]);
  }

  test("refuses a request or a reply over 5 MB", async () => {
    const text = "x".repeat(30_000);
    const excel = await open(new Workbook({ sheets: { Data: Array(200).fill([text]) } }));
    expect(await readFirstColumn(excel, 2)).toEqual([text, text]);
    expect(await readFirstColumn(excel, 200)).toBe("ResponsePayloadSizeLimitExceeded");

    const write = (text) =>
      Excel.run(async (context) => {
        context.workbook.worksheets.getItem("Data").getRangeByIndexes(0, 1, 200, 1).values = Array(200).fill([text]);
      }).catch((error) => error.code);
    expect(await excel.page.evaluate(write, text)).toBe("RequestPayloadSizeLimitExceeded");
  });

  test("fails a call while a cell is being edited, unless it asks to wait", async () => {
    const workbook = new Workbook({ sheets: { Data: [[7]] } });
    const excel = await open(workbook);
    workbook.editing = true;
    expect(await readFirstColumn(excel, 1)).toBe("InvalidOperationInCellEditMode");

    const before = excel.requests.length;
    const delayed = readFirstColumn(excel, 1, { delayForCellEdit: true });
    await expect.poll(() => excel.requests.length, { timeout: 60_000 }).toBeGreaterThan(before);
    workbook.editing = false;
    expect(await delayed).toEqual([7]);
  });

  test("keeps document settings with the workbook, and reports its requirement sets and theme", async () => {
    const workbook = new Workbook({ sheets: { Data: [] }, excelApi: "1.9" });
    const first = await open(workbook);
    await first.page.evaluate(() => {
      Office.context.document.settings.set("colour", "blue");
      return new Promise((resolve) => Office.context.document.settings.saveAsync(() => resolve(null)));
    });

    const { page, errors } = await open(workbook, { theme: "dark" });
    const seen = await page.evaluate(() => ({
      colour: Office.context.document.settings.get("colour"),
      supported: ["1.9", "1.10"].map((version) => Office.context.requirements.isSetSupported("ExcelApi", version)),
      background: Office.context.officeTheme.bodyBackgroundColor,
    }));
    expect(seen).toEqual({ colour: "blue", supported: [true, false], background: "#262626" });
    expect(errors).toEqual([]);
  });
});
