import { deviation, filled, mean, norm, pick, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import { selectRows, type Binned } from "./bins.js";
import { Grower, TIE, type TreeShape } from "./grow.js";
import { Partition, type Tree } from "./tree.js";

export interface BoostSettings extends TreeShape {
  /** The most trees. */
  trees: number;
  /** Rows that are not fitted. The trees are kept up to the one with the least error on them. */
  validation?: ArrayLike<number>;
  /** With `validation`, how many trees in a row may fail to lower that error before the fit stops. */
  patience: number;
}

export interface BoostedTrees {
  intercept: number;
  trees: Tree[];
}

const DEFAULTS: BoostSettings = { trees: 100, leaves: 12, leastLeaf: 8, shrinkage: 0.15, patience: 10 };
/** A target whose deviation is under this share of its mean is a constant with rounding errors. */
const CONSTANT = 1e-10;

/**
 * Gradient boosting with squared loss (Friedman, 2001) on the given rows, which may repeat. `target` has an entry for
 * every binned row. Nothing is random.
 */
export async function fitTrees(
  binned: Binned,
  target: Vector,
  rows: ArrayLike<number>,
  pause: Pause,
  chosen: Partial<BoostSettings> = {},
): Promise<BoostedTrees> {
  const settings = { ...DEFAULTS, ...chosen };
  const intercept = mean(pick(target, rows));
  if (!Number.isFinite(intercept)) throw new RangeError("Trees need at least one row, and a finite target in each.");
  const residualsOf = (some: ArrayLike<number>): Vector => pick(target, some).map((value) => value - intercept);
  const residuals = residualsOf(rows);
  const scale = deviation(residuals);
  if (scale <= CONSTANT * Math.abs(intercept)) return { intercept, trees: [] };

  const grower = new Grower(await selectRows(binned, rows, pause), residuals, settings);
  const { validation } = settings;
  const held = validation?.length
    ? new Validation(await selectRows(binned, validation, pause), residualsOf(validation), TIE * scale)
    : undefined;
  const trees: Tree[] = [];
  while (trees.length < settings.trees && (!held || trees.length - held.bestCount < settings.patience)) {
    await pause();
    const tree = grower.grow();
    if (tree.splits.length === 0) break;
    trees.push(tree);
    held?.add(tree);
  }
  grower.close();
  return { intercept, trees: trees.slice(0, held?.bestCount) };
}

/**
 * One prediction for each of `rows`, from the bins of the fit or from `binLike`. A number beyond those fitted counts
 * as the nearest of them. At a split that saw no gap, or never saw a row's category, the row goes with the majority.
 */
export async function predictTrees(
  { intercept, trees }: BoostedTrees,
  binned: Binned,
  rows: ArrayLike<number>,
  pause: Pause,
): Promise<Vector> {
  const predictions = filled(rows.length, intercept);
  const partition = new Partition(await selectRows(binned, rows, pause));
  for (const tree of trees) {
    await pause();
    partition.route(tree);
    partition.addValues(tree, 1, predictions);
  }
  return predictions;
}

/** Follows the error on rows that are not fitted. */
class Validation {
  /** How many trees gave the least error. */
  bestCount = 0;
  private count = 0;
  private leastError: number;
  private readonly partition: Partition;

  constructor(
    binned: Binned,
    private readonly residuals: Vector,
    private readonly margin: number,
  ) {
    this.partition = new Partition(binned);
    this.leastError = this.error();
  }

  add(tree: Tree): void {
    this.partition.route(tree);
    this.partition.addValues(tree, -1, this.residuals);
    this.count++;
    const error = this.error();
    if (error < this.leastError - this.margin) [this.leastError, this.bestCount] = [error, this.count];
  }

  private error(): number {
    return norm(this.residuals) / Math.sqrt(this.residuals.length);
  }
}
