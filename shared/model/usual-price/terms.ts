import { ascendingOrder } from "../../linalg/order.js";
import { bufferFor, gramBySpans, vectorFor } from "../../linalg/spans.js";
import { getColumn } from "../../linalg/tall.js";
import { deviation, dot, mean, pick, product, sum, type Vector } from "../../linalg/vector.js";
import { runEach, type Threads } from "../../threads.js";
import type { Encoded } from "../encoding.js";

/** One plain way in which price may depart from a line: a step or a curve in one feature, or a product of two. */
export type PlainTerm = (
  | { kind: "step"; axis: number; threshold: number }
  | { kind: "curve"; axis: number }
  | { kind: "product"; a: number; b: number }
) & {
  /** How much it would explain, in units of the residuals' variance, less what the search alone would find. */
  score: number;
};

/** Products are sought among this many design columns. */
const PAIRED = 64;
/** Where a curve's bumps lie, in deviations of the feature, and how wide they are. */
const BUMPS = { centres: [-1.6, -0.8, 0, 0.8, 1.6], width: 0.8 };
/** A curve is first judged by the means of this many equal slices. */
const SLICES = 7;
/** A step that sets fewer rows apart is only their own outliers. */
const LEAST_STEP_ROWS = 3;
/** Twice the logarithm of the odds that a term must have against chance, after the search is paid for. */
const SURPRISE = 9;

/** One numeric axis: its position, the rows in its order, and its values in that order. */
export interface Ordered {
  axis: number;
  order: Int32Array;
  sorted: Vector;
}

export async function ordersOf({ axes, design: { rows } }: Encoded, threads: Threads): Promise<Ordered[]> {
  const orders = [...axes.keys()]
    .filter((axis) => !axes[axis].categorical)
    .map((axis) => ({ axis, order: new Int32Array(bufferFor(threads, 4 * rows)), sorted: vectorFor(threads, rows) }));
  await runEach(
    threads,
    writeOrder,
    orders.map((out) => ({ values: axes[out.axis].values, out })),
  );
  return orders;
}

export function writeOrder({ values, out }: { values: Vector; out: Ordered }): void {
  out.order.set(ascendingOrder(values));
  pick(values, out.order, out.sorted);
}

export function columnsOf(term: PlainTerm, { axes, design }: Encoded): Vector[] {
  if (term.kind === "product") return [product(getColumn(design, term.a), getColumn(design, term.b))];
  const { values } = axes[term.axis];
  if (term.kind === "step") return [values.map((value) => (value > term.threshold ? 1 : -1))];
  return BUMPS.centres.map((centre) => values.map((value) => Math.exp(-(((value - centre) / BUMPS.width) ** 2) / 2)));
}

/** The term that the residuals follow most, if chance could not explain it. */
export async function standoutTerm(
  encoded: Encoded,
  orders: Ordered[],
  residuals: Vector,
  threads: Threads,
): Promise<PlainTerm | undefined> {
  const common = {
    residuals,
    variance: dot(residuals, residuals) / residuals.length + 1e-9,
    axes: encoded.axes.length,
  };
  const found = await Promise.all([
    ...orders.map((ordered) => threads.run(termsAlong, { ordered, ...common })),
    bestProduct(encoded, residuals, threads),
  ]);
  const best = found.flat().reduce((a, b) => (b.score > a.score ? b : a));
  return best.score > SURPRISE ? best : undefined;
}

/** The best step and the curve along one of so many `axes`. */
export function termsAlong({
  ordered: { axis, order, sorted },
  residuals,
  variance,
  axes,
}: {
  ordered: Ordered;
  residuals: Vector;
  variance: number;
  axes: number;
}): PlainTerm[] {
  const [alongside, searched] = [pick(residuals, order), 2 * Math.log(axes)];
  const { threshold, explained } = bestStep(sorted, alongside);
  return [
    { kind: "step", axis, threshold, score: explained / variance - searched - 4 },
    { kind: "curve", axis, score: slicesExplain(sorted, alongside) / variance - searched - 2 * SLICES },
  ];
}

/**
 * The cut of sorted values that explains most beyond the line, which has taken the part of any step that rises with
 * them.
 */
function bestStep(values: Vector, residuals: Vector): { threshold: number; explained: number } {
  const rows = values.length;
  const [total, centre, spread] = [sum(residuals), mean(values), rows * deviation(values) ** 2];
  let [best, running, moment] = [{ threshold: 0, explained: 0 }, 0, 0];
  for (let left = 1; left < rows; left++) {
    const below = values[left - 1];
    const above = values[left];
    running += residuals[left - 1] - total / rows;
    moment += below - centre;
    const size = (left * (rows - left)) / rows - moment ** 2 / spread;
    const explained = size > LEAST_STEP_ROWS ? running ** 2 / size : 0;
    if (above > below + 1e-9 && explained > best.explained * (1 + 1e-9))
      best = { threshold: (below + above) / 2, explained };
  }
  return best;
}

function slicesExplain(sorted: Vector, residuals: Vector): number {
  const rows = sorted.length;
  let [explained, running, start] = [0, 0, 0];
  for (let end = 1; end <= rows; end++) {
    running += residuals[end - 1];
    // Equal values stay in one slice: among them the order is that of the prices.
    if (end < rows && (end - start < rows / SLICES || sorted[end] === sorted[end - 1])) continue;
    [explained, running, start] = [explained + running ** 2 / (end - start), 0, end];
  }
  return explained;
}

async function bestProduct({ design }: Encoded, residuals: Vector, threads: Threads): Promise<PlainTerm> {
  const columns = Math.min(PAIRED, design.columns);
  // Each product is judged by its own rows' residuals: two rare categories may meet in one row alone.
  const squares = product(residuals, residuals);
  for (let i = 0; i < squares.length; i++) squares[i] += 1e-9;
  const [{ data: sums }, { data: noise }] = await Promise.all([
    gramBySpans(threads, design, residuals, { columns }),
    gramBySpans(threads, design, squares, { columns, squared: true }),
  ]);
  let best = { a: 0, b: 0, score: 0 };
  for (let a = 1; a < columns; a++) {
    for (let b = 0; b < a; b++) {
      const score = sums[a * columns + b] ** 2 / noise[a * columns + b];
      if (score > best.score * (1 + 1e-9) && Number.isFinite(score)) best = { a, b, score };
    }
  }
  return { kind: "product", ...best, score: best.score - 4 * Math.log(columns) };
}
