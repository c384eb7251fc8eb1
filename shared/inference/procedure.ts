import { outcomesOf, type Dataset } from "../data/dataset.js";
import { TUNING } from "../model/tuning.js";
import type { IntervalKind } from "./intervals/index.js";
import type { Estimator } from "./problem.js";
import type { Method, WeightsKind } from "./weights.js";

/** How a question is answered: one entry from each table. */
export interface Procedure {
  weighting: WeightsKind;
  interval: IntervalKind;
}

/** What the user chose that bears on it. */
export interface Choices extends Estimator {
  method: Method;
  interval?: IntervalKind;
}

export function procedureFor(
  past: Pick<Dataset, "demand" | "counts" | "outcome" | "customers">,
  choices: Choices,
  fittedKernel: boolean,
): Procedure {
  const { method, estimator, weights } = choices;
  const { sales, refusals } = outcomesOf(past);
  const trusted = fittedKernel && method !== "bernstein" && Math.min(sales, refusals) >= TUNING.enoughOutcomes;
  // Bernstein's inequality needs independent rows with a limited outcome.
  const interval =
    choices.interval ?? (trusted || past.customers || past.outcome === "quantity" ? "normal" : "bernstein");
  const closedForm =
    interval === "normal" && fittedKernel && method === "auto" && estimator === "residual" && weights === "free";
  return { weighting: closedForm ? "ellipsoid" : method, interval };
}
