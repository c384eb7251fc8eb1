import { normalQuantile } from "../linalg/probability.js";
import { concat, dot, filled } from "../linalg/vector.js";
import type { Encoded } from "./encoding.js";
import type { Prior } from "./glm.js";
import { TUNING } from "./tuning.js";

/** The reference's columns, in order. The design's follow them. */
export const [INTERCEPT, PRICE, USUAL_PRICE, CONTROL, DESIGN] = [0, 1, 2, 3, 4];

/** With a fitted Γ, an estimate is made for this confidence, whatever the bounds are taken at. */
export const STANDARD_CONFIDENCE = 0.9;
/** A range reaches this many prior deviations each way, so that the 90% bound allows for both of its ends. */
export const RANGE_REACH = normalQuantile(STANDARD_CONFIDENCE);

/** Wide enough for any level of demand. */
const INTERCEPT_DEVIATION = Math.sqrt(10);
/** The control function's size stops at this many times the rule's slope, where the data keep under 1% of a say. */
const MOST_ODDS = 12;

/** The share of its full prior size that each feature gets. */
export function perFeature({ axes }: Encoded): number {
  return Math.sqrt(Math.min(1, TUNING.activeFeatures / axes.length));
}

/**
 * The size of the control function's coefficient. If a share s of the departures is rule, along which demand has slope
 * κ, the data show the slope b = (1 − s)·β + s·κ. So b − β = (κ − b)·s / (1 − s).
 */
export function controlDeviation(share: number, priceDeviation: number): number {
  const odds = Math.min(share / (1 - share), MOST_ODDS);
  return Math.max(1e-6, Math.max(TUNING.ruleSlope, priceDeviation) * odds);
}

export function priorFor(
  encoded: Encoded,
  elasticity: [number, number],
  elasticityPerSlope: number,
  share: number,
): Prior {
  const [lowest, highest] = elasticity.map((value) => value / elasticityPerSlope);
  const price = { mean: (lowest + highest) / 2, deviation: Math.max(1e-3, (highest - lowest) / (2 * RANGE_REACH)) };
  const { design } = encoded;
  return {
    means: concat([0, price.mean, 0, 0], filled(design.columns, 0)),
    deviations: concat(
      [INTERCEPT_DEVIATION, price.deviation, TUNING.ruleSlope, controlDeviation(share, price.deviation)],
      filled(design.columns, perFeature(encoded)),
    ),
  };
}

/**
 * Where demand is nearly a step in price, as in sealed bids, every coefficient is far larger than the default prior
 * allows. This is a prior wide enough for the fitted ones, or undefined if the present one will do.
 */
export function widenedPrior(
  { means, deviations }: Prior,
  coefficients: Float64Array,
  share: number,
): Prior | undefined {
  const steepness = means[PRICE] - coefficients[PRICE];
  if (steepness < TUNING.surprise * deviations[PRICE]) return undefined;
  const features = coefficients.subarray(DESIGN);
  const ofFeatures = TUNING.surprise * Math.sqrt(dot(features, features) / features.length);
  const wide = deviations.map((deviation, j) => Math.max(deviation, j < DESIGN ? steepness : ofFeatures));
  wide[CONTROL] = controlDeviation(share, steepness / TUNING.surprise);
  return { means, deviations: wide };
}
