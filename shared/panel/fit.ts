import type { HistoryColumns } from "../data/columns.js";
import { addScaled, clamp, dot, filled, mix, norm, pick, product, scaled, sum, type Vector } from "../linalg/vector.js";
import type { ElasticityRange } from "../model/price-effect.js";
import type { Pause } from "../progress.js";
import { commonPrecision } from "./common.js";
import { readFeatures, readInstruments, type Covariate } from "./covariates.js";
import { Equations, Regression, type Effects, type Priors, type Term, type Unknowns } from "./equations.js";
import { excessOf, standardised, whitenedWeights, type Excess } from "./error.js";
import { controlFor, type FirstStage } from "./instrument.js";
import { logSalesOf, type LogSales } from "./log-sales.js";
import { seasonsOf } from "./periods.js";
import { bendTerm, FREE, lagTerms, ownShare, ownTerm, type PriceTerm } from "./price-terms.js";
import { centredBy, countOf, type Panel } from "./read.js";
import { seriesNoise } from "./series-noise.js";
import { departureTerms, indexTerm, type Response } from "./shelf-terms.js";
import { PANEL_TUNING } from "./tuning.js";

/** log sales = series' patterns + period + features + price terms + group's slope · log price + noise. */
export interface PanelFit {
  panel: Panel;
  sales: LogSales;
  /** The price terms come first among the regression's, and the own price first among those. */
  priceTerms: PriceTerm[];
  regression: Regression;
  coefficients: Unknowns;
  /** The residuals, whitened; and those at a mean square of 1. */
  whitened: Vector;
  residuals: Vector;
  freedom: number;
  /** Whether other series show what each period would have been. */
  controlled: boolean;
  features: ReturnType<typeof readFeatures>;
  instruments: Covariate[];
  firstStage?: FirstStage;
}

export interface Assumed {
  range: ElasticityRange;
  /** Whether chance chose which series changed, so that their trends cancel on average. */
  isRandom: boolean;
  /** Each cell's group, if the groups that have a slope of their own are not the products. */
  groupOf?: Int32Array;
}

/** Past this many periods, neighbours share a level. */
const MOST_PERIODS = 800;
/** With less of the prices' changes than this apart from the other series', those may be no control. */
const MOVE_TOGETHER = 0.3;
/** The deviation of a seasonal wave in log sales. */
const SEASON = 0.3;

/** The size of the own elasticity, which other terms' priors are in, is kept between these. */
const [LEAST_SCALE, MOST_SCALE] = [0.5, 6];

/** Features move a product's log share of its shelf by this at most. */
const MOST_APPEAL = 2;

function scaleOf({ dense }: Unknowns): number {
  return clamp(-dense[0], LEAST_SCALE, MOST_SCALE);
}

function effectsOf(panel: Panel, groupOf: Int32Array): Effects {
  const count = countOf(panel.period);
  // A period that one series has to itself would take up all its sales.
  const periods = count > 1 && panel.period.length >= 1.5 * count ? Math.min(count, MOST_PERIODS) : 0;
  const groups = countOf(groupOf);
  return {
    periods,
    periodOf: panel.period.map((period) => Math.floor((period * periods) / count)),
    groupOf,
    groups: groups > 1 ? groups : 0,
    logPrice: centredBy(panel.series, panel.logPrice),
  };
}

export function freeTerms(covariates: Covariate[]): Term[] {
  return covariates.flatMap(({ columns }) =>
    columns.map((column): Term => ({ column, mean: 0, deviation: FREE, doubt: "noise" })),
  );
}

/** The gradient of one term's coefficient, or of the sum of several. */
export function alongTerms(regression: Regression, ...terms: Term[]): Unknowns {
  const gradient = regression.zero();
  for (const term of terms) gradient.dense[regression.priors.terms.indexOf(term)] = 1;
  return gradient;
}

/** The spread of the groups' slopes beyond their noise, by DerSimonian and Laird's moments. */
function groupSpread({ equations, groupVariances }: Regression, { groups }: Unknowns, excess: number): number {
  const information = equations.groupInformation;
  const known = [...information.keys()].filter((group) => information[group] * groupVariances[group] > 1e-6);
  const weights = scaled(pick(information, known), 1 / excess);
  const slopes = pick(
    groups.map((slope, g) => slope / (information[g] * groupVariances[g])),
    known,
  );
  const apart = slopes.map((slope) => slope - dot(slopes, weights) / sum(weights));
  const beyondNoise = dot(product(apart, apart), weights) - (known.length - 1);
  return Math.sqrt(Math.max(0, beyondNoise / (sum(weights) - dot(weights, weights) / sum(weights)))) || 0;
}

export async function fitPanel(
  panel: Panel,
  history: HistoryColumns,
  assumed: Assumed,
  pause: Pause,
): Promise<PanelFit> {
  const { range, isRandom, groupOf = panel.product } = assumed;
  const effects = effectsOf(panel, groupOf);
  const { logPrice } = effects;
  const [features, instruments] = [readFeatures(panel, history), readInstruments(panel, history)];
  await pause();

  // A first fit gives the scale of the elasticity, which the other terms' priors are in.
  const own = ownTerm(logPrice, (range.lowest + range.highest) / 2);
  const even = filled(panel.rows.product.names.length, 1);
  const flat = (scale: number): Response => ({ scale, bend: 0, steepness: even, appeal: filled(logPrice.length, 1) });
  const plainIndex = indexTerm(panel, logPrice, flat(Math.max(LEAST_SCALE, -own.mean)));
  const movesTogether = effects.periods === 0 || ownShare(panel, (plainIndex ?? own).column) < MOVE_TOGETHER;
  const needsSeasons = panel.time && (movesTogether || effects.periods < countOf(panel.period));
  const seasons = (needsSeasons ? seasonsOf(panel.calendar!) : []).map((wave): Term => ({
    column: pick(wave, panel.period),
    mean: 0,
    deviation: SEASON,
    doubt: "noise",
  }));
  const ofFeatures = freeTerms(features.held);
  const held = [...ofFeatures, ...seasons];
  const firstTerms = [own, ...(plainIndex ? [plainIndex] : []), bendTerm(panel, logPrice, even, LEAST_SCALE + Math.abs(own.mean)), ...held];
  const sales = await logSalesOf(panel, effects, { terms: firstTerms, groupDeviation: 1 }, pause);
  const scale = scaleOf(sales.coefficients);

  const { noise, freedom } = await seriesNoise(
    panel,
    sales,
    { isRandom, held, instrumented: instruments.length > 0 },
    pause,
  );
  const equations = new Equations(noise, effects);
  await pause();
  const firstStage = instruments.length > 0 ? controlFor(equations, freeTerms(instruments), held) : undefined;
  const others = [...held, ...(firstStage ? [firstStage.control] : [])];

  const fitWith = (priceTerms: PriceTerm[], rest: Omit<Priors, "terms">): PanelFit => {
    const regression = new Regression(equations, { ...rest, terms: [...priceTerms, ...others] });
    const coefficients = regression.fit(sales.values);
    // What the instrument leaves of the price is part of the noise that it must overcome.
    const structural = firstStage ? coefficients.dense.with(priceTerms.length + held.length, 0) : coefficients.dense;
    const left = mix(1, sales.values, -1, regression.fitted({ ...coefficients, dense: structural }));
    const controlled = effects.periods > 0 && !rest.periodPrecision;
    const whitened = noise.whiten(left);
    const residuals = standardised(whitened);
    return {
      panel,
      sales,
      priceTerms,
      regression,
      coefficients,
      whitened,
      residuals,
      freedom,
      controlled,
      features,
      instruments,
      firstStage,
    };
  };
  const main = plainIndex ? [own, plainIndex] : [own];
  let fit = fitWith(main, { groupDeviation: scale });

  let periodPrecision: Float64Array | undefined;
  if (movesTogether && effects.periods > 0 && panel.time) {
    const alone = await commonPrecision(fit, main, held, pause);
    const [without, withOwnPast] = [fit, fitWith(main, { groupDeviation: scale, periodPrecision: alone })];
    // A prior would hide that the control says nothing, so the terms are set free for this.
    const [controlled, uncontrolled] = [without, withOwnPast].map(({ regression: { priors } }) => {
      const terms = priors.terms.map((term) => ({ ...term, deviation: FREE }));
      const free = new Regression(equations, { ...priors, terms, groupDeviation: 0 });
      const together = alongTerms(free, ...terms.slice(0, main.length));
      return dot(together.dense, free.solve(together).dense);
    });
    if (controlled > PANEL_TUNING.controlCost ** 2 * uncontrolled) [fit, periodPrecision] = [withOwnPast, alone];
  }
  await pause();

  const excess = excessIn(fit, alongTerms(fit.regression, own)).ratio;
  const { productReach, leastProductSpread } = PANEL_TUNING;
  const spread = groupSpread(
    fit.regression,
    fit.coefficients,
    effects.groups > 0 ? excessIn(fit, largestGroup(fit)).ratio : 1,
  );
  const rest = { groupDeviation: Math.max(productReach * spread, leastProductSpread * scale), periodPrecision };
  const rough = fitWith([...main, bendTerm(panel, logPrice, even, scale)], rest).coefficients;
  const response = {
    appeal: ofFeatures
      .reduce((total, { column }, at) => addScaled(total, rough.dense[main.length + 1 + at], column), filled(logPrice.length, 0))
      .map((total) => Math.exp(clamp(total, -MOST_APPEAL, MOST_APPEAL))),
    scale: scaleOf(rough),
    bend: clamp(rough.dense[main.length], -2 * scale, 0),
    steepness: even.map((_, one) => (assumed.groupOf ? 1 : clamp(1 - (rough.groups[one] ?? 0) / scaleOf(rough), 0.1, 3))),
  };
  const index = indexTerm(panel, logPrice, response);
  const pull = index && Math.hypot(rough.dense[1], norm(fit.regression.root(alongTerms(fit.regression, plainIndex!))));
  const shelf = index ? [index, ...departureTerms(panel, logPrice, index, response, pull!)] : [];
  const lasting = [own, ...shelf, bendTerm(panel, logPrice, response.steepness, scale)];
  await pause();
  // An instrument vouches for today's price alone.
  const candidates = firstStage ? [] : lasting.slice(0, main.length).map((term) => lagTerms(panel, logPrice, term));
  await pause();
  const trial = fitWith([...lasting, ...candidates.flat()], rest);
  await pause();
  return candidates.flat().length > 0
    ? fitWith([...lasting, ...candidates.flatMap((lags) => lagsShown(trial, lags, excess))], rest)
    : trial;
}

/** The slope of the group that the data know best. */
export function largestGroup({ regression }: PanelFit): Unknowns {
  const information = regression.equations.groupInformation;
  const gradient = regression.zero();
  gradient.dense[0] = 1;
  gradient.groups[information.indexOf(information.reduce((most, own) => Math.max(most, own)))] = 1;
  return gradient;
}

/**
 * The lags up to the last that is clear, and one more. Each may be about as large as it looks, so a faint one costs
 * little and is still allowed for.
 */
function lagsShown({ regression, coefficients }: PanelFit, lags: PriceTerm[], excess: number): PriceTerm[] {
  const seen = lags.map((lag) => {
    const gradient = alongTerms(regression, lag);
    const error = Math.sqrt(dot(gradient.dense, regression.solve(gradient).dense));
    return { lag, error, size: Math.abs(dot(gradient.dense, coefficients.dense)) };
  });
  const last = seen.findLastIndex(({ size, error }) => size > PANEL_TUNING.clearLag * error * Math.sqrt(excess));
  return seen
    .slice(0, last + 2)
    .filter(({ error }) => error < FREE / 2)
    .map(({ lag, size, error }, at) => ({
      ...lag,
      deviation: at <= last ? FREE : Math.max(size, error / 3) / Math.sqrt(excess),
    }));
}

export function excessIn({ panel, regression, residuals, freedom }: PanelFit, gradient: Unknowns): Excess {
  return excessOf(panel, whitenedWeights(regression, gradient), residuals, freedom);
}
