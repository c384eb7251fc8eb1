import { expect, it } from "vitest";
import { evaluate } from "../../shared/index.js";
import { logistic } from "../../shared/linalg/probability.js";
import { Random } from "../../tools/study/random.js";
import { codesOf } from "../support/requests.js";

/** A randomised test, with more columns made from each offer. */
async function withColumns(featureNames, columnsOf, { pull = 0.5 } = {}) {
  const random = new Random(featureNames.join());
  const offers = Array.from({ length: 700 }, () => {
    const [size, price] = [random.normal(), 100 * Math.exp(random.normal(0.15))];
    const sold = Number(random.unit() < logistic(pull * size - 5 * Math.log(price / 100)));
    return { price, sold, features: [size, ...columnsOf({ price, sold, random })] };
  });
  const [features, price, demand] = ["features", "price", "sold"].map((field) => offers.map((offer) => offer[field]));
  const history = { features, price, demand, featureNames: ["size", ...featureNames] };
  return evaluate({ history, policies: [{ multiplier: 1.05 }], options: { uplift: true } });
}
const valuesOf = ({ warnings }, wanted) => warnings.find(({ code }) => code === wanted)?.values;

it.each([
  [["a"], ({ sold, random }) => [sold + random.normal(0.25)]],
  [["a", "b"], ({ sold, random }) => ((online) => [sold * online, sold * (1 - online)])(random.below(2))],
  [["a", "b"], ({ sold, random }) => ((before) => [before, before - sold])(random.normal(1))],
])("names %j, which give the outcome away roughly or together", async (names, columnsOf) => {
  const result = await withColumns(names, columnsOf);
  const { columns, without } = valuesOf(result, "columns-foretell-sale");
  expect(columns.toSorted()).toEqual(names);
  expect(without.verdict).toBe("loss");
  expect(codesOf(result, "serious")).not.toEqual([]);
});

it.each([
  [["a"], ["a"], ({ price }) => [Math.log(price)]],
  [["rival", "gap"], ["gap"], ({ price, random }) => ((rival) => [rival, price - rival])(100 + random.normal(8))],
  [
    ["seats", "total"],
    ["total"],
    ({ price, random }) => ((seats) => [seats, price * seats])(Math.ceil(Math.exp(2 + random.normal(0.8)))),
  ],
  [["a", "b"], ["a", "b"], ({ price }) => [Math.log(price), Math.sqrt(price)]],
  [["gap to rival"], ["gap to rival"], ({ price, random }) => [price - 100 - random.normal(3)]],
])("among %j, names %j as computed from the price", async (names, named, columnsOf) => {
  const { columns, without } = valuesOf(await withColumns(names, columnsOf), "columns-follow-price");
  expect(columns.toSorted()).toEqual(named);
  expect(without.verdict).toBe("loss");
});

it("leaves a strong, honest predictor alone", async () => {
  expect((await withColumns(["a"], ({ random }) => [random.normal()], { pull: 2.5 })).warnings).toEqual([]);
});

it.each([
  ["scaled, in another currency", "a", ({ price, sold }) => [price * (sold ? 1.1 : 0.9) * 7.5]],
  ["moved by a random step", "a", ({ price, sold, random }) => [price + (sold ? 1 : -1) * random.between(0, 8)]],
  ["kept after a win", "a", ({ price, sold, random }) => [sold ? price : price * (1 + random.normal(0.03))]],
  [
    "often mistyped",
    "next offer",
    ({ price, sold, random }) => [price + (sold === Number(random.unit() < 0.9) ? 5 : -5)],
  ],
])("names a price that was %s, as it gives the outcome away beside the price", async (_, name, columnsOf) => {
  const { columns, withPrice, without } = valuesOf(await withColumns([name], columnsOf), "columns-foretell-sale");
  expect([columns, withPrice, without.verdict]).toEqual([[name], true, "loss"]);
});
