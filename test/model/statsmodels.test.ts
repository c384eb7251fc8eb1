import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { overGroups } from "../../shared/inference/sampling-error.js";
import { normalQuantile, studentQuantile } from "../../shared/linalg/probability.js";
import { solve } from "../../shared/linalg/symmetric.js";
import { times } from "../../shared/linalg/products.js";
import { fromColumns } from "../../shared/linalg/tall.js";
import { filled, tabulate } from "../../shared/linalg/vector.js";
import { FAMILIES } from "../../shared/model/families.js";
import { fitGlm } from "../../shared/model/glm.js";
import { createPause } from "../../shared/progress.js";
import { oneThread } from "../../shared/threads.js";

const expected = JSON.parse(readFileSync("test/fixtures/statsmodels.json", "utf8"));
const ones = filled(expected.x.length, 1);
const regressors = fromColumns(ones.length, [ones, Float64Array.from(expected.x), Float64Array.from(expected.z)]);
const pause = createPause();

describe.each([
  ["sale", "sale"],
  ["counted", "sale"],
  ["quantity", "quantity"],
])("beside statsmodels, a %s fit", async (name, outcome) => {
  const family = FAMILIES[outcome];
  const { coefficients, errors, clustered, ...given } = expected[name];
  const [demand, weights] = [given.demand, given.weights ?? ones].map((values) => Float64Array.from(values));
  const flat = { means: filled(3, 0), deviations: filled(3, 1e6) };
  const fit = await fitGlm(regressors, { outcome, demand, weights }, flat, filled(3, 0), oneThread(pause));
  const covariance = (j) =>
    solve(
      fit.precision,
      tabulate(3, (at) => Number(at === j)),
    );

  it("has the same coefficients and standard errors", () => {
    coefficients.forEach((value, j) => expect(fit.coefficients[j]).toBeCloseTo(value, 6));
    errors.forEach((value, j) => expect(Math.sqrt(covariance(j)[j])).toBeCloseTo(value, 3));
  });

  if (!clustered) return;
  it("has the same clustered error, and a larger one once leverage is allowed for", async () => {
    // A coefficient's error is a weighted sum of the residuals, as an estimate's is.
    const influence = times(regressors, covariance(1));
    const reference = times(regressors, fit.coefficients).map(family.mean);
    const slope = reference.map(family.variance);
    const noise = { past: { price: ones, demand }, rows: { reference, variance: slope } };
    const errorWith = async (own) =>
      Math.sqrt(
        (await overGroups({ ...noise, fit: own }, influence, Float64Array.from(expected.groups), pause)).variance,
      );
    expect((await errorWith(undefined)) / clustered).toBeCloseTo(1, 2);
    const corrected =
      (await errorWith({ history: { regressors, slope, price: ones }, precision: fit.precision })) / clustered;
    expect(corrected).toBeGreaterThan(1.03);
    expect(corrected).toBeLessThan(1.4);
  });
});

it.each(expected.student)(
  "gives Student's %f quantile at %i degrees as SciPy does",
  (probability, freedom, quantile) => {
    expect(studentQuantile(normalQuantile(probability), freedom) / quantile).toBeCloseTo(1, 5);
  },
);
