import { settings } from "../settings.js";
import { HttpError } from "./responses.js";

const SOLVES_PER_WORKER = 8;
const LONGEST_RETRY_SECONDS = 30;

export function overloaded(retryAfter: number): HttpError {
  const message = `The service is busy. Try again in ${retryAfter} s, or submit the request as a job.`;
  return new HttpError(429, "overloaded", message, { retryAfter });
}

/** The solves that this instance has accepted. It takes another only if that one can finish before its deadline. */
export class Backlog {
  readonly #solves = new Set<{ seconds: number }>();

  /** Runs a solve that is estimated to take `seconds`, or refuses it with 429. */
  async admit<T>(seconds: number, solve: () => Promise<T>): Promise<T> {
    const workers = settings.workers();
    const ahead = [...this.#solves].reduce((total, accepted) => total + accepted.seconds, 0);
    const wait = this.#solves.size < workers ? 0 : ahead / workers;
    const tooLate = wait > 0 && wait + seconds > settings.requestSeconds();
    if (tooLate || this.#solves.size >= SOLVES_PER_WORKER * workers) {
      // By half the wait, the queue has room and the workers still have work.
      throw overloaded(Math.min(Math.max(1, Math.ceil(wait / 2)), LONGEST_RETRY_SECONDS));
    }

    const accepted = { seconds };
    this.#solves.add(accepted);
    try {
      return await solve();
    } finally {
      this.#solves.delete(accepted);
    }
  }
}
