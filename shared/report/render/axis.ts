import type { NumberFormat } from "../model.js";

export interface Axis {
  ticks: number[];
  /** The figure's format, with only the decimals that the ticks need. */
  format: NumberFormat;
  /** Where a value lies on the page. */
  position(value: number): number;
}

const TICKS_WANTED = 6;
const MARGIN = 0.08;

/** An axis from `start` to `end` on the page that holds every value, with ticks at 1, 2 or 5 times a power of ten. */
export function createAxis(values: number[], format: NumberFormat, start: number, end: number): Axis {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const size = Math.max(Math.abs(least), Math.abs(most));
  // Values that differ by rounding alone are one point, which still needs room around it.
  const margin = most - least > size * 1e-9 ? (most - least) * MARGIN : size * MARGIN || 0.01;
  const [low, high] = [least - margin, most + margin];
  const step = roundStep((high - low) / TICKS_WANTED);
  const first = Math.ceil(low / step);
  const decimals = -Math.floor(Math.log10(step) + 1e-9) - (format.style === "percent" ? 2 : 0);
  return {
    ticks: Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step),
    format: format.style === "scientific" ? format : { ...format, decimals: Math.min(Math.max(0, decimals), 20) },
    position: (value) => Math.round((start + ((value - low) / (high - low)) * (end - start)) * 10) / 10,
  };
}

function roundStep(rough: number): number {
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((multiple) => rough / power <= multiple * 1.4) ?? 10);
}
