import { inverseNorms, times } from "../../linalg/products.js";
import { beside, fromColumns, type Tall } from "../../linalg/tall.js";
import { filled, mix, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import type { Encoded } from "../encoding.js";
import { momentsOf, tunedRidge } from "./ridge.js";
import { columnsOf, ordersOf, standoutTerm, type Term } from "./terms.js";

/** A line in the features, with the few steps, curves and products that stand out. It is fitted to every row. */
export interface PlainRule {
  fitted: Vector;
  /** Each row's residual with that row left out. */
  leftOut: Vector;
  terms: Term[];
  /** Whether terms still stood out after the last one allowed, so that the rule is not plain at all. */
  exhausted: boolean;
  coefficients: Vector;
}

const MOST_TERMS = 3;

/** The intercept and the design. */
function lineOf({ design }: Encoded): Tall[] {
  return [fromColumns(design.rows, [filled(design.rows, 1)]), design];
}

function termOf(term: Term, encoded: Encoded): Tall {
  return fromColumns(encoded.design.rows, columnsOf(term, encoded));
}

export function predictPlain(
  { terms, coefficients }: Pick<PlainRule, "terms" | "coefficients">,
  encoded: Encoded,
): Vector {
  return times(beside(...lineOf(encoded), ...terms.map((term) => termOf(term, encoded))), coefficients);
}

export async function fitPlainRule(
  { encoded, target, withTerms }: { encoded: Encoded; target: Vector; withTerms: boolean },
  pause: Pause,
): Promise<PlainRule> {
  const orders = withTerms && (await ordersOf(encoded, pause));
  const parts = lineOf(encoded);
  for (const terms: Term[] = []; ;) {
    const regressors = beside(...parts);
    const ends = [1 + encoded.design.columns, regressors.columns];
    const moments = await momentsOf({ matrix: regressors, outcomes: target }, pause);
    const { coefficients, factor } = await tunedRidge(moments, ends, pause);
    const fitted = times(regressors, coefficients);
    const residuals = mix(1, target, -1, fitted);
    const term = orders ? await standoutTerm(encoded, orders, residuals, pause) : undefined;
    if (term && terms.length < MOST_TERMS) {
      terms.push(term);
      parts.push(termOf(term, encoded));
      continue;
    }
    const leverage = await inverseNorms(regressors, factor, pause);
    return {
      fitted,
      leftOut: residuals.map((residual, i) => residual / Math.max(1 - leverage[i], 1e-9)),
      terms,
      exhausted: term !== undefined,
      coefficients,
    };
  }
}
