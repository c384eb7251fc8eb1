import type { GaussianBasis } from "../linalg/gaussian-basis.js";
import { times } from "../linalg/products.js";
import { bySpans } from "../linalg/spans.js";
import { beside, fromColumns } from "../linalg/tall.js";
import { deviation, dot, filled, product, scaled, sum, weightedMean, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import type { Threads } from "../threads.js";
import { fitAmplitude, supportedAmplitude, type Evidence } from "./amplitude.js";
import type { Doubt } from "./model.js";
import type { Axis } from "./points.js";
import type { Prediction } from "./prediction.js";
import { perFeature, PRICE } from "./priors.js";
import type { Reference } from "./reference.js";
import { featureAxes, smoothBasis } from "./smooth.js";
import { TUNING } from "./tuning.js";
import { momentsOf, pooledMoments, tunedRidge } from "./usual-price/ridge.js";

/** One way in which true demand may depart from the logistic reference. Its columns are in log odds. */
export interface KernelPart {
  name: string;
  doubt: Doubt;
  rank: number;
  /** The amplitude expected before the data are seen. */
  typical: number;
  form:
    | ({ kind: "smooth"; basis: GaussianBasis } & Lengths)
    | { kind: "by feature" }
    | { kind: "by spread"; coefficients: Vector }
    | { kind: "untried" };
}

/** The length scales of a smooth part. It does not vary with what has none. */
interface Lengths {
  features?: number;
  price?: number;
}

/** The most columns of each part. They limit the work. */
const RANKS = { curve: 14, surface: 56 };

type Shape = Pick<KernelPart, "name" | "rank" | "typical">;

export function axesOf({ features, price }: Lengths, { encoded, logPrice }: Prediction): Axis[] {
  return [
    ...(features ? featureAxes(encoded, features) : []),
    ...(price ? [{ values: logPrice, lengthScale: price }] : []),
  ];
}

async function smoothPart(shape: Shape, history: Prediction, lengths: Lengths, pause: Pause): Promise<KernelPart> {
  const basis = await smoothBasis(axesOf(lengths, history), shape.rank, pause);
  return { ...shape, doubt: "demand-curve", rank: basis.rank, form: { kind: "smooth", basis, ...lengths } };
}

/** Any curve in price alone, such as a cliff at a round number. Its slope is about amplitude ÷ length. */
function priceCurve({ history }: Reference, slopes: number, pause: Pause): Promise<KernelPart> {
  const length = TUNING.lengthScale * deviation(history.logPrice);
  const typical = Math.min(TUNING.amplitude, TUNING.strongChange * slopes * length);
  const shape = { name: "price curve", rank: RANKS.curve, typical };
  return smoothPart(shape, history, length > 1e-6 ? { price: length } : {}, pause);
}

/** Any smooth function of the features and the price together. It bends half as fast in price as the curve does. */
function jointSurface({ history }: Reference, slopes: number, pause: Pause): Promise<KernelPart> {
  const { amplitude, lengthScale, mildChange } = TUNING;
  const width = deviation(history.logPrice);
  const length = Math.max(2 * lengthScale * width, amplitude / (mildChange * slopes));
  const rank = Math.min(RANKS.surface, Math.ceil(history.price.length / 2));
  const withPrice = history.encoded.axes.length > 0 && width > 1e-6;
  const lengths = { features: lengthScale, price: withPrice ? length : undefined };
  return smoothPart({ name: "features and price", rank, typical: amplitude }, history, lengths, pause);
}

/** Every column of the design may change the response to price. */
function interactions({ history: { encoded } }: Reference, slopes: number): KernelPart {
  return {
    name: "price effect by feature",
    doubt: "customer-response",
    rank: encoded.design.columns,
    typical: TUNING.mildChange * slopes * perFeature(encoded),
    form: { kind: "by feature" },
  };
}

/**
 * Where some customers' prices varied more than others', the data speak mostly of those. So the response may follow
 * that spread: the part of the squared departure that a ridge regression on the design finds.
 */
async function bySpread({ history }: Reference, counts: Vector, slopes: number, threads: Threads): Promise<KernelPart> {
  const { encoded, departure } = history;
  const squares = product(departure, departure);
  const outcomes = scaled(squares, 1 / (weightedMean(squares, counts) + 1e-12));
  const matrix = beside(fromColumns(counts.length, [filled(counts.length, 1)], threads.count > 1), encoded.design);
  const moments = pooledMoments(await bySpans(threads, momentsOf, matrix.rows, { matrix, outcomes }, {}));
  const coefficients = (await tunedRidge(moments, [matrix.columns], threads.pause)).coefficients.slice(1);
  const found = times(encoded.design, coefficients);
  return {
    name: "price effect by width of test",
    doubt: "customer-response",
    rank: Math.min(1, coefficients.length),
    typical: (TUNING.strongChange * slopes) / Math.max(1, dot(found, found) / (sum(found.map(Math.abs)) || 1)),
    form: { kind: "by spread", coefficients },
  };
}

export function plausibleSlopes({ prior, priceSlope, steep }: Reference): number {
  return Math.min(prior.deviations[PRICE], Math.max(TUNING.ruleSlope, steep ? -priceSlope.mean / 2 : 0));
}

/** The ways that the fitted kernel allows for among the tried prices, beyond the reference's own coefficients. */
export async function kernelParts(reference: Reference, counts: Vector, threads: Threads): Promise<KernelPart[]> {
  const { pause } = threads;
  const slopes = plausibleSlopes(reference);
  const parts = [
    await priceCurve(reference, slopes, pause),
    await jointSurface(reference, slopes, pause),
    interactions(reference, slopes),
    await bySpread(reference, counts, slopes, threads),
  ];
  return parts.filter(({ rank }) => rank > 0);
}

/**
 * Each column's amplitude, and the share of it that the sample bears out. A smooth part's is learnt. A feature's effect
 * on the response can only grow, each feature on its own evidence, so that many idle ones do not shrink the one that
 * matters. The data cannot show the other parts. `owners` gives the feature behind each column of the design.
 */
export function sizesOf(
  { rank, typical, form }: KernelPart,
  owners: number[],
  evidenceFor: (columns: number[]) => Evidence,
): Record<"allowed" | "supported", Vector> {
  const [allowed, supported, columns] = [filled(rank, typical), filled(rank, 1), [...Array(rank).keys()]];
  if (form.kind === "smooth") {
    const evidence = evidenceFor(columns);
    allowed.fill(fitAmplitude(evidence, typical));
    if (form.features) supported.fill(Math.min(1, supportedAmplitude(evidence, 1) / allowed[0]));
  } else if (form.kind === "by feature") {
    const features = new Set(owners);
    for (const feature of features) {
      const own = columns.filter((j) => owners[j] === feature);
      const shown = supportedAmplitude(evidenceFor(own), features.size);
      for (const j of own) supported[j] = shown / (allowed[j] = Math.hypot(typical, shown));
    }
  }
  return { allowed, supported };
}
