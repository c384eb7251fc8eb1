import { PART_BYTES } from "../../shared/batch/transfer.js";
import { settings } from "../settings.js";
import { HttpError } from "./responses.js";

const SOLVES_PER_WORKER = 8;
/** How many of those one person or program may have. */
const OWN_SOLVES_PER_WORKER = 2;
const LONGEST_RETRY_SECONDS = 30;

export function overloaded(retryAfter: number): HttpError {
  const message = `The service is busy. Try again in ${retryAfter} s, or submit the request as a job.`;
  return new HttpError(429, "overloaded", message, { retryAfter });
}

export interface Solve {
  /** A cautious estimate. */
  seconds: number;
  bytes: number;
  owner?: string;
}

/** The solves that this instance has accepted. It takes another only if that one can finish before its deadline. */
export class Backlog {
  readonly #solves = new Set<Solve>();

  /** Runs a solve, or refuses it with 429. */
  async admit<T>(accepted: Solve, solve: () => Promise<T>): Promise<T> {
    const { seconds, owner } = accepted;
    const inHand = [...this.#solves];
    const workers = settings.workers();
    const ahead = inHand.reduce((total, other) => total + other.seconds, 0);
    const wait = this.#solves.size < workers ? 0 : ahead / workers;
    const tooLate = wait > 0 && wait + seconds > settings.requestSeconds();
    const own = inHand.filter((other) => owner !== undefined && other.owner === owner).length;
    // A body that should have come in parts can need half of an instance's memory.
    const noMemory = isLarge(accepted) && inHand.some(isLarge);
    if (
      tooLate ||
      noMemory ||
      own >= OWN_SOLVES_PER_WORKER * workers ||
      this.#solves.size >= SOLVES_PER_WORKER * workers
    ) {
      // By half the wait, the queue has room and the workers still have work.
      throw overloaded(Math.min(Math.max(1, Math.ceil(wait / 2)), LONGEST_RETRY_SECONDS));
    }

    this.#solves.add(accepted);
    try {
      return await solve();
    } finally {
      this.#solves.delete(accepted);
    }
  }
}

function isLarge({ bytes }: Solve): boolean {
  return bytes > PART_BYTES;
}
