// Takes the screenshots in docs/images/. Run `npm run build`, then `npx tsx test/pane/screenshots.ts`.
import { fileURLToPath } from "node:url";
import { launchBrowser, openExcel, openPlainBrowser } from "../office/index.js";
import { Workbook } from "../office/workbook/index.js";
import { startService } from "../service/support/index.js";

const imagePath = (name) => fileURLToPath(new URL(`../../docs/images/${name}`, import.meta.url));
const PANE = { width: 350, height: 760 };

const [browser, service] = await Promise.all([launchBrowser(), startService({ jobs: false })]);
const context = await browser.newContext({ deviceScaleFactor: 1.5, reducedMotion: "reduce" });
try {
  await shootBrowser();
  await shootPane();
} finally {
  await Promise.all([browser.close(), service.stop()]);
}

async function shootBrowser() {
  const { page } = await openPlainBrowser(browser, {
    url: service.url,
    context,
    viewport: { width: 1280, height: 900 },
  });
  await page.getByRole("button", { name: "Use sample data" }).click();
  await runToReport(page);
  await page.screenshot({ path: imagePath("browser-report.png") });

  // The rest of the walk-through.
  await page.setViewportSize({ width: 1280, height: 1600 });
  const card = page.locator(".result .card").first();
  await runToReport(page, "Find prices");
  await card.screenshot({ path: imagePath("found-rule.png") });
  await page.getByLabel("Try", { exact: true }).selectOption("percent");
  await page.getByLabel("How were these prices set?").selectOption("rule");
  await runToReport(page);
  await card.screenshot({ path: imagePath("warning.png") });
  await page.locator("summary", { hasText: "Test settings" }).click();
  await page.getByLabel("Elasticity to plan for").fill("-0.4");
  await runToReport(page, "Plan a test");
  await page.locator("summary", { hasText: "Test settings" }).click();
  await page.mouse.move(0, 0);
  await card.screenshot({ path: imagePath("test-plan.png") });
}

/** Three views of the pane side by side: the set-up, the answer, and the answer in the dark theme. */
async function shootPane() {
  const shots = [];
  for (const theme of ["light", "dark"]) {
    const { page } = await openExcel(browser, {
      url: service.url,
      context,
      workbook: new Workbook(),
      theme,
      viewport: PANE,
    });
    await page.getByRole("button", { name: "Insert sample data" }).click();
    await page.getByText("Prices to try").waitFor();
    await page.getByRole("button", { name: "Cancel" }).waitFor({ state: "detached" });
    await page.mouse.move(0, 0);
    if (theme === "light") shots.push(await page.screenshot());
    await runToReport(page);
    if (theme === "dark")
      await page
        .locator(".chart")
        .first()
        .evaluate((chart) => scrollBy(0, chart.getBoundingClientRect().top - 10));
    shots.push(await page.screenshot());
  }
  const page = await context.newPage();
  const style = `width:${PANE.width}px;border:1px solid #bbb;border-radius:8px`;
  const images = shots.map((shot) => `<img style="${style}" src="data:image/png;base64,${shot.toString("base64")}">`);
  await page.setContent(`<div style="display:inline-flex;gap:20px">${images.join("")}</div>`);
  await page.locator("div").screenshot({ path: imagePath("task-pane.png"), omitBackground: true });
}

async function runToReport(page, name = "Run") {
  await page.getByRole("button", { name, exact: true }).click();
  await page.getByRole("button", { name: "Cancel" }).waitFor({ state: "detached" });
  await page.waitForFunction(() => document.activeElement.matches(".result"), null, { polling: 200, timeout: 600_000 });
  await page.mouse.move(0, 0);
}
