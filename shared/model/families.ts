import type { Outcome } from "../data/columns.js";
import { logistic } from "../linalg/probability.js";
import { clamp } from "../linalg/vector.js";

/** How one kind of outcome follows its linear predictor η, under the canonical link. Demand is per offer. */
export interface Family {
  mean(eta: number): number;
  link(mean: number): number;
  /** Minus the log-likelihood of one offer, up to a constant. */
  loss(demand: number, eta: number): number;
  /** Its variance, up to the dispersion. This is also how fast the mean moves with η. */
  variance(mean: number): number;
  /** The mean after η has moved by the logarithm of `factor`. */
  shifted(mean: number, factor: number): number;
  /** The mean, kept `floor` away from its limits. */
  within(mean: number, floor: number): number;
  /** The most that one offer can sell. */
  most: number;
  /** Whether the dispersion is taken from the residuals. Otherwise it is 1. */
  dispersed: boolean;
}

/** A quantity is in units of its mean, so no sound fit comes near this. */
const LARGEST_LOG = 30;

export const FAMILIES: Record<Outcome, Family> = {
  /** Logistic regression. */
  sale: {
    mean: logistic,
    link: (mean) => Math.log(mean / (1 - mean)),
    loss: (demand, eta) => Math.max(eta, 0) + Math.log1p(Math.exp(-Math.abs(eta))) - demand * eta,
    variance: (mean) => mean * (1 - mean),
    shifted: (mean, factor) => mean / (mean + (1 - mean) / factor),
    within: (mean, floor) => clamp(mean, floor, 1 - floor),
    most: 1,
    dispersed: false,
  },
  /** Poisson pseudo-likelihood, which needs only the mean to be right: zeros and overdispersion do not bias it. */
  quantity: {
    mean: (eta) => Math.exp(Math.min(eta, LARGEST_LOG)),
    link: Math.log,
    loss: (demand, eta) => Math.exp(eta) - demand * eta,
    variance: (mean) => mean,
    shifted: (mean, factor) => mean * factor,
    within: (mean, floor) => Math.max(mean, floor / 100),
    most: Infinity,
    dispersed: true,
  },
};
