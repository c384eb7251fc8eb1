import type { EvaluationResult, Uplift } from "../api/result/schema.js";
import { isMoney } from "../data/columns.js";
import { rowNameOf } from "../messages/sentences.js";
import { changeFormatFor, exactPercent, formatFor, formatNumber } from "./figures.js";
import type { NumberFormat } from "./model.js";

/** How a result's amounts are named and shown. */
export interface MeasureStyle {
  /** As it stands in a sentence, such as "revenue per customer". */
  name: string;
  /** Such as "Change in revenue per customer". */
  changeTitle: string;
  level: NumberFormat;
  /** A difference of two levels. */
  change: NumberFormat;
  /** The values of `upliftRange`. */
  uplift: NumberFormat;
  priceChange: NumberFormat;
}

type Range = Pick<Uplift, "estimate" | "lowerBound" | "upperBound">;

/**
 * Uplift as a share of today's figure, or as an amount when that figure is not positive. As in the answer's sentence,
 * only profit can fall by more than all of it.
 */
export function upliftRange(uplift: Uplift, { options }: EvaluationResult): Range {
  return rangeOf(uplift, options.measure === "profit");
}

export function rangeOf(uplift: Uplift, isProfit: boolean): Range {
  const lowest = isProfit ? -Infinity : -1;
  const shown = (share: number | null, amount: number): number => (share === null ? amount : Math.max(share, lowest));
  return {
    estimate: shown(uplift.relativeEstimate, uplift.estimate),
    lowerBound: shown(uplift.relativeLowerBound, uplift.lowerBound),
    upperBound: shown(uplift.relativeUpperBound, uplift.upperBound),
  };
}

/** Where the data show nothing of the effect of price, an estimate is only the middle of the assumed range. */
export function hasEstimate({ assumptions: { priceEffect, fitted } }: EvaluationResult): boolean {
  return priceEffect?.source !== "assumption" || !fitted.includes("reference");
}

/** An elasticity is worth showing if the data gave it, even where it hangs on how prices were set. */
export function showsElasticity(result: EvaluationResult): boolean {
  return hasEstimate(result) || (result.panel !== undefined && result.policies.some(({ conditional }) => conditional));
}

export function isMoneyMeasure({ options }: EvaluationResult): boolean {
  return isMoney(options.measure);
}

/** The measure as a total, and not per row. */
export function totalName(result: EvaluationResult): string {
  return isMoneyMeasure(result) ? result.options.measure : "sales";
}

export function isRate({ options }: EvaluationResult): boolean {
  return options.measure === "conversion";
}

export function measureStyle(result: EvaluationResult): MeasureStyle {
  const { options, current, policies } = result;
  const level: NumberFormat = isRate(result)
    ? { style: "percent", decimals: 2 }
    : formatFor([current.estimate, ...policies.map((policy) => policy.estimate)]);
  const change = { ...level, signed: true };
  const uplifts = policies.flatMap((policy) => policy.uplift ?? []);
  const isRelative = uplifts.every((uplift) => uplift.relativeEstimate !== null);
  const shares = uplifts.flatMap((uplift) => Object.values(upliftRange(uplift, result)));
  const priceChanges = policies.map((policy) => policy.priceChange);
  const name = isRate(result) ? "conversion rate" : `${options.measure} per ${rowNameOf(options)}`;
  return {
    name,
    changeTitle: `Change in ${isRelative && rowNameOf(options) === "row" ? totalName(result) : name}`,
    level,
    change,
    uplift: isRelative ? changeFormatFor(shares, 2) : change,
    priceChange: changeFormatFor(priceChanges, 1),
  };
}

export function confidenceText(confidence: number): string {
  return formatNumber(confidence, exactPercent(confidence));
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
