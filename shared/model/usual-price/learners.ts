import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { PANEL_ROWS } from "../../linalg/panel.js";
import { gram, timesEach } from "../../linalg/products.js";
import { sliceRows, type Tall } from "../../linalg/tall.js";
import { concat, dot, extent, filled, mix, pick, scatter, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import { binColumns, binLike, fitTrees, predictTrees, type Binned, type BoostedTrees } from "../trees/index.js";
import type { Inputs } from "./inputs.js";
import { leadingMoments, ridgeWith, tunedRidge, type Moments } from "./ridge.js";

/** The rows of one fit. */
export interface Training {
  rows: number[];
  moments: Moments;
  /** Other rows, which say when to stop adding trees. Without them, the tuning does. */
  validation?: number[];
}

/** Every learner, fitted to the same rows. The first three are coefficients on the basis's first columns. */
export interface Learners {
  line: Vector;
  surface: Vector;
  directions: Vector[];
  /** How the surface and the directions are binned for the last forest. */
  indexes: Pick<Binned, "columns">;
  /** Of the price, of what the surface leaves, and of that again on the indexes. */
  forests: BoostedTrees[];
  /** For each key, its groups' means of what the surface leaves. */
  groups: Vector[];
}

/** What is settled before a fit. */
export interface Tuning {
  /** The line's and the surface's, for each of their columns. */
  penalties: Vector[];
  treeCounts?: number[];
}

/** The directions of most curvature are sought among this many design columns. */
const [DIRECTIONS, DIRECTION_COLUMNS] = [2, 48];
const TREES = { trees: 80, patience: 6, shrinkage: 0.2, leastLeaf: 6 };

/** `ends` says where the basis's groups of columns end. The line has the first group alone. */
export async function tunePenalties(
  { moments, ends }: { moments: Moments; ends: number[] },
  pause: Pause,
): Promise<Vector[]> {
  const line = await tunedRidge(leadingMoments(moments, ends[0]), ends.slice(0, 1), pause);
  return [line.penalties, (await tunedRidge(moments, ends, pause)).penalties];
}

export async function fitLearners(
  inputs: Inputs,
  target: Vector,
  { rows, moments, validation = [] }: Training,
  tuning: Tuning,
  pause: Pause,
): Promise<Learners> {
  const [line, surface] = tuning.penalties.map(
    (penalties) => ridgeWith(leadingMoments(moments, penalties.length), penalties).coefficients,
  );
  const used = [...rows, ...validation];
  const own = pick(target, used);
  const [byLine, bySurface] = productsAt(inputs.basis, used, [line, surface]);
  const [pastLine, pastSurface] = [byLine, bySurface].map((fitted) => mix(1, own, -1, fitted));

  const lineDesign = Math.min(tuning.penalties[0].length, DIRECTION_COLUMNS);
  const directions = await curvedDirections(inputs.basis, lineDesign, scatter(pastLine, rows, target.length), pause);
  const indexes = await binColumns(asColumns([bySurface, ...productsAt(inputs.basis, used, directions)]), pause, 64);

  const local = [...used.keys()];
  const problems: [Binned, Vector, number[]][] = [
    [inputs.binned, target, used],
    [inputs.binned, scatter(pastSurface, used, target.length), used],
    [indexes, pastSurface, local],
  ];
  const forests: BoostedTrees[] = [];
  for (const [at, [binned, values, order]] of problems.entries()) {
    const stop = tuning.treeCounts ? { trees: tuning.treeCounts[at] } : { validation: order.slice(rows.length) };
    forests.push(await fitTrees(binned, values, order.slice(0, rows.length), pause, { ...TREES, ...stop }));
  }
  const groups = groupMeans(
    inputs.keys.map((key) => pick(key, rows)),
    pastSurface.slice(0, rows.length),
  );
  return { line, surface, directions, indexes: { columns: indexes.columns }, forests, groups };
}

/** For some rows: the line's prediction, then what each other learner would add to it. */
export async function predictLearners(
  { line, surface, directions, indexes, forests, groups }: Learners,
  { basis, binned, keys }: Inputs,
  rows: number[],
  pause: Pause,
): Promise<Vector[]> {
  const [base, ...products] = productsAt(basis, rows, [line, surface, ...directions]);
  const byGroups = filled(rows.length, 0);
  groups.forEach((means, k) => {
    for (let i = 0; i < rows.length; i++) if (keys[k][rows[i]] < means.length) byGroups[i] += means[keys[k][rows[i]]];
  });
  return [
    base,
    mix(1, products[0], -1, base),
    mix(1, await predictTrees(forests[0], binned, rows, pause), -1, base),
    await predictTrees(forests[1], binned, rows, pause),
    await predictTrees(forests[2], await binLike(indexes, asColumns(products), pause), [...rows.keys()], pause),
    byGroups,
  ];
}

function asColumns(columns: Vector[]): { values: Vector }[] {
  return columns.map((values) => ({ values }));
}

/** Some rows of basis × x, for each x. The rows come in a few long runs, and a pass over each is quicker than a copy. */
function productsAt(basis: Tall, rows: number[], xs: Vector[]): Vector[] {
  const outs = xs.map(() => new Float64Array(rows.length));
  for (let from = 0, to; from < rows.length; from = to) {
    to = endOfRun(rows, from);
    const before = rows[from] % PANEL_ROWS;
    const run = sliceRows(basis, rows[from] - before, rows[to - 1] + 1);
    timesEach(run, xs).forEach((values, at) => outs[at].set(values.subarray(before), from));
  }
  return outs;
}

function endOfRun(rows: number[], from: number): number {
  let to = from + 1;
  while (to < rows.length && rows[to] === rows[to - 1] + 1) to++;
  return to;
}

/** Principal Hessian directions (Li, 1992): the leading eigenvectors of Σ residual · xxᵀ, along which the line fails. */
async function curvedDirections(basis: Tall, columns: number, residuals: Vector, pause: Pause): Promise<Vector[]> {
  if (columns < 3) return [];
  const { data } = await gram(basis, residuals, pause, { columns });
  const curvature = Matrix.from1DArray(columns, columns, Array.from(data)).subMatrix(1, columns - 1, 1, columns - 1);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(curvature, { assumeSymmetric: true });
  return [...realEigenvalues.keys()]
    .sort((a, b) => Math.abs(realEigenvalues[b]) - Math.abs(realEigenvalues[a]))
    .slice(0, DIRECTIONS)
    .map((j) => concat([0], eigenvectorMatrix.getColumn(j)));
}

/** Each key's group means in turn, shrunk as a random effect would be. Its variance is the covariance within groups. */
function groupMeans(keys: Vector[], residuals: Vector): Vector[] {
  return keys.map((key) => {
    const groups = Math.max(0, extent(key)[1] + 1);
    const [counts, totals] = [filled(groups, 0), filled(groups, 0)];
    for (let i = 0; i < key.length; i++) {
      counts[key[i]]++;
      totals[key[i]] += residuals[i];
    }
    const squares = dot(residuals, residuals);
    const variance = squares / key.length;
    const pairs = dot(counts, counts) - key.length;
    const between = pairs && Math.min((dot(totals, totals) - squares) / pairs, 0.98 * variance);
    const means = filled(groups, 0);
    for (let g = 0; between > 0 && g < groups; g++) means[g] = totals[g] / (counts[g] + variance / between - 1);
    for (let i = 0; i < key.length; i++) residuals[i] -= means[key[i]];
    return means;
  });
}
