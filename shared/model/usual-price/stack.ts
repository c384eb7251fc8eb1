import { joined } from "../../linalg/spans.js";
import { addScaled, dot, filled, mix, scaled, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import { runEach, type Threads } from "../../threads.js";
import type { Inputs } from "./inputs.js";
import { fitLearners, predictLearners, tunePenalties, type Learners } from "./learners.js";
import { momentsOf, pooledMoments, type Moments } from "./ridge.js";

/** Stacked regression (Breiman, 1996) of several learners, each fitted out of fold. */
export interface Stack {
  /** Each row's prediction by learners that never saw it. */
  outOfFold: Vector;
  /** The same from a third as many rows. The difference shows how fast the rule is still being learnt. */
  fromThird: Vector;
  /** The line's own share of each. */
  line: { outOfFold: Vector; fromThird: Vector };
  model: StackModel;
}

/** What predicts rows that the stack was not given: each fold's learners, and one weight for each kind. */
export interface StackModel {
  learners: Learners[];
  weights: number[];
}

/** One fold, and what the fits that leave it out need to know of the others. */
interface Fold {
  fold: number;
  inputs: Inputs;
  target: Vector;
  /** Where each fold starts, and the last ends. */
  edges: number[];
  moments: Record<Size, Moments>;
  penalties: Record<Size, Vector[]>;
}

type Size = "small" | "large";

/** A fit on all but one fold has three times the rows of a fit on one. */
const FOLDS = 4;

/** The rows of `inputs` must be in no meaningful order, since folds are runs of them. A run of one owner is not cut. */
export async function fitStack(
  inputs: Inputs,
  target: Vector,
  owners: Vector | undefined,
  ends: number[],
  threads: Threads,
): Promise<Stack> {
  const edge = (fold: number): number => {
    const even = Math.round((fold * target.length) / FOLDS);
    const start = owners && even < target.length ? owners.indexOf(owners[even]) : even;
    // An owner with most of a fold's rows is cut after all, or a fold might be empty.
    return even - start < target.length / (2 * FOLDS) ? start : even;
  };
  const edges = Array.from({ length: FOLDS + 1 }, (_, fold) => edge(fold));
  const spans = edges.slice(1).map((to, k) => ({ matrix: inputs.basis, outcomes: target, from: edges[k], to }));
  const own = await runEach(threads, momentsOf, spans);
  const moments = own.map((_, k) => ({ small: own[(k + 1) % FOLDS], large: pooledMoments(own.toSpliced(k, 1)) }));
  const [small, large] = await runEach(threads, tunePenalties, [
    { moments: moments[0].small, ends },
    { moments: moments[0].large, ends },
  ]);
  const common = { inputs, target, edges, penalties: { small, large } };
  const folds = await runEach(
    threads,
    fitFold,
    moments.map((each, fold) => ({ ...common, fold, moments: each })),
  );

  const stacked = (size: Size): { weights: number[]; line: Vector; whole: Vector } => {
    const columns = folds[0][size].map((_, j) => joined(folds, (fold) => fold[size][j]));
    const weights = [1, ...nonNegativeWeights(columns.slice(1), mix(1, target, -1, columns[0]))];
    return { weights, line: columns[0], whole: combined(columns, weights) };
  };
  const [third, full] = [stacked("small"), stacked("large")];
  return {
    outOfFold: full.whole,
    fromThird: third.whole,
    line: { outOfFold: full.line, fromThird: third.line },
    model: { learners: folds.map(({ learners }) => learners), weights: full.weights },
  };
}

/** Predicts one fold twice: by a small fit on the next fold alone, and by a large one on all the others. */
export async function fitFold(
  { fold, inputs, target, edges, moments, penalties }: Fold,
  pause: Pause,
): Promise<Record<Size, Vector[]> & { learners: Learners }> {
  const folds = edges.slice(1).map((to, k) => Array.from({ length: to - edges[k] }, (_, i) => edges[k] + i));
  const few = { rows: folds[(fold + 1) % FOLDS], moments: moments.small, validation: folds[(fold + 2) % FOLDS] };
  const small = await fitLearners(inputs, target, few, { penalties: penalties.small }, pause);
  // More rows support more trees. Taking their number from the small fit keeps this fold out of every choice.
  const tuning = { penalties: penalties.large, treeCounts: small.forests.map(({ trees }) => 2 * trees.length + 4) };
  const many = { rows: ([] as number[]).concat(...folds.toSpliced(fold, 1)), moments: moments.large };
  const learners = await fitLearners(inputs, target, many, tuning, pause);
  return {
    small: await predictLearners(small, inputs, folds[fold], pause),
    large: await predictLearners(learners, inputs, folds[fold], pause),
    learners,
  };
}

export async function predictStack({ learners, weights }: StackModel, inputs: Inputs, pause: Pause): Promise<Vector> {
  const rows = [...Array(inputs.basis.rows).keys()];
  const total = filled(rows.length, 0);
  for (const fit of learners) addScaled(total, 1, combined(await predictLearners(fit, inputs, rows, pause), weights));
  return scaled(total, 1 / FOLDS);
}

function combined(columns: Vector[], weights: number[]): Vector {
  return columns.reduce((total, column, j) => addScaled(total, weights[j], column), filled(columns[0].length, 0));
}

/** Least squares with weights from 0 to a little over 1, by coordinate descent. */
function nonNegativeWeights(columns: Vector[], target: Vector): number[] {
  const products = columns.map((a) => Float64Array.from(columns, (b) => dot(a, b)));
  const cross = columns.map((column) => dot(column, target));
  const weights = filled(columns.length, 0);
  for (let sweep = 0; sweep < 200; sweep++) {
    products.forEach((row, j) => {
      if (row[j] > 1e-12 * target.length)
        weights[j] = Math.min(1.5, Math.max(0, weights[j] + (cross[j] - dot(row, weights)) / row[j]));
    });
  }
  return [...weights];
}
