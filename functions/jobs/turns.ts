import { HttpError } from "../http/responses.js";
import { settings } from "../settings.js";
import { StoredDocument } from "../storage/document.js";
import type { Lane, Storage } from "../storage/storage.js";
import { folderOf } from "./owner.js";

const TURNS_FORMAT_VERSION = 1;
/** The key stands for many people, so it has the room of this many. */
const KEY_SHARES = 5;
const RETRY_SECONDS = 10;

export interface Turn {
  id: string;
  lane: Lane;
  /** Whether the job's steps may be in the queue. */
  started: boolean;
  since: string;
}

/**
 * One owner's unfinished jobs, in order. Only the first few of each lane are let into the queue, and the rest wait
 * here. So the queue, which is first come, first served, holds little of any one owner's work.
 *
 * Each change gives the ids of the jobs whose turn it brought.
 */
export class Turns {
  readonly #document: StoredDocument<{ formatVersion: typeof TURNS_FORMAT_VERSION; jobs: Turn[] }>;
  readonly #shares: number;

  constructor(storage: Storage, owner: string | undefined) {
    const format = { version: TURNS_FORMAT_VERSION, what: "The list of your unfinished jobs" };
    this.#document = new StoredDocument(folderOf(storage, owner), "turns.json", format);
    this.#shares = owner === undefined ? KEY_SHARES : 1;
  }

  async read(): Promise<Turn[]> {
    return (await this.#document.read())?.jobs ?? [];
  }

  /** Takes a place at the back, or is refused if the owner has too many. */
  join(id: string, lane: Lane): Promise<string[]> {
    const most = this.#shares * settings.unfinishedJobs();
    return this.#change((jobs) => {
      if (jobs.some((job) => job.id === id)) return jobs;
      if (jobs.length < most) return [...jobs, waiting(id, lane)];
      const message = `You have ${jobs.length} unfinished jobs, which is the limit. Wait for one to end, or cancel one.`;
      throw new HttpError(429, "too-many-jobs", message, { retryAfter: RETRY_SECONDS });
    });
  }

  /** Sees that an accepted job has a place in this lane, whatever the limit. One that changes lanes waits anew. */
  place(id: string, lane: Lane): Promise<string[]> {
    return this.#change((jobs) =>
      jobs.some((job) => job.id === id && job.lane === lane)
        ? jobs
        : [...jobs.filter((job) => job.id !== id), waiting(id, lane)],
    );
  }

  leave(ids: string[]): Promise<string[]> {
    return this.#change((jobs) => jobs.filter(({ id }) => !ids.includes(id)));
  }

  async #change(change: (jobs: Turn[]) => Turn[]): Promise<string[]> {
    let begun: string[] = [];
    await this.#document.update((current) => {
      const before = current?.jobs ?? [];
      const changed = change(before);
      begun = this.#whoseTurn(changed);
      const jobs = changed.map((job) => (begun.includes(job.id) ? { ...job, started: true } : job));
      return JSON.stringify(jobs) === JSON.stringify(before)
        ? undefined
        : { formatVersion: TURNS_FORMAT_VERSION, jobs };
    });
    return begun;
  }

  #whoseTurn(jobs: Turn[]): string[] {
    const atOnce = this.#shares * settings.jobsAtOnce();
    return [...new Set(jobs.map(({ lane }) => lane))].flatMap((lane) => {
      const inLane = jobs.filter((job) => job.lane === lane);
      const next = inLane.filter(({ started }) => !started);
      const room = atOnce - (inLane.length - next.length);
      return next.slice(0, Math.max(room, 0)).map(({ id }) => id);
    });
  }
}

function waiting(id: string, lane: Lane): Turn {
  return { id, lane, started: false, since: new Date().toISOString() };
}
