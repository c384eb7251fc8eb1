import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { doubleMlUplift } from "../../tools/study/double-ml.js";
import { drawNamed } from "../../tools/study/trial.js";
import { draw } from "../../tools/study/worlds.js";
import { chooseWorlds, SCENARIOS } from "../../tools/study/worlds/catalogue.js";

const DATA = "../shared/data";
const drawOf = (world, rows) => drawNamed({ world, rows, seed: "test", index: 0 }, DATA);

for (const [world, { file, pricing, shape }] of Object.entries(SCENARIOS)) {
  it.skipIf(file && !existsSync(join(DATA, file)))(`${world} is repeatable, and priced as it says`, async () => {
    const drawn = await drawOf(world, 600);
    const { history, policy, usualPrice, truth } = drawn;
    expect(JSON.stringify(await drawOf(world, 600))).toBe(JSON.stringify(drawn));
    expect([...history.price, ...policy.price, ...usualPrice].every((price) => price > 0 && price < 1e6)).toBe(true);
    expect(history.price.every((price, row) => price === usualPrice[row])).toBe(pricing === "rule");

    // Nothing but the features and the id is behind the usual price.
    const shown = history.features.map((row, i) => JSON.stringify([row, history.customerId?.[i]]));
    const byFeatures = new Map(shown.map((row, i) => [row, usualPrice[i]]));
    expect(shown.map((row) => byFeatures.get(row))).toEqual(usualPrice);

    const earned = history.price.map((price, row) => price * history.demand[row]);
    const total = earned.reduce((a, b) => a + b);
    const offers = history.offers?.reduce((a, b) => a + b) ?? 600;
    // Rows that belong together vary as one, and only their average over many draws must match.
    if (!shape)
      expect(Math.abs(total - offers * (truth.revenue - truth.uplift))).toBeLessThan(4 * Math.hypot(...earned));
  });
}

it.each(chooseWorlds(["shapes"], false))("%s earns its stated truth on average", async (world) => {
  const errors = [];
  for (let index = 0; index < 40; index++) {
    const { history, truth } = await drawNamed({ world, rows: 300, seed: "test", index });
    const total = history.price.reduce((sum, price, row) => sum + price * history.demand[row], 0);
    errors.push(total / (history.offers?.reduce((a, b) => a + b) ?? 300) - (truth.revenue - truth.uplift));
  }
  expect(Math.abs(errors.reduce((a, b) => a + b))).toBeLessThan(3.5 * Math.hypot(...errors));
});

it("draws the same rows with and without an id", async () => {
  const [named, unnamed] = await Promise.all([drawOf("idle-id", 50), drawOf("no-id", 50)]);
  expect(new Set(named.history.customerId).size).toBe(10);
  expect({ ...named.history, customerId: undefined }).toEqual(unnamed.history);
});

it("runs the held-out worlds only when asked", () => {
  const held = chooseWorlds(undefined, true);
  expect(held).toHaveLength(3);
  expect(chooseWorlds(undefined, false).filter((world) => held.includes(world))).toEqual([]);
  expect(() => chooseWorlds([held[0]], false)).toThrow("no world named");
  expect(chooseWorlds(["priced:randomised", "smooth"], false)).toEqual(expect.arrayContaining(["cliff", "smooth"]));
});

it("has a double machine learning baseline whose errors match its bounds, where trees can learn the rule", async () => {
  const twoPlans = (random) => {
    const premium = random.below(2);
    const usualPrice = 50 + 20 * premium;
    const price = usualPrice * Math.exp(random.normal(0.12));
    const demand = (offered) => 0.35 + 0.3 * premium - 0.5 * Math.log(offered / usualPrice);
    return { features: [premium], price, usualPrice, newPrice: 1.05 * price, demand };
  };
  const scores = [];
  for (let index = 0; index < 30; index++) {
    const { history, policy, truth } = draw(twoPlans, 400, index);
    const { estimate, upperBound } = await doubleMlUplift(history, policy.price);
    scores.push((1.2816 * (estimate - truth.uplift)) / (upperBound - estimate));
  }
  expect(Math.abs(scores.reduce((a, b) => a + b) / 30)).toBeLessThan(0.55);
  expect(Math.abs(Math.hypot(...scores) / Math.sqrt(30) - 1)).toBeLessThan(0.35);

  const { history, policy } = await drawOf("one-price", 100);
  expect(await doubleMlUplift(history, policy.price)).toBeNull();
});
