import { tidy } from "../digits.js";

/**
 * The round number that a rise passes, if the old price was set just under it, with a 9 as its second digit: 20 for 19
 * or 19.99, and 100 for 99.
 */
export function roundNumberPassed(from: number, to: number): number | undefined {
  if (!(from > 0 && to > from)) return undefined;
  // Prices are kept to 11 digits, so one that is round itself may lie a hair under.
  const nudged = from * (1 + 1e-9);
  const unit = 10 ** Math.floor(Math.log10(nudged));
  const next = unit * (Math.floor(nudged / unit) + 1);
  // Rounding is slow, and most rises end well short of the next round number.
  if (to * (1 + 2e-9) < next || nudged * (1 + 1e-9) < next - unit / 10) return undefined;
  const round = tidy(next);
  return nudged >= round - unit / 10 && to * (1 + 1e-9) >= round ? round : undefined;
}
