import type { Dataset } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import { bySpans, joined, summed, summedMatrix, tallFor, transposeTimesBySpans } from "../linalg/spans.js";
import type { Symmetric } from "../linalg/symmetric.js";
import { addScaled, concat, extent, filled, mean, product, type Vector } from "../linalg/vector.js";
import type { Threads } from "../threads.js";
import { evidenceBeyond } from "./amplitude.js";
import { isLarge, leanFactor, sizeColumns, sumTargetFactor, writeHistoryFactor, writeTargetFactor } from "./factor.js";
import { kernelParts, plausibleSlopes, sizesOf } from "./kernel-parts.js";
import { precisionOf, saleVariance, type Doubt, type JointSummary, type Model, type Rows } from "./model.js";
import { expectedRevenue } from "./prediction.js";
import { PRICE, RANGE_REACH, CONTROL } from "./priors.js";
import { dataShareOf, type Reference } from "./reference.js";
import { untriedPrices } from "./untried-prices.js";
import { TUNING } from "./tuning.js";

function scaleBothSides({ size, data }: Symmetric, scales: Vector): void {
  data.forEach((value, at) => (data[at] = value * scales[Math.floor(at / size)] * scales[at % size]));
}

/** The size of the price coefficient's column. */
export function priceScale(reference: Reference, dataShare = dataShareOf(reference)): number {
  const [centre, deviation] = [reference.prior.means[PRICE], reference.prior.deviations[PRICE]];
  if (reference.rangeStated) return deviation + TUNING.rangeMargin * (Math.abs(centre) / RANGE_REACH + deviation);
  return deviation * (1 + TUNING.rangeYield * dataShare);
}

/**
 * The default kernel, on demand. Its first columns are the reference's own coefficients at their prior sizes. The
 * data never shrink those, so weights must balance them or pay for them. The other parts have fitted amplitudes.
 */
export async function fitKernel(
  past: Dataset,
  reference: Reference,
  threads: Threads,
): Promise<Pick<Model, "fitted" | "jointWith">> {
  const { pause } = threads;
  const { history: prediction, predictor } = reference;
  await pause();
  const { part: untried, drift } = untriedPrices(reference, plausibleSlopes(reference));
  await pause();
  const parts = [...(await kernelParts(reference, past.counts, threads)), untried];
  const recipe = { predictor, parts, drift, meanSlope: mean(prediction.slope) };
  const leading = prediction.regressors.columns;
  const starts = parts.map((_, index) => parts.slice(0, index).reduce((at, { rank }) => at + rank, leading));
  const width = parts.reduce((at, { rank }) => at + rank, leading) + (past.reference ? 1 : 0);
  const varianceOf = (offers: Offers, demand: Vector, revenue: Vector): Vector =>
    past.outcome === "sale"
      ? saleVariance(offers, revenue)
      : offers.price.map((value, i) => reference.dispersion * value ** 2 * demand[i]);
  const residualsFrom = (revenue: Vector): Vector => addScaled(product(past.price, past.demand), -1, revenue);

  const [expected, rows] = [expectedRevenue(prediction), past.price.length];
  const factor = isLarge(rows, width)
    ? leanFactor(recipe, prediction, past.reference, threads)
    : tallFor(threads, rows, width);
  await pause();
  const { inflation } = reference.rowNoise;
  const ofOffers = varianceOf(past, prediction.demand, expected);
  const variance = inflation ? product(ofOffers, inflation) : ofOffers;
  const perRow = { prediction, own: past.reference, variance, residuals: residualsFrom(expected), factor };
  const written = await bySpans(threads, writeHistoryFactor, factor.rows, perRow, { recipe });
  const information = summedMatrix(written, (span) => span.information);
  const unitScore = summed(written, (span) => span.score);
  const scales = concat(reference.prior.deviations, filled(width - leading, 1));
  scales[PRICE] = priceScale(reference);
  scaleBothSides(information, scales);
  const evidenceFor = evidenceBeyond({ information, score: product(unitScore, scales) }, leading);

  const [partScales, supported] = [filled(width, 1), filled(width, 1)];
  const doubts = Array<Doubt>(width).fill("demand-curve").with(PRICE, "elasticity-range").with(CONTROL, "confounding");
  const amplitudes = parts.map((part, index) => {
    const at = starts[index];
    const sizes = sizesOf(part, reference.setting.owners, (columns) => evidenceFor(columns.map((j) => at + j)));
    partScales.set(sizes.allowed, at);
    supported.set(sizes.supported, at);
    doubts.fill(part.doubt, at, at + part.rank);
    return extent(sizes.allowed)[1];
  });
  scaleBothSides(information, partScales);
  scales.set(partScales.subarray(leading), leading);
  const rowNorms = await sizeColumns(factor, scales, threads);

  const history: Rows = { price: past.price, reference: past.reference ?? expected, variance, factor, rowNorms };
  const score = past.reference
    ? await transposeTimesBySpans(threads, factor, product(precisionOf(history), residualsFrom(past.reference)))
    : product(unitScore, scales);
  const shared: Omit<JointSummary, "target"> = {
    history,
    information,
    doubts,
    truncatedShare: 0,
    truncation: async () => 0,
  };
  return {
    async jointWith(offers) {
      const { price } = offers;
      const own = tallFor(threads, price.length, width, isLarge(price.length, width));
      const each = { offers: await reference.priced(offers), own: offers.reference, factor: own };
      const spans = await bySpans(threads, writeTargetFactor, price.length, each, { recipe, scales });
      const demand = joined(spans, (span) => span.demand);
      const revenue = offers.reference ?? product(price, demand);
      const target = {
        price,
        reference: revenue,
        variance: varianceOf(offers, demand, revenue),
        factor: own,
        rowNorms: joined(spans, (span) => span.rowNorms),
        slack: joined(spans, (span) => span.slack),
      };
      return { ...shared, target };
    },
    fitted: {
      parts: parts.map(({ name, rank }, index) => ({ name, rank, amplitude: amplitudes[index] })),
      history,
      information,
      score,
      supported,
      async summaryWith(offers, shares) {
        const each = { offers: await reference.priced(offers), own: offers.reference, shares };
        const spans = await bySpans(threads, sumTargetFactor, offers.price.length, each, { recipe });
        const revenue = offers.reference ?? joined(spans, (span) => span.revenue);
        return {
          joint: { ...shared, target: { price: offers.price, reference: revenue } },
          projections: shares.map((_, at) =>
            product(
              summed(spans, ({ sums }) => sums[at]),
              scales,
            ),
          ),
        };
      },
    },
  };
}
