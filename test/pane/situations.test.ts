import { describe, expect, test } from "vitest";
import { inSituation, proposeSituation, rolesFrom } from "../../addin/pane/setup/proposed.js";
import { defaultSetup } from "../../addin/pane/setup/setup.js";
import { SITUATIONS } from "../../addin/pane/setup/situations.js";
import { cellsOf, SAMPLE_RULE, SAMPLES } from "../../shared/sample/index.js";
import { proposeColumns, tableFromCells } from "../../shared/table/index.js";
import { Workbook } from "../office/workbook/index.js";
import { dataBook, usePanes } from "./support/driver.js";
import { offers } from "./support/offers.js";
import { askedAfter } from "./support/writes.js";

const panes = usePanes();
const [SITUATION, SET_BY] = ["Your situation", "How were these prices set?"];
const TWO_SCREENS = 2 * 700;
const sample = (name) => cellsOf(SAMPLES[name].draw());

describe("the situation that is proposed", () => {
  const weeks = (row) => Array.from({ length: 60 }, (_, week) => row(week, 3 + (week % 7) / 10, 90 + (week % 11)));
  test.each([
    ["a few prices", "test", {}, sample("test")],
    [
      "weeks, stores and products",
      "changes",
      { period: "week", market: "store", product: "product" },
      sample("changes"),
    ],
    ["one product's weeks", "changes", { period: "week" }, [["week", "price", "units"], ...weeks((...row) => row)]],
    [
      "years and months",
      "changes",
      { period: "year\nmonth" },
      [
        ["year", "month", "price", "units"],
        ...weeks((at, ...rest) => [2020 + Math.floor(at / 12), 1 + (at % 12), ...rest]),
      ],
    ],
    ["dated offers", "quotes", {}, sample("quotes")],
    ["no outcomes, and a saved rule's columns", "list", {}, sample("list").slice(0, 200)],
  ])("for %s is %s, and says nothing of how prices were set", (_, situation, series, cells) => {
    const table = tableFromCells(cells);
    const setup = { ...defaultSetup(), rule: SAMPLE_RULE, ...rolesFrom(proposeColumns(table)) };
    expect(proposeSituation(table, setup)).toBe(situation);
    const none = { product: "", market: "", period: "", pricesSetBy: undefined };
    expect(inSituation(situation, setup, table)).toMatchObject({ ...none, ...series });
  });

  test("a test whose prices were drawn from a range starts from a range of changes", () => {
    const table = tableFromCells(sample("quotes"));
    const setup = { ...defaultSetup(), ...rolesFrom(proposeColumns(table)) };
    expect(inSituation("test", setup, table).policyKind).toBe("sweep");
  });
});

test.each(["test", "changes", "quotes", "plan"])(
  "the %s sample's rows follow the curve that gives its truth",
  (name) => {
    const { rows } = SAMPLES[name].draw();
    const middle = rows.map(({ price }) => price).sort((a, b) => a - b)[rows.length / 2];
    for (const half of [rows.filter(({ price }) => price <= middle), rows.filter(({ price }) => price > middle)]) {
      const errors = half.map(({ cells, price, demandAt }) => cells.at(-1) - demandAt(price));
      expect(Math.abs(errors.reduce((a, b) => a + b))).toBeLessThan(3 * Math.hypot(...errors));
    }
  },
);

async function withSample(name) {
  const workbook = new Workbook();
  const pane = await panes.inExcel(workbook, { viewport: { width: 350, height: 700 } });
  await pane.field(SITUATIONS[name].label).check();
  await pane.press("Insert sample data");
  const controls = pane.page.locator("button, input, select, summary, a").filter({ visible: true });
  expect(await controls.count()).toBeLessThanOrEqual(15);
  expect(await pane.page.locator(".setup").textContent()).not.toMatch(/polic|feature|power|seed|sweep/i);
  return { pane, workbook };
}

describe("each situation's sample takes 15 controls at most, and leads to its truth", () => {
  test.each([
    ["test", "test", "price 49"],
    ["changes", "schedule", "up 5%"],
    ["quotes", undefined, "up 5%"],
  ])("%s", async (name, answer, policy) => {
    const { pane } = await withSample(name);
    expect(await pane.field(SET_BY).inputValue()).toBe("");
    if (answer) await pane.choose(SET_BY, answer);
    const { policies, comparison } = await pane.result(pane.run);
    const { uplift } = policies.find((one) => one.name === policy);
    const truth = SAMPLES[name].truth.change(SAMPLES[name].draw());
    expect(await pane.page.getByRole("note").innerText()).toContain(`${(100 * truth).toFixed(1)}% more`);
    expect([uplift.relativeLowerBound < truth, truth < uplift.relativeUpperBound]).toEqual([true, true]);
    expect(comparison.recommended).toBe(name === "changes" ? null : policy);

    const [top, chart, money] = await Promise.all(
      [".result", ".chart", "[data-table=money]"].map((part) => pane.page.locator(part).first().boundingBox()),
    );
    expect(Math.max(chart.y + chart.height, money.y + money.height) - top.y).toBeLessThan(TWO_SCREENS);
  });

  test("plan", async () => {
    const { pane } = await withSample("plan");
    await pane.field("Price change").fill("5, 10");
    await pane.press("Plan the test");
    expect(await pane.error()).toContain("one change at a time");
    await pane.field("Price change").fill("10");
    await pane.field("Elasticity to plan for").fill("-0.5");
    const { plan } = await pane.result(() => pane.press("Plan the test"));
    expect(plan).toMatchObject({ verdict: "gain", elasticity: -0.5, arms: [{ multiplier: 1 }, { multiplier: 1.1 }] });
    expect(await pane.report()).toContain("cannot settle this change");
    await askedAfter(pane, "Draw the test from a list");
    await pane.press("Use a sample list");
    expect(await pane.said()).toContain("The test is on the sheet Price test");
  });

  test("list", async () => {
    const { pane, workbook } = await withSample("list");
    await pane.press("Price the list");
    const [header, ...rows] = workbook.sheet("Generated customers").values();
    expect(header.slice(-2)).toEqual(["price", "new_price"]);
    const isOff = (row) => Math.abs(row.at(-1) - row.at(-2) * (row[1] === "South" ? 0.95 : 1.05)) >= 0.01;
    expect([rows.length, rows.find(isOff)]).toEqual([8000, undefined]);
    expect([...workbook.settings.values()].join(), "the sample's rule is not saved").not.toContain("South");
  });
});

test("what was detected can be switched off, and what one situation asked does not linger in another", async () => {
  const grid = offers(120).map((row, at) => row.with(0, at === 0 ? "customer_id" : `C-${at % 30}`));
  const pane = await panes.withData(dataBook(grid));
  await pane.run();
  await pane.choose(SITUATION, "test");
  await pane.choose("Drawn within", "region");
  await pane.choose("Still running?", "yes");
  await pane.choose(SITUATION, "quotes");
  await pane.choose("Try", "percent");
  await pane.choose("Customer id", "");
  await pane.run();
  await pane.press('"customer_id" is the customer');
  const [detected, without, again] = pane.sent();
  expect([detected.history.customerId.length, without.history.customerId]).toEqual([120, undefined]);
  expect(again).toEqual(detected);
});

test("a link leads to where the data goes, before any is chosen", async () => {
  const pane = await panes.inExcel(dataBook());
  const [page] = await Promise.all([pane.context.waitForEvent("page"), pane.page.getByRole("link").click()]);
  await page.getByRole("heading", { name: "Where your data goes" }).waitFor();
});
