import type { GaussianBasis } from "../../linalg/gaussian-basis.js";
import { bySpans, tallFor } from "../../linalg/spans.js";
import { copyColumns, getColumn, setColumn, type Tall } from "../../linalg/tall.js";
import { filled } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import type { Threads } from "../../threads.js";
import type { Encoded } from "../encoding.js";
import type { Axis } from "../points.js";
import { featureAxes, smoothBasis, writeSmooth } from "../smooth.js";
import { positionsIn, type Cycle } from "./calendar.js";
import type { EncodedRows } from "./customers.js";

/**
 * What the history settles of the ridge regressions' columns: an intercept, the design, curves, a surface and products.
 */
export interface BasisRecipe {
  /** The cycles of dates, each with the feature that holds them. */
  cycles: (Cycle & { feature: number })[];
  smooths: GaussianBasis[];
  /** Where each of the four groups after the intercept ends. */
  ends: number[];
}

/** These many numeric features get a curve each, and these many design columns all their products. */
const [CURVED, MULTIPLIED] = [12, 12];
const [CURVE_RANK, JOINT_RANK] = [5, 40];
/** The harmonics that describe a cycle with an order. */
const HARMONICS = 3;

export async function basisRecipe(encoded: Encoded, cycles: BasisRecipe["cycles"], pause: Pause): Promise<BasisRecipe> {
  const smooths: GaussianBasis[] = [];
  for (const axes of axisSets(encoded))
    smooths.push(await smoothBasis(axes, axes.length > 1 ? JOINT_RANK : CURVE_RANK, pause));
  const factors = Math.min(MULTIPLIED, encoded.design.columns);
  const lineEnd = 1 + encoded.design.columns;
  const smoothEnd = smooths.reduce((end, { rank }) => end + rank, lineEnd + 2 * HARMONICS * cycles.length);
  const ends = [lineEnd, smoothEnd - smooths.at(-1)!.rank, smoothEnd, smoothEnd + (factors * (factors - 1)) / 2];
  return { cycles, smooths, ends };
}

/** One set for each curve, then one for all the features together. */
function axisSets(encoded: Encoded): Axis[][] {
  const numeric = encoded.axes.filter(({ categorical }) => !categorical).slice(0, CURVED);
  return [...numeric.map(({ values }) => [{ values, lengthScale: 1.2 }]), featureAxes(encoded, 1.2)];
}

export async function basisOf(recipe: BasisRecipe, customers: EncodedRows, threads: Threads): Promise<Tall> {
  const basis = tallFor(threads, customers.encoded.design.rows, recipe.ends.at(-1)!);
  await bySpans(threads, writeBasis, basis.rows, { customers, basis }, { recipe });
  return basis;
}

export async function writeBasis(
  { recipe, customers: { features, encoded }, basis }: { recipe: BasisRecipe; customers: EncodedRows; basis: Tall },
  pause: Pause,
): Promise<void> {
  const { design } = encoded;
  const ones = filled(design.rows, 1);
  setColumn(basis, 0, ones);
  copyColumns(design, design.columns, ones, basis, 1);
  let at = recipe.ends[0];
  for (const cycle of recipe.cycles) {
    const positions = positionsIn(cycle, features[cycle.feature]);
    for (let k = 0; k < 2 * HARMONICS; k++) {
      const wave = (position: number): number =>
        (k % 2 ? Math.sin : Math.cos)((2 * Math.PI * (1 + (k >> 1)) * position) / cycle.period) / 2 || 0;
      setColumn(basis, at++, positions.map(wave));
    }
  }
  for (const [index, axes] of axisSets(encoded).entries()) {
    await writeSmooth(recipe.smooths[index], axes, ones, basis, at, pause);
    at += recipe.smooths[index].rank;
  }
  for (let j = 1; j < Math.min(MULTIPLIED, design.columns); at += j++) {
    copyColumns(design, j, getColumn(design, j), basis, at);
  }
}
