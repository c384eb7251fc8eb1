import { logistic } from "../linalg/probability.js";
import { clamp, dot, mean, pick, spread, sum, type Vector } from "../linalg/vector.js";
import { Noise, type Covariance } from "./noise.js";
import type { Layout } from "./read.js";
import { PANEL_TUNING } from "./tuning.js";

/** The covariance has five numbers, which this many cells fix well enough. */
const SAMPLE = 6000;
/** The search runs over the logs of the white, AR(1) and walk variances, and the log odds of the persistence. */
const [START, LEAST, MOST] = [
  [-1, -1.5, -6, 0.5],
  [-9, -9, -16, -3],
  [6, 6, 3, 4],
];
const WALK = 2;
const [FIRST_STEP, LAST_STEP, LEAST_GAIN] = [2, 0.25, 0.02];
/** No history is taken to fit better than to a tenth of a percent. The priors would be lost in rounding. */
const LEAST_VARIANCE = 1e-6;

export interface Residuals {
  layout: Layout;
  values: Vector;
  /** The variance that counting alone gives each cell, up to one factor. */
  counting: Vector;
  /** Set if that is all of the white noise. Among few sales the likelihood would take a rare sale for more. */
  isCounted?: boolean;
  /** What each series may hold any amount of. */
  shapes: Vector[];
}

function sampled({ layout, values, counting, shapes }: Residuals): Residuals {
  const { starts, period, time } = layout;
  const series = spread(starts.length - 1, Math.ceil(((starts.length - 1) * SAMPLE) / values.length));
  const runs = series.map((one) =>
    Array.from({ length: Math.min(SAMPLE, starts[one + 1] - starts[one]) }, (_, i) => starts[one] + i),
  );
  const cells = runs.flat();
  let count = 0;
  return {
    layout: {
      starts: Int32Array.from([0, ...runs.map((run) => (count += run.length))]),
      period: Int32Array.from(cells, (cell) => period[cell]),
      time: time && pick(time, cells),
    },
    values: pick(values, cells),
    counting: pick(counting, cells),
    shapes: shapes.map((shape) => pick(shape, cells)),
  };
}

/**
 * Fits the covariance by restricted likelihood, with a compass search. The walk decides how far a level may wander, and
 * few series hardly show it, so it is then raised as far as the likelihood allows.
 */
export function fitCovariance(all: Residuals): Covariance {
  const some = sampled(all);
  const patterns = some.shapes.map((shape) => ({ shape }));
  const unit = Math.max(LEAST_VARIANCE, dot(some.values, some.values) / some.values.length, mean(some.counting) / 1e3);
  const isOrdered = Number(all.layout.time !== undefined);
  const covarianceAt = ([white, ar, walk, odds]: number[], counting: Vector, size = 1): Covariance => {
    const own = all.isCounted ? 0 : unit * Math.exp(white);
    return {
      white: counting.map((variance) => size * (variance + own)),
      ar: isOrdered * size * unit * Math.exp(ar),
      persistence: logistic(odds),
      walk: isOrdered * size * unit * Math.exp(walk),
    };
  };
  const fitAt = (point: number[]): { point: number[]; deviance: number; size: number } => {
    const noise = new Noise(some.layout, covarianceAt(point, some.counting), patterns);
    const [rest, freedom] = [noise.whiten(some.values), Math.max(1, sum(noise.freedom))];
    const size = Math.max(LEAST_VARIANCE, dot(rest, rest) / freedom);
    return { point, size, deviance: noise.logDeterminant + freedom * Math.log(size) };
  };
  const moved = (point: number[], axis: number, step: number): number[] =>
    point.with(axis, clamp(point[axis] + step, LEAST[axis], MOST[axis]));

  let best = fitAt(START);
  for (let step = FIRST_STEP; step >= LAST_STEP;) {
    const before = best;
    for (let axis = all.isCounted ? 1 : 0; axis < (isOrdered ? START.length : 1); axis++) {
      for (const signed of [step, -step]) {
        const from = best;
        for (let next; (next = fitAt(moved(best.point, axis, signed))).deviance < best.deviance - LEAST_GAIN;)
          best = next;
        if (best !== from) break;
      }
    }
    if (before.deviance - best.deviance < 1) step /= 2;
  }
  const limit = best.deviance + PANEL_TUNING.walkDeviance / (some.layout.starts.length - 1);
  for (let step = FIRST_STEP; isOrdered && step >= LAST_STEP;) {
    const next = fitAt(moved(best.point, WALK, step));
    if (next.deviance <= limit && next.point[WALK] > best.point[WALK]) best = next;
    else step /= 2;
  }
  const fitted = covarianceAt(best.point, all.counting, best.size);
  return { ...fitted, white: fitted.white.map((variance) => Math.max(variance, LEAST_VARIANCE)) };
}

/** Each series' own size of noise, drawn toward that of all. */
export function seriesScales({ layout, values, shapes }: Residuals, covariance: Covariance): Vector {
  const patterns = shapes.map((shape) => ({ shape }));
  const noise = new Noise(layout, covariance, patterns);
  const [rest, { starts }, { scaleFreedom }] = [noise.whiten(values), layout, PANEL_TUNING];
  return noise.freedom.map((freedom, series) => {
    const own = rest.subarray(starts[series], starts[series + 1]);
    return (scaleFreedom + dot(own, own)) / (scaleFreedom + freedom);
  });
}
