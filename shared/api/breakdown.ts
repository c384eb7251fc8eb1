import { isMoney, type HistoryColumns, type Measure } from "../data/columns.js";
import { keepingPrices, pricesToday, type Dataset } from "../data/dataset.js";
import { breakdownColumn, partsOf } from "../data/parts.js";
import type { ReadHistory } from "../data/read.js";
import type { Finding } from "../diagnostics/findings.js";
import { elasticitiesOf, upliftsOf, type Whole } from "../inference/part-outcomes.js";
import { normalQuantile } from "../linalg/probability.js";
import { scaled, type Vector } from "../linalg/vector.js";
import { plausibleSlopes } from "../model/kernel-parts.js";
import { sourceOf } from "../model/price-effect.js";
import { logPrices } from "../model/price-setting.js";
import { effectiveOffers } from "../model/row-noise.js";
import type { Analysis } from "./analysis.js";
import type { Part } from "./result/breakdown.js";
import { byName, listAllowances, withShares } from "./result/policy.js";
import type { Uplift } from "./result/schema.js";

/** New prices and costs for the dataset's rows, with the uplift that was found for them. */
export interface Judged {
  price: Vector;
  cost?: Vector;
  measure: Measure;
  uplift: Uplift;
  /** The measure at today's prices, of which the relative figures are shares. */
  current: number;
}

export const NO_BREAKDOWN: Finding = { code: "breakdown-unavailable", severity: "caution", values: {} };

/** What a bound on everyone's slope must allow for is read off the bound on what this rise does to sales. */
const SMALL_RISE = 1.02;

/** The general path's fit, to be taken apart. There is none with the user's own reference. */
export async function wholeOf(analysis: Analysis): Promise<Whole | undefined> {
  const { past, fit, groupings } = analysis.fitted;
  const { reference } = fit;
  if (!reference || past.reference) return undefined;
  const { history, family, priceSlope, range, rangeStated } = reference;
  const today = pricesToday(past);
  const probe = await analysis.salesOf({ ...keepingPrices(past), price: scaled(today, SMALL_RISE) });
  const perSlope = Math.log(SMALL_RISE) * reference.elasticityPerSlope * probe.current;
  const doubts = (probe.uplift.allowances ?? []).filter(({ name }) => name !== "round-numbers");
  return {
    past,
    eta: history.demand.map(family.link),
    departure: history.departure,
    // A free offer lies so far from the other prices that it alone would set a part's slope.
    weights: effectiveOffers(past.counts, reference.rowNoise).map((offers, row) =>
      past.price[row] > 0 ? offers / reference.dispersion : 0,
    ),
    slope: priceSlope.mean,
    scale: plausibleSlopes(reference),
    trust: 1 - reference.confoundedShare,
    groupings,
    today,
    shown: today,
    logOf: (prices) => logPrices(prices, reference.setting.knee),
    errors: normalQuantile(analysis.settings.confidence),
    doubts: Object.fromEntries(doubts.map(({ name, amount }) => [name, perSlope > 0 ? amount / perSlope : 0])),
    range: [rangeStated || sourceOf(reference) === "assumption" ? range[0] : -Infinity, range[1]],
  };
}

function unitFor({ unit, demandUnit }: Dataset, measure: Measure): number {
  return (isMoney(measure) ? unit : 1) * demandUnit;
}

/** Each part's share of an uplift, and the `change` that this makes to the part's own figure. `codes` numbers the dataset's rows. */
export function upliftByPart(
  whole: Whole,
  codes: ArrayLike<number>,
  count: number,
  { uplift, current, ...judged }: Judged,
): { uplift: Uplift; change: number | null }[] {
  const unit = unitFor(whole.past, judged.measure);
  const allowances = Object.fromEntries(Object.entries(byName(uplift)).map(([name, amount]) => [name, amount / unit]));
  const [estimate, lowerBound, upperBound] = [uplift.estimate, uplift.lowerBound, uplift.upperBound].map(
    (value) => value / unit,
  );
  const parts = upliftsOf(whole, codes, count, { ...judged, total: { estimate, lowerBound, upperBound, allowances } });
  const modelled = parts.reduce((total, { today }) => total + today, 0);
  return parts.map((part) => {
    const figures = {
      estimate: unit * part.estimate + 0,
      lowerBound: unit * part.lowerBound + 0,
      upperBound: unit * part.upperBound + 0,
      allowances: listAllowances(part.allowances, unit),
    };
    const own = (current * part.today) / modelled;
    return { uplift: withShares({ ...uplift, ...figures }, current), change: own > 0 ? figures.estimate / own : null };
  });
}

/** Breaks any policy's answer down by the column that the user named. The elasticities are found once. */
export function breakdownBy(
  wanted: string,
  columns: HistoryColumns,
  { past, used }: ReadHistory,
  whole: Whole,
): (judged: Judged) => Part[] {
  const { labels, of } = partsOf(breakdownColumn(columns, wanted), used);
  const codes = past.positions.map((position) => of[position]);
  const elasticities = elasticitiesOf(whole, codes, labels.length);
  return (judged) =>
    upliftByPart(whole, codes, labels.length, judged).map(({ uplift }, at) => {
      const { estimate, lowerBound, upperBound, share, borrowed } = elasticities[at];
      return {
        value: labels[at],
        share,
        elasticity: estimate,
        elasticityLowerBound: lowerBound,
        elasticityUpperBound: upperBound,
        borrowed: labels.length > 1 ? borrowed : 0,
        uplift,
      };
    });
}
