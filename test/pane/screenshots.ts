// Takes the screenshots in docs/images/. Run `npm run build`, then `npx tsx test/pane/screenshots.ts`.
import { fileURLToPath } from "node:url";
import { launchBrowser, openExcel, openPlainBrowser } from "../office/index.js";
import { Workbook } from "../office/workbook/index.js";
import { startService } from "../service/support/index.js";
import { drive } from "./support/drive.js";

const imagePath = (name) => fileURLToPath(new URL(`../../docs/images/${name}`, import.meta.url));
const PANE = { width: 350, height: 800 };
const [CHANGES, SET_BY] = ["We changed prices over time", "How were these prices set?"];

const [browser, service] = await Promise.all([launchBrowser(), startService({ jobs: false })]);
const context = await browser.newContext({ deviceScaleFactor: 1.5, reducedMotion: "reduce" });
try {
  await shootBrowser();
  await shootPane();
} finally {
  await Promise.all([browser.close(), service.stop()]);
}

/** A situation's sample in a browser, with the answer to how its prices were set. */
async function sampleOf(situation, answer) {
  const viewport = { width: 1280, height: 960 };
  const pane = drive(await openPlainBrowser(browser, { url: service.url, context, viewport }));
  pane.page.setDefaultTimeout(600_000);
  await pane.field(situation).check();
  await pane.press("Use sample data");
  if (answer) await pane.choose(SET_BY, answer);
  return pane;
}

async function answerAfter({ page, press }, button) {
  await press(button);
  await page.waitForFunction(() => document.activeElement.matches(".result"), null, { polling: 200 });
  await page.mouse.move(0, 0);
}

/** The report, from its top to the end of one of its parts. */
async function shootReport({ page }, name, last = ".chart") {
  await page.setViewportSize({ width: 1280, height: 1600 });
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const [card, end] = await Promise.all(
    [".result .card", last].map((part) => page.locator(part).first().boundingBox()),
  );
  await page.screenshot({ path: imagePath(name), clip: { ...card, height: end.y + end.height + 8 - card.y } });
}

async function shootBrowser() {
  const test = await sampleOf("I ran a price test", "test");
  await answerAfter(test, "Run");
  await shootReport(test, "test-result.png");

  const changes = await sampleOf(CHANGES, "schedule");
  await answerAfter(changes, "Find prices");
  await changes.page.screenshot({ path: imagePath("browser-report.png") });
  await changes.choose("Try", "check");
  await answerAfter(changes, "Run");
  await shootReport(changes, "did-it-work.png");

  const quotes = await sampleOf("I have quotes, won and lost");
  await answerAfter(quotes, "Find prices");
  await shootReport(quotes, "found-rule.png");

  const plan = await sampleOf("I want to plan a test");
  await plan.field("Price change").fill("10");
  await plan.field("Elasticity to plan for").fill("-0.5");
  await answerAfter(plan, "Plan the test");
  await shootReport(plan, "test-plan.png", ".next-steps");
}

/** Three views of the pane side by side: the start, a set-up, and its answer in the dark theme. */
async function shootPane() {
  const shots = [];
  for (const theme of ["light", "dark"]) {
    const options = { url: service.url, context, workbook: new Workbook(), theme, viewport: PANE };
    const pane = drive(await openExcel(browser, options));
    pane.page.setDefaultTimeout(600_000);
    await pane.field(CHANGES).check();
    if (theme === "light") shots.push(await pane.page.screenshot());
    await pane.press("Insert sample data");
    await pane.page.mouse.move(0, 0);
    if (theme === "dark") {
      await pane.choose(SET_BY, "schedule");
      await answerAfter(pane, "Find prices");
    }
    shots.push(await pane.page.screenshot());
  }
  const page = await context.newPage();
  const style = `width:${PANE.width}px;border:1px solid #bbb;border-radius:8px`;
  const images = shots.map((shot) => `<img style="${style}" src="data:image/png;base64,${shot.toString("base64")}">`);
  await page.setContent(`<div style="display:inline-flex;gap:20px">${images.join("")}</div>`);
  await page.locator("div").screenshot({ path: imagePath("task-pane.png"), omitBackground: true });
}
