import { dot, sum, type Vector } from "../../linalg/vector.js";
import type { SamplingError } from "../sampling-error.js";
import { sumsBy } from "./layout.js";
import { weightsFor, type ArmMeans } from "./means.js";

const MOST_LEVERAGE = 0.9;

/** Satterthwaite's degrees of freedom for a sum of squares with these terms. */
function evenness(terms: Vector): number {
  return sum(terms) ** 2 / dot(terms, terms) || Infinity;
}

/**
 * The variance of Σ coefficient × arm's mean, summed over whatever was drawn and corrected for leverage (Bell and
 * McCaffrey, 2002). An arm with few sales shows too little variance just when it is unlucky, so each arm is charged for
 * one more sale, as in Agresti and Caffo (2000).
 */
export function errorOf(fitted: ArmMeans, coefficients: Vector): SamplingError {
  const { layout, sales, expected, sharedAmong } = fitted;
  const { past, arms, cells, units } = layout;
  const { counts, demand, outcome } = past;
  const weights = weightsFor(fitted, coefficients);
  const oneMoreSale = sum(coefficients.map((coefficient, arm) => (coefficient / arms.list[arm].offers) ** 2));
  const unseen = oneMoreSale * (outcome === "sale" ? 1 : Math.min(1, past.demandUnit ** 2));
  const scaledResidual = (row: number, offers: number): number =>
    (weights[cells[row]] * (sales[row] - expected[row])) /
    Math.sqrt(1 - Math.min(MOST_LEVERAGE, offers / sharedAmong[row]));

  if (units) {
    const offers = sumsBy(units, (row) => counts[row]);
    const squares = sumsBy(units, (row) => counts[row] * scaledResidual(row, offers[units[row]])).map(
      (total) => total ** 2,
    );
    const reach = sumsBy(units, (row) => counts[row] * Math.abs(weights[cells[row]])).map((total) => total ** 2);
    return { variance: sum(squares) + unseen, freedom: Math.min(evenness(reach) - 2, 3 * evenness(squares)) };
  }
  let [variance, fourth] = [0, 0];
  for (let row = 0; row < counts.length; row++) {
    // A counted row is so many sales and so many refusals.
    const within =
      outcome === "sale" && demand[row] > 0 ? (weights[cells[row]] * sales[row]) ** 2 * (1 / demand[row] - 1) : 0;
    const square = scaledResidual(row, 1) ** 2 + within;
    variance += counts[row] * square;
    fourth += counts[row] * square ** 2;
  }
  return { variance: variance + unseen, freedom: (3 * variance ** 2) / fourth || Infinity };
}
