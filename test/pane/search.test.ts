import { expect, test } from "vitest";
import { optimise } from "../../shared/index.js";
import { Workbook } from "../office/workbook/index.js";
import { segmented } from "../search/support.js";
import { dataBook, usePanes } from "./support/driver.js";
import { textOf } from "./support/report-sheet.js";
import { askedAfter } from "./support/writes.js";

const panes = usePanes();
const { history } = segmented(1200);
const HEADER = ["plan", "tenure", "price", "bought"];
const gridOf = (price) => [
  HEADER,
  ...price.map((value, row) => [...history.features[row], value, history.demand[row]]),
];

test("two clicks take an empty workbook to a found rule and its chart", async () => {
  const workbook = new Workbook();
  const pane = await panes.inExcel(workbook);
  await pane.press("Insert sample data");
  await pane.press("Find prices");
  expect(await pane.report()).toMatch(/Use this rule.*region is South/);
  expect(textOf(workbook.sheet("Pricing rule"))).toContain("The rule");
  expect(workbook.sheet("Pricing rule").charts[0].series[0].x).toContainEqual(
    expect.stringContaining("region is South"),
  );
  expect(await pane.report()).not.toContain("Excel refused");
});

test("a selection and guardrails lead to the library's prices, beside the data", async () => {
  const workbook = dataBook(gridOf(history.price));
  const pane = await panes.withData(workbook);
  await pane.choose("Try", "search");
  await pane.field("Highest change").fill("8");
  await pane.unfold("More limits");
  await pane.field("Price ending").fill("0.99");
  await pane.run();
  await pane.press("Write the prices");

  const { search } = await optimise({ history, search: { highest: 1.08, ending: 0.99 } });
  expect(workbook.sheet("Data").values("E1:E1201").flat()).toEqual(["new_price", ...search.price]);
  expect(await pane.said()).toContain("Data!E1:E1201");
});

test("one button leads from an open verdict to a test, whose sheet is recognised as one", async () => {
  const workbook = dataBook(gridOf(history.price.map(() => 50)));
  const pane = await panes.withData(workbook);
  await pane.run();
  await pane.press("Plan a test");
  expect(await pane.report()).toMatch(/Test "up 5%" on [\d,]+ offers/);
  await pane.unfold("Test settings");
  await pane.field("Elasticity to plan for").fill("-3");
  await pane.press("Plan again");
  expect(pane.sent().at(-1).plan).toEqual({ elasticity: -3 });
  await pane.click("Draw the test from a list");
  workbook.select("Data", "A1");
  expect(await askedAfter(pane, "Use this list")).toMatch(/may have left[^]*The test needs [\d,]+ offers.*has 1,200/);
  await pane.press("Go on anyway");
  await pane.field("Price change").fill("8");

  const sheet = workbook.sheet("Price test");
  expect(sheet.values("A1:F1")).toEqual([["plan", "tenure", "usual_price", "arm", "price", "bought"]]);
  sheet.fill(
    "F2",
    history.demand.map((sold) => [sold]),
  );
  workbook.select("Price test", "B2");
  await pane.press("Use selection");
  await pane.run();
  expect(await pane.report()).toContain('Against "control", "test"');
  expect(pane.sent().at(-1).history).toMatchObject({
    featureNames: ["plan", "tenure"],
    usualPrice: Array(1200).fill(50),
  });
});

test("a rule that is kept, or one from a file, is judged on other offers", async () => {
  const workbook = dataBook(gridOf(history.price));
  const pane = await panes.withData(workbook);
  await pane.press("Find prices");
  await pane.press("Save the rule");
  await pane.choose("Try", "rule");
  await pane.run();
  const { rule } = (await optimise({ history })).search;
  expect(pane.sent().at(-1).policies).toMatchObject([{ rule: { groups: rule.groups, otherwise: rule.otherwise } }]);

  const fileOf = (content) => ({ name: "rule.json", mimeType: "application/json", buffer: Buffer.from(content) });
  await pane.chooseFile(fileOf(JSON.stringify({ ...rule, formatVersion: 3 })), "Choose a rule file");
  expect(await pane.error()).toContain("reads rules up to version 2");
  await pane.chooseFile(fileOf(JSON.stringify({ ...rule, groups: [], otherwise: 1.03 })), "Choose a rule file");
  await pane.run();
  expect(pane.sent().at(-1).policies[0].rule.otherwise).toBe(1.03);
  expect(await pane.report()).toContain('Pricing by "saved rule" earns');
});
