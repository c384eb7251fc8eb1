import { readFile } from "node:fs/promises";
import { expect, test } from "vitest";
import { cellsOf, SAMPLES } from "../../shared/sample/index.js";
import { dayAfter } from "../../shared/sample/market.js";
import { Random } from "../../tools/study/random.js";
import { Workbook } from "../office/workbook/index.js";
import { segmented } from "../search/support.js";
import { usePanes } from "./support/driver.js";
import { csvFile } from "./support/offers.js";
import { askedAfter, byId, pricedOffers, RULE, ruleFile, underRule } from "./support/writes.js";

const panes = usePanes();

async function downloaded(pane, action) {
  const [file] = await Promise.all([pane.page.waitForEvent("download"), action()]);
  return readFile(await file.path(), "utf8");
}

test("from past offers to a rule, a priced list, its test and the right verdict", async () => {
  // Basic customers are very elastic and the others hardly, so the rule truly gains.
  const { history } = segmented(1200);
  const { buyers } = segmented(5000, "next year");
  const offers = history.price.map((price, row) => [...history.features[row], price, history.demand[row], 10]);
  const list = buyers.map(({ features }, row) => [`C-${row}`, 40_000 + row, ...features, 48.99 + (row % 4), 10]);
  const workbook = new Workbook({
    sheets: {
      Offers: [["plan", "tenure", "price", "bought", "cost"], ...offers],
      Renewals: [["customer_id", "joined", "plan", "tenure", "price", "cost"], ...list],
    },
  });
  const renewals = workbook
    .sheet("Renewals")
    .formatNumbers("B2:B5001", "d mmm yyyy")
    .formatNumbers("E2:E5001", "£0.00");
  const pane = await panes.inExcel(workbook.select("Offers", "A1"));
  await pane.press("Use selection");
  await pane.press("Find prices");
  const fromList = async (name) => {
    await askedAfter(pane, name);
    workbook.select("Renewals", "C7");
    await pane.press("Use this list");
  };
  await fromList("Price a list");
  const prices = byId(renewals, "new_price");
  expect(list.filter(([id, , plan, , price]) => prices.get(id) < price !== (plan === "Basic"))).toEqual([]);

  await pane.press("Save the rule");
  const [[text]] = workbook.sheet("Saved rule").values("B2");
  const cells = renewals.values("C1:E300");
  const spill = await pane.call("APPLY", [
    text,
    cells.map((row) => row.slice(0, 2)),
    cells.map((row) => [row[2]]),
    null,
    10,
  ]);
  expect(spill.value).toEqual(renewals.values("G1:G300"));
  expect(JSON.parse(await downloaded(pane, () => pane.press("Download the rule")))).toEqual(JSON.parse(text));

  await pane.press("Plan a test");
  await pane.unfold("Test settings");
  await pane.field("Chance of a clear answer").fill("95");
  await pane.press("Plan again");
  // This answer is about the past offers, and must not spoil the test.
  await pane.choose("How were these prices set?", "rule");
  await fromList("Draw the test from a list");
  const sheet = workbook.sheet("Price test");
  const [header, ...rows] = sheet.values();
  expect(header).toEqual([
    "customer_id",
    "joined",
    "plan",
    "tenure",
    "cost",
    "usual_price",
    "arm",
    "price",
    "policy_price",
    "bought",
  ]);
  expect(rows.length).toBeLessThan(list.length);
  expect(await pane.said()).toContain(
    `left at today's prices: ${(list.length - rows.length).toLocaleString("en-US")} rows`,
  );
  expect([1, 5, 7, 8].map((column) => sheet.numberFormatAt(9, column))).toEqual([
    "d mmm yyyy",
    "£0.00",
    "£0.00",
    "£0.00",
  ]);
  for (const [id, joined, , , , usual, arm, price] of rows)
    expect([joined, price]).toEqual([list[id.slice(2)][1], arm === "test" ? prices.get(id) : usual]);

  const random = new Random("outcomes");
  sheet.fill(
    "J2",
    rows.map((row) => [Number(random.unit() < buyers[row[0].slice(2)].demand(row[7]))]),
  );
  workbook.select("Price test", "A1");
  await pane.press("Use selection");
  const answered = pane.page.waitForResponse("**/api/evaluate");
  await pane.run();
  const { comparison, options } = await (await answered).json();
  expect([comparison.recommended, options.pricesSetBy]).toEqual(["test", "test"]);
  expect(workbook.sheetNames.slice(2)).toEqual([
    "Pricing rule",
    "Saved rule",
    "Test plan",
    "Price test",
    "Test result",
  ]);
  await fromList("Price a list");
  expect(byId(renewals, "new_price 2"), "the verdict is the rule's").toEqual(prices);
}, 600_000);

test("in a browser, a batch run's rule prices a file in that file's own style", async () => {
  const pane = await panes.inBrowser();
  const segments = ["A", "B"].map((name) => ({ name, result: { search: { rule: name === "B" ? RULE : {} } } }));
  const choose = async (name, file) => {
    const [chooser] = await Promise.all([pane.page.waitForEvent("filechooser"), pane.click(name)]);
    await chooser.setFiles(file);
  };
  await pane.field("I want to price a list").check();
  await choose("Choose a rule file", ruleFile({ segments }));
  await pane.press("B");
  const grid = pricedOffers(12);
  const european = (row) => [row.join(";").replaceAll(".", ",")];
  await pane.chooseFile(csvFile("list.csv", grid.map(european)));
  const text = await downloaded(pane, () => pane.press("Price the list"));
  expect(text.split("\r\n")[1]).toBe(european([...grid[1], underRule(grid[1]), "region is North", ""])[0]);
});

test("from sales over time to a price list, its prices in half the stores, and whether that worked", async () => {
  const market = SAMPLES.changes.draw();
  const series = Array.from({ length: 60 }, (_, at) => market.rows.slice(52 * at, 52 * at + 52));
  const menu = series.map((weeks) => weeks.at(-1).cells.slice(1, 4));
  const workbook = new Workbook({ sheets: { Sales: cellsOf(market), Menu: [["store", "product", "price"], ...menu] } });
  const pane = await panes.inExcel(workbook.select("Sales", "A1"));
  await pane.press("Use selection");
  const undeclared = await pane.result(() => pane.press("Find prices"));
  expect([pane.sent()[0].options.pricesSetBy, undeclared.search.recommended]).toEqual([undefined, false]);
  await pane.press("No, or I do not know");
  expect(await pane.report()).toMatch(/may have followed demand[^]*only some of the markets/);
  expect(await pane.report()).not.toContain("Were these price changes planned");
  await pane.choose("How were these prices set?", "");
  await pane.run();
  const { search } = await pane.result(() => pane.press("Yes, they were planned"));
  expect(search.recommended).toBe(true);
  await pane.press("Save the rule");
  await askedAfter(pane, "Price a list");
  workbook.select("Menu", "A1");
  await pane.press("Use this list");
  const priced = workbook.sheet("Menu").values().slice(1);
  // Only cake is elastic.
  expect(priced.filter(([, product, today, next]) => next < today !== (product === "Cake"))).toEqual([]);

  // The next year's seasons are the last one's. Every other store keeps its prices.
  const random = new Random("next weeks");
  const earned = { made: 0, kept: 0 };
  const later = series.flatMap((weeks, at) => {
    const [store, product, today, next] = priced[at];
    const price = Math.floor(at / 3) % 2 === 0 ? next : today;
    return weeks.slice(0, 10).map(({ demandAt }, week) => {
      if (price !== today) earned.made += price * demandAt(price);
      if (price !== today) earned.kept += today * demandAt(today);
      const units = Math.round(demandAt(price) * (0.9 + 0.2 * random.unit()));
      return [dayAfter("2025-01-06", 7 * week), store, product, price, units];
    });
  });
  workbook.sheet("Sales").fill(`A${market.rows.length + 2}`, later);
  await pane.choose("Try", "check");
  await pane.choose("Judge the change made from", "2025-01-06");
  const { change } = (await pane.result(pane.run)).panel;
  const truth = earned.made - earned.kept;
  expect([0 < change.lowerBound, change.lowerBound < truth, truth < change.upperBound]).toEqual([true, true, true]);
  expect(change.forecast.relativeEstimate).toBe(search.uplift.relativeEstimate);
  expect(await pane.page.locator(".answer").innerText()).toMatch(/^The change worked[^]*forecast/);
  expect(workbook.sheetNames.slice(2)).toEqual(["Price list", "Saved rule", "Did it work"]);
}, 600_000);
