import { normalQuantile } from "../linalg/probability.js";
import { inverseNorms } from "../linalg/products.js";
import { cholesky } from "../linalg/symmetric.js";
import { deviation, dot, mean, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import { imputed } from "../data/features.js";
import type { Dataset } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import type { Threads } from "../threads.js";
import { explicitJointModel, type ExplicitKernel } from "./explicit-kernel.js";
import { fitKernel } from "./fitted-kernel.js";
import type { FittedKernel, KernelChoice, Model } from "./model.js";
import { posteriorOf } from "./posterior.js";
import {
  confoundedShare,
  learnPriceSetting,
  serves,
  type PriceAssumptions,
  type PriceSetting,
} from "./price-setting.js";
import { PRICE, RANGE_REACH } from "./priors.js";
import { expectedRevenue, predict } from "./prediction.js";
import { fitReference, type Reference } from "./reference.js";
import { rowNoiseOf, type RowNoise } from "./row-noise.js";

/** What the user fixed or stated. The rest is fitted. */
export interface ModelSettings extends PriceAssumptions {
  kernel?: KernelChoice;
  gamma?: number;
  elasticity?: [number, number];
  tolerance: number;
}

export interface Fit {
  model: Model;
  /** Absent only when the user fixed the reference, the kernel and Γ. */
  reference?: Reference;
  fitted: ("reference" | "kernel" | "gamma")[];
}

/** The truncation of an explicit kernel stops at this share of the tolerance, in mean prices per row. */
const TRUNCATION_SHARE = 0.01;

/** Each refit at least halves the rows' noise. */
const MOST_REFITS = 4;

/** A fitted Γ, in prior deviations. However low the confidence, the set reaches both ends of the range of elasticity. */
export function reachAt(confidence: number): number {
  return Math.max(RANGE_REACH, normalQuantile(confidence));
}

/** Length scales for a user who chose what the kernel is on, and no more. */
function typicalLengthScales({ columns, features, price, unit }: Dataset): number[] {
  const stretch = Math.sqrt(columns.length + 1);
  const widths = columns.map((column, j) =>
    column.categories ? 1 : Math.min(deviation(imputed(column, features[j])) || 1, 1e300),
  );
  return [...widths, Math.max(deviation(price), 0.1) * unit].map((width) => width * stretch);
}

/**
 * The amplitude for a user's kernel. Its likelihood would fall toward 0 around a fitted reference, so it is set by
 * what must be allowed: any level of demand, and the plausible slopes in price over the kernel's length scale.
 */
function amplitudeFor(
  { on, lengthScales }: ExplicitKernel,
  { price, unit }: Dataset,
  { history, prior }: Reference,
): number {
  const slope = mean(history.slope) * prior.deviations[PRICE];
  const onDemand = Math.max(0.5, (slope * lengthScales[lengthScales.length - 1]) / unit);
  return on === "demand" ? onDemand : onDemand * unit * Math.sqrt(dot(price, price) / price.length);
}

function explicitModel(
  past: Dataset,
  kernel: ExplicitKernel,
  settings: ModelSettings,
  reference: Reference | undefined,
  pause: Pause,
): Model {
  const referenceOf = async (offers: Offers): Promise<Vector> =>
    offers.reference ?? expectedRevenue(await predict(reference!.predictor, await reference!.priced(offers), pause));
  return {
    kernel,
    gamma: (confidence) => settings.gamma ?? reachAt(confidence) * amplitudeFor(kernel, past, reference!),
    async jointWith(target, gamma) {
      const history = { ...past, reference: await referenceOf(past) };
      const slack = (TRUNCATION_SHARE * settings.tolerance) / gamma;
      return explicitJointModel(history, { ...target, reference: await referenceOf(target) }, kernel, slack, pause);
    },
  };
}

/**
 * Fits whichever of the reference, the kernel and Γ the user left out. Nothing here depends on the policies. `known`
 * is what an earlier fit of the same history learnt of its prices.
 */
export async function fitModel(
  past: Dataset,
  settings: ModelSettings,
  threads: Threads,
  onReference?: () => void,
  known?: PriceSetting,
): Promise<Fit> {
  const { on = "demand", lengthScales } = settings.kernel ?? {};
  const given = { reference: past.reference, kernel: lengthScales, gamma: settings.gamma };
  const fitted = (["reference", "kernel", "gamma"] as const).filter((name) => given[name] === undefined);
  const setting =
    fitted.length > 0 &&
    (known && serves(known, settings.evidence)
      ? known
      : await learnPriceSetting(past, settings.evidence, threads, known));
  const referenceWith = async (rowNoise?: RowNoise): Promise<Reference | undefined> => {
    if (!setting) return undefined;
    const share = confoundedShare(setting.unlearnt, settings);
    return fitReference(past, setting, { ...settings, confoundedShare: share, rowNoise }, threads);
  };
  let reference = await referenceWith();
  onReference?.();
  if (lengthScales || on === "revenue") {
    const kernel = { on, lengthScales: lengthScales ?? typicalLengthScales(past) };
    return { model: explicitModel(past, kernel, settings, reference, threads.pause), reference, fitted };
  }
  let kernel = await fitKernel(past, reference!, threads);
  // What the reference took for the rows' noise may be a curve or a segment's own slope, which the kernel then explains.
  for (let refits = 0; refits < MOST_REFITS && reference!.rowNoise.inflation && !past.reference; refits++) {
    const left = await rowNoiseBeyond(past, reference!, kernel.fitted!, threads.pause);
    if (2 * left.variance > reference!.rowNoise.variance) break;
    reference = await referenceWith(left);
    kernel = await fitKernel(past, reference!, threads);
  }
  const gamma = (confidence: number): number => settings.gamma ?? reachAt(confidence);
  return { model: { kernel: { on }, gamma, ...kernel }, reference, fitted };
}

async function rowNoiseBeyond(
  past: Dataset,
  reference: Reference,
  kernel: FittedKernel,
  pause: Pause,
): Promise<RowNoise> {
  const { residuals } = posteriorOf(past, kernel);
  const { factor, variance } = kernel.history;
  const absorbed = await inverseNorms(
    factor,
    cholesky(kernel.information, () => 1),
    pause,
  );
  const fitted = past.demand.map((demand, i) => demand - (residuals[i] / past.price[i] || 0));
  const leverage = absorbed.map((value, i) => (variance[i] > 0 ? value / variance[i] : 1));
  return rowNoiseOf(past, reference.history.demand, fitted, leverage);
}
