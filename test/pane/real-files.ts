// Takes real files through the pane, and prints each one's clicks and outcome. It is no part of `npm test`.
// Build, then run `npx tsx test/pane/real-files.ts FOLDER [--excel] [--pictures FOLDER] [NAME...]`.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import Papa from "papaparse";
import { launchBrowser, openExcel, openPlainBrowser } from "../office/index.js";
import { Workbook } from "../office/workbook/index.js";
import { startService } from "../service/support/index.js";
import { drive } from "./support/drive.js";

const [SITUATION, SET_BY, SOLD] = ["Your situation", "How were these prices set?", "What sold"];
const RANDOM = { [SITUATION]: "test", [SET_BY]: "test" };
const PLANNED = { [SITUATION]: "changes", [SET_BY]: "schedule" };

/**
 * What each file's publisher says of it, by the control that asks. A control is touched only if the pane proposed
 * something else. A name with `true` is a button, and one with `false` a detail to untick. `then` is the button under a warning.
 */
const KNOWN = {
  loans: { [SET_BY]: "test" },
  natural_park: RANDOM,
  apple: {
    Price: "ecoprc",
    [SOLD]: "ecolbs",
    [SET_BY]: "test",
    reglbs: false,
    then: '"regprc" was drawn too: hold it still',
  },
  Cracker: { Price: "price.nabisco", [SOLD]: "choice", nabisco: "sale", "Every other value": "lost" },
  avocado: { [SITUATION]: "changes", [SET_BY]: "unknown" },
  telco: { Price: "MonthlyCharges", '"No" is a sale': true },
  exxon_valdez: RANDOM,
  malaria_drug: { ...RANDOM, "Drawn within": "stratum", then: 'Prices were drawn within each "test_voucher"' },
  bednets: { ...RANDOM, "Drawn within": "area" },
  charity_match: { [SOLD]: "gave", ...RANDOM, "Today's price": "1", "Judge by": "conversion" },
  rand_hie: { [SOLD]: "visits", ...RANDOM, "Drawn within": "site" },
  camera_conjoint: RANDOM,
  orange_juice: PLANNED,
  tuna: PLANNED,
  cigarette_states: { [SOLD]: "packs", ...PLANNED },
  cigarette_taxes: {
    [SOLD]: "packs_per_head",
    [SITUATION]: "changes",
    [SET_BY]: "unknown",
    "What moved the price": "real_excise_tax",
  },
  fulton_fish: {
    [SITUATION]: "changes",
    [SET_BY]: "unknown",
    "What moved the price": "wave2",
    "And, under What moved the price (2)": "wave3",
  },
};

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { excel: { type: "boolean" }, pictures: { type: "string" } },
});
const [folder, ...names] = positionals;
if (!folder) throw new Error("Name the folder that holds the CSV files.");
const files = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".csv") && (names.length === 0 || names.includes(basename(path, ".csv"))))
  .sort();

const [browser, service] = await Promise.all([launchBrowser(), startService()]);
try {
  for (const file of files) {
    const context = await browser.newContext({ reducedMotion: "reduce" });
    const lines = await take(file, context).catch((error) => {
      process.exitCode = 1;
      return [`FAILED: ${error.message}`];
    });
    console.log(`${file}: ${lines.join("\n  ")}\n`);
    await context.close();
  }
} finally {
  await Promise.all([browser.close(), service.stop()]);
}

async function load(path, context) {
  const options = { url: service.url, context, viewport: { width: 350, height: 760 } };
  if (!flags.excel) {
    const pane = drive(await openPlainBrowser(browser, options));
    await pane.chooseFile(path);
    return pane;
  }
  const { data } = Papa.parse(readFileSync(path, "utf8"), { skipEmptyLines: true });
  const cells = data.map((row) => row.map((text) => (text === "" || Number.isNaN(Number(text)) ? text : Number(text))));
  const workbook = new Workbook({ sheets: { Data: cells } }).select("Data", "A1");
  const pane = drive(await openExcel(browser, { ...options, workbook }));
  await pane.press("Use selection");
  return pane;
}

/** A click is a button, a fold that must be opened, a tick, or a choice from a list. */
async function take(file, context) {
  const name = basename(file, ".csv");
  const pane = await load(join(folder, file), context);
  pane.page.setDefaultTimeout(900_000);
  const clicks = ["load"];
  const openFolds = () => pane.page.locator("details[open]").count();
  const { then, ...known } = KNOWN[name] ?? {};
  for (const [label, wanted] of Object.entries(known)) {
    const tick = pane.page.getByRole("checkbox", { name: new RegExp(`^${label} `), includeHidden: true });
    const control = wanted === true ? pane.button(label) : wanted === false ? tick : pane.field(label);
    if ((await control.count()) === 0) throw new Error(`The pane has no "${label}".`);
    if (wanted === false ? !(await tick.isChecked()) : wanted !== true && (await control.inputValue()) === wanted)
      continue;
    const before = await openFolds();
    await pane.reveal(control);
    clicks.push(...Array((await openFolds()) - before).fill("unfold"), label);
    await (typeof wanted === "boolean" ? control.click() : pane.choose(label, wanted));
  }
  await pane.run();
  clicks.push("Run");
  if (then) await pane.press(then).then(() => clicks.push(then));
  if (pane.errors.length > 0) throw new Error(pane.errors.join("\n"));

  const card = pane.page.locator(".result .card").first();
  const [top, chart] = await Promise.all(
    [pane.page.locator(".result"), card.locator(".chart").first()].map((part) => part.boundingBox()),
  );
  if (flags.pictures) await pane.page.screenshot({ path: join(flags.pictures, `${name}.png`), fullPage: true });
  const texts = await card.locator(".answer, .message, .next, .next-steps").allInnerTexts();
  return [
    `${clicks.length} clicks (${clicks.join(", ")}). Read as "${await pane.field(SITUATION).inputValue()}". The chart ends at ${Math.round(chart.y + chart.height - top.y)} px.`,
    ...texts.map((text) => text.replace(/\s*\n\s*/g, " | ")),
  ];
}
