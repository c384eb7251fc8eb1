import { PANEL_ROWS } from "../../linalg/panel.js";
import { cholesky, logDeterminant, solve, submatrix, type Cholesky, type Symmetric } from "../../linalg/symmetric.js";
import { gram, transposeTimes } from "../../linalg/products.js";
import { sliceRows, type Matrix } from "../../linalg/tall.js";
import { dot, filled, mix, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";

const PENALTIES = [1e-6, 1e-3, 0.03, 0.3, 1, 3, 10, 30, 100, 1e3, 1e4, 1e6];
const NO_PENALTY = 1e-6;

/** All that a ridge regression needs of its rows: XᵀX, Xᵀy and yᵀy. Column 0 is the intercept. */
export interface Moments {
  rows: number;
  products: Symmetric;
  cross: Vector;
  squares: number;
}

export interface Ridge {
  coefficients: Vector;
  factor: Cholesky;
  /** Each column's. */
  penalties: Vector;
}

/** Of the rows from `from` up to `to`. */
export async function momentsOf(
  { matrix, outcomes, from = 0, to = matrix.rows }: { matrix: Matrix; outcomes: Vector; from?: number; to?: number },
  pause: Pause,
): Promise<Moments> {
  const first = from - (from % PANEL_ROWS);
  const [span, own] = [sliceRows(matrix, first, to), outcomes.slice(first, to).fill(0, 0, from - first)];
  const products = await gram(span, filled(span.rows, 1).fill(0, 0, from - first), pause);
  return { rows: to - from, products, cross: transposeTimes(span, own), squares: dot(own, own) };
}

export function pooledMoments(parts: Moments[]): Moments {
  return parts.reduce((a, b) => ({
    rows: a.rows + b.rows,
    products: { size: a.products.size, data: mix(1, a.products.data, 1, b.products.data) },
    cross: mix(1, a.cross, 1, b.cross),
    squares: a.squares + b.squares,
  }));
}

/** The moments of the first columns alone. */
export function leadingMoments(moments: Moments, columns: number): Moments {
  const products = submatrix(moments.products, [...Array(columns).keys()]);
  return { ...moments, products, cross: moments.cross.subarray(0, columns) };
}

export function ridgeWith({ products, cross }: Moments, penalties: Vector): Ridge {
  const factor = cholesky(products, (j) => penalties[j]);
  return { coefficients: solve(factor, cross), factor, penalties };
}

/**
 * Ridge regression whose penalties maximise the marginal likelihood. After the intercept, the columns form groups that
 * share a penalty; `ends` says where each group ends.
 */
export async function tunedRidge(moments: Moments, ends: number[], pause: Pause): Promise<Ridge> {
  const { rows, cross, squares } = moments;
  const fitWith = (steps: number[]): Ridge & { steps: number[]; cost: number } => {
    const penalties = filled(cross.length, NO_PENALTY);
    steps.forEach((step, group) => penalties.fill(PENALTIES[step], ends[group - 1] ?? 1, ends[group]));
    const ridge = ridgeWith(moments, penalties);
    const unexplained = Math.max(1e-9, (squares - dot(ridge.coefficients, cross)) / rows);
    const prior = penalties.reduce((total, penalty) => total + Math.log(penalty), 0);
    return { ...ridge, steps, cost: (rows - 1) * Math.log(unexplained) + logDeterminant(ridge.factor) - prior };
  };

  // Coordinate descent: each group's penalty moves along the grid while that helps.
  let best = fitWith(ends.map((_, group) => PENALTIES.indexOf(group === 0 ? 1 : 100)));
  for (const group of [...ends.keys(), 0].filter((at) => ends[at] > (ends[at - 1] ?? 1))) {
    for (const direction of [-1, 1]) {
      for (let step = best.steps[group] + direction; step in PENALTIES; step += direction) {
        const fit = fitWith(best.steps.with(group, step));
        await pause();
        if (fit.cost > best.cost - 1e-6) break;
        best = fit;
      }
    }
  }
  return best;
}
