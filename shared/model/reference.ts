import type { Dataset } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import { bySpans, joined, tallFor, timesBySpans } from "../linalg/spans.js";
import { solve, type Cholesky } from "../linalg/symmetric.js";
import { clamp, dot, filled, mean, mix, scaled, sum, tabulate, weightedMean, type Vector } from "../linalg/vector.js";
import type { Threads } from "../threads.js";
import { FAMILIES, type Family } from "./families.js";
import { fitGlm, type GlmFit, type Prior } from "./glm.js";
import { describe, expectedOf, type Prediction, type Predictor, type Quoted } from "./prediction.js";
import { logPrices, type PriceSetting } from "./price-setting.js";
import { DESIGN, INTERCEPT, PRICE, priorFor, RANGE_REACH, widenedPrior } from "./priors.js";
import { effectiveOffers, NO_ROW_NOISE, rowNoiseOf, type RowNoise } from "./row-noise.js";
import { TUNING } from "./tuning.js";

/** The most times that the default prior is widened. Each at least doubles it. */
const MOST_WIDENINGS = 5;
/** No quantity is known to better than about 1%. */
const LEAST_DISPERSION = 1e-4;

export interface Reference {
  history: Prediction;
  predictor: Predictor;
  /** Some offers, as the predictor takes them. */
  priced(offers: Offers): Promise<Quoted>;
  family: Family;
  dispersion: number;
  /** The Cholesky factor of the posterior's precision. */
  precision: Cholesky;
  setting: PriceSetting;
  prior: Prior;
  /** The range of elasticity that was assumed, before the data widened it. */
  range: [number, number];
  rangeStated: boolean;
  /** Whether the data showed a slope too steep for the default range. */
  steep: boolean;
  /** The share of the departures that may follow the customer, and not chance. */
  confoundedShare: number;
  rowNoise: RowNoise;
  /** The posterior of the slope of log odds in log price. */
  priceSlope: { mean: number; deviation: number };
  /** Elasticity per unit of that slope. */
  elasticityPerSlope: number;
}

/** Elasticity is the slope times Σ variance ÷ Σ demand: 1 less the mean chance among sales, and 1 for a quantity. */
function elasticityPerSlopeOf(family: Family, demand: Vector, counts: Vector): number {
  return Math.max(0.02, dot(demand.map(family.variance), counts) / dot(demand, counts));
}

/** Pearson's estimate, but as a ratio of sums, which a row with a tiny mean cannot swamp. */
function dispersionOf({ demand }: Dataset, means: Vector, coefficients: number): number {
  const residuals = mix(1, demand, -1, means);
  const freedom = Math.max(demand.length - coefficients, demand.length / 4);
  return Math.max(LEAST_DISPERSION, ((dot(residuals, residuals) / sum(means)) * demand.length) / freedom);
}

/** What is left of some values once a constant and a multiple of `along` are taken out. */
function apartFrom(values: Vector, along: Vector): Vector {
  const [own, other] = [values, along].map((column) => mix(1, column, -mean(column), filled(column.length, 1)));
  return mix(1, own, -dot(own, other) / (dot(other, other) + 1e-12), other);
}

interface ReferenceSettings {
  elasticity?: [number, number];
  confoundedShare: number;
  /** By default it is measured from this fit's own residuals. */
  rowNoise?: RowNoise;
}

/**
 * Fits demand as a generalised linear function of the features, the usual price, the departure and the control
 * function.
 */
export async function fitReference(
  past: Dataset,
  setting: PriceSetting,
  { elasticity, confoundedShare, ...given }: ReferenceSettings,
  threads: Threads,
): Promise<Reference> {
  const { counts, demand, price, outcome } = past;
  const { knee } = setting;
  const { pause } = threads;
  const family = FAMILIES[outcome];
  const [offers, level] = [sum(counts), weightedMean(demand, counts)];
  const fixed = {
    outcome,
    knee,
    centre: weightedMean(setting.history.usual, counts),
    floor: Math.min(0.02, 0.5 / offers),
  };
  const logged = mix(1, logPrices(price, knee), -1, setting.history.usual);
  await pause();
  const described = describe(
    fixed,
    { ...setting.history, price, control: logged },
    tallFor(threads, price.length, DESIGN),
  );
  const { regressors, encoded } = described;
  const predicted = async (fit: GlmFit): Promise<Prediction> => {
    const spans = await bySpans(threads, expectedOf, price.length, { regressors }, { predictor: { ...fixed, ...fit } });
    return {
      ...described,
      demand: joined(spans, (span) => span.demand),
      slope: joined(spans, (span) => span.slope),
      posteriorDeviation: joined(spans, (span) => span.posteriorDeviation),
    };
  };

  const first = priorFor(
    encoded,
    [TUNING.steepestElasticity, TUNING.flattestElasticity],
    Math.max(1 - TUNING.narrowsFrom, family.variance(level) / level || 1),
    confoundedShare,
  );
  let rowNoise = given.rowNoise ?? NO_ROW_NOISE;
  let [prior, dispersion] = [first, family.dispersed ? dispersionOf(past, filled(demand.length, level), 1) : 1];
  const weights = (): Vector => scaled(effectiveOffers(counts, rowNoise), 1 / dispersion);
  const fitFrom = (start: Vector): Promise<GlmFit> =>
    fitGlm(regressors, { outcome, demand, weights: weights() }, prior, start, threads);
  const start = family.link((level * offers + 1) / (offers + 2));
  let fit = await fitFrom(tabulate(regressors.columns, (j) => (j === INTERCEPT ? start : 0)));
  if (family.dispersed) {
    const eta = await timesBySpans(threads, regressors, fit.coefficients);
    dispersion = dispersionOf(past, eta.map(family.mean), regressors.columns - 1);
    fit = await fitFrom(fit.coefficients);
  }
  for (let widenings = 0; widenings < MOST_WIDENINGS; widenings++) {
    const wider = widenedPrior(prior, fit.coefficients, confoundedShare);
    if (!wider) break;
    prior = wider;
    fit = await fitFrom(fit.coefficients);
  }
  const steep = prior !== first;
  let history = await predicted(fit);
  await pause();
  if (!given.rowNoise && !past.unmerged && counts.some((count) => count > 1)) {
    const leverage = weights().map((weight, i) => weight * history.slope[i] * history.posteriorDeviation[i] ** 2);
    rowNoise = rowNoiseOf(past, history.demand, history.demand, leverage);
    if (rowNoise.inflation) history = await predicted((fit = await fitFrom(fit.coefficients)));
  }
  const elasticityPerSlope = elasticityPerSlopeOf(family, history.demand, counts);
  if (elasticity) {
    // Turning an elasticity into a slope needs the level of demand, which the first fit gives.
    prior = priorFor(encoded, elasticity, elasticityPerSlope, confoundedShare);
    fit = await fitFrom(fit.coefficients);
    history = await predicted(fit);
  }

  const variance = solve(
    fit.precision,
    tabulate(regressors.columns, (j) => Number(j === PRICE)),
  )[PRICE];
  const end = (side: number): number =>
    elasticityPerSlope * (first.means[PRICE] + side * RANGE_REACH * first.deviations[PRICE]);
  return {
    history,
    predictor: { ...fixed, ...fit },
    async priced(other) {
      const profile = await setting.profileOf(other);
      // Other customers have no logged price. What is personal in their new one stands in for it.
      const control =
        profile === setting.history
          ? logged
          : apartFrom(mix(1, logPrices(other.price, knee), -1, profile.usual), profile.usual);
      return { ...profile, price: other.price, control };
    },
    family,
    dispersion,
    precision: fit.precision,
    setting,
    prior,
    range: elasticity ?? [end(-1), end(1)],
    rangeStated: elasticity !== undefined,
    steep,
    confoundedShare,
    rowNoise,
    priceSlope: { mean: fit.coefficients[PRICE], deviation: Math.sqrt(variance) },
    elasticityPerSlope,
  };
}

/** How much of what is known about the price effect came from the data and not from the prior, from 0 to 1. */
export function dataShareOf({ priceSlope, prior }: Reference): number {
  return clamp(1 - (priceSlope.deviation / prior.deviations[PRICE]) ** 2, 0, 1);
}
