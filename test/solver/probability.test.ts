import { describe, expect, test } from "vitest";
import {
  chiSquareProbability,
  normalProbability,
  normalQuantile,
  scrambled,
  standardNormals,
  studentProbability,
  studentQuantile,
} from "../../shared/linalg/probability.js";
import { binomial, seededUniforms } from "../../shared/policy/draws.js";

const expectDigits = (value, known) => expect(value / known).toBeCloseTo(1, 5);

// The known values are SciPy 1.17's.
describe("distributions", () => {
  test.each([
    [1e-9, -5.99780701501],
    [0.025, -1.95996398454],
    [0.3, -0.524400512708],
    [0.9, 1.28155156554],
    [0.975, 1.95996398454],
    [0.9999, 3.71901648546],
  ])("the normal has %f below %f", (probability, z) => {
    expectDigits(normalQuantile(probability), z);
    expectDigits(normalProbability(z), probability);
  });

  test.each([
    [0.9, 2, 1.88561808316],
    [0.999, 2.5, 13.8221931109],
    [0.05, 5, -2.01504837333],
    [0.975, 30, 2.0422724563],
    [0.52, 1000000, 0.0501535960347],
    [0.9999, 100000, 3.71915438264],
  ])("Student's has %f, at %f degrees, below %f", (probability, freedom, t) => {
    expectDigits(studentQuantile(normalQuantile(probability), freedom), t);
    expectDigits(studentProbability(t, freedom), probability);
  });

  test.each([
    [0.2, 0.5, 0.608338845729],
    [3.84, 1, 0.949956478751],
    [1, 10, 0.000172115629956],
    [70, 49, 0.973945229587],
    [4902, 5000, 0.163592624325],
  ])("the chi-square below %f, at %f degrees, is %f", (x, freedom, probability) => {
    expectDigits(chiSquareProbability(x, freedom), probability);
  });

  test("the ends give limits, and never NaN", () => {
    expect([0, 0.5, 1].map(normalQuantile)).toEqual([-Infinity, 0, Infinity]);
    expect([-Infinity, 0, Infinity].map((t) => studentProbability(t, 4))).toEqual([0, expect.closeTo(0.5, 7), 1]);
    expect([-1, 0, Infinity].map((x) => chiSquareProbability(x, 3))).toEqual([0, 0, 1]);
    expect([studentQuantile(0, 7), studentQuantile(1.5, Infinity)]).toEqual([0, 1.5]);
    expect(studentProbability(1.5, Infinity)).toBe(normalProbability(1.5));
    expect(studentQuantile(1.5, 0.3)).toBe(studentQuantile(1.5, 2));
  });
});

/** Draws fall below each point as often as they should, to within four standard errors. */
function expectShares(draws, shares) {
  for (const [point, share] of shares) {
    const found = draws.filter((draw) => draw <= point).length / draws.length;
    expect(Math.abs(found - share), `at ${point}`).toBeLessThan(4 * Math.sqrt((share * (1 - share)) / draws.length));
  }
}

describe("draws", () => {
  test.each([
    [
      5,
      0.3,
      [
        [0, 0.16807],
        [1, 0.52822],
        [3, 0.96922],
      ],
    ],
    [
      1000,
      0.5,
      [
        [468, 0.02315],
        [500, 0.51261],
        [520, 0.90262],
      ],
    ],
    [
      400,
      0.97,
      [
        [381, 0.03511],
        [388, 0.54015],
        [392, 0.91379],
      ],
    ],
    [
      5000,
      0.0004,
      [
        [0, 0.13528],
        [2, 0.67668],
        [4, 0.94738],
      ],
    ],
    [
      10000000,
      0.2,
      [
        [1997403, 0.02004],
        [2000000, 0.50019],
        [2001621, 0.90005],
      ],
    ],
  ])("a binomial of %i trials at %f has SciPy's distribution", (trials, chance, shares) => {
    const uniform = seededUniforms(trials);
    expectShares(
      Array.from({ length: 20_000 }, () => binomial(trials, chance, uniform)),
      shares,
    );
  });

  test("a binomial with nothing left to chance is certain", () => {
    const uniform = seededUniforms(1);
    expect([binomial(0, 0.4, uniform), binomial(900, 0, uniform), binomial(900, 1, uniform)]).toEqual([0, 0, 900]);
  });

  test("the fixed normals are standard, and the same every time", () => {
    expectShares(
      standardNormals(50_000),
      [-3, -1, 0, 0.5, 2].map((z) => [z, normalProbability(z)]),
    );
    expect(standardNormals(5)).toEqual(standardNormals(5));
  });

  test("a scrambled order holds each number once, and its first half is an even sample", () => {
    const order = scrambled(10_000);
    expect(order.toSorted((a, b) => a - b)).toEqual([...Array(10_000).keys()]);
    expectShares(order.slice(0, 5000), [
      [999, 0.1],
      [4999, 0.5],
      [8999, 0.9],
    ]);
  });
});
