import { normalQuantile } from "../../shared/linalg/probability.js";
import { deviation, dot, mean, norm, tabulate, type Vector } from "../../shared/linalg/vector.js";
import { fitTrees, predictTrees, type Binned } from "../../shared/model/trees/index.js";
import { neverPause } from "../../shared/progress.js";
import { binFeatures } from "./tree-columns.js";
import type { Offers } from "./worlds/world.js";

export interface Bounded {
  estimate: number;
  lowerBound: number;
  upperBound: number;
}

const FOLDS = 5;
/** One training row in this many decides when to stop. It shares no factor with FOLDS. */
const VALIDATION = 7;
const MOST_TREES = 300;
/** Departures in log price under this are rounding. */
const LEAST_DEPARTURE = 1e-6;

/** The target less its out-of-fold prediction. The study's rows come in random order, so folds go by position. */
async function residualise(binned: Binned, target: Vector): Promise<Vector> {
  const [residuals, rows] = [target.slice(), [...target.keys()]];
  for (let fold = 0; fold < FOLDS; fold++) {
    const [held, others] = [true, false].map((isHeld) => rows.filter((row) => (row % FOLDS === fold) === isHeld));
    const [validation, training] = [true, false].map((stops) =>
      others.filter((row) => (row % VALIDATION === VALIDATION - 1) === stops),
    );
    const model = await fitTrees(binned, target, training, neverPause, { trees: MOST_TREES, validation });
    (await predictTrees(model, binned, held, neverPause)).forEach((predicted, i) => (residuals[held[i]] -= predicted));
  }
  return residuals;
}

/**
 * Cross-fitted double machine learning for the partially linear model D = θ·log p + g(x) + e (Chernozhukov and others,
 * 2018), with boosted trees for E[D | x] and E[log p | x]. At new prices q the uplift in revenue is
 * mean((q − p)·D) + θ·mean(q·log(q/p)). Each bound is one-sided and normal, from the influence function.
 * There is no answer when the features leave nothing of the price.
 */
export async function doubleMlUplift(
  { features, price, demand }: Offers,
  newPrice: number[],
  confidence = 0.9,
): Promise<Bounded | null> {
  const [binned, rows] = [await binFeatures(features), price.length];
  const departure = await residualise(binned, Float64Array.from(price, Math.log));
  if (deviation(departure) < LEAST_DEPARTURE) return null;
  const surprise = await residualise(binned, Float64Array.from(demand));
  const information = dot(departure, departure);
  const slope = dot(departure, surprise) / information;

  const exposure = mean(tabulate(rows, (i) => newPrice[i] * Math.log(newPrice[i] / price[i])));
  const estimate = mean(tabulate(rows, (i) => (newPrice[i] - price[i]) * demand[i])) + slope * exposure;
  const influence = tabulate(rows, (i) => {
    const weight = (newPrice[i] - price[i]) / rows + (exposure * departure[i]) / information;
    return weight * (surprise[i] - slope * departure[i]);
  });
  const reach = normalQuantile(confidence) * norm(influence);
  return { estimate, lowerBound: estimate - reach, upperBound: estimate + reach };
}
