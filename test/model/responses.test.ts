import { expect, it } from "vitest";
import { compare, evaluate } from "../../shared/index.js";
import { drawNamed } from "../../tools/study/trial.js";
import { codesOf } from "../support/requests.js";

const drawOf = (world, rows, index) => drawNamed({ world, rows, seed: "responses", index });

// One slope for all fails here in nearly every draw. The study measures the rates.
it.each(["last-of-many", "states"])("bounds the segment that a policy raises in %s", async (world) => {
  let held = 0;
  for (let index = 0; index < 6; index++) {
    const { history, policy, truth } = await drawOf(world, 800, index);
    const { uplift } = (await evaluate({ history, policies: [policy], options: { uplift: true } })).policies[0];
    held += Number(uplift.lowerBound <= truth.uplift);
  }
  expect(held).toBeGreaterThanOrEqual(5);
});

it.each([
  ["large-deals", ([size]) => size > Math.exp(1.3)],
  ["one-tested", ([segment]) => segment !== "segment 0"],
])("in %s, takes the elastic customers' response from their own rows", async (world, isElastic) => {
  const { history, policy, usualPrice } = await drawOf(world, 6000, 0);
  const [{ audit }] = (await evaluate({ history, policies: [policy], options: { uplift: true, audit: true } }))
    .policies;
  const shareOf = (values) => {
    const total = (some) => some.reduce((a, b) => a + b, 0);
    return total(values.filter((_, row) => isElastic(history.features[row]))) / total(values);
  };
  // One slope for all would rest on them for 14% and 3%, where they hold over half of the money.
  const reliance = history.price.map(
    (price, row) => audit.upliftWeights[row] * price * Math.log(price / usualPrice[row]),
  );
  expect(Math.abs(shareOf(reliance) - shareOf(history.price))).toBeLessThan(0.1);
});

it("shows what it charges for tuning, counts it in the Γ that flips, and drops it when told", async () => {
  const { history, policy } = await drawOf("tuned-segments", 1500, 0);
  const [charged, told] = [
    await compare({ history, policies: [policy] }),
    await compare({ history, policies: [policy], options: { fixedInAdvance: true } }),
  ];
  const [own, free] = [charged, told].map(({ policies }) => policies[0].uplift);
  const { amount } = own.allowances.find(({ name }) => name === "optimism");
  expect(free.allowances.map(({ name }) => name)).not.toContain("optimism");
  expect([own.estimate, own.lowerBound + amount]).toEqual([free.estimate, expect.closeTo(free.lowerBound, 9)]);
  expect([charged.comparison.recommended, told.comparison.recommended]).toEqual([null, told.policies[0].name]);
  expect(charged.comparison.flipGamma ?? 0).toBeLessThan(charged.comparison.gamma);
  expect(codesOf(charged).filter((code) => /tuned/.test(code))).toHaveLength(1);
});
