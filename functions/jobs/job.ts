import { hasEnded } from "../../shared/batch/job-status.js";
import { StoredDocument } from "../storage/document.js";
import type { Folder } from "../storage/folder.js";
import { mapInParallel } from "../storage/parallel.js";
import type { Storage } from "../storage/storage.js";
import { CANCELLED, type JobOrigin, type JobRecord, newRecord, RECORD_FORMAT_VERSION } from "./record.js";
import { reportToRun } from "./run-status.js";
import { dueSteps, type Step, toMessage } from "./step.js";

/** The names of a job's inputs in its work folder. */
export const INPUTS = { request: "request.json", runFile: "run.json", data: "data" } as const;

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

  /** Inputs, record, message: in this order, so that the sweep can finish or clear whatever a crash leaves. */
  async submit(origin: JobOrigin, inputs: Record<string, Uint8Array>): Promise<JobRecord> {
    await mapInParallel(Object.entries(inputs), ([name, bytes]) => this.work.create(name, bytes));
    const record = (await this.#record.update((existing) => (existing ? undefined : newRecord(this.id, origin))))!;
    await this.enqueue(dueSteps(record));
    return record;
  }

  async enqueue(steps: Step[]): Promise<void> {
    await mapInParallel(steps, (step) => this.storage.steps.sendMessage(toMessage(step)));
  }

  /** Changes a job that has not ended, which counts as a sign of life. The first ending stands. */
  advance(change: (record: JobRecord) => Partial<JobRecord> | undefined): Promise<JobRecord | undefined> {
    return this.#record.update((record) => {
      const changes = record && !hasEnded(record) ? change(record) : undefined;
      return changes && applied(record!, changes);
    });
  }

  /** Stops the job, or withdraws one that has ended, and deletes its data. The record stays, to say so. */
  async cancel(): Promise<JobRecord | undefined> {
    const record = await this.#record.update((current) =>
      current && current.status !== "cancelled" ? applied(current, CANCELLED) : undefined,
    );
    if (record) await this.tidy(record);
    return record;
  }

  /** Clears up after a job that has ended. The work folder goes last, as the sweep's sign that this was done. */
  async tidy(record: JobRecord): Promise<void> {
    await reportToRun(this.storage, record, record.status === "succeeded" ? this.outputs(record) : undefined);
    if (record.status !== "succeeded") await this.outputs(record).clear();
    await this.work.clear();
  }

  async remove(record?: JobRecord): Promise<void> {
    if (record) {
      await reportToRun(this.storage, record, undefined);
      await this.outputs(record).clear();
    }
    await this.#home.clear();
  }
}

function applied(record: JobRecord, changes: Partial<JobRecord>): JobRecord {
  const progress = Math.max(record.progress, changes.progress ?? 0);
  return { ...record, ...changes, progress, activeAt: new Date().toISOString() };
}
