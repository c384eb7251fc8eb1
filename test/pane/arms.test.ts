import { expect, test } from "vitest";
import { testOf } from "../arms/support.js";
import { dataBook, usePanes } from "./support/driver.js";

const panes = usePanes();

test("rows that look like a test lead by one button to their arms, and to a curve in the workbook", async () => {
  const { price, demand } = testOf("visitors", "pane", { offers: 4000, slope: -0.3 }).history;
  const workbook = dataBook([["price", "bought"], ...price.map((offered, row) => [offered, demand[row]])]);
  const pane = await panes.withData(workbook);
  await pane.run();
  await pane.press("It was a random test: compare its prices");
  expect(await pane.report()).toMatch(/Choose "price 49"\.\s+Against "price 39", "price 49" does better\./);
  expect(await pane.report()).not.toContain("Excel refused");
  const { x, settings } = workbook.sheet("Test result").charts[0].series[0];
  expect([x[0], x.at(-1)]).toEqual([39, 49]);
  const marked = Object.keys(settings).filter((name) => name.startsWith("Point"));
  expect(marked).toEqual(["Point 0.MarkerStyle", `Point ${x.length - 1}.MarkerStyle`]);
});
