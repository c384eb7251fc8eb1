import { tidy } from "../digits.js";
import { ReadError } from "./read-error.js";
import { quote, tidy as tidyText } from "./text.js";

/** A bare number outside this range is far more often a percentage than a multiplier. */
const PLAUSIBLE = { lowest: 0.5, highest: 2 };
const WRITTEN = /^(?<times>[x×*] ?)?(?<sign>[-+−–])? ?(?<digits>\d+(?:[.,]\d+)?|[.,]\d+) ?(?<unit>[%x×])?$/i;

/**
 * Reads a price multiplier as a person typed it: `1.05`, `1,05`, `+5%` and `-10%`, or `x3` for one that is meant to
 * be extreme. It refuses `5`, `5%` and `0.05` (what Excel makes of a typed 5%), which probably stand for 1.05.
 */
export function parseMultiplier(typed: string | number): number {
  const parts = WRITTEN.exec(tidyText(String(typed)))?.groups;
  if (!parts || (parts.times && parts.unit)) throw refusal(typed, "is not a number. For a rise of 5%, write 1.05.");
  const size = Number(parts.digits.replace(",", "."));
  const change = parts.sign && parts.sign !== "+" ? -size : size;

  if (parts.unit === "%") {
    if (!parts.sign) throw refusal(typed, `could be a change or a share of today's price. ${advice(size)}`);
    return positive(typed, fromPercent(change));
  }
  if (parts.times || parts.unit) return positive(typed, change);
  if (!parts.sign && size >= PLAUSIBLE.lowest && size <= PLAUSIBLE.highest) return size;

  const percent = size < 1 ? tidy(100 * change) : change;
  const literal = change > 0 ? ` If you do mean ${size} times today's prices, write x${size}.` : "";
  throw refusal(typed, `looks like a percentage. ${advice(percent)}${literal}`);
}

function advice(percent: number): string {
  if (percent === 0) return "To keep today's prices, write 1.";
  if (percent >= 50)
    return `For ${percent}% of today's prices, write ${tidy(percent / 100)}; for a rise, +${percent}%.`;
  if (percent <= -100) return "For a cut of 5%, write 0.95 or -5%.";
  const [change, sign] = percent > 0 ? ["rise", "+"] : ["cut", ""];
  return `For a ${change} of ${Math.abs(percent)}%, write ${fromPercent(percent)} or ${sign}${percent}%.`;
}

function fromPercent(percent: number): number {
  return tidy(1 + percent / 100);
}

function positive(typed: string | number, multiplier: number): number {
  if (multiplier > 0 && Number.isFinite(multiplier)) return multiplier;
  throw refusal(typed, "leaves no price to charge. For a cut of 5%, write 0.95 or -5%.");
}

function refusal(typed: string | number, explanation: string): ReadError {
  return new ReadError("invalid-multiplier", `The multiplier ${quote(String(typed))} ${explanation}`);
}
