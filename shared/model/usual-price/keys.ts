import type { Vector } from "../../linalg/vector.js";

/** A way to sort the rows into many small groups: by product, by postcode, by day, by cell of a table. */
export interface Key {
  /** One feature, or several that make a cell together. */
  features: number[];
  /** A number from 0 for each value in the history. */
  codes: Map<number, number>;
}

/** A key has more values than this. A column with fewer is learnt well without one. */
const FEW_VALUES = 12;
/** With fewer repeats than this, matched pairs may be close by chance alone. */
const LEAST_REPEATS = 3;
const MOST_KEYS = 8;

/** Each column with many values that repeat, and the cell that all the columns with few values make together. */
export function fitKeys({ features, numeric }: { features: Vector[]; numeric: number[] }): {
  keys: Key[];
  groups: Vector[];
} {
  const counts = features.map((values) => new Set(values).size);
  const repeating = [...features.keys()]
    .filter((j) => counts[j] > FEW_VALUES && counts[j] <= features[j].length - LEAST_REPEATS)
    // Categories come first, or many rounded amounts would crowd out the product.
    .sort((a, b) => Number(numeric.includes(a)) - Number(numeric.includes(b)) || counts[b] - counts[a])
    .slice(0, MOST_KEYS);
  const coarse = [...features.keys()].filter((j) => counts[j] > 1 && counts[j] <= FEW_VALUES);
  const keys = [...repeating.map((j) => [j]), ...(coarse.length > 1 ? [coarse] : [])].map((chosen): Key => ({
    features: chosen,
    codes: new Map(),
  }));
  return { keys, groups: keys.map((key) => groupsBy(key, features, true)) };
}

/** Each row's group. A value that the key lacks gets the next number, which it keeps if the key is `learning`. */
export function groupsBy({ features: chosen, codes }: Key, features: Vector[], learning = false): Vector {
  const out = new Float64Array(features[0].length);
  // Multiples of different logarithms add up to a different number for each cell.
  chosen.forEach((j, k) => {
    const [values, multiple] = [features[j], Math.log(k + Math.E)];
    for (let i = 0; i < out.length; i++) out[i] += multiple * (Number.isNaN(values[i]) ? -Math.PI : values[i]);
  });
  for (let i = 0; i < out.length; i++) {
    const code = codes.get(out[i]) ?? codes.size;
    if (learning && code === codes.size) codes.set(out[i], code);
    out[i] = code;
  }
  return out;
}
