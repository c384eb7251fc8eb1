import type { Cell, Figure, NumberFormat } from "./model.js";

const SIGNIFICANT_DIGITS = 4;
const MOST_DECIMALS = 8;

export const COUNT: NumberFormat = { style: "fixed", decimals: 0 };
export const RATIO: NumberFormat = { style: "fixed", decimals: 2 };
export const SHARE: NumberFormat = { style: "percent", decimals: 1 };
export const CHANGE: NumberFormat = { ...SHARE, signed: true };
export const TINY: NumberFormat = { style: "scientific", decimals: 1 };

/** A table cell for a number, empty when there is none. */
export function figure(value: number | null | undefined, format: NumberFormat): Cell {
  return value == null ? "" : { value, format };
}

export function isFigure(cell: Cell): cell is Figure {
  return typeof cell !== "string";
}

/**
 * One format for numbers that are read together, with enough decimals to give the largest four digits.
 * Amounts near 0.004 get six decimals, near 40 two, and near 4,000,000 none.
 */
export function formatFor(values: number[], digits = SIGNIFICANT_DIGITS): NumberFormat {
  const largest = Math.max(0, ...values.map(Math.abs));
  if (largest === 0) return RATIO;
  const decimals = Math.max(0, digits - 1 - Math.floor(Math.log10(largest)));
  if (decimals > MOST_DECIMALS) return { style: "scientific", decimals: digits - 1 };
  // One decimal looks like a slip beside money, which has two or none.
  return { style: "fixed", decimals: decimals === 1 ? 2 : decimals };
}

/** One format for relative changes: one decimal, or more when all are so small that it would hide them. */
export function changeFormatFor(shares: number[], digits: number): NumberFormat {
  const largest = Math.max(0, ...shares.map(Math.abs));
  if (largest < 1e-7) return CHANGE;
  return { ...CHANGE, decimals: Math.max(1, digits - 1 - Math.floor(Math.log10(largest * 100))) };
}

/** A percent format that shows a stated share in full, such as 90% or 98.75%. */
export function exactPercent(share: number): NumberFormat {
  const isExact = (decimals: number): boolean => Math.abs(share * 100 - Number((share * 100).toFixed(decimals))) < 1e-9;
  return { style: "percent", decimals: [0, 1, 2, 3].find(isExact) ?? (share > 0.999 ? 4 : 2) };
}

/** A small loss keeps its sign, as "-0.0%", since the sign of a bound decides the recommendation. */
export function formatNumber(value: number, { style, decimals, signed, currency = "" }: NumberFormat): string {
  const sign = value < 0 ? "-" : signed && value > 0 ? "+" : "";
  const size = Math.abs(value);
  if (style === "scientific") return sign + size.toExponential(decimals);
  const digits = (style === "percent" ? size * 100 : size).toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return sign + (style === "percent" ? `${digits}%` : inCurrency(digits, currency));
}

/** "$12" and "12 EUR". `literal` makes the currency safe where it goes. */
function inCurrency(digits: string, currency: string, literal = (text: string): string => text): string {
  if (!currency) return digits;
  return /\p{Sc}$/u.test(currency) ? literal(currency) + digits : digits + literal(` ${currency}`);
}

export function formatCell(cell: Cell): string {
  return isFigure(cell) ? formatNumber(cell.value, cell.format) : cell;
}

/** The spreadsheet number format that shows a figure as `formatNumber` does. */
export function excelFormat({ style, decimals, signed, currency = "" }: NumberFormat): string {
  const fraction = decimals > 0 ? `.${"0".repeat(decimals)}` : "";
  const fixed = inCurrency(`#,##0${fraction}`, currency, (text) => `"${text.replaceAll('"', "")}"`);
  const code = { fixed, percent: `#,##0${fraction}%`, scientific: `0${fraction}E+00` }[style];
  return signed ? `+${code};-${code};${code}` : code;
}

/** "1 row", "2,400 rows". */
export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(count, COUNT)} ${count === 1 ? noun : plural}`;
}
