export type Vector = Float64Array;

/** The vector whose entry i is `entry(i)`. */
export function tabulate(length: number, entry: (index: number) => number): Vector {
  const out = new Float64Array(length);
  for (let i = 0; i < length; i++) out[i] = entry(i);
  return out;
}

/** The inner product over the length of `a`. */
export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function sum(a: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i];
  return total;
}

export function mean(a: Vector): number {
  return sum(a) / a.length;
}

/** The standard deviation of the values themselves, dividing by their number. */
export function deviation(a: Vector): number {
  const centre = mean(a);
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] - centre) ** 2;
  return Math.sqrt(total / a.length);
}

export function extent(a: Vector): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < a.length; i++) {
    if (a[i] < least) least = a[i];
    if (a[i] > most) most = a[i];
  }
  return [least, most];
}

export function scaled(a: Vector, scale: number): Vector {
  const out = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) out[i] = a[i] * scale;
  return out;
}

/** a += scale · b, in place, over the length of `b`. Returns `a`. */
export function addScaled(a: Vector, scale: number, b: Vector): Vector {
  for (let i = 0; i < b.length; i++) a[i] += scale * b[i];
  return a;
}

/** x · a + y · b. */
export function mix(x: number, a: Vector, y: number, b: Vector): Vector {
  const out = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) out[i] = x * a[i] + y * b[i];
  return out;
}

/** Entry by entry. */
export function product(a: Vector, b: Vector): Vector {
  const out = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) out[i] = a[i] * b[i];
  return out;
}

export function concat(...parts: ArrayLike<number>[]): Vector {
  const out = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    out.set(part, at);
    at += part.length;
  }
  return out;
}

export function pick(a: Vector, indices: ArrayLike<number>, out: Vector = new Float64Array(indices.length)): Vector {
  for (let i = 0; i < out.length; i++) out[i] = a[indices[i]];
  return out;
}

/** The reverse of `pick`: the values at these indices, and 0 elsewhere. */
export function scatter(values: Vector, indices: ArrayLike<number>, length: number): Vector {
  const out = new Float64Array(length);
  for (let i = 0; i < indices.length; i++) out[indices[i]] = values[i];
  return out;
}

export function clamp(value: number, least: number, most: number): number {
  return value < least ? least : value > most ? most : value;
}

export function filled(length: number, value: number): Vector {
  return new Float64Array(length).fill(value);
}

/** The value that this share of the sorted values lies below. */
export function quantile(sorted: Vector, share: number): number {
  return sorted[Math.round(share * (sorted.length - 1))];
}

/** The indices below `length` that pass a test. The list is made once: one that grew would be copied many times. */
export function indicesWhere(length: number, passes: (index: number) => boolean): number[] {
  const out = new Array<number>(length);
  let count = 0;
  for (let i = 0; i < length; i++) if (passes(i)) out[count++] = i;
  out.length = count;
  return out;
}

/** At most `count` indices, spread evenly over `length`. */
export function spread(length: number, count: number): number[] {
  const taken = Math.min(length, count);
  return Array.from({ length: taken }, (_, i) => Math.floor(((i + 0.5) * length) / taken));
}

/** Pearson's correlation over the rows where both are numbers. It is 0 if either is constant there. */
export function correlation(a: Vector, b: Vector): number {
  const isKnown = (_: number, i: number): boolean => Number.isFinite(a[i] + b[i]);
  const [x, y] = [a, b]
    .map((values) => values.filter(isKnown))
    .map((values) => mix(1, values, -mean(values), filled(values.length, 1)));
  return dot(x, y) / (norm(x) * norm(y)) || 0;
}

export function weightedMean(values: Vector, weights: Vector): number {
  return dot(values, weights) / sum(weights);
}
