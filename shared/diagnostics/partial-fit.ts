import { gramBySpans } from "../linalg/spans.js";
import { addOuter, cholesky, solve, solveLower, submatrix, type Symmetric } from "../linalg/symmetric.js";
import { transposeTimes } from "../linalg/products.js";
import { pickRows } from "../linalg/tall.js";
import { dot, filled, mean, mix, pick, tabulate, type Vector } from "../linalg/vector.js";
import type { PriceSetting } from "../model/price-setting.js";
import type { Threads } from "../threads.js";

/** How well straight lines in the features fit one column, with any features left out. */
export interface PartialFit {
  /** The residual variance without these features, allowing for the coefficients that were fitted. */
  error(without: number[]): number;
  /** For each feature that is still in: the share of what the others leave that it explains. Highest first. */
  shares(without: number[]): { feature: number; share: number }[];
}

/** Enough to settle indicators that add up to a constant, and too little to hide a column that fixes another. */
const RIDGE = 1e-7;

/** Prepares least squares on the design, over single offers. One pass over the rows then serves every subset. */
export async function partialFitter(
  { history, owners, offerRows }: PriceSetting,
  threads: Threads,
): Promise<(values: Vector) => PartialFit> {
  const design = offerRows ? pickRows(history.encoded.design, offerRows) : history.encoded.design;
  const ones = filled(design.rows, 1);
  const products = await gramBySpans(threads, design, ones);
  addOuter(products, -1 / design.rows, transposeTimes(design, ones));
  return (values) => {
    const centred = mix(1, values, -mean(values), ones);
    const cross = transposeTimes(design, centred);
    const fit = (without: number[]): { kept: number[]; own: Symmetric; squares: number; coefficients: Vector } => {
      const kept = [...owners.keys()].filter((column) => !without.includes(owners[column]));
      const own = submatrix(products, kept);
      const coefficients = solve(
        cholesky(own, () => RIDGE * design.rows),
        pick(cross, kept),
      );
      const squares = Math.max(dot(centred, centred) - dot(coefficients, pick(cross, kept)), 1e-12 * design.rows);
      return { kept, own, squares, coefficients };
    };
    return {
      error(without) {
        const { kept, squares } = fit(without);
        return squares / Math.max(1, design.rows - 1 - kept.length);
      },
      shares(without) {
        const { kept, own, squares, coefficients } = fit(without);
        const inverse = inverseOf(own, RIDGE * design.rows);
        const chance = squares / Math.max(1, design.rows - 1 - kept.length);
        return [...new Set(kept.map((column) => owners[column]))]
          .map((feature) => {
            // Dropping a group g of columns adds b_gᵀ·((XᵀX)⁻¹_gg)⁻¹·b_g to the squares.
            const group = [...kept.keys()].filter((at) => owners[kept[at]] === feature);
            const whitened = solveLower(
              cholesky(submatrix(inverse, group), () => 0),
              pick(coefficients, group),
            );
            const added = dot(whitened, whitened);
            return { feature, share: Math.max(0, added - group.length * chance) / (squares + added) };
          })
          .sort((a, b) => b.share - a.share);
      },
    };
  };
}

function inverseOf(matrix: Symmetric, ridge: number): Symmetric {
  const { size } = matrix;
  const factor = cholesky(matrix, () => ridge);
  const data = new Float64Array(size * size);
  for (let j = 0; j < size; j++)
    data.set(
      solve(
        factor,
        tabulate(size, (i) => Number(i === j)),
      ),
      j * size,
    );
  return { size, data };
}
