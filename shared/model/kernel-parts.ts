import type { GaussianBasis } from "../linalg/gaussian-basis.js";
import { deviation } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import type { Encoded } from "./encoding.js";
import type { Axis } from "./points.js";
import type { Prediction } from "./prediction.js";
import { PRICE, TRAIT } from "./priors.js";
import type { Reference } from "./reference.js";
import { featureAxes, smoothBasis } from "./smooth.js";

/** One way in which true demand may depart from the logistic reference. Its columns are in log odds. */
export interface KernelPart {
  name: string;
  rank: number;
  /** The amplitude expected before the data are seen. */
  typical: number;
  /**
   * `learnt`: the data may change that amplitude. `trusted`: they could, but it stays. `fixed`: they cannot show it.
   * `worst`: they cannot, and it stands for an error that is the same in every draw.
   */
  sized: "learnt" | "trusted" | "fixed" | "worst";
  form:
    | ({ kind: "smooth"; basis: GaussianBasis } & Lengths)
    | { kind: "by feature"; along: "departure" | "trait" }
    | { kind: "untried" };
}

/** The length scales of a smooth part. It does not vary with what has none. */
interface Lengths {
  features?: number;
  price?: number;
}

/** Departures are sized against the plausible slopes of log odds in log price, up to this one. */
const MOST_SLOPE = 4;
/** Lengths are in deviations of log price. `slope` limits amplitude / length, as a share of the plausible slopes. */
const CURVE = { rank: 14, length: 0.7, amplitude: 0.25, slope: 0.6 };
const JOINT = { rank: 56, length: 1.5, featureLength: 0.9, amplitude: 0.4, slope: 0.3 };
/** How many design columns may change the effect of price, and by what share of the plausible slopes. */
const INTERACTIONS = { rank: 32, traitRank: 12, slope: 0.35, sharedAmong: 4 };

type Shape = Pick<KernelPart, "name" | "rank" | "typical">;

export function axesOf({ features, price }: Lengths, { encoded, logPrice }: Prediction): Axis[] {
  return [
    ...(features ? featureAxes(encoded, features) : []),
    ...(price ? [{ values: logPrice, lengthScale: price }] : []),
  ];
}

async function smoothPart(shape: Shape, history: Prediction, lengths: Lengths, pause: Pause): Promise<KernelPart> {
  const basis = await smoothBasis(axesOf(lengths, history), shape.rank, pause);
  return { ...shape, rank: basis.rank, sized: "learnt", form: { kind: "smooth", basis, ...lengths } };
}

/** Any curve in price alone, such as a cliff at a round number. */
function priceCurve({ history }: Reference, slopes: number, pause: Pause): Promise<KernelPart> {
  const lengthScale = CURVE.length * deviation(history.logPrice);
  const shape = {
    name: "price curve",
    rank: CURVE.rank,
    typical: Math.min(CURVE.amplitude, CURVE.slope * slopes * lengthScale),
  };
  return smoothPart(shape, history, lengthScale > 1e-6 ? { price: lengthScale } : {}, pause);
}

/** Any smooth function of the features and the price together. */
function jointSurface({ history }: Reference, slopes: number, pause: Pause): Promise<KernelPart> {
  const width = deviation(history.logPrice);
  const lengthScale = Math.max(JOINT.length * width, JOINT.amplitude / (JOINT.slope * slopes));
  const rank = Math.min(JOINT.rank, Math.ceil(history.price.length / 2));
  const withPrice = history.encoded.axes.length > 0 && width > 1e-6;
  const lengths = { features: JOINT.featureLength, price: withPrice ? lengthScale : undefined };
  return smoothPart({ name: "features and price", rank, typical: JOINT.amplitude }, history, lengths, pause);
}

/**
 * Customers differ in their response to price. A policy that singles some out does so for that reason, so this is
 * not learnt: the many features that make no difference would shrink the one that does.
 */
function interactions({ history: { encoded } }: Reference, slopes: number): KernelPart {
  const rank = Math.min(INTERACTIONS.rank, encoded.design.columns);
  return byFeature(
    { name: "price effect by feature", rank, typical: INTERACTIONS.slope * slopes },
    encoded,
    "departure",
  );
}

/** The unlearnt rule may follow demand more closely for some customers, which would pass for their response to price. */
function traitInteractions({ history: { encoded }, prior, confoundedShare }: Reference, slopes: number): KernelPart {
  const rank = confoundedShare > 0 ? Math.min(INTERACTIONS.traitRank, encoded.design.columns) : 0;
  const size = INTERACTIONS.slope * Math.min(prior.deviations[TRAIT], 2 * slopes);
  return byFeature({ name: "unlearnt rule by feature", rank, typical: size }, encoded, "trait");
}

function byFeature(shape: Shape, { axes }: Encoded, along: "departure" | "trait"): KernelPart {
  return {
    ...shape,
    typical: shape.typical * Math.sqrt(Math.min(1, INTERACTIONS.sharedAmong / axes.length)),
    sized: along === "trait" ? "worst" : "trusted",
    form: { kind: "by feature", along },
  };
}

export function plausibleSlopes({ prior, priceSlope, steep }: Reference): number {
  return Math.min(prior.deviations[PRICE], Math.max(MOST_SLOPE, steep ? -priceSlope.mean / 2 : 0));
}

/** The ways that the fitted kernel allows for among the tried prices, beyond the reference's own coefficients. */
export async function kernelParts(reference: Reference, pause: Pause): Promise<KernelPart[]> {
  const slopes = plausibleSlopes(reference);
  const parts = [
    await priceCurve(reference, slopes, pause),
    await jointSurface(reference, slopes, pause),
    interactions(reference, slopes),
    traitInteractions(reference, slopes),
  ];
  return parts.filter(({ rank }) => rank > 0);
}
