import { expect, test } from "vitest";
import { dataBook, usePanes } from "./support/driver.js";
import { offers } from "./support/offers.js";
import { REPORT, textOf } from "./support/report-sheet.js";
import { pricedOffers } from "./support/writes.js";

const panes = usePanes();

test("a warning's button changes the set-up and runs again, and no answer carries over to another table", async () => {
  const grid = offers().map((row, at) => [
    ...row,
    ...(at === 0 ? ["unit cost", "revenue"] : [30 + (at % 4), row[3] * row[4]]),
  ]);
  const workbook = dataBook(grid);
  workbook.addSheet("Other").fill("A1", grid);
  const pane = await panes.withData(workbook);
  await pane.run();
  await pane.press("Judge by profit");
  await pane.press('"revenue" was known before the offer');
  expect(pane.sent()[2]).toMatchObject({
    options: { measure: "profit" },
    history: { featureNames: expect.arrayContaining(["revenue"]) },
  });
  await pane.button('Leave out "revenue"').first().click();
  await pane.idle();
  expect(pane.sent()[3]).toEqual(pane.sent()[1]);

  await pane.choose("How were these prices set?", "rule");
  await pane.unfold("Advanced");
  const typed = {
    Confidence: "95",
    "Γ (gamma)": "2",
    "Elasticity from": "-3",
    "Elasticity to": "-1",
    "Hidden share": "20",
  };
  for (const [label, text] of Object.entries(typed)) await pane.field(label).fill(text);
  workbook.select("Other", "A1");
  await pane.press("Use selection");
  await pane.run();
  expect(pane.sent()[4].options).toEqual({ ...pane.sent()[1].options, confidence: 0.95 });
});

test("numbers follow Excel's locale, and the user's own names stay as they are", async () => {
  const workbook = dataBook(pricedOffers(1200).with(0, ["offer_id", "region", "size 1.5", "price", "bought"]));
  workbook.culture = { name: "de-DE", decimal: ",", group: "." };
  workbook.sheet("Data").name = "Plan 2.0";
  const pane = await panes.withData(workbook);
  await pane.field("Price change").fill("1.250");
  await pane.press("Run");
  expect(await pane.error()).toContain("could be 1250 or 1,250");
  await pane.field("Price change").fill("2,5");
  await pane.run();
  expect(pane.sent()[0].policies).toEqual([{ multiplier: 1.025 }]);
  expect(await pane.source()).toContain("1.200 rows");

  const texts = [await pane.page.locator(".result").textContent(), textOf(workbook.sheet(REPORT))];
  for (const text of texts)
    for (const part of ["1.200 ", "up 2,5%", "Plan 2.0!", "size 1.5"]) expect(text).toContain(part);
  expect(texts[0]).not.toMatch(/\d\.\d%/);
});

test("an Excel too old to tell its locale gets the browser's, for dates too", async () => {
  const context = await panes.browser.newContext({ locale: "fr-FR" });
  const pane = await panes.inExcel(dataBook([], { excelApi: "1.9" }), {
    context,
    viewport: { width: 1280, height: 800 },
  });
  await pane.press("Insert sample data");
  expect(await pane.page.locator(".preview tbody tr").last().innerText()).toMatch(/03\/01\/2024.*\d,99/s);
  await context.close();
});

test("under forced colours the chart's band has an outline in the colour of the text", async () => {
  const pane = await panes.withData();
  await pane.page.emulateMedia({ forcedColors: "active", colorScheme: "dark" });
  await pane.choose("Try", "sweep");
  await pane.run();
  const [stroke, text] = await pane.page
    .locator(".chart polygon")
    .evaluate((band) => [getComputedStyle(band).stroke, getComputedStyle(document.body).color]);
  expect(stroke).toBe(text);
});
