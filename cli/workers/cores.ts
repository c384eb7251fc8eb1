import { availableParallelism } from "node:os";
import type { SolveControl } from "../../shared/api/runner.js";
import { CounterpriceError } from "../../shared/errors.js";
import { Pool } from "./pool.js";

/** A policy has at most this many independent solves, and the fit fewer long jobs than that. */
const MOST_THREADS = 6;
/**
 * In the seconds of `estimateSeconds`, which is about three times the truth. Each thread compiles the code for itself,
 * and in a shorter run the engine already uses a second core for that, so a further thread saves next to nothing.
 */
const WORTHWHILE_SECONDS = 15;

/** How many threads to work on, for work of this estimated length. COUNTERPRICE_THREADS overrules it. */
export function threadCount(seconds: number): number {
  const stated = process.env.COUNTERPRICE_THREADS;
  if (!stated) return seconds > WORTHWHILE_SECONDS ? Math.min(availableParallelism(), MOST_THREADS) : 1;
  if (/^[1-9]\d*$/.test(stated)) return Math.min(Number(stated), MOST_THREADS);
  throw new CounterpriceError("usage", `COUNTERPRICE_THREADS is "${stated}". Set it to a whole number from 1.`);
}

/** Lends the work this many threads, its own included, and ends the others however it finishes. */
export async function withThreads<T>(
  count: number,
  signal: AbortSignal | undefined,
  work: (threads: SolveControl["threads"]) => Promise<T>,
): Promise<T> {
  if (count < 2) return work(undefined);
  const pool = new Pool(count);
  // A job on another thread does not look at the signal.
  const cancel = (): void => void pool.end(signal!.reason);
  signal?.addEventListener("abort", cancel);
  try {
    return await work(pool.threads);
  } finally {
    signal?.removeEventListener("abort", cancel);
    await pool.end();
  }
}
