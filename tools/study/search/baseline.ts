import { logistic } from "../../../shared/linalg/probability.js";
import { times } from "../../../shared/linalg/products.js";
import { fromColumns } from "../../../shared/linalg/tall.js";
import { deviation, filled, mean, type Vector } from "../../../shared/linalg/vector.js";
import { fitGlm } from "../../../shared/model/glm.js";
import { createPause } from "../../../shared/progress.js";
import { oneThread } from "../../../shared/threads.js";
import { bestPrices, type Logged } from "./worlds.js";

/** Wide enough to matter only where the data say nothing. */
const PRIOR_DEVIATION = 10;

/** A logistic fit of all the rows on the features, log price and their products, then each row's own best price. */
export async function plugInPrices(history: Logged): Promise<number[]> {
  const { features = [], price, demand, unitCost } = history;
  const standard = (values: Vector): Vector => {
    const [centre, width] = [mean(values), deviation(values)];
    return values.map((value) => (value - centre) / width);
  };
  const encoded = features[0].flatMap((first, j) => {
    const cells = features.map((row) => row[j]);
    if (typeof first === "number") return [standard(Float64Array.from(cells as number[]))];
    return [...new Set(cells)]
      .slice(1)
      .map((level) => standard(Float64Array.from(cells, (cell) => Number(cell === level))));
  });
  const level = [filled(price.length, 1), ...encoded];
  const logs = Float64Array.from(price, Math.log);
  const centre = mean(logs);
  const matrix = fromColumns(price.length, [
    ...level,
    ...level.map((column) => column.map((value, i) => value * (logs[i] - centre))),
  ]);
  const zeros = filled(matrix.columns, 0);
  const observed = { outcome: "sale" as const, demand: Float64Array.from(demand as number[]), weights: level[0] };
  const prior = { means: zeros, deviations: filled(matrix.columns, PRIOR_DEVIATION) };
  const { coefficients } = await fitGlm(matrix, observed, prior, zeros, oneThread(createPause()));
  const [eta, slope] = [
    times(matrix, coefficients),
    times(fromColumns(price.length, level), coefficients.slice(level.length)),
  ];
  return bestPrices(
    price.map((logged, i) => ({
      features: [],
      price: logged,
      cost: (unitCost as number[] | undefined)?.[i],
      demand: (at) => logistic(eta[i] + slope[i] * Math.log(at / logged)),
    })),
  );
}
