import { CounterpriceError } from "../../../shared/errors.js";
import { hasDecimalComma } from "../locale.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MAY_BE_THOUSANDS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const ONE_COMMA_BETWEEN_DIGITS = /^[+-]?\d+,\d+%?$/;

export function badSetup(message: string): CounterpriceError {
  return new CounterpriceError("bad-setup", message);
}

/** Reads a box that holds one number, with a decimal point or a decimal comma. */
export function parseNumber(text: string, label: string, unit = ""): number {
  const typed = tidy(text);
  if (typed === "") throw badSetup(`${label} is empty. Type a number.`);
  const [decimal, group] = hasDecimalComma() ? [",", "."] : [".", ","];
  if (MAY_BE_THOUSANDS.exec(typed)?.[1] === group) {
    throw badSetup(
      `${label}: "${typed}" could be ${typed.replace(group, "")} or ${typed.replace(group, decimal)}. Type one of those.`,
    );
  }
  const digits = (unit && typed.endsWith(unit) ? typed.slice(0, -unit.length) : typed).replace(",", ".");
  if (NUMBER.test(digits) && Number.isFinite(Number(digits))) return Number(digits);
  throw badSetup(`${label}: "${typed}" is not a number. Type digits, such as 2${decimal}5.`);
}

/** Reads a box that holds a list. Commas separate, unless semicolons do or the user's locale has decimal commas. */
export function parseNumbers(text: string, label: string, unit?: string): number[] {
  const typed = tidy(text);
  const hasSemicolons = typed.includes(";");
  const unclear = hasSemicolons ? undefined : typed.split(/,?\s+/).find((part) => ONE_COMMA_BETWEEN_DIGITS.test(part));
  if (unclear && !hasDecimalComma()) {
    const [one, two] = [unclear.replace(",", "."), unclear.replace(",", ", ")];
    throw badSetup(`${label}: "${unclear}" could be one number or two. Type ${one} for one, or ${two} for two.`);
  }
  const parts = typed.split(hasSemicolons ? /[;\s]+/ : unclear ? /,?\s+/ : /[,\s]+/).filter((part) => part !== "");
  if (parts.length === 0) throw badSetup(`${label} is empty. Type a number, or several with commas between them.`);
  return parts.map((part) => parseNumber(part, label, unit));
}

/** Accepts the minus sign that word processors make, and a space after a sign or before a percent sign. */
function tidy(text: string): string {
  return text
    .trim()
    .replace(/[−–]/g, "-")
    .replace(/([+-])\s+/g, "$1")
    .replace(/\s+%/g, "%");
}
