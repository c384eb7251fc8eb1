import { normalQuantile } from "../linalg/probability.js";
import { deviation, dot, mean, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import { imputed } from "../data/features.js";
import type { Dataset } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import type { Threads } from "../threads.js";
import { explicitJointModel, type ExplicitKernel } from "./explicit-kernel.js";
import { fitKernel } from "./fitted-kernel.js";
import type { KernelChoice, Model } from "./model.js";
import { confoundedShare, learnPriceSetting, type PriceAssumptions, type PriceSetting } from "./price-setting.js";
import { PRICE, RANGE_REACH } from "./priors.js";
import { expectedRevenue, predict } from "./prediction.js";
import { fitReference, type Reference } from "./reference.js";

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

/** A fitted Γ, in prior deviations. However low the confidence, the set reaches both ends of the range of elasticity. */
function reachAt(confidence: number): number {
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
      const leeway = (TRUNCATION_SHARE * settings.tolerance) / gamma;
      return explicitJointModel(history, { ...target, reference: await referenceOf(target) }, kernel, leeway, pause);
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
  let reference: Reference | undefined;
  if (fitted.length > 0) {
    const tested = settings.pricesSetBy === "test";
    const serves = known && (known.repeats !== "unclear" || known.batched === tested);
    const setting = serves ? known : await learnPriceSetting(past, tested, threads);
    reference = await fitReference(
      past,
      setting,
      { ...settings, confoundedShare: confoundedShare(setting.unlearnt, settings) },
      threads,
    );
  }
  onReference?.();
  if (lengthScales || on === "revenue") {
    const kernel = { on, lengthScales: lengthScales ?? typicalLengthScales(past) };
    return { model: explicitModel(past, kernel, settings, reference, threads.pause), reference, fitted };
  }
  const gamma = (confidence: number): number => settings.gamma ?? reachAt(confidence);
  return { model: { kernel: { on }, gamma, ...(await fitKernel(past, reference!, threads)) }, reference, fitted };
}
