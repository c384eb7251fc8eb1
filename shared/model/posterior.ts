import type { Dataset } from "../data/dataset.js";
import { times } from "../linalg/products.js";
import { tabulate, type Vector } from "../linalg/vector.js";
import type { FittedKernel } from "./model.js";
import { ellipsoidSolver } from "../solver/index.js";

/** The posterior mean of θ, and what is left of each row's revenue once the whole kernel has had its say. */
export interface Posterior {
  theta: Vector;
  residuals: Vector;
}

const known = new WeakMap<FittedKernel, Posterior>();

export function posteriorOf({ price, demand }: Dataset, kernel: FittedKernel): Posterior {
  if (!known.has(kernel)) {
    const { history, information, score } = kernel;
    const theta = ellipsoidSolver(information, 1)(score).coefficients;
    const explained = times(history.factor, theta);
    known.set(kernel, {
      theta,
      residuals: tabulate(price.length, (i) => price[i] * demand[i] - history.reference[i] - explained[i]),
    });
  }
  return known.get(kernel)!;
}
