import type { Dataset, HeldOut } from "../../data/dataset.js";
import { times } from "../../linalg/products.js";
import { beside, fromColumns } from "../../linalg/tall.js";
import { addScaled, concat, filled, mix, product, tabulate, type Vector } from "../../linalg/vector.js";
import { fitGlm } from "../../model/glm.js";
import { plausibleSlopes } from "../../model/kernel-parts.js";
import { PRICE } from "../../model/priors.js";
import type { Reference } from "../../model/reference.js";
import type { Threads } from "../../threads.js";
import type { Effect, Evidence, Shapes } from "./effects.js";

/** How each row's demand answers to its price: at the multiplier m, its linear predictor is eta + slope·log m. */
export interface Response {
  eta: Vector;
  slope: Vector;
  /** The features that were found to change the slope. */
  features: number[];
}

/** The most effects on the level of demand, and on its slope. */
const [MOST_LEVELS, MOST_SLOPES] = [4, 5];
/** A large effect on the level, in log odds. */
const LEVEL_SCALE = 1.5;
/** What the small effects of all the features add up to, as a share of the plausible slopes. */
const SMALL_EFFECTS = 0.3;
/** The prior deviation that holds a coefficient at its mean. */
const FIXED = 1e-6;

/** A free offer stays as it was. */
export function etaAt({ price: logged }: Dataset, { eta, slope }: Response, prices: Vector): Vector {
  return eta.map((value, row) => (logged[row] > 0 ? value + slope[row] * Math.log(prices[row] / logged[row]) : value));
}

/** One slope for everybody, from all the rows. */
export function commonResponse({ history, family, priceSlope }: Reference): Response {
  const eta = history.demand.map(family.link);
  return { eta, slope: filled(eta.length, Math.min(0, priceSlope.mean)), features: [] };
}

/**
 * Predicts for every row, from the sales of all but the `held` offers. To the reference's regressors it adds effects of
 * the features on the level of demand and on its slope, for as long as the data favour one more. Last come the small
 * effects on the slope that every feature may have.
 */
export async function learnResponse(
  past: Dataset,
  held: HeldOut | undefined,
  reference: Reference,
  shapes: Shapes,
  threads: Threads,
): Promise<Response> {
  const { family, dispersion, history, rowNoise } = reference;
  const { departure, regressors } = history;
  const rows = departure.length;
  const offers = held ? mix(1, past.counts, -1, held.offers) : past.counts;
  const demand = held
    ? tabulate(rows, (i) =>
        offers[i] > 0 ? Math.max(0, past.counts[i] * past.demand[i] - held.sold[i]) / offers[i] : 0,
      )
    : past.demand;
  // A free offer stays free, and lies so far from the other prices that it alone would set a slope.
  const weights = offers.map((count, i) =>
    past.price[i] > 0 ? count / (dispersion * (rowNoise.inflation?.[i] ?? 1)) : 0,
  );
  const [levels, slopes]: Effect[][] = [[], []];
  const totalOf = (effects: Effect[]): Vector =>
    effects.reduce((all, { values }) => addScaled(all, 1, values), filled(rows, 0));
  const prior = { means: concat(reference.prior.means, [1]), deviations: concat(reference.prior.deviations, [FIXED]) };
  let [coefficients, eta] = [concat(reference.predictor.coefficients, [1]), filled(rows, 0)];

  const refit = async (): Promise<void> => {
    const offset = addScaled(totalOf(levels), 1, product(totalOf(slopes), departure));
    const matrix = beside(...regressors.parts, fromColumns(rows, [offset], threads.count > 1));
    ({ coefficients } = await fitGlm(matrix, { outcome: past.outcome, demand, weights }, prior, coefficients, threads));
    eta = times(matrix, coefficients);
  };
  /** With `old`, what the rows say of an effect that is already in the fit. */
  const evidenceOn = (inSlope: boolean, old: Vector): Evidence => {
    // Departures that may follow the customer say that much less about the slope.
    const trust = inSlope ? 1 - reference.confoundedShare : 1;
    const [scores, information] = [filled(rows, 0), filled(rows, 0)];
    for (let i = 0; i < rows; i++) {
      const [mean, along] = [family.mean(eta[i]), inSlope ? departure[i] : 1];
      information[i] = trust * weights[i] * family.variance(mean) * along ** 2;
      scores[i] = trust * weights[i] * (demand[i] - mean) * along + information[i] * old[i];
    }
    return { scores, information };
  };
  /** Fits one effect with the others as they are, and says whether the data favour it. */
  const update = async (effects: Effect[], at: number): Promise<boolean> => {
    const [inSlope, old] = [effects === slopes, effects[at]?.values ?? filled(rows, 0)];
    const known = [...new Set(effects.slice(0, at).flatMap(({ factors }) => factors))];
    const scale = inSlope ? plausibleSlopes(reference) : LEVEL_SCALE;
    const effect = await shapes.effectOf(evidenceOn(inSlope, old), scale, threads.pause, inSlope ? known : undefined);
    // The first in the slope is kept however faint it is, since a search with none finds nothing.
    if (at === effects.length && !(effect.logOdds > 0 || (inSlope && at === 0))) return false;
    const change = mix(1, effect.values, -1, old);
    addScaled(eta, 1, inSlope ? product(change, departure) : change);
    effects[at] = effect;
    return effect.logOdds > 0;
  };

  await refit();
  while (levels.length < MOST_LEVELS && (await update(levels, levels.length)));
  while (slopes.length < MOST_SLOPES && (await update(slopes, slopes.length)));
  if ([...levels, ...slopes].some(({ logOdds }) => logOdds > 0)) {
    await refit();
    for (const effects of [levels, slopes]) for (const at of effects.keys()) await update(effects, at);
    await refit();
  }
  const small = shapes.smallEffects(evidenceOn(true, filled(rows, 0)), SMALL_EFFECTS * plausibleSlopes(reference));
  addScaled(eta, 1, product(small, departure));
  const slope = addScaled(totalOf(slopes), 1, small).map((value) => Math.min(0, value + coefficients[PRICE]));
  return { eta, slope, features: [...new Set(slopes.flatMap(({ features }) => features))] };
}
