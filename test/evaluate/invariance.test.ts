import fc from "fast-check";
import { expect, it } from "vitest";
import { evaluate } from "../../shared/api/evaluate.js";
import { Random } from "../../tools/study/random.js";
import { drawNamed } from "../../tools/study/trial.js";
import { draw, WORLDS } from "../../tools/study/worlds.js";
import { explicitRequest, VARIANTS, withOptions } from "../support/requests.js";

function fittedRequest(world, rows, seed = 1) {
  const { history, policy } = draw(WORLDS[world], rows, seed);
  return { history, policies: [policy], options: { uplift: true } };
}

const requests = fc.oneof(
  fc
    .tuple(fc.constantFrom(...Object.keys(WORLDS)), fc.integer({ min: 5, max: 200 }), fc.nat())
    .map((args) => fittedRequest(...args)),
  fc
    .tuple(fc.nat(), fc.constantFrom(...VARIANTS))
    .map(([seed, variant]) => explicitRequest(seed, { ...variant, method: "auto", uplift: true })),
);
const holds = (...args) => fc.assert(fc.asyncProperty(requests, ...args), { seed: 20261220, numRuns: 16 });
const amountsOf = ({ estimate, lowerBound, upperBound, uplift }) => [
  estimate,
  lowerBound,
  upperBound,
  uplift.estimate,
  uplift.lowerBound,
];

function mapColumns(request, fields, change) {
  const mapped = (table) => ({
    ...table,
    ...Object.fromEntries(fields.filter((field) => table[field]).map((field) => [field, change(table[field])])),
  });
  return { ...request, history: mapped(request.history), policies: request.policies.map(mapped) };
}

it("changes nothing else with the currency unit", () =>
  holds(fc.constantFrom(0.01, 137, 1e6), async (request, rate) => {
    let converted = mapColumns(request, ["price", "referenceRevenue"], (values) => values.map((value) => rate * value));
    const { kernel, gamma } = request.options;
    if (kernel) {
      const lengthScales = kernel.lengthScales.with(-1, rate * kernel.lengthScales.at(-1));
      converted = withOptions(converted, {
        kernel: { ...kernel, lengthScales },
        gamma: kernel.on === "revenue" ? rate * gamma : gamma,
      });
    }
    const [[one], [other]] = [(await evaluate(request)).policies, (await evaluate(converted)).policies];
    amountsOf(one).forEach((amount, i) =>
      expect((amountsOf(other)[i] / rate - amount) / one.upperBound).toBeCloseTo(0, 5),
    );
    one.weights.forEach((weight, i) => expect(other.weights[i]).toBeCloseTo(weight, 5));
  }));

it("changes nothing else with the order of the rows", () =>
  holds(fc.nat(), async (request, seed) => {
    const random = new Random(seed);
    const keys = request.history.price.map(() => random.unit());
    const order = [...keys.keys()].sort((a, b) => keys[a] - keys[b]);
    const shuffle = (values) => order.map((row) => values[row]);
    const [one] = (await evaluate(request)).policies;
    const [other] = (await evaluate(mapColumns(request, ["features", "price", "demand", "referenceRevenue"], shuffle)))
      .policies;
    expect(other).toEqual({ ...one, weights: shuffle(one.weights), boundWeights: shuffle(one.boundWeights) });
  }));

it("has a default bound that falls as confidence rises", async () => {
  for (const world of ["paper-a", "rule", "regions"]) {
    const bounds = [];
    for (const confidence of [0.6, 0.8, 0.9, 0.99]) {
      bounds.push((await evaluate(withOptions(fittedRequest(world, 300), { confidence }))).policies[0].lowerBound);
    }
    expect(bounds).toEqual([...new Set(bounds)].sort((a, b) => b - a));
  }
});

it("gives the same result for the same request, leaves the request alone, and keeps concurrent runs apart", async () => {
  const [first, second] = [fittedRequest("regions", 600), fittedRequest("cliff", 900)];
  const before = structuredClone(first);
  const alone = [await evaluate(first), await evaluate(second)];
  expect(await Promise.all([evaluate(first), evaluate(second)])).toEqual(alone);
  expect(first).toEqual(before);
});

it("gives a policy in a sweep the numbers it has alone, to within a small part of the bound's width", async () => {
  const { history } = fittedRequest("wide", 800);
  const options = { uplift: true };
  const { policies } = await evaluate({ history, sweep: { from: 0.92, to: 1.08, step: 0.02 }, options });
  for (const [index, multiplier] of [
    [3, 0.98],
    [8, 1.08],
  ]) {
    const [alone] = (await evaluate({ history, policies: [{ multiplier }], options })).policies;
    amountsOf(alone).forEach((amount, i) => {
      const { estimate, lowerBound } = i < 3 ? alone : alone.uplift;
      expect(Math.abs(amountsOf(policies[index])[i] - amount)).toBeLessThan(0.02 * (estimate - lowerBound));
    });
  }
});

it.each(["auto", "mse", "bernstein", "balanced"])(
  "has a %s estimate that the confidence does not move",
  async (method) => {
    const at = async (confidence) =>
      (await evaluate(withOptions(fittedRequest("cliff", 80), { method, confidence }))).policies[0];
    const [low, high] = [await at(0.5), await at(0.99)];
    expect([low.estimate, low.uplift.estimate, low.weights]).toEqual([
      high.estimate,
      high.uplift.estimate,
      high.weights,
    ]);
    expect(low.uplift.upperBound - low.uplift.lowerBound).toBeGreaterThan(
      (high.uplift.upperBound - high.uplift.lowerBound) / 5,
    );
  },
);

it("has an estimate that the number of policies does not move", async () => {
  const { history } = fittedRequest("cliff", 80);
  const first = async (to) =>
    (await evaluate({ history, sweep: { from: 1.02, to, step: 0.02 }, options: { compare: true } })).policies[0];
  const [alone, amongFive] = [await first(1.02), await first(1.1)];
  expect([amongFive.estimate, amongFive.uplift.estimate]).toEqual([alone.estimate, alone.uplift.estimate]);
  expect(amongFive.uplift.lowerBound).toBeLessThan(alone.uplift.lowerBound);
});

it.each([
  ["regions", 300],
  ["last-of-many", 300],
  ["trees-wide-test", 400],
  ["products-wide-test", 600],
])("changes nothing in %s with the order of the columns or the names of categories", async (world, rows) => {
  const { history, policy } = await drawNamed({ world, rows, seed: "columns", index: 0 });
  const renamed = (value) => (typeof value === "string" ? `${new Random(value).unit()}` : value);
  const features = history.features.map((row) => row.map(renamed).reverse());
  const [one, other] = await Promise.all(
    [history, { ...history, features }].map(
      async (own) => (await evaluate({ history: own, policies: [policy], options: { uplift: true } })).policies[0],
    ),
  );
  amountsOf(one).forEach((amount, i) => expect(amountsOf(other)[i]).toBeCloseTo(amount, 7));
});
