import type { EvaluationResult } from "../result/schema.js";
import { exactPercent, formatFor, formatNumber } from "./figures.js";
import type { NumberFormat } from "./model.js";

/** How a result's amounts are named and shown. */
export interface MeasureStyle {
  /** As it stands in a sentence, such as "revenue per customer". */
  name: string;
  level: NumberFormat;
  change: NumberFormat;
}

export function measureStyle({ options, current, policies }: EvaluationResult): MeasureStyle {
  const isRate = options.measure === "conversion";
  const level: NumberFormat = isRate
    ? { style: "percent", decimals: 2 }
    : formatFor([current.estimate, ...policies.map((policy) => policy.estimate)]);
  return {
    name: isRate ? "conversion rate" : `${options.measure} per customer`,
    level,
    change: { ...level, signed: true },
  };
}

export function confidenceText(confidence: number): string {
  return formatNumber(confidence, exactPercent(confidence));
}

export function capitalise(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
