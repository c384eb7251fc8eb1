import { describe, expect, test, vi } from "vitest";
import * as functions from "../../addin/formulas/functions.js";
import { optimise, planTest } from "../../shared/index.js";
import { roundedLike } from "../../shared/policy/rule/rounding.js";
import { segmented } from "../search/support.js";

vi.mock("../../addin/formulas/solve.js", async () => {
  const { respond } = await import("../../shared/api/respond.js");
  return { solve: (request) => respond(request) };
});
vi.mock("../../addin/formulas/cell-error.js", () => ({ toCellError: (error) => error }));

const { history } = segmented(1200);
const column = (name, values) => [[name], ...values.map((value) => [value])];
const rangesOf = ({ features, price, demand }) => [
  [history.featureNames, ...features],
  column("price", price),
  column("bought", demand),
];
const ranges = rangesOf(history);

test("OPTIMISE spills the library's prices, and RULE its groups", async () => {
  const settings = [["highest=+8%; by=plan"]];
  const { search } = await optimise({ history, search: { highest: 1.08, by: "plan" } });
  expect(await functions.optimise(...ranges, settings, null, {})).toEqual(
    column("new_price", roundedLike(history.price, search.price, search.rule.limits)),
  );
  const table = await functions.rule(...ranges, settings, null, {});
  expect(table.map(([first]) => first).slice(0, 4)).toEqual([
    "Group",
    ...search.groups.map(({ name }) => name),
    search.summary,
  ]);
});

test("OPTIMISE holds back prices that are not shown to gain", async () => {
  const few = rangesOf(segmented(150).history);
  await expect(functions.optimise(...few, null, null, {})).rejects.toThrow("accept=unproven");
  expect(await functions.optimise(...few, [["accept=unproven"]], null, {})).toHaveLength(151);
});

test("PLAN and ASSIGN spill the library's test", async () => {
  const { plan } = await planTest({ history, policies: [{ multiplier: 1.1 }], plan: { elasticity: -3, seed: 4 } });
  const args = [...ranges, [[1.1]], [["trueElasticity=-3; seed=4"]], null, {}];
  expect(await functions.plan(...args)).toContainEqual(["-3.00", "A loss", plan.offers, plan.power, plan.cost]);
  const arms = (await functions.assign(...args)).map(([, arm]) => arm);
  expect(arms).toEqual(["arm", ...plan.assignment.arm.map((arm) => arm ?? expect.stringMatching(/./))]);
});

test.each(["seed=1", "listShare=30%"])(
  "ASSIGN with %s moves nobody when rows are added, sorted or edited",
  async (settings) => {
    const armsOf = async (rows) => {
      const [ids, prices, demands] = [0, 1, 2].map((at) => rows.map((row) => row[at]));
      const args = [column("offer_id", ids), column("price", prices), column("bought", demands), [[1.1]], [[settings]]];
      const spill = await functions.assign(...args, null, {});
      return new Map(ids.map((id, row) => [id, spill[row + 1][1]]));
    };
    const rows = history.demand.map((sold, row) => [`O-${row}`, 50, sold]);
    const before = await armsOf(rows.slice(0, 1000));
    const after = await armsOf(rows.map(([id, price, sold]) => [id, price + 1, sold]).reverse());
    expect([...before].filter(([id, arm]) => after.get(id) !== arm)).toEqual([]);
    const drawn = [...before.values()].filter(Boolean).length;
    expect(drawn / 1000).toBeCloseTo(settings === "seed=1" ? 1 : 0.3, 1);
  },
);

describe("APPLY", () => {
  const rule = {
    formatVersion: 1,
    groups: [{ when: [{ column: "plan", in: ["Pro"] }], multiplier: 1.05 }],
    otherwise: 1,
    limits: { lowest: 0.9, highest: 1.1 },
  };
  const apply = (changes = {}, { prices = [175.99, 20, "n/a"], settings = null, costs = null } = {}) => {
    const lines = JSON.stringify({ ...rule, ...changes }, null, 2)
      .split("\n")
      .map((line) => [line]);
    return functions.apply(lines, column("Plan", ["pro", "Gold", "Pro"]), column("fee", prices), settings, costs, {});
  };

  test("gives the history the prices of OPTIMISE, from the text that RULE gives", async () => {
    const text = await functions.rule(...ranges, [["show=text"]], null, {});
    expect(await functions.apply(text, ranges[0], ranges[1], null, null, {})).toEqual(
      await functions.optimise(...ranges, null, null, {}),
    );
  });

  test("takes a pasted rule file, rounds, and says why a row has no price", async () => {
    expect(await apply()).toEqual(column("new_price", [184.79, 20, "Not priced: it has no price today"]));
  });

  test("holds back an unproven rule and a price that may be blank, and asks for what it lacks", async () => {
    const evidence = { recommended: false, summary: "" };
    await expect(apply({ evidence })).rejects.toThrow("accept=unproven");
    expect((await apply({ evidence }, { settings: [["accept=unproven"]] }))[0]).toEqual(["unproven_price"]);
    await expect(apply({}, { prices: [5, 0, 5] })).rejects.toThrow(/accept=zero-price.*row 3/);
    const limits = { ...rule.limits, aboveCost: true };
    await expect(apply({ limits })).rejects.toThrow("as the last argument");
    expect((await apply({ limits }, { costs: [[21]] }))[2]).toEqual([21]);
    await expect(functions.apply([["+5%"]], [[""]], ranges[1], null, null, {})).rejects.toThrow("Save the rule");
  });
});
