import { CounterpriceError, toErrorBody } from "../shared/errors.js";
import { printMessage } from "./output.js";

export const EXIT_CODES = { success: 0, fault: 1, badInput: 2, cancelled: 130 } as const;

export function exitCodeFor(thrown: unknown): number {
  if (thrown instanceof CounterpriceError) return EXIT_CODES.badInput;
  return toErrorBody(thrown).error.code === "cancelled" ? EXIT_CODES.cancelled : EXIT_CODES.fault;
}

/** Says what went wrong on standard error. The detail of a fault may quote the data, so it is shown only on request. */
export function printFailure(thrown: unknown, prefix = ""): void {
  const code = exitCodeFor(thrown);
  printMessage(code === EXIT_CODES.cancelled ? "Cancelled." : `${prefix}Error: ${toErrorBody(thrown).error.message}`);
  if (code !== EXIT_CODES.fault) return;
  const detail = thrown instanceof Error ? String(thrown.stack) : String(thrown);
  printMessage(process.env.COUNTERPRICE_DEBUG ? detail : "Set COUNTERPRICE_DEBUG=1 to see where it failed.");
}

/** A reader that has seen enough, such as `head`, is no failure. A full disk is one. */
export function handleClosedStreams(): void {
  process.stdout.on("error", ({ code }: NodeJS.ErrnoException) => {
    if (code === "EPIPE") process.exit();
    printMessage(`Error: The result could not be written to standard output (${code}).`);
    process.exit(EXIT_CODES.fault);
  });
  // The result is still wanted when nobody reads the messages.
  process.stderr.on("error", () => {});
}
