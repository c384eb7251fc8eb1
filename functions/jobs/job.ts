import { hasEnded } from "../../shared/batch/job-status.js";
import { KEY_HOLDERS, logEvent } from "../events.js";
import { settings } from "../settings.js";
import { StoredDocument } from "../storage/document.js";
import type { Folder } from "../storage/folder.js";
import { mapInParallel } from "../storage/parallel.js";
import type { Storage } from "../storage/storage.js";
import { JobIndex } from "./owner.js";
import { CANCELLED, type JobOrigin, type JobRecord, laneOf, newRecord, RECORD_FORMAT_VERSION } from "./record.js";
import { reportToRun } from "./run-status.js";
import { nextSteps, type Step, toMessage } from "./step.js";
import { Turns } from "./turns.js";

/** The names of a job's inputs in its work folder. */
export const INPUTS = { request: "request.json", runFile: "run.json", data: "data" } as const;

/** A job that has had a place for this long, and still has no record, is a submission that crashed. */
const SUBMISSION_MILLISECONDS = 10 * 60_000;

/** One job in storage. Every method may be repeated, and may run on several instances at once. */
export class Job {
  /** Inputs and partial results. It is emptied when the job ends. */
  readonly work: Folder;
  readonly #home: Folder;
  readonly #record: StoredDocument<JobRecord>;

  constructor(
    private readonly storage: Storage,
    readonly id: string,
  ) {
    this.#home = storage.jobs.folder(id);
    this.work = this.#home.folder("work");
    this.#record = new StoredDocument(this.#home, "job.json", {
      version: RECORD_FORMAT_VERSION,
      what: "The job's record",
    });
  }

  outputs({ runName }: JobRecord): Folder {
    return runName === undefined ? this.#home.folder("outputs") : this.storage.results.folder(runName).folder(this.id);
  }

  read(): Promise<JobRecord | undefined> {
    return this.#record.read();
  }

  /** Place, inputs, record, message: in this order, so that the sweep can finish or clear whatever a crash leaves. */
  async submit(origin: JobOrigin, inputs: Record<string, Uint8Array>): Promise<JobRecord> {
    const turns = this.#turns(origin);
    if (turns) await this.#join(turns, origin);
    const record = await this.#store(origin, inputs).catch(async (thrown: unknown) => {
      // If storage is down this fails too, and the place is freed once it has been empty for a while.
      await this.#leave(origin).catch(() => undefined);
      throw thrown;
    });
    if (record.runName === undefined) await new JobIndex(this.storage, record.owner).add(record);
    await this.proceed(record);
    return record;
  }

  /** Queues the steps that come next, unless the job must wait for its owner's earlier ones. */
  async proceed(record: JobRecord): Promise<void> {
    const turns = this.#turns(record);
    if (turns && !hasEnded(record)) {
      await this.#startOthers(await turns.place(this.id, laneOf(record)));
      if (!(await turns.read()).some(({ id, started }) => started && id === this.id)) return;
    }
    await this.enqueue(record, nextSteps(record));
  }

  /** Sets a job going again that shows no sign of life. It may be waiting behind one that ended in a crash. */
  async revive(record: JobRecord): Promise<void> {
    const turns = this.#turns(record);
    if (turns) await this.#clearEnded(turns);
    await this.proceed(record);
  }

  async enqueue(record: JobRecord, steps: Step[]): Promise<void> {
    const queue = this.storage.queues[laneOf(record)];
    await mapInParallel(steps, (step) => queue.sendMessage(toMessage(step)));
  }

  /** Changes a job that has not ended, which counts as a sign of life. The first ending stands. */
  advance(change: (record: JobRecord) => Partial<JobRecord> | undefined): Promise<JobRecord | undefined> {
    return this.#change((record) => (hasEnded(record) ? undefined : change(record)));
  }

  /** Stops the job, or withdraws one that has ended, and deletes its data. The record stays, to say so. */
  async cancel(): Promise<JobRecord | undefined> {
    const record = await this.#change(({ status }) => (status === "cancelled" ? undefined : CANCELLED));
    if (record) await this.tidy(record);
    return record;
  }

  /** Clears up after a job that has ended. The work folder goes last, as the sweep's sign that this was done. */
  async tidy(record: JobRecord): Promise<void> {
    await this.#leave(record);
    await reportToRun(this.storage, record, record.status === "succeeded" ? this.outputs(record) : undefined);
    if (record.status !== "succeeded") await this.outputs(record).clear();
    await this.work.clear();
  }

  async remove(record?: JobRecord): Promise<void> {
    if (record) {
      await reportToRun(this.storage, record, undefined);
      await this.outputs(record).clear();
      await new JobIndex(this.storage, record.owner).remove(record);
    }
    await this.#home.clear();
  }

  async #store(origin: JobOrigin, inputs: Record<string, Uint8Array>): Promise<JobRecord> {
    await mapInParallel(Object.entries(inputs), ([name, bytes]) => this.work.create(name, bytes));
    return (await this.#record.update((existing) => (existing ? undefined : newRecord(this.id, origin))))!;
  }

  async #change(change: (record: JobRecord) => Partial<JobRecord> | undefined): Promise<JobRecord | undefined> {
    let ends = false;
    const record = await this.#record.update((current) => {
      const changes = current && change(current);
      const changed = changes && applied(current, changes);
      ends = changed !== undefined && hasEnded(changed) && !hasEnded(current!);
      return changed;
    });
    if (ends) logEnd(record!);
    return record;
  }

  /** Without sign-in there is one owner, and nobody to take turns with. Run files are the operator's own. */
  #turns({ owner, runName }: JobOrigin): Turns | undefined {
    const takesTurns = owner !== undefined || (runName === undefined && settings.offersSignIn());
    return takesTurns ? new Turns(this.storage, owner) : undefined;
  }

  async #join(turns: Turns, origin: JobOrigin): Promise<void> {
    const join = (): Promise<string[]> => turns.join(this.id, laneOf(origin));
    await this.#startOthers(await join().catch(() => this.#clearEnded(turns).then(join)));
  }

  async #leave(origin: JobOrigin): Promise<void> {
    await this.#startOthers((await this.#turns(origin)?.leave([this.id])) ?? []);
  }

  /** Frees the places that crashes have left taken. */
  async #clearEnded(turns: Turns): Promise<void> {
    const jobs = await turns.read();
    const gone = await mapInParallel(jobs, async ({ id, since }) => {
      const record = await new Job(this.storage, id).read();
      return record ? hasEnded(record) : Date.now() - Date.parse(since) > SUBMISSION_MILLISECONDS;
    });
    await this.#startOthers(await turns.leave(jobs.filter((_, at) => gone[at]).map(({ id }) => id)));
  }

  /** A job that has no record yet is still being submitted, and will find for itself that its turn has come. */
  async #startOthers(ids: string[]): Promise<void> {
    for (const job of ids.filter((id) => id !== this.id).map((id) => new Job(this.storage, id))) {
      const record = await job.read();
      if (record) await (hasEnded(record) ? job.#leave(record) : job.enqueue(record, nextSteps(record)));
    }
  }
}

function applied(record: JobRecord, changes: Partial<JobRecord>): JobRecord {
  const progress = Math.max(record.progress, changes.progress ?? 0);
  return { ...record, ...changes, progress, activeAt: new Date().toISOString() };
}

function logEnd({ id, owner, runName, kind, status, error, segments, ...times }: JobRecord): void {
  const secondsUntil = (time: string): number => (Date.parse(time) - Date.parse(times.createdAt)) / 1000;
  logEvent("job-ended", {
    job: id,
    owner: owner ?? (runName === undefined ? KEY_HOLDERS : "run-file"),
    kind,
    status,
    code: error?.code,
    segments: segments?.total,
    failedSegments: segments?.failed,
    waitedSeconds: times.startedAt === undefined ? undefined : secondsUntil(times.startedAt),
    seconds: secondsUntil(times.activeAt),
  });
}
