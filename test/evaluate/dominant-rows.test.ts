import { expect, it } from "vitest";
import { evaluate } from "../../shared/index.js";
import { Random } from "../../tools/study/random.js";

const random = new Random("orders");
const price = Array.from({ length: 600 }, () => 10 * Math.exp(random.normal(0.2)));
const usual = price.map((value) => random.poisson(3 * (value / 10) ** -2.5));

async function warningFor(large, options = {}) {
  const history = { price, demand: usual.map((units, row) => large[row] ?? units), unitCost: 2 };
  const { warnings } = await evaluate({
    history,
    policies: [{ multiplier: 1.05 }],
    options: { outcome: "quantity", ...options },
  });
  return warnings.find(({ code }) => code === "rows-dominate");
}

it.each(["profit", "volume"])("names several large orders, and gives the %s without them", async (measure) => {
  const { severity, message, values } = await warningFor({ 4: 900, 70: 2500, 311: 1200 }, { measure });
  expect([severity, values.without.verdict]).toEqual(["serious", "loss"]);
  expect(message).toContain("3 rows dominate the answer: row 71, row 312 and row 5, with quantities of up to 2,500");
  const truth = measure === "volume" ? 1.05 ** -2.5 - 1 : (1.05 ** -2.5 * 8.5) / 8 - 1;
  expect(Math.abs(values.without.relativeEstimate - truth)).toBeLessThan(0.02);
});

it("says nothing of large orders that have company, or of one that hardly matters", async () => {
  expect(await warningFor(Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8].map((row) => [row, 150 * row])))).toBeUndefined();
  expect(await warningFor({ 9: 40 })).toBeUndefined();
});
