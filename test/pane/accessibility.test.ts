import axe from "axe-core";
import { describe, expect, test } from "vitest";
import { dataBook, usePanes } from "./support/driver.js";
import { csvFile, offers } from "./support/offers.js";

const panes = usePanes();
const NARROW = { width: 320, height: 640 };

async function expectSound({ page }) {
  await page.evaluate(axe.source);
  const faults = await page.evaluate(async () => {
    const { violations } = await window.axe.run({ resultTypes: ["violations"] });
    return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ html }) => html).join(" ")}`);
  });
  expect(faults).toEqual([]);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(
    page.viewportSize().width,
  );
}

const unfoldAll = ({ page }) =>
  page.evaluate(() => document.querySelectorAll("details").forEach((fold) => (fold.open = true)));

describe("axe finds no fault, and nothing scrolls sideways", () => {
  test.each(["light", "dark"])("in Excel's %s theme at 320 px, whatever the system's", async (officeTheme) => {
    const grid = offers();
    grid[0][1] = "a_very_long_column_name_".repeat(4);
    const workbook = dataBook(grid);
    workbook.sheet("Data").filteredRows.add(3);
    const theme = officeTheme === "dark" ? "light" : "dark";
    const pane = await panes.withData(workbook, { officeTheme, theme, viewport: NARROW });
    expect(await pane.page.evaluate(() => document.documentElement.style.colorScheme)).toBe(officeTheme);

    await pane.run();
    await pane.field("Price change").fill("five");
    await pane.press("Run");
    await unfoldAll(pane);
    await expectSound(pane);
    await pane.press("Settings");
    await expectSound(pane);
  });

  test("in a wide browser", async () => {
    const pane = await panes.inBrowser({ viewport: { width: 1280, height: 800 } });
    await expectSound(pane);
    await pane.chooseFile(csvFile("offers.csv", offers()));
    await pane.choose("Try", "percent");
    await expectSound(pane);
    await pane.run();
    await expectSound(pane);
  });
});

test("the keyboard alone gets from the selection to the report", async () => {
  const { page, idle, report } = await panes.inExcel(dataBook(), { viewport: NARROW });
  const focused = () =>
    page.evaluate(() => document.activeElement.getAttribute("aria-label") ?? document.activeElement.textContent);
  async function tabTo(name) {
    for (let presses = 0; presses < 30 && (await focused()) !== name; presses++) await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await idle();
  }
  await tabTo("Use selection");
  expect(await focused()).toBe("Use selection");
  await tabTo("Run");
  expect(await report()).toContain("Written to the sheet");
  await expect.poll(focused, { timeout: 60_000 }).toBe("Report");
});
