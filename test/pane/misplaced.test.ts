// Whatever the user does between a run and a write, or during the write, no price ends up beside another customer.
import fc from "fast-check";
import { expect, test } from "vitest";
import { Box } from "../office/workbook/box.js";
import { dataBook, usePanes } from "./support/driver.js";
import { byId, pricedOffers, raised, ruleFile, underRule } from "./support/writes.js";

const panes = usePanes();
const GRID = pricedOffers(30);
const ROWS = new Map(GRID.slice(1).map((row) => [row[0], row]));

const EDITS = {
  /** A table's or a filter's buttons sort only its own columns. */
  sort(workbook, sheet, seed) {
    const used = sheet.usedBox();
    const { left, right } = (sheet.tables[0] ?? sheet.filter)?.box ?? used;
    const rows = sheet.cells.flatMap((cells, row) =>
      cells?.some((cell) => ROWS.has(cell)) && !sheet.filteredRows.has(row) ? [row] : [],
    );
    const order = rows.toSorted((a, b) => Math.sin(a * (seed + 1)) - Math.sin(b * (seed + 1)));
    const moved = order.map((row) => new Box(row, left, row, right).map((_, column) => sheet.at(row, column))[0]);
    rows.forEach((row, at) => moved[at].forEach((cell, offset) => sheet.put(row, left + offset, cell)));
  },
  filter: (_, sheet, seed) => (sheet.filteredRows = new Set([5 + seed, 6 + seed, 9 + 2 * seed])),
  showAll: (_, sheet) => (sheet.filteredRows = new Set()),
  rowAbove: (workbook) => workbook.insertRows("Data", 0, 1),
  rowWithin: (workbook, _, seed) => workbook.insertRows("Data", 8 + seed, 1),
  columnBefore: (workbook) => workbook.insertColumns("Data", 0, 1),
  undo: undefined,
};

/** A write takes fewer syncs than this. */
const SYNCS = 40;

const edit = fc.record({ kind: fc.constantFrom("sort", ...Object.keys(EDITS)), seed: fc.nat(9) });
const story = fc.record({
  layout: fc.constantFrom("block", "table", "filter"),
  before: fc.array(fc.oneof({ arbitrary: edit, weight: 6 }, fc.constant({ kind: "runAndCancel" })), { maxLength: 4 }),
  /** Each comes before one of the write's syncs. */
  during: fc.array(fc.record({ edit, sync: fc.integer({ min: 1, max: SYNCS }) }), { maxLength: 2 }),
  cancelAt: fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, fc.integer({ min: 1, max: SYNCS })),
});

/** Tells stories about one kind of write, and gives how many of them ended with prices in the workbook. */
async function tell(pane, workbook, { button, check, numRuns, seed }) {
  const sheet = workbook.sheet("Data");
  const start = workbook.undoStack.state();
  const apply = ({ kind, seed }) =>
    kind === "undo"
      ? workbook.undoStack.undo()
      : workbook.undoStack.record(() => EDITS[kind](workbook, sheet, seed), true);
  const selectData = () => {
    const row = sheet.cells.findIndex((cells) => cells?.includes("offer_id"));
    workbook.select("Data", String(new Box(row, sheet.cells[row].indexOf("offer_id"))));
  };
  let written = 0;

  async function play({ layout, before, during, cancelAt }) {
    workbook.undoStack.restore(start);
    if (layout === "table") sheet.addTable("Offers", "A1:E31");
    if (layout === "filter") sheet.filter = { box: Box.parse("A1:E31") };
    for (const step of before) {
      if (step.kind !== "runAndCancel") apply(step);
      else {
        await pane.page.route("**/api/evaluate", () => undefined, { times: 1 });
        await Promise.all([pane.page.waitForRequest("**/api/evaluate"), pane.click("Run")]);
        await pane.press("Cancel");
      }
    }
    selectData();
    let syncs = 0;
    workbook.onSync = () => {
      syncs++;
      for (const step of during) if (step.sync === syncs) apply(step.edit);
      // Excel holds the next call while a cell is being edited, which gives the time to cancel.
      if (syncs === cancelAt) workbook.editing = true;
    };
    await pane.click(button);
    const cancelled = await answerUntilIdle(pane, workbook);
    workbook.onSync = undefined;

    if (during.length === 0 && !cancelled) expect(syncs).toBeLessThan(SYNCS);
    const prices = check(workbook);
    for (const [at, name] of GRID[0].entries())
      expect(byId(sheet, name), "the user's own cells").toEqual(new Map([...ROWS].map(([id, row]) => [id, row[at]])));
    const said = await pane.said();
    if (/^Cancelled/.test(said) || (cancelled && !/are in|is on/.test(said))) expect(prices, said).toBe(0);
    // With no edit during it, a write has no reason to fail.
    if (during.length === 0 && !cancelled) expect(prices, said).toBeGreaterThan(0);
    written += Number(prices > 0);
  }
  await fc.assert(fc.asyncProperty(story, play), { seed, numRuns, endOnFailure: true });
  return written;
}

/** Agrees to every question, and cancels if the workbook holds a call. Tells whether it did. */
async function answerUntilIdle({ page }, workbook) {
  for (let cancelled = false; ; await new Promise((resolve) => setTimeout(resolve, 10))) {
    const cancels = workbook.editing;
    const isIdle = await page.evaluate((cancels) => {
      const cancel = [...document.querySelectorAll(".run-bar button")].find(
        ({ textContent }) => textContent === "Cancel",
      );
      (cancels ? cancel : document.querySelector("[role=alertdialog] button"))?.click();
      return !cancel;
    }, cancels);
    if (cancels) [cancelled, workbook.editing] = [true, false];
    if (isIdle) return cancelled;
  }
}

/** Every number outside the user's five columns must be the price of its own row. */
const inColumn = (header, priceOf) => (workbook) => {
  const sheet = workbook.sheet("Data");
  const prices = byId(sheet, header);
  for (const [id, price] of prices) expect(price, id).toBe(priceOf(ROWS.get(id)));
  expect(
    sheet
      .values()
      .flat()
      .filter((cell) => typeof cell === "number"),
  ).toHaveLength(3 * ROWS.size + prices.size);
  return prices.size;
};

test("no price is misplaced by sorts, filters, inserts, undos and cancels", async () => {
  // For a longer search, set STORIES.
  const RUNS = Number(process.env.STORIES ?? 8);
  const workbook = dataBook(GRID, { excelApi: "1.20" });
  const pane = await panes.withData(workbook);
  await pane.choose("Try", "search");
  for (const label of ["Lowest change", "Highest change"]) await pane.field(label).fill("4");
  await pane.run();
  const start = workbook.undoStack.state();
  const each = (options) => {
    workbook.undoStack.restore(start);
    return tell(pane, workbook, { numRuns: RUNS, ...options });
  };
  const counts = [
    await each({ button: "Write the unproven prices", check: inColumn("unproven_price", raised), seed: 1 }),
  ];

  await pane.choose("Try", "rule");
  await pane.chooseFile(ruleFile(), "Choose a rule file");
  counts.push(await each({ button: "Price a list with it", check: inColumn("new_price", underRule), seed: 2 }));

  workbook.undoStack.restore(start);
  await pane.run();
  await pane.press("Plan a test");
  const arms = new Map();
  const inTest = () => {
    const sheet = workbook.findSheet("Price test");
    if (!sheet?.usedBox()) return 0;
    const [usual, arm, price, region] = ["usual_price", "arm", "price", "region"].map((name) => byId(sheet, name));
    for (const [id, own] of arm) {
      const row = ROWS.get(id);
      expect([region.get(id), usual.get(id), price.get(id)]).toEqual([
        row[1],
        row[3],
        own === "test" ? underRule(row) : row[3],
      ]);
      expect(arms.get(id) ?? own, "an arm never changes").toBe(own);
      arms.set(id, own);
    }
    return arm.size;
  };
  counts.push(await each({ button: "Draw the test from a list", check: inTest, seed: 3 }));
  for (const count of counts) expect(count, "stories that ended with prices").toBeGreaterThan(RUNS / 4);
}, 900_000);
