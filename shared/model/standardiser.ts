import { imputed, type Feature } from "../data/features.js";
import { selectQuantile } from "../linalg/order.js";
import { clamp, deviation, extent, mean, type Vector } from "../linalg/vector.js";

/** Incomes, sizes and rivals' prices act through their logarithms, and a long tail would swamp the other rows. */
type Taming = { by: "nothing" } | { by: "log"; least: number } | { by: "asinh"; middle: number; range: number };

/** How a numeric feature is put in standard units: filled in, divided by its size, tamed, then centred and scaled. */
export interface Standardiser {
  column: Feature;
  size: number;
  taming: Taming;
  centre: number;
  width: number;
}

/** Standardised values stop here, so that one wild cell cannot own a coefficient. */
const FARTHEST = 6;

/** The standardised third or fourth moment. */
function moment(values: Vector, order: 3 | 4): number {
  const [centre, width] = [mean(values), deviation(values)];
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    const standard = (values[i] - centre) / width;
    total += standard * standard * standard * (order === 4 ? standard : 1);
  }
  return total / values.length;
}

function tamingOf(values: Vector): Taming {
  const copy = values.slice();
  const [least, low, middle, high] = [0, 0.1, 0.5, 0.9].map((share) => selectQuantile(copy, share));
  const skew = moment(values, 3);
  if (least > 0 && skew > 0.75 && Math.abs(moment(values.map(Math.log), 3)) < 0.7 * skew) return { by: "log", least };
  const range = high - low;
  return range > 0 && moment(values, 4) > 8 ? { by: "asinh", middle, range } : { by: "nothing" };
}

function tamed(values: Vector, size: number, taming: Taming): Vector {
  const out = new Float64Array(values.length);
  for (let i = 0; i < out.length; i++) {
    const value = values[i] / size;
    if (taming.by === "log") out[i] = Math.log(Math.max(value, taming.least / 2));
    else out[i] = taming.by === "asinh" ? Math.asinh((2 * (value - taming.middle)) / taming.range) : value;
  }
  return out;
}

/** A constant has none. */
export function fitStandardiser({ column, values }: { column: Feature; values: Vector }): Standardiser | undefined {
  const complete = imputed(column, values);
  const [least, most] = extent(complete);
  const size = Math.max(-least, most);
  if (!(most - least > 1e-12 * size)) return undefined;
  const sized = tamed(complete, size, { by: "nothing" });
  const taming = tamingOf(sized);
  const tame = taming.by === "nothing" ? sized : tamed(complete, size, taming);
  return { column, size, taming, centre: mean(tame), width: deviation(tame) };
}

export function standardised({ column, size, taming, centre, width }: Standardiser, values: Vector): Vector {
  const out = tamed(imputed(column, values), size, taming);
  for (let i = 0; i < out.length; i++) out[i] = clamp((out[i] - centre) / width, -FARTHEST, FARTHEST);
  return out;
}
