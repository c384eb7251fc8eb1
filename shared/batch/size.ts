import { CounterpriceError } from "../errors.js";
import { LIMITS } from "../limits.js";

const MEGABYTE = 2 ** 20;

/** Too many bytes, which HTTP answers with a status of its own. */
export class TooLarge extends CounterpriceError {}

/** Refuses a body or file by its size alone. `what` starts the message. */
export function requireSize(what: string, bytes: number, limit: number = LIMITS.bytes): void {
  if (bytes <= limit) return;
  const sizes = `${Math.ceil(bytes / MEGABYTE)} MB, and the limit is ${limit / MEGABYTE} MB`;
  throw new TooLarge("limit-exceeded", `${what} is ${sizes}. Make it smaller, or split it.`);
}
