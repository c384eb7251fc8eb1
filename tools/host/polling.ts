import { setTimeout } from "node:timers/promises";

/** The host's own loops do the retrying, so the storage clients should not. */
export const NO_RETRIES = { retryOptions: { maxTries: 1 } };

/** Waits, or returns early once the host is stopping. */
export async function rest(seconds: number, stopping: AbortSignal): Promise<void> {
  await setTimeout(seconds * 1000, undefined, { signal: stopping }).catch(() => undefined);
}
