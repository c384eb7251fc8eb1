import { CounterpriceError } from "../shared/errors.js";

const CODES_WITHOUT_DATA = ["newer-format", "bad-setting", "no-storage"];

/** An unexpected error, fit for a log: its kind and where it arose. Its message may quote customer data. */
export function describeFault(thrown: unknown): string {
  if (thrown instanceof Fault) return thrown.message;
  if (thrown instanceof CounterpriceError && CODES_WITHOUT_DATA.includes(thrown.code)) return thrown.message;
  if (!(thrown instanceof Error)) return "A value that is not an Error was thrown.";
  const { code, statusCode } = thrown as { code?: unknown; statusCode?: unknown };
  const stack = thrown.stack ?? "";
  const messageStart = stack.indexOf(thrown.message);
  const frames = messageStart < 0 ? [] : (stack.slice(messageStart + thrown.message.length).match(/^ +at .+$/gm) ?? []);
  return [[thrown.name, code, statusCode].filter(Boolean).join(" "), ...frames].join("\n");
}

/** An unexpected error whose message is safe to log. */
export class Fault extends Error {
  override readonly name = "Fault";
}
