import { expect, test, vi } from "vitest";
import * as functions from "../../addin/formulas/functions.js";
import { shelfCsv } from "../report/shelf.js";
import { segmented } from "../search/support.js";

const solved = vi.hoisted(() => []);
vi.mock("../../addin/formulas/solve.js", async () => {
  const { respond } = await import("../../shared/api/respond.js");
  return { solve: async (request) => solved[solved.push(await respond(request)) - 1] };
});
vi.mock("../../addin/formulas/cell-error.js", () => ({ toCellError: (error) => error }));

const grid = shelfCsv({ products: 3 })
  .split("\n")
  .map((line) => line.split(",").map((cell) => Number(cell.replace("£", "")) || cell));
const ranges = [[0, 3], [3, 4], [4]].map((ends) => grid.map((row) => row.slice(...ends)));
const SETTINGS = "outcome=quantity; pricesSetBy=schedule";
const call = (name, ...rest) => functions[name](...ranges, ...rest.map((cell) => [[cell]]), null, {});

test("ELASTICITY spills the whole, and then each product, near its true elasticity", async () => {
  const [header, whole, ...parts] = await call("elasticity", 1.05, `${SETTINGS}; breakdown=product`);
  const { panel, policies } = solved.at(-1);
  expect(whole.slice(0, 5)).toEqual(["All", 1, ...Object.values(panel.elasticity)]);
  expect(parts.slice(0, 3).map((row) => row[header.indexOf("Uplift")])).toEqual(
    policies[0].breakdown.map(({ uplift }) => uplift.estimate),
  );
  expect(parts.find(([name]) => name === "P2")[2]).toBeCloseTo(-0.5 - (2.5 * 2) / 3, 0);
});

test("ELASTICITY on offers has bounds about the elasticity that the market was made with", async () => {
  const { history, buyers } = segmented(800);
  const sold = (multiplier) => buyers.reduce((sum, { demand, price }) => sum + demand(multiplier * price), 0);
  const columns = [history.features, ...[history.price, history.demand].map((own) => own.map((cell) => [cell]))];
  const [, [, , estimate, least, most]] = await functions.elasticity(
    ...columns,
    [[0.95]],
    [["confidence=0.99"]],
    null,
    {},
  );
  for (const value of [estimate, Math.log(sold(0.95) / sold(1)) / Math.log(0.95)])
    expect([least < value, value < most]).toEqual([true, true]);
});

test("RULE keeps its columns for a price list, whose text the other functions take as new prices", async () => {
  const [header, first] = await call("rule", SETTINGS);
  const { search } = solved.at(-1);
  expect(header).toEqual(["Group", "Share", "Price change", "Sales", "Revenue", "Price today", "New price"]);
  expect([first[0], first.at(-1)]).toEqual([search.list[0].product, search.list[0].price]);
  const rows = Object.fromEntries(
    await call("diagnostics", JSON.stringify(search.rule), `${SETTINGS}; changedFrom=31`),
  );
  expect(rows).toMatchObject({
    "Changes earned": solved.at(-1).panel.change.estimate,
    "Forecast, as a share": search.uplift.relativeEstimate,
    Gamma: "",
  });
});

test("COMPARE with no new prices sweeps sales over time, which have no ARMS", async () => {
  expect(await call("compare", "", SETTINGS)).toHaveLength(6);
  await expect(call("arms", SETTINGS)).rejects.toThrow("no arms");
});
