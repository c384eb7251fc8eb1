import { deviation, type Vector } from "../../linalg/vector.js";
import type { Binned } from "./bins.js";
import { Histograms, type Histogram } from "./histogram.js";
import { Splitter, type Cut, type Moments } from "./split.js";
import { Partition, type Split, type Tree } from "./tree.js";

export interface TreeShape {
  /** The most leaves in a tree. */
  leaves: number;
  /** The fewest rows in a leaf. */
  leastLeaf: number;
  /** The share of its mean residual that a leaf takes. */
  shrinkage: number;
}

/** Differences under this share of the target's deviation are ties. A log price's 11th digit is about 1e-9 of it. */
export const TIE = 1e-7;

interface Leaf extends Moments {
  histogram?: Histogram;
  cut?: Cut;
}

/** Grows trees best leaf first, as in LightGBM (Ke and others, 2017), and takes each from the residuals, in place. */
export class Grower {
  private readonly partition: Partition;
  private readonly histograms: Histograms;
  private readonly splitter: Splitter;
  private readonly margin: number;
  /** Whether to work the next tree's first histogram out from this one's leaves, which pays on many rows. */
  private readonly carries: boolean;
  private carried: Histogram | undefined;

  constructor(
    binned: Binned,
    private readonly residuals: Vector,
    private readonly shape: TreeShape,
  ) {
    const tie = TIE * deviation(residuals);
    this.margin = tie * Math.sqrt(binned.rows);
    this.partition = new Partition(binned);
    this.histograms = new Histograms(binned, shape.leaves + 1);
    this.carries = binned.rows * binned.columns.length > 2 * shape.leaves * this.histograms.length;
    this.splitter = new Splitter(this.histograms, binned.columns, shape.leastLeaf, this.margin, 100 * tie);
  }

  grow(): Tree {
    this.partition.reset();
    const leaves = [this.measure(0)];
    this.search(leaves[0], this.carried ?? this.histogramOf(0));
    const splits: Split[] = [];
    for (let leaf = this.strongest(leaves); leaf >= 0; leaf = this.strongest(leaves)) {
      splits.push(this.divide(leaves, leaf));
    }
    const tree = { splits, values: leaves.map(({ mean }) => this.shape.shrinkage * mean) };
    this.carried = this.carries ? this.histograms.empty() : undefined;
    leaves.forEach(({ histogram }, leaf) => {
      if (this.carried !== undefined) this.histograms.addShifted(this.carried, histogram!, -tree.values[leaf]);
      this.histograms.release(histogram);
    });
    this.partition.addValues(tree, -1, this.residuals);
    return tree;
  }

  /** No tree may be grown after this. */
  close(): void {
    this.histograms.close();
  }

  /** The leaf to divide next, or −1. */
  private strongest(leaves: Leaf[]): number {
    if (leaves.length >= this.shape.leaves) return -1;
    let best = -1;
    for (let leaf = 0, toBeat = 0; leaf < leaves.length; leaf++) {
      const strength = leaves[leaf].cut?.strength ?? 0;
      if (strength <= toBeat) continue;
      best = leaf;
      toBeat = strength + this.margin;
    }
    return best;
  }

  /** Only the smaller child's histogram is built; the larger's is what remains of the parent's. */
  private divide(leaves: Leaf[], leaf: number): Split {
    const parent = leaves[leaf];
    const [histogram, cut, added] = [parent.histogram!, parent.cut!, leaves.length];
    const split = { leaf, column: cut.column, sides: this.splitter.sides(histogram, parent, cut) };
    this.partition.divide(split);
    const [smaller, larger] = 2 * cut.leftCount <= parent.count ? [leaf, added] : [added, leaf];
    leaves[smaller] = this.measure(smaller);
    leaves[larger] = remainder(parent, leaves[smaller]);
    const goesOn = leaves.length < this.shape.leaves && this.isDivisible(leaves[larger]);
    if (goesOn || this.carries) {
      const built = this.histogramOf(smaller);
      this.search(leaves[larger], this.histograms.subtract(histogram, built), goesOn);
      this.search(leaves[smaller], built, goesOn);
    } else this.histograms.release(histogram);
    return split;
  }

  private isDivisible({ count }: Moments): boolean {
    return count >= 2 * this.shape.leastLeaf;
  }

  private search(leaf: Leaf, histogram: Histogram, goesOn = true): void {
    leaf.histogram = histogram;
    if (goesOn && this.isDivisible(leaf)) leaf.cut = this.splitter.bestCut(histogram, leaf);
  }

  private histogramOf(leaf: number): Histogram {
    const { order, from, to } = this.partition;
    return this.histograms.build(this.residuals, order, from[leaf], to[leaf]);
  }

  private measure(leaf: number): Leaf {
    const { residuals } = this;
    const { order, from, to } = this.partition;
    let sum = 0;
    let squares = 0;
    for (let i = from[leaf], end = to[leaf]; i < end; i++) {
      const residual = residuals[order[i]];
      sum += residual;
      squares += residual * residual;
    }
    return leafOf(to[leaf] - from[leaf], sum, squares);
  }
}

function leafOf(count: number, sum: number, squares: number): Leaf {
  const mean = sum / count;
  return { count, mean, variance: Math.max(0, squares / count - mean * mean), histogram: undefined, cut: undefined };
}

function remainder(whole: Moments, part: Moments): Leaf {
  const squares = ({ count, mean, variance }: Moments): number => count * (variance + mean * mean);
  return leafOf(
    whole.count - part.count,
    whole.count * whole.mean - part.count * part.mean,
    squares(whole) - squares(part),
  );
}
