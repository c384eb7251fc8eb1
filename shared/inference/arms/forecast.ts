import { gram, times, transposeTimes } from "../../linalg/products.js";
import { scrambled } from "../../linalg/probability.js";
import { beside, fromColumns, type Tall } from "../../linalg/tall.js";
import { dot, extent, filled, product, sum, type Vector } from "../../linalg/vector.js";
import { pooledMoments, ridgeWith, tunedRidge, type Moments } from "../../model/usual-price/ridge.js";
import type { Pause } from "../../progress.js";
import { sumsBy, type Layout } from "./layout.js";

const FOLDS = 5;

/**
 * How much more than is usual each customer would buy, whatever the arm. It comes from a ridge regression on the other
 * folds, so it owes nothing to the row's own arm or outcome, and adjusting for it cannot bias a test.
 */
export async function forecastOf(
  { past, arms, cells, sizes, units }: Layout,
  design: Tall,
  pause: Pause,
): Promise<Vector> {
  const { demand, counts } = past;
  const rows = demand.length;
  const forecast = filled(rows, 1);
  const owners = units ?? Float64Array.from(demand.keys());
  const place = scrambled(extent(owners)[1] + 1);
  if (design.columns === 0 || place.length < 2 * FOLDS || sum(counts) > rows) return forecast;

  const [byCell, byArm] = [sumsBy(cells, (row) => demand[row], sizes.length), sumsBy(arms.of, (row) => demand[row])];
  const excess = demand.map((value, row) => {
    const usual = byArm[arms.of[row]] / arms.list[arms.of[row]].offers;
    return usual > 0 ? (value - byCell[cells[row]] / sizes[cells[row]]) / usual : 0;
  });
  const matrix = beside(fromColumns(rows, [filled(rows, 1)]), design);
  const folds = owners.map((owner) => place[owner] % FOLDS);
  const moments: Moments[] = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    const isIn = folds.map((own) => Number(own === fold));
    const own = product(isIn, excess);
    moments.push({
      rows: sum(isIn),
      products: await gram(matrix, isIn, pause),
      cross: transposeTimes(matrix, own),
      squares: dot(own, own),
    });
  }
  const { penalties } = await tunedRidge(pooledMoments(moments), [matrix.columns], pause);
  for (let fold = 0; fold < FOLDS; fold++) {
    const { coefficients } = ridgeWith(pooledMoments(moments.toSpliced(fold, 1)), penalties);
    const predicted = times(matrix, coefficients.with(0, 0));
    for (let row = 0; row < rows; row++) if (folds[row] === fold) forecast[row] += predicted[row];
  }
  return forecast;
}
