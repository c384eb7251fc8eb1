import { cholesky, logDeterminant, solve } from "../numeric/symmetric.js";
import {
  copyColumns,
  gram,
  inverseNorms,
  setColumn,
  times,
  transposeTimes,
  zeroTall,
  type Tall,
} from "../numeric/tall.js";
import { clamp, deviation, dot, extent, filled, mean, tabulate, type Vector } from "../numeric/vector.js";
import type { Pause } from "../progress.js";
import type { Past } from "../request/offers.js";
import { categoryCounts, type Encoded } from "./encoding.js";
import { featureAxes, smoothBasis, writeSmooth } from "./smooth.js";

/**
 * The log price that the old policy usually gave a customer. Whatever drove the price may drive demand in just the
 * same way, so only a price's departure from this one is evidence about the effect of price.
 */
export interface UsualPrice {
  of(features: Vector[], encoded: Encoded): Promise<Vector>;
  /** The value for each history row. */
  history: Vector;
  /** The share of the variance of log price that it explains, with each row left out in turn. */
  explained: number;
}

const JOINT_RANK = 40;
/** This many numeric features also get a curve of their own. */
const CURVED_FEATURES = 12;
const CURVE_RANK = 5;
const RIDGES = [1e-6, 1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 1e3, 1e4, 1e6];

/** Each category's mean, shrunk toward 0. It carries the price rule for the categories that have no column. */
function categoryMeans(past: Past, feature: number, centred: Vector): (codes: Vector) => Vector {
  const counts = categoryCounts(past.columns[feature], past.features[feature]);
  const sums = new Float64Array(counts.length);
  past.features[feature].forEach((code, i) => (sums[code] += centred[i]));
  const means = sums.map((total, code) => (counts[code] > 1 ? total / counts[code] : 0));
  return (codes) => codes.map((code) => means[code] ?? 0);
}

/** Ridge regression on the design and on smooth curves. Both penalties maximise the marginal likelihood. */
export async function fitUsualPrice(
  past: Past,
  encoded: Encoded,
  pooled: number[],
  logPrice: Vector,
  pause: Pause,
): Promise<UsualPrice> {
  const rows = logPrice.length;
  const [centre, width] = [mean(logPrice), deviation(logPrice)];
  if (width < 1e-9 || encoded.axes.length === 0) {
    return { of: async (_, { design }) => filled(design.rows, centre), history: filled(rows, centre), explained: 0 };
  }
  const centred = logPrice.map((value) => (value - centre) / width);
  const means = pooled.map((feature) => categoryMeans(past, feature, centred));
  const axisSets = (of: Encoded): ReturnType<typeof featureAxes>[] => [
    featureAxes(of, 1.2),
    ...of.axes
      .filter(({ categorical }) => !categorical)
      .slice(0, CURVED_FEATURES)
      .map(({ values }) => [{ values, lengthScale: 1.5 }]),
  ];
  const bases: Awaited<ReturnType<typeof smoothBasis>>[] = [];
  for (const axes of axisSets(encoded))
    bases.push(await smoothBasis(axes, bases.length ? CURVE_RANK : JOINT_RANK, pause));
  const linear = 1 + encoded.design.columns + pooled.length;

  const regressors = async (features: Vector[], of: Encoded): Promise<Tall> => {
    const { design } = of;
    const ones = filled(design.rows, 1);
    const out = zeroTall(
      design.rows,
      bases.reduce((columns, { rank }) => columns + rank, linear),
    );
    setColumn(out, 0, ones);
    copyColumns(design, design.columns, ones, out, 1);
    pooled.forEach((feature, at) => setColumn(out, 1 + design.columns + at, means[at](features[feature])));
    let at = linear;
    for (const [index, axes] of axisSets(of).entries()) {
      await writeSmooth(bases[index], axes, ones, out, at, pause);
      at += bases[index].rank;
    }
    return out;
  };

  const matrix = await regressors(past.features, encoded);
  const products = await gram(matrix, filled(rows, 1), pause);
  const moments = transposeTimes(matrix, centred);
  const fitWith = (
    ridges: number[],
  ): { ridges: number[]; factor: ReturnType<typeof cholesky>; coefficients: Vector; cost: number } => {
    const factor = cholesky(products, (j) => (j === 0 ? 1e-6 : ridges[j < linear ? 0 : 1]));
    const coefficients = solve(factor, moments);
    const unexplained = Math.max(1e-9, 1 - dot(coefficients, moments) / rows);
    const prior = (linear - 1) * Math.log(ridges[0]) + (matrix.columns - linear) * Math.log(ridges[1]);
    return { ridges, factor, coefficients, cost: (rows - 1) * Math.log(unexplained) + logDeterminant(factor) - prior };
  };
  let best = fitWith([1, 1e6]);
  for (const which of [0, 1, 0]) {
    for (const ridge of RIDGES) {
      const fit = fitWith(best.ridges.with(which, ridge));
      if (fit.cost < best.cost - 1e-6) best = fit;
      await pause();
    }
  }

  const fitted = times(matrix, best.coefficients);
  const leverage = await inverseNorms(matrix, best.factor, pause);
  const errors = tabulate(rows, (i) => ((centred[i] - fitted[i]) / Math.max(1 - leverage[i], 1e-9)) ** 2);
  const [least, most] = extent(logPrice);
  const restore = (values: Vector): Vector =>
    values.map((value) => clamp(centre + width * value, least - 3 * width, most + 3 * width));
  const { coefficients } = best;
  return {
    of: async (features, of) => restore(times(await regressors(features, of), coefficients)),
    history: restore(fitted),
    explained: clamp(1 - mean(errors), 0, 1),
  };
}
