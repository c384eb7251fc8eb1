import fc from "fast-check";
import { expect, it } from "vitest";
import { compare, evaluate, optimise } from "../../shared/index.js";
import { buildReport, renderHtml } from "../../shared/report/index.js";
import { drawNamed } from "../../tools/study/trial.js";
import { explicitRequest } from "../support/requests.js";

const historyOf = async (world, rows, index = 0) =>
  (await drawNamed({ world, rows, seed: "explained", index })).history;
const holds = (...args) => fc.assert(fc.asyncProperty(...args), { seed: 20261224, numRuns: 10 });
const histories = fc.tuple(
  fc.constantFrom("wide", "cliff", "rule", "one-price", "loyal", "pivot", "households"),
  fc.integer({ min: 20, max: 200 }),
);

function expectAddedUp({ estimate, lowerBound, allowances }) {
  expect(allowances.reduce((total, { amount }) => total + amount, 0)).toBeCloseTo(estimate - lowerBound, 8);
}

it("names allowances that add up to the distance to each lower bound", async () => {
  await holds(histories, fc.constantFrom("auto", "bernstein"), async ([world, rows], method) => {
    const history = await historyOf(world, rows);
    const mixed = { price: history.price.map((price, row) => price * (row % 3 ? 1.04 : 0.9)) };
    const { policies } = await compare({ history, policies: [{ multiplier: 1.05 }, mixed], options: { method } });
    for (const figures of policies.flatMap((policy) => [policy, policy.uplift])) {
      expectAddedUp(figures);
      expect(figures.allowances.every(({ amount }) => amount > 0)).toBe(true);
    }
  });
  const [own] = (await evaluate(explicitRequest(1, { uplift: true }))).policies;
  expectAddedUp(own);
  expect(own.allowances.map(({ name }) => name)).toEqual(expect.arrayContaining(["kernel", "noise"]));
  const found = await optimise({ history: await historyOf("known-segments", 4000) });
  expect(found.search.rule.groups).not.toEqual([]);
  [found.policies[0], found.search.uplift].forEach(expectAddedUp);
});

it("reports the elasticity behind its estimate, and no bound past the flat end of the range", () =>
  holds(histories, fc.constantFrom(0.9, 1.05, 1.2), async ([world, rows], multiplier) => {
    const { policies, assumptions } = await compare({
      history: await historyOf(world, rows),
      policies: [{ multiplier }],
    });
    const [{ uplift, breakEvenSalesChange }] = policies;
    const { elasticity, assumedRange } = assumptions.priceEffect;
    expect(uplift.relativeEstimate).toBeCloseTo(multiplier ** (1 + elasticity) - 1, 3);
    expect(breakEvenSalesChange).toBeCloseTo(1 / multiplier - 1, 8);
    const flattest = Math.abs(multiplier ** (1 + assumedRange[1]) - 1) + 1e-9;
    expect(multiplier > 1 ? uplift.relativeUpperBound : -uplift.relativeLowerBound).toBeLessThan(flattest);
  }));

it("gives a range and the break-even loss of sales, and no estimate, where the data show nothing", async () => {
  const history = await historyOf("store-rule", 400);
  const result = await compare({ history, policies: [{ multiplier: 1.05 }], options: { outcome: "quantity" } });
  const [{ uplift, summary }] = result.policies;
  expect(uplift.relativeLowerBound).toBeCloseTo(1.05 ** -4 - 1, 6);
  expect(uplift.relativeUpperBound).toBeCloseTo(1.05 ** 1.5 - 1, 6);
  expect(summary).toMatch(/between 17.7% less and 7.6% more.*pays if it loses less than 4.8% of sales/);
  const report = buildReport(result);
  expect([report.answer.join(" ").includes("estimated"), report.policies[0].rows[0][2]]).toEqual([false, ""]);
  expect(report.basis).toContain("allows most for the assumed range of elasticity");
});

it.each([
  ["wide", 150],
  ["trees-wide-test", 800],
  ["short-panel", 120],
])("gives, in %s, the very answer that declaring a test would", async (world, rows) => {
  const options = { outcome: world === "short-panel" ? "quantity" : "sale" };
  const request = { history: await historyOf(world, rows), policies: [{ multiplier: 1.05 }, { multiplier: 0.95 }] };
  const unknown = await evaluate({ ...request, options: { ...options, uplift: true } });
  const told = await evaluate({ ...request, options: { ...options, uplift: true, pricesSetBy: "test" } });
  unknown.policies.forEach(({ conditional, uplift }, at) => {
    expect(conditional).toEqual([
      { pricesSetBy: "test", condition: expect.any(String), uplift: told.policies[at].uplift },
    ]);
    expect(conditional[0].uplift).not.toEqual(uplift);
    expect(told.policies[at].conditional).toBeUndefined();
  });
});

it("offers no test where the rows refute one", async () => {
  const { policies } = await compare({ history: await historyOf("trees", 600), policies: [{ multiplier: 1.05 }] });
  expect(policies[0].conditional).toBeUndefined();
});

it("pictures sales that fall as the price departs from the usual one", async () => {
  const result = await compare({ history: await historyOf("no-id", 4000), policies: [{ multiplier: 1.05 }] });
  const { points } = result.assumptions.picture;
  expect(points).toHaveLength(7);
  // The world's slope is −3 in log odds, where about half buy.
  for (const { priceChange, estimate } of points) expect(estimate).toBeCloseTo(-1.4 * Math.log1p(priceChange), 0.6);
  expect(renderHtml(buildReport(result))).toContain("Sales against price, among similar customers");
});
