import { CounterpriceError } from "../errors.js";

/** Refuses something written by a newer Counterprice before any of it is interpreted. `what` starts the message. */
export function refuseNewerFormat(stored: unknown, known: number, what: string): void {
  const version = (stored as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version !== "number" || version <= known) return;
  throw new CounterpriceError(
    "newer-format",
    `${what} has format version ${version}, and this Counterprice reads up to version ${known}. Upgrade Counterprice.`,
  );
}
