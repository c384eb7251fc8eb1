// What a good analyst would do with the same rows. It shares no code with the product's fit.
import { inverse, Matrix } from "ml-matrix";
import { normalQuantile, studentQuantile } from "../../shared/linalg/probability.js";
import type { Bounded } from "./double-ml.js";
import type { Draw, Scenario } from "./worlds/world.js";

/** The numeric features that are adjusted for: one for every this many rows. */
const ROWS_PER_FEATURE = 25;
/** Keeps a fit finite where a short history separates sales from refusals. */
const RIDGE = 1e-3;

const total = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** For any prices: each row's level and slope by segment, its usual log price, and its standardised numeric features. */
function regressorsOf({ history, usualPrice }: Draw, { segmentOf }: Scenario): (price: number[]) => Matrix {
  const { features } = history;
  const segments = features.map((row) => segmentOf?.(row));
  const names = [...new Set(segments)];
  const numeric = features[0].flatMap((_, j) => (features.every((row) => typeof row[j] === "number") ? j : []));
  const columns = [usualPrice.map(Math.log), ...numeric.map((j) => features.map((row) => row[j] as number))]
    .slice(0, Math.ceil(features.length / ROWS_PER_FEATURE))
    .map((values) => {
      const centre = total(values) / values.length;
      const width = Math.sqrt(total(values.map((value) => (value - centre) ** 2)) / values.length);
      return values.map((value) => (width > 1e-9 ? (value - centre) / width : 0));
    });
  return (price) =>
    new Matrix(
      price.map((value, row) => [
        ...names.flatMap((name) => (segments[row] === name ? [1, Math.log(value / usualPrice[row])] : [0, 0])),
        ...columns.map((values) => values[row]),
      ]),
    );
}

/**
 * A logistic or Poisson regression on the change from the usual price, with one-sided bounds by the delta method and
 * a sandwich variance, clustered by customer. This analyst is told what the product is not: the true usual price, and
 * the segments that respond differently. There is no answer where a rule set every price, or the
 * policy was tuned on these rows.
 */
export function textbookUplift(drawn: Draw, scenario: Scenario, confidence = 0.9): Bounded | null {
  if (scenario.pricing === "rule" || scenario.tune) return null;
  const { price, demand, offers = price.map(() => 1), customerId = [...price.keys()] } = drawn.history;
  const isQuantity = scenario.shape === "quantity";
  const spread = (mean: number): number => (isQuantity ? mean : mean * (1 - mean));
  const regressors = regressorsOf(drawn, scenario);
  const [logged, changed] = [regressors(price), regressors(drawn.policy.price)];
  const start = isQuantity ? Math.log(total(demand) / demand.length || 1) : 0;
  const meansOf = (matrix: Matrix, coefficients: Matrix): number[] =>
    matrix
      .mmul(coefficients)
      .to1DArray()
      .map((eta) => (isQuantity ? Math.exp(start + eta) : 1 / (1 + Math.exp(-eta))));

  let [coefficients, bread] = [Matrix.zeros(logged.columns, 1), Matrix.eye(logged.columns)];
  for (let steps = 0, size = Infinity; steps < 50 && size > 1e-6; steps++) {
    const means = meansOf(logged, coefficients);
    const weighted = logged.transpose().mulRowVector(means.map((mean, row) => offers[row] * spread(mean)));
    bread = inverse(weighted.mmul(logged).add(Matrix.eye(logged.columns, logged.columns, RIDGE)));
    const residuals = Matrix.columnVector(means.map((mean, row) => demand[row] - offers[row] * mean));
    const step = bread.mmul(logged.transpose().mmul(residuals).sub(Matrix.mul(coefficients, RIDGE)));
    size = step.norm();
    coefficients = coefficients.add(step.div(Math.max(1, size / 2)));
  }

  const [before, after] = [logged, changed].map((matrix) => meansOf(matrix, coefficients));
  const offered = total(offers);
  const shares = offers.map((count) => count / offered);
  const estimate = total(shares.map((share, i) => share * (drawn.policy.price[i] * after[i] - price[i] * before[i])));
  const gradientOf = (matrix: Matrix, prices: number[], means: number[]): Matrix =>
    matrix.transpose().mmul(Matrix.columnVector(shares.map((share, i) => share * prices[i] * spread(means[i]))));
  const gradient = gradientOf(changed, drawn.policy.price, after).sub(gradientOf(logged, price, before));
  const clusters = new Map<number, number>();
  logged
    .mmul(bread.mmul(gradient))
    .to1DArray()
    .forEach((weight, i) =>
      clusters.set(customerId[i], (clusters.get(customerId[i]) ?? 0) + weight * (demand[i] - offers[i] * before[i])),
    );
  const freedom = Math.max(2, clusters.size - logged.columns);
  const error = Math.sqrt((total([...clusters.values()].map((sum) => sum ** 2)) * clusters.size) / freedom);
  const reach = studentQuantile(normalQuantile(confidence), freedom) * error;
  return { estimate, lowerBound: estimate - reach, upperBound: estimate + reach };
}
