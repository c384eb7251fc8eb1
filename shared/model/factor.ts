// The fitted kernel's factor F, a span of rows at a time.
import { sumsOver, type GaussianBasis } from "../linalg/gaussian-basis.js";
import { times, transposeTimes, transposeTimesEach } from "../linalg/products.js";
import { bySpans, tallFor } from "../linalg/spans.js";
import type { Symmetric } from "../linalg/symmetric.js";
import {
  beside,
  copyColumns,
  fromColumns,
  scaleColumns,
  type Beside,
  type Matrix,
  type Scaled,
  type Tall,
} from "../linalg/tall.js";
import { concat, filled, mix, product, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import type { Threads } from "../threads.js";
import { axesOf, type KernelPart } from "./kernel-parts.js";
import { informationOf, precisionOf, rowNormsOf } from "./model.js";
import { pointsOf, type Axis } from "./points.js";
import { expectedRevenue, predict, type Prediction, type Predictor, type Quoted } from "./prediction.js";
import { writeSmooth } from "./smooth.js";
import { driftsOf, overshootOf, type Drift } from "./untried-prices.js";

/** All that it takes to make rows of the factor for any offers. */
export interface FactorRecipe {
  predictor: Predictor;
  parts: KernelPart[];
  drift: Drift;
  /** The history's mean of `Prediction.slope`. */
  meanSlope: number;
}

/** Some neighbouring columns: a matrix's first ones or a smooth basis, each row times its scale. */
type Block = { rank: number; scale: Vector } & ({ matrix: Tall } | { basis: GaussianBasis; axes: Axis[] });

/** The factor with every amplitude at 1. `own` is the user's reference. */
function blocksOf({ predictor, parts, drift, meanSlope }: FactorRecipe, offers: Prediction, own?: Vector): Block[] {
  const { price, slope, regressors, encoded } = offers;
  const [rows, tangent] = [price.length, product(price, slope)];
  // Where the reference is near 0 or 1 it is most likely to be wrong about that, so for sales these parts fade more slowly.
  const scale =
    predictor.outcome === "sale" ? price.map((value, i) => value * Math.sqrt(slope[i] * meanSlope)) : tangent;
  const blockOf = ({ rank, form }: KernelPart): Block => {
    if (form.kind === "smooth") return { rank, scale, basis: form.basis, axes: axesOf(form, offers) };
    if (form.kind === "by feature") return { rank, scale: product(scale, offers.departure), matrix: encoded.design };
    if (form.kind === "by spread")
      return {
        rank,
        scale: product(scale, offers.departure),
        matrix: fromColumns(rows, [times(encoded.design, form.coefficients)]),
      };
    return { rank, scale, matrix: fromColumns(rows, driftsOf(drift, offers)) };
  };
  const leading = regressors.parts.map((matrix) => ({ rank: matrix.columns, scale: tangent, matrix }));
  const blocks = [...leading, ...parts.map(blockOf)];
  if (!own) return blocks;
  // The user's reference may be off by as much as it differs from ours.
  const difference = mix(1, expectedRevenue(offers), -1, own);
  return [...blocks, { rank: 1, scale: difference, matrix: fromColumns(rows, [filled(rows, 1)]) }];
}

async function write(blocks: Block[], factor: Tall, pause: Pause): Promise<void> {
  let at = 0;
  for (const block of blocks) {
    if ("matrix" in block) copyColumns(block.matrix, block.rank, block.scale, factor, at);
    else await writeSmooth(block.basis, block.axes, block.scale, factor, at, pause);
    at += block.rank;
  }
}

/** A factor with more entries than this, 400 MB in double precision, is stored leanly. */
const LEAN_FROM = 5e7;

export function isLarge(rows: number, columns: number): boolean {
  return rows * columns > LEAN_FROM;
}

/**
 * A large factor in about a quarter of the memory, since the review may need a second. Only its smooth columns are
 * stored, in single precision, which keeps seven digits. The others are read from the design.
 */
export function leanFactor(
  recipe: FactorRecipe,
  prediction: Prediction,
  own: Vector | undefined,
  threads: Threads,
): Beside<Scaled> {
  const rows = prediction.price.length;
  const parts = blocksOf(recipe, prediction, own).map((block) => ({
    rows,
    columns: block.rank,
    source: "matrix" in block ? block.matrix : tallFor(threads, rows, block.rank, true),
    rowScale: block.scale,
    columnScale: filled(block.rank, 1),
  }));
  return beside(...parts);
}

async function writeLean(
  { parts }: FactorRecipe,
  prediction: Prediction,
  factor: Beside<Scaled>,
  pause: Pause,
): Promise<void> {
  const own = factor.parts.slice(prediction.regressors.parts.length);
  for (const [index, { form }] of parts.entries()) {
    if (form.kind === "smooth")
      await writeSmooth(form.basis, axesOf(form, prediction), filled(factor.rows, 1), own[index].source, 0, pause);
  }
}

interface HistorySpan {
  recipe: FactorRecipe;
  prediction: Prediction;
  own?: Vector;
  variance: Vector;
  /** Revenue less what the fit expects. */
  residuals: Vector;
  factor: Tall | Beside<Scaled>;
}

/** Writes the history's rows with every amplitude at 1, and returns what they say about the amplitudes. */
export async function writeHistoryFactor(
  { recipe, prediction, own, variance, residuals, factor }: HistorySpan,
  pause: Pause,
): Promise<{ information: Symmetric; score: Vector }> {
  if ("parts" in factor) await writeLean(recipe, prediction, factor, pause);
  else await write(blocksOf(recipe, prediction, own), factor, pause);
  return {
    information: await informationOf({ factor, variance }, pause),
    score: transposeTimes(factor, product(precisionOf({ variance }), residuals)),
  };
}

/** Gives each column its size, and returns the rows' lengths. */
export async function sizeColumns(factor: Tall | Beside<Scaled>, scales: Vector, threads: Threads): Promise<Vector> {
  let at = 0;
  if ("parts" in factor)
    for (const { columnScale, columns } of factor.parts) columnScale.set(scales.subarray(at, (at += columns)));
  return concat(...(await bySpans(threads, scaleFactor, factor.rows, { factor }, { scales })));
}

/** A lean factor already holds its scales. */
export function scaleFactor({ factor, scales }: { factor: Matrix; scales: Vector }): Vector {
  if ("data" in factor) scaleColumns(factor, scales);
  return rowNormsOf(factor);
}

interface TargetSpan {
  recipe: FactorRecipe;
  offers: Quoted;
  own?: Vector;
}

export async function writeTargetFactor(
  { recipe, offers, own, factor, scales }: TargetSpan & { factor: Tall; scales: Vector },
  pause: Pause,
): Promise<Record<"demand" | "rowNorms" | "slack", Vector>> {
  const prediction = await predict(recipe.predictor, offers, pause);
  await write(blocksOf(recipe, prediction, own), factor, pause);
  return {
    demand: prediction.demand,
    rowNorms: scaleFactor({ factor, scales }),
    slack: overshootOf(recipe.drift, prediction, recipe.meanSlope, recipe.predictor.outcome),
  };
}

/** Fᵀt for each t of `shares`, with every amplitude at 1. The rows of F are never formed. */
export async function sumTargetFactor(
  { recipe, offers, own, shares }: TargetSpan & { shares: Vector[] },
  pause: Pause,
): Promise<{ revenue: Vector; sums: Vector[] }> {
  const prediction = await predict(recipe.predictor, offers, pause);
  const byBlock = blocksOf(recipe, prediction, own).map((block) => {
    const weights = shares.map((each) => product(each, block.scale));
    return "matrix" in block
      ? transposeTimesEach(block.matrix, weights, block.rank)
      : sumsOver(block.basis, pointsOf(offers.price.length, block.axes), weights);
  });
  return {
    revenue: expectedRevenue(prediction),
    sums: shares.map((_, at) => concat(...byBlock.map((sums) => sums[at]))),
  };
}
