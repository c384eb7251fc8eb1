import { CounterpriceError } from "../../../shared/errors.js";

/** In the order of every function's parameters. */
export const ARGUMENT_NAMES = ["features", "prices", "demands", "newPrices", "settings", "costs"] as const;

export type ArgumentName = (typeof ARGUMENT_NAMES)[number];
/** As Excel passes them: an omitted one is null, and a single value is a grid of one cell. */
export type Arguments = Record<ArgumentName, unknown[][] | null>;
export type Value = string | number | boolean | null;

export interface Argument {
  name: ArgumentName;
  /** Empty when the argument was omitted. */
  cells: unknown[][];
  /** The rows up to the last that is surely not blank. A whole column has a million more. */
  filledHeight: number;
  width: number;
  /** The first cell's position in its sheet, from 1. Unknown for a computed array. */
  place?: { row: number; column: number };
}

const FIRST_CELL = /(?:^|!)\$?(?<letters>[A-Z]{1,3})?\$?(?<digits>\d+)?(?::[$A-Z\d]+)?$/;

export function tidyArguments(args: Arguments, addresses: (string | null)[]): Record<ArgumentName, Argument> {
  const tidied = ARGUMENT_NAMES.map((name, index) => tidyArgument(name, args[name], addresses[index]));
  return Object.fromEntries(tidied.map((argument) => [argument.name, argument])) as Record<ArgumentName, Argument>;
}

/** A blank cell arrives as 0 on the desktop, and as null or "" on the web. */
export function mayBeBlank(cell: unknown): boolean {
  return cell === null || cell === "" || cell === 0;
}

export function isSingleValue({ cells, width }: Argument): boolean {
  return cells.length === 1 && width === 1;
}

export function badArgument(message: string): CounterpriceError {
  return new CounterpriceError("invalid-argument", message);
}

/** An error cell becomes its text, such as "#N/A". */
export function toValue(cell: unknown): Value {
  return isObject(cell) ? (cell.code ?? cell.basicValue ?? "#N/A") : ((cell ?? null) as Value);
}

/** A data type such as Geography stands for the text that it shows, and a formatted number for its number. */
function withoutDataType(cell: unknown): unknown {
  if (!isObject(cell)) return cell;
  return cell.text ?? (cell.basicType === "Error" ? cell : (cell.basicValue ?? cell));
}

function tidyArgument(name: ArgumentName, given: unknown[][] | null, address: string | null): Argument {
  const cells = (given ?? []).map((row) => (row.some(isObject) ? row.map(withoutDataType) : row));
  const filledHeight = cells.findLastIndex((row) => !row.every(mayBeBlank)) + 1;
  const argument = { name, cells, filledHeight, width: cells[0]?.length ?? 0, place: placeOf(address) };
  if (isSingleValue(argument) && isObject(cells[0][0])) {
    throw badArgument(`${name} is ${toValue(cells[0][0])}. Correct that argument.`);
  }
  return argument;
}

/** Errors and data types arrive as objects. */
function isObject(cell: unknown): cell is { code?: string; text?: string; basicType?: string; basicValue?: Value } {
  return typeof cell === "object" && cell !== null;
}

/** Reads "Sheet1!B2:D9", or "Sheet1!B:D" for whole columns. Only the first cell matters, so separators do not. */
function placeOf(address: string | null): Argument["place"] {
  const { letters, digits = "1" } = FIRST_CELL.exec(address ?? "")?.groups ?? {};
  if (!letters) return undefined;
  return { row: Number(digits), column: [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) };
}
