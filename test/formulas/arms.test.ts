import { expect, test, vi } from "vitest";
import * as functions from "../../addin/formulas/functions.js";
import { compare } from "../../shared/index.js";
import { DECLARED, testOf } from "../arms/support.js";

vi.mock("../../addin/formulas/solve.js", async () => {
  const { respond } = await import("../../shared/api/respond.js");
  return { solve: (request) => respond(request) };
});
vi.mock("../../addin/formulas/cell-error.js", () => ({ toCellError: (error) => error }));

const { price, demand } = testOf("visitors", "formulas", { offers: 4000, slope: -0.3 }).history;
const column = (name, values) => [[name], ...values.map((value) => [value])];
const ranges = [[[""]], column("price", price), column("bought", demand)];
const settings = [["pricesSetBy=test; currentPrice=39"]];
const { arms, curve, summary } = (await compare({ history: { price, demand, currentPrice: 39 }, options: DECLARED }))
  .test;
const { offers, conversion, estimate, uplift } = arms[1];

test("ARMS spills the library's arms, and the verdict", async () => {
  const [, , second, verdict] = await functions.arms(...ranges, settings, null, {});
  const bounds = [uplift.estimate, uplift.lowerBound, uplift.upperBound];
  expect([second, verdict[0]]).toEqual([["price 49", offers, conversion, estimate, ...bounds, "Yes"], summary]);
});

test("CURVE spills the library's curve", async () => {
  expect((await functions.curve(...ranges, settings, null, {})).slice(1)).toEqual(curve.map(Object.values));
});

test("COMPARE with no new prices compares the arms", async () => {
  const spill = await functions.compare(...ranges, [[""]], settings, null, {});
  expect(spill.find(([name]) => name === "price 49")).toContain(uplift.lowerBound);
});

test("UPLIFT takes one price for everyone", async () => {
  expect(await functions.uplift(...ranges, [["price 49"]], settings, null, {})).toBeCloseTo(uplift.estimate, 8);
});
