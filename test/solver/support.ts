import { gram, squaredRowNorms } from "../../shared/linalg/products.js";
import { fromColumns } from "../../shared/linalg/tall.js";
import { binaryOutcomes, quantityOutcomes, solve, swingOf } from "../../shared/solver/index.js";
import { dot } from "../support/dense.js";

const pause = async () => {};

/** The solver's form of a dense problem. With `counts`, each history row stands for that many offers. */
export async function solverProblem(dense, counts?) {
  const { historyRows: rows, reference, centre, factor, target, simplex, variance } = dense;
  const columns = Array.from(factor[0], (_, j) => Float64Array.from(factor, (row) => row[j]));
  const blocks = [
    [0, rows],
    [rows, factor.length],
  ].map(([from, to]) =>
    fromColumns(
      to - from,
      columns.map((column) => column.subarray(from, to)),
    ),
  );
  const below = Float64Array.from(reference);
  const above = below.map((value, i) => (variance ? Infinity : dense.price[i] - value));
  const offset = below.map((value, i) => value - centre[i]);
  const history = {
    price: Float64Array.from(dense.price.slice(0, rows)),
    counts: counts && Float64Array.from(counts),
  };
  const precision = history.price.map(
    (_, i) => (counts?.[i] ?? 1) / Math.max(variance?.[i] ?? below[i] * above[i], 1e-9),
  );
  const rowNorms = Float64Array.from(blocks.flatMap((block) => [...squaredRowNorms(block)]).map(Math.sqrt));
  return {
    ...(variance
      ? quantityOutcomes({ ...history, variance: Float64Array.from(variance) })
      : binaryOutcomes({ ...history, below, above })),
    set: { blocks, radius: 1, below, above, rowNorms },
    offset: offset.slice(0, rows),
    target: Float64Array.from(columns, (column) => dot(target, column)),
    targetOffset: dot(target, offset),
    targetSwing: swingOf({ below, above }, Float64Array.from(target)),
    weightSum: simplex ? 1 : undefined,
    information: await gram(blocks[0], precision, pause),
  };
}

/** Solves a copy of the task, as another thread would. */
export function solved(problem, goal, { tolerance = 1e-6, maxRounds = 60, warmStarts = [] } = {}) {
  return solve(structuredClone({ problem, goal, accuracy: { tolerance, maxRounds }, warmStarts }), pause);
}

/** The same problem with each history row written out once for each of its offers. */
export function expanded(dense, counts) {
  const rows = dense.price.flatMap((_, i) => new Array(counts[i] ?? 1).fill(i));
  const each = (field) => rows.map((i) => dense[field][i]);
  const historyRows = counts.reduce((a, b) => a + b);
  return {
    ...dense,
    ...Object.fromEntries(["price", "reference", "centre", "factor"].map((field) => [field, each(field)])),
    historyRows,
    target: rows.map((i) => dense.target[i] / (counts[i] ?? 1)),
    variance: dense.variance && each("variance").slice(0, historyRows),
    /** The counted row that each offer came from. */
    origins: rows.slice(0, historyRows),
  };
}

/** The same rows as sales of overdispersed quantities, whose revenue can be far above the price. */
export function asQuantities(dense, units = 3) {
  const times = (values) => values.map((value) => units * value);
  const reference = times(dense.reference);
  return {
    ...dense,
    reference,
    centre: times(dense.centre),
    factor: dense.factor.map(times),
    variance: reference.slice(0, dense.historyRows).map((mean, i) => mean * dense.price[i] + mean ** 2 / 2),
  };
}
