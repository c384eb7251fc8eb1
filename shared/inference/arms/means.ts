// What each arm of a test would sell if everyone got it. The weights balance the arms and the strata exactly, so there
// is no bias to allow for, and no model of price. A forecast from the features only takes out noise (Lin, 2013).
import { salesOf } from "../../data/arms.js";
import { multiply, zeroMatrix } from "../../linalg/symmetric.js";
import { addScaled, clamp, dot, filled, mix, sum, tabulate, weightedMean, type Vector } from "../../linalg/vector.js";
import { ellipsoidSolver } from "../../solver/index.js";
import { coded, sumsBy, type Layout } from "./layout.js";

export interface ArmMeans {
  layout: Layout;
  /** For each arm: the weight of one offer of each cell. */
  weights: Vector[];
  means: Vector;
  forecast: Vector;
  /** For each row, per offer: its sales, and what its cell and its forecast lead one to expect. */
  sales: Vector;
  expected: Vector;
  /** Whether every stratum has every arm. Otherwise an arm is taken to add the same to sales in every stratum. */
  isComplete: boolean;
  /** The parameters that each row's expectation rests on are shared among this many offers. */
  sharedAmong: Vector;
}

/** So wide a set that the weights balance its columns to rounding. */
const UNLIMITED = 1e5;

/** Each stratum's offers, and each cell's share of them. */
function sharesIn({ arms, sizes }: Layout): { totals: Vector; shares: Vector[] } {
  const width = arms.list.length;
  const rows = Array.from({ length: sizes.length / width }, (_, stratum) =>
    sizes.subarray(stratum * width, (stratum + 1) * width),
  );
  const totals = Float64Array.from(rows, sum);
  return { totals, shares: rows.map((own, stratum) => own.map((size) => size / totals[stratum])) };
}

/** With the strata taken out, the information on the arms is Σ n_s·(diag(p_s) − p_s·p_sᵀ). None if it leaves an arm apart. */
function additiveWeights(layout: Layout): Vector[] | undefined {
  const [{ totals, shares }, { list }] = [sharesIn(layout), layout.arms];
  const [offers, size] = [sum(totals), list.length];
  const information = zeroMatrix(size);
  shares.forEach((own, stratum) =>
    own.forEach((share, a) =>
      own.forEach(
        (other, b) =>
          (information.data[a * size + b] += (totals[stratum] / offers) * share * (Number(a === b) - other)),
      ),
    ),
  );
  const solve = ellipsoidSolver(information, UNLIMITED);
  const weights: Vector[] = [];
  for (let arm = 0; arm < size; arm++) {
    const wanted = tabulate(size, (b) => Number(b === arm) - list[b].offers / offers);
    const { coefficients } = solve(wanted);
    if (mix(1, multiply(information, coefficients), -1, wanted).some((miss) => Math.abs(miss) > 1e-4)) return undefined;
    const centres = shares.map((own) => dot(own, coefficients));
    weights.push(
      layout.sizes.map((_, cell) => (1 + coefficients[cell % size] - centres[Math.floor(cell / size)]) / offers),
    );
  }
  return weights;
}

function stratifiedWeights(layout: Layout): Vector[] {
  const [{ totals }, size] = [sharesIn(layout), layout.arms.list.length];
  const offers = sum(totals);
  return layout.arms.list.map((_, arm) =>
    layout.sizes.map((own, cell) => (cell % size === arm ? totals[Math.floor(cell / size)] / offers / own : 0)),
  );
}

/** How many of whatever was drawn lie in each cell. */
export function drawsByCell({ cells, sizes, units }: Layout): Vector {
  if (!units) return sizes;
  const seen = coded(cells.map((cell, row) => units[row] * sizes.length + cell));
  let next = 0;
  return sumsBy(cells, (row) => (seen[row] === next ? (next++, 1) : 0), sizes.length);
}

/** There are none if some arms never share a stratum, even through others. */
export function armMeansOf(layout: Layout, forecast: Vector): ArmMeans | undefined {
  const { past, arms, strata, cells, sizes, units } = layout;
  const { counts } = past;
  const isComplete = sizes.length === arms.list.length || drawsByCell(layout).every((draws) => draws >= 2);
  const weights = isComplete ? stratifiedWeights(layout) : additiveWeights(layout);
  if (!weights) return undefined;

  const { totals } = sharesIn(layout);
  const apartFromStrata = (values: Vector): Vector => {
    const sums = sumsBy(strata, (row) => counts[row] * values[row]);
    return values.map((value, row) => value - sums[strata[row]] / totals[strata[row]]);
  };
  const fit = (values: Vector): { means: Vector; residuals: Vector } => {
    const sums = sumsBy(cells, (row) => counts[row] * values[row], sizes.length);
    const means = Float64Array.from(weights, (own) => dot(own, sums));
    const residuals = isComplete
      ? values.map((value, row) => value - sums[cells[row]] / sizes[cells[row]])
      : apartFromStrata(values.map((value, row) => value - means[arms.of[row]]));
    return { means, residuals };
  };

  // One coefficient says how far to trust the forecast: the one that leaves the arms' means the least variance.
  const sales = salesOf(past, arms);
  const plain = fit(sales);
  const level = weightedMean(forecast, counts);
  const adjustment = apartFromStrata(forecast).map((value, row) => (value * plain.means[arms.of[row]]) / level || 0);
  const moved = fit(adjustment);
  const byDraw = (values: Vector): Vector => {
    const terms = values.map((value, row) => (counts[row] * value) / arms.list[arms.of[row]].offers);
    return units ? sumsBy(units, (row) => terms[row]) : terms;
  };
  const [noise, signal] = [byDraw(plain.residuals), byDraw(moved.residuals)];
  const trust = clamp(dot(noise, signal) / dot(signal, signal) || 0, 0, 2);
  return {
    layout,
    weights,
    means: mix(1, plain.means, -trust, moved.means),
    forecast,
    sales,
    expected: addScaled(mix(1, sales, -1, plain.residuals), trust, moved.residuals),
    isComplete,
    sharedAmong: cells.map((cell, row) =>
      isComplete ? sizes[cell] : 1 / (1 / totals[strata[row]] + 1 / arms.list[arms.of[row]].offers),
    ),
  };
}

/** The weight of one offer of each cell, in Σ coefficient × arm's mean. */
export function weightsFor({ weights }: ArmMeans, coefficients: Vector): Vector {
  return weights.reduce((total, own, arm) => addScaled(total, coefficients[arm], own), filled(weights[0].length, 0));
}
