import type { Design, PricesSetBy } from "./price-setting.js";
import { PRICE } from "./priors.js";
import { dataShareOf, type Reference } from "./reference.js";

export interface ElasticityRange {
  lowest: number;
  highest: number;
  /** Whether the user gave it. */
  stated: boolean;
}

/** What the fit says about the effect of price, and how much of that came from the data. */
export interface PriceEffect {
  source: "data" | "mixed" | "assumption";
  dataShare: number;
  elasticity: number;
  range: ElasticityRange;
  priceExplained: number;
  pricesSetBy: PricesSetBy;
  /** The share of the departures that was taken for rule not yet learnt, and that with the hidden share as well. */
  unlearntShare: number;
  confoundedShare: number;
  /** Where demand is nearly a step: the rise in price that takes the chance of a sale from 90% to 10%. */
  fallsWithin?: number;
  /** The elasticity that the data alone suggest, with the prior divided out of the posterior. */
  inData: { mean: number; error: number };
}

/** The shares of knowledge from the data at which the price effect's source changes name. */
const [MIXED_FROM, DATA_FROM] = [0.3, 0.75];
/** Demand is nearly a step if it falls from 90% to 10% within this rise in price. */
const STEP_WITHIN = 0.2;

function elasticityInData({ priceSlope, prior, elasticityPerSlope }: Reference): PriceEffect["inData"] {
  const precision = Math.max(1e-9, priceSlope.deviation ** -2 - prior.deviations[PRICE] ** -2);
  const mean = prior.means[PRICE] + (priceSlope.mean - prior.means[PRICE]) / (priceSlope.deviation ** 2 * precision);
  return { mean: elasticityPerSlope * mean, error: elasticityPerSlope / Math.sqrt(precision) };
}

export function rangeOf({ range, rangeStated }: Reference): ElasticityRange {
  return { lowest: range[0], highest: range[1], stated: rangeStated };
}

export function sourceOf(reference: Reference): PriceEffect["source"] {
  const dataShare = dataShareOf(reference);
  // A slope that refutes the default range came from the data, however roughly they give it.
  if (dataShare >= DATA_FROM || (reference.steep && !reference.rangeStated && reference.confoundedShare < MIXED_FROM))
    return "data";
  return dataShare >= MIXED_FROM ? "mixed" : "assumption";
}

export function priceEffectOf(reference: Reference, evidence: Design): PriceEffect {
  const { priceSlope, elasticityPerSlope } = reference;
  const fall = Math.expm1((2 * Math.log(9)) / Math.abs(priceSlope.mean));
  return {
    source: sourceOf(reference),
    dataShare: dataShareOf(reference),
    elasticity: elasticityPerSlope * priceSlope.mean,
    range: rangeOf(reference),
    priceExplained: reference.setting.explained,
    pricesSetBy: evidence.name,
    unlearntShare: evidence.unlearntShare(reference.setting.unlearnt),
    confoundedShare: reference.confoundedShare,
    fallsWithin: reference.steep && !reference.family.dispersed && fall < STEP_WITHIN ? fall : undefined,
    inData: elasticityInData(reference),
  };
}
