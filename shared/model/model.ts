import type { Target } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import type { Symmetric } from "../linalg/symmetric.js";
import { gram, squaredRowNorms } from "../linalg/products.js";
import type { Matrix } from "../linalg/tall.js";
import { clamp, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";

/** What the model says about some offers. Money is in units of the mean logged price. */
export interface Rows {
  price: Vector;
  /** r0. */
  reference: Vector;
  /** Of the row's mean revenue over its offers, under the reference. It is 0 only for a price of 0. */
  variance: Vector;
  /** F, with G ≈ FFᵀ. */
  factor: Matrix;
  rowNorms: Vector;
  /** How far outside the factor's span each row's revenue may lie, per unit of Γ. Absent if it is 0. */
  slack?: Vector;
}

/** The ways in which the fitted reference may be wrong. */
export type Doubt = "elasticity-range" | "confounding" | "demand-curve" | "customer-response" | "untried-prices";

/** The model for the history together with one policy, less the policy's rows of the factor. */
export interface JointSummary {
  history: Rows;
  target: Pick<Rows, "price" | "reference">;
  information: Symmetric;
  /** What each column of the fitted kernel stands for. Absent with the user's own. */
  doubts?: Doubt[];
  /** The share of the kernel's trace that the factor leaves out. */
  truncatedShare: number;
  /** An upper bound on √(bᵀEb), where G = FFᵀ + E. Anything under `negligible` is close enough. */
  truncation(onHistory: Vector, onTarget: Vector, negligible: number): Promise<number>;
}

export interface JointModel extends JointSummary {
  target: Rows;
}

/** A Gaussian kernel, as far as the user chose it. Length scales are in the data's own units. */
export interface KernelChoice {
  on?: "revenue" | "demand";
  lengthScales?: number[];
}

/** The default kernel. Its factor on the history is the same for every policy. */
export interface FittedKernel {
  /** An amplitude is a standard deviation of the linear predictor. */
  parts: { name: string; rank: number; amplitude: number }[];
  history: Rows;
  information: Symmetric;
  /** Fᵀ·precision·(R − r0). */
  score: Vector;
  /** For each column, the share of its size that the sample bears out. */
  supported: Vector;
  /** With Fᵀt over the target's rows, for each t. It never forms those rows of F. */
  summaryWith(target: Target, onTargets: Vector[]): Promise<{ joint: JointSummary; projections: Vector[] }>;
}

export interface Model {
  kernel: KernelChoice;
  fitted?: FittedKernel;
  /** Γ, fitted for this confidence unless the user fixed it. */
  gamma(confidence: number): number;
  jointWith(target: Target, gamma: number): Promise<JointModel>;
}

export function rowNormsOf(factor: Matrix): Vector {
  return squaredRowNorms(factor).map(Math.sqrt);
}

/** For offers that earn their price or nothing. */
export function saleVariance({ price, counts }: Pick<Offers, "price" | "counts">, reference: Vector): Vector {
  const out = new Float64Array(price.length);
  for (let i = 0; i < out.length; i++) {
    const demand = clamp(reference[i] / price[i], 1e-3, 1 - 1e-3);
    out[i] = price[i] > 1e-50 ? (price[i] ** 2 * demand * (1 - demand)) / counts[i] : 0;
  }
  return out;
}

export function precisionOf({ variance }: Pick<Rows, "variance">): Vector {
  const out = new Float64Array(variance.length);
  for (let i = 0; i < out.length; i++) out[i] = variance[i] > 0 ? 1 / variance[i] : 0;
  return out;
}

export function informationOf(history: Pick<Rows, "factor" | "variance">, pause: Pause): Promise<Symmetric> {
  return gram(history.factor, precisionOf(history), pause);
}
