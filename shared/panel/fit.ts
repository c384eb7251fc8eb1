import type { HistoryColumns } from "../data/columns.js";
import { addScaled, clamp, dot, filled, mix, norm, pick, sum, type Vector } from "../linalg/vector.js";
import type { ElasticityRange } from "../model/price-effect.js";
import { TUNING } from "../model/tuning.js";
import type { Pause } from "../progress.js";
import { commonPrecision } from "./common.js";
import { freeTerms, readFeatures, readInstruments } from "./covariates.js";
import { Equations, Regression, type Effects, type Priors, type Term } from "./equations.js";
import { standardised } from "./error.js";
import { alongTerms, type PanelFit } from "./fitted.js";
import { controlFor } from "./instrument.js";
import { logSalesOf } from "./log-sales.js";
import { seasonsOf } from "./periods.js";
import { bendTerm, FREE, lagTerms, ownShare, ownTerm, type PriceTerm } from "./price-terms.js";
import { centredBy, countOf, type Panel } from "./read.js";
import { seriesNoise } from "./series-noise.js";
import { departureTerms, indexTerm } from "./shelf-terms.js";
import { groupSpread, lagsShown, reweighed, understatement } from "./shrinkage.js";
import { PANEL_TUNING } from "./tuning.js";

export interface Assumed {
  range: ElasticityRange;
  /** Whether chance chose which series changed, so that their trends cancel on average. */
  isRandom: boolean;
  /** Each cell's group, if the groups that have a slope of their own are not the products. */
  groupOf?: Int32Array;
}

/** Fits the same sales under the same noise, with any price terms and priors. */
type Fitter = (priceTerms: PriceTerm[], priors: Omit<Priors, "terms">) => PanelFit;

/** Past this many periods, neighbours share a level. */
const MOST_PERIODS = 800;
/** With less of the prices' changes than the first apart from the other series', those may be no control. With less than the second, they are hardly any. */
const [MOVE_TOGETHER, MOVE_AS_ONE] = [0.3, 0.08];
/** The deviation of a seasonal wave in log sales. */
const SEASON = 0.3;
/** Features move a product's log share of its shelf by this at most. */
const MOST_APPEAL = 2;

/** The size of an elasticity, as the unit of the other terms' priors. */
function scaleOf(elasticity: number): number {
  return clamp(-elasticity, 0.5, 6);
}

function effectsOf(panel: Panel, groupOf: Int32Array, instruments: Term[]): Effects {
  const count = countOf(panel.period);
  // A period's level would take up all the sales of a series that has it to itself, and all of an exchange rate.
  const isShared = instruments.length > 0 && instruments.every(({ column }) => ownShare(panel, column) < MOVE_AS_ONE);
  const periods = count > 1 && !isShared && panel.period.length >= 1.5 * count ? Math.min(count, MOST_PERIODS) : 0;
  const groups = countOf(groupOf);
  return {
    periods,
    periodOf: panel.period.map((period) => Math.floor((period * periods) / count)),
    groupOf,
    groups: groups > 1 ? groups : 0,
    logPrice: centredBy(panel.series, panel.logPrice),
  };
}

export async function fitPanel(
  panel: Panel,
  history: HistoryColumns,
  { range, isRandom, groupOf }: Assumed,
  pause: Pause,
): Promise<PanelFit> {
  const [features, instruments] = [readFeatures(panel, history), readInstruments(panel, history)];
  const effects = effectsOf(panel, groupOf ?? panel.product, freeTerms(instruments));
  const { logPrice } = effects;
  await pause();

  // At first, all products are taken to respond alike, as the middle of the range says.
  const own = ownTerm(logPrice, (range.lowest + range.highest) / 2);
  const [scale, steepness] = [scaleOf(own.mean), filled(panel.rows.product.names.length, 1)];
  const index = indexTerm(panel, logPrice, { scale, steepness, bend: 0, appeal: filled(logPrice.length, 1) });
  const main = index ? [own, index] : [own];
  const apart = effects.periods > 0 ? ownShare(panel, (index ?? own).column) : 0;
  const needsSeasons = panel.time && (apart < MOVE_TOGETHER || effects.periods < countOf(panel.period));
  const seasons = (needsSeasons ? seasonsOf(panel.calendar!) : []).map((wave): Term => ({
    column: pick(wave, panel.period),
    mean: 0,
    deviation: SEASON,
    doubt: "noise",
  }));
  const held = [...freeTerms(features.held), ...seasons];
  const terms = [...main, bendTerm(panel, logPrice, steepness, scale), ...held];
  const sales = await logSalesOf(panel, effects, { terms, groupDeviation: 1 }, pause);

  const evidence = { isRandom, held, instrumented: instruments.length > 0, hasControl: apart >= MOVE_AS_ONE };
  const { noise, freedom, balancesSeason } = await seriesNoise(panel, sales, evidence, pause);
  const equations = new Equations(noise, effects);
  await pause();
  const firstStage = evidence.instrumented ? controlFor(equations, freeTerms(instruments), held) : undefined;
  const fitWith: Fitter = (priceTerms, priors) => {
    const others = firstStage ? [...held, firstStage.control] : held;
    const regression = new Regression(equations, { ...priors, terms: [...priceTerms, ...others] });
    const coefficients = regression.fit(sales.values);
    // What the instrument leaves of the price is part of the noise that it must overcome.
    const structural = firstStage ? coefficients.dense.with(priceTerms.length + held.length, 0) : coefficients.dense;
    const whitened = noise.whiten(mix(1, sales.values, -1, regression.fitted({ ...coefficients, dense: structural })));
    const controlled = effects.periods > 0 && !priors.periodPrecision;
    const found = { priceTerms, regression, coefficients, whitened, residuals: standardised(whitened), controlled };
    const spare = sum(noise.freedom) - effects.periods - effects.groups - others.length - main.length;
    const misfit = Math.max(1, dot(whitened, whitened) / Math.max(1, sum(noise.freedom) - effects.periods));
    return { panel, sales, spare, freedom, misfit, features, instruments, firstStage, ...found };
  };

  let fit = fitWith(main, { groupDeviation: scale });
  // A season that each series has its own size of leaves nothing in common to learn from.
  if (apart < MOVE_TOGETHER && effects.periods > 0 && panel.time && !balancesSeason) {
    const alone = fitWith(main, {
      groupDeviation: scale,
      periodPrecision: await commonPrecision(fit, main, held, pause),
    });
    if (jointError(fit) > PANEL_TUNING.controlCost * jointError(alone)) fit = alone;
  }
  await pause();
  return withResponse(fit, fitWith, groupOf === undefined, pause);
}

/** The standard error of a change of all prices, from the data alone. */
function jointError({ regression: { equations, priors }, priceTerms }: PanelFit): number {
  const terms = priors.terms.map((term) => ({ ...term, deviation: FREE }));
  const free = new Regression(equations, { ...priors, terms, groupDeviation: 0 });
  return norm(free.root(alongTerms(free, ...terms.slice(0, priceTerms.length))));
}

/** From a fit of the own price and a plain index, adds how products differ, the bend, substitution and later periods. */
async function withResponse(plain: PanelFit, fitWith: Fitter, byProduct: boolean, pause: Pause): Promise<PanelFit> {
  const { panel, priceTerms: main, regression, features, firstStage } = plain;
  const { logPrice } = regression.equations.effects;
  const [own, scale] = [main[0], scaleOf(plain.coefficients.dense[0])];
  const understated = main.map((term) => understatement(plain, term));
  const groupDeviation = Math.max(
    PANEL_TUNING.productReach * groupSpread(plain),
    PANEL_TUNING.leastProductSpread * scale,
  );
  const priors = { groupDeviation, periodPrecision: regression.priors.periodPrecision };
  const even = filled(panel.rows.product.names.length, 1);
  const plainIndex = main.slice(1).map((term) => reweighed(term, understated[1]));
  const bend = reweighed(bendTerm(panel, logPrice, even, scale), understated[0]);
  const rough = fitWith([own, bend, ...plainIndex], priors);
  const bendWith = (steepness: Vector): PriceTerm =>
    bendTerm(panel, logPrice, steepness, scale, rough.coefficients.dense[1]);
  let lasting = [own, bendWith(even)];
  if (panel.shelf) {
    const [{ dense, groups }, ofFeatures] = [rough.coefficients, filled(logPrice.length, 0)];
    freeTerms(features.held).forEach(({ column }, at) =>
      addScaled(ofFeatures, dense[rough.priceTerms.length + at], column),
    );
    const response = {
      scale: scaleOf(dense[0]),
      bend: clamp(dense[1], -2 * scale, 0),
      steepness: even.map((_, one) => (byProduct ? clamp(1 - groups[one] / scaleOf(dense[0]), 0.1, 3) || 1 : 1)),
      appeal: ofFeatures.map((total) => Math.exp(clamp(total, -MOST_APPEAL, MOST_APPEAL))),
    };
    const index = indexTerm(panel, logPrice, response)!;
    const pull = Math.hypot(
      dense[2],
      norm(rough.regression.root(alongTerms(rough.regression, ...plainIndex))) * Math.sqrt(understated[1]),
    );
    const shelf = [index, ...departureTerms(panel, logPrice, index, response, pull)];
    lasting = [
      own,
      ...shelf.map((term) => reweighed(term, understated[1], term === index ? TUNING.softReach : 1)),
      bendWith(response.steepness),
    ];
  }
  await pause();
  // Under an instrument, only the part of an earlier price that it caused may stand for that price.
  const caused = firstStage && { ...own, at: (values: Vector) => mix(1, values, -1, firstStage.control.column) };
  const lags = (caused ? [caused] : lasting.slice(0, main.length)).map((term) => lagTerms(panel, logPrice, term));
  await pause();
  const trial = fitWith([...lasting, ...lags.flat()], priors);
  await pause();
  if (lags.flat().length === 0) return trial;
  return fitWith([...lasting, ...lags.flatMap((own, at) => lagsShown(trial, own, understated[at]))], priors);
}
