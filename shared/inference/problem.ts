import type { Dataset } from "../data/dataset.js";
import { transposeTimes } from "../linalg/products.js";
import { addScaled, concat, sum, tabulate, type Vector } from "../linalg/vector.js";
import { FAMILIES } from "../model/families.js";
import type { JointModel, Rows } from "../model/model.js";
import { binaryOutcomes, quantityOutcomes, swingOf, type Problem } from "../solver/index.js";
import { valueOf, type Estimand } from "./estimand.js";

/** The form of an estimate: whether it corrects the reference or stands alone, and which weights it may use. */
export interface Estimator {
  estimator: "residual" | "plain";
  weights: "free" | "simplex";
}

/** Revenue outside the factor's span can move a row by Γ times its slack, so the box is that much wider for the rest. */
function room(rows: Rows, gamma: number, edge: "below" | "above", most: number): Vector {
  const { price, reference, slack } = rows;
  return tabulate(
    price.length,
    (i) =>
      (edge === "below" ? reference[i] : (price[i] && most * price[i]) - reference[i]) + (slack ? gamma * slack[i] : 0),
  );
}

export function problemOf(
  joint: JointModel,
  estimand: Estimand,
  gamma: number,
  { estimator, weights }: Estimator,
  { outcome, counts }: Pick<Dataset, "outcome" | "counts">,
): Problem {
  const { history, target, information } = joint;
  const plain = estimator === "plain";
  const [below, above] = (["below", "above"] as const).map((edge) =>
    concat(...[history, target].map((rows) => room(rows, gamma, edge, FAMILIES[outcome].most))),
  );
  return {
    set: {
      blocks: [history.factor, target.factor],
      radius: gamma,
      below,
      above,
      rowNorms: concat(history.rowNorms, target.rowNorms),
    },
    ...(outcome === "sale"
      ? binaryOutcomes({
          price: history.price,
          below,
          above,
          counts: counts.some((count) => count !== 1) ? counts : undefined,
        })
      : quantityOutcomes(history)),
    offset: plain ? history.reference : new Float64Array(history.price.length),
    target: addScaled(
      transposeTimes(target.factor, estimand.onTarget),
      1,
      transposeTimes(history.factor, estimand.onHistory),
    ),
    targetOffset: plain ? valueOf(estimand, history.reference, target.reference) : 0,
    targetSwing: swingOf({ below, above }, concat(estimand.onHistory, estimand.onTarget)),
    // For revenue this is 1. For the other measures it is what makes the weights exact when revenue is constant.
    weightSum: weights === "simplex" ? sum(estimand.onTarget) : undefined,
    information,
  };
}
