import { tidy } from "../../digits.js";

// Both round to 12 digits, so that 99.9% is the same number as 0.999 in whichever shell it was typed.

export function toPercent(share: number): number {
  return tidy(100 * share);
}

export function fromPercent(percent: number): number {
  return tidy(percent / 100);
}
