import { parseFlag } from "../../../shared/table/values/flag.js";
import type { Value } from "./arguments.js";

/** One kind of value that a setting takes. */
export interface Kind<T> {
  /** Completes "It takes …". */
  takes: string;
  /** Gives undefined for a value that does not fit. */
  read(value: Value): T | undefined;
}

const NUMBER = /^[-+]?(\d+([.,]\d+)?|[.,]\d+)(e[-+]?\d+)?$/i;
const THOUSANDS_OR_DECIMALS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/** Takes a decimal comma too, which is what `="gamma="&B1` gives in much of the world. */
export function toNumber(value: Value): number | undefined {
  if (typeof value === "number") return value;
  const [, digits, percent] = /^(.*?) ?(%?)$/s.exec(String(value).trim())!;
  if (!NUMBER.test(digits) || THOUSANDS_OR_DECIMALS.test(digits)) return undefined;
  const read = Number(digits.replace(",", ".")) / (percent ? 100 : 1);
  return Number.isFinite(read) ? read : undefined;
}

export function number(takes: string, fits: (value: number) => boolean): Kind<number> {
  return {
    takes,
    read(value) {
      const read = toNumber(value);
      return read !== undefined && fits(read) ? read : undefined;
    },
  };
}

export function numbers(takes: string, fits: (values: number[]) => boolean): Kind<number[]> {
  return {
    takes,
    read(value) {
      const read = String(value)
        .split(/\s+to\s+|,?\s+|,(?=-)/i)
        .map(toNumber);
      return read.every((item) => item !== undefined) && fits(read) ? read : undefined;
    },
  };
}

export function choice<const T extends string>(choices: readonly T[]): Kind<T> {
  return {
    takes: choices.map((name) => `"${name}"`).join(" or "),
    read: (value) => choices.find((name) => name === String(value).toLowerCase()),
  };
}

export function names(takes: string, separator: RegExp): Kind<string[]> {
  return { takes, read: (value) => String(value).split(separator).filter(Boolean) };
}

export const flag: Kind<boolean> = { takes: '"yes" or "no"', read: parseFlag };

export const text: Kind<string> = { takes: "text", read: String };
