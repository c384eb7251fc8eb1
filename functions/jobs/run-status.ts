import type { ErrorDetail, JobState } from "../../shared/batch/job-status.js";
import { StoredDocument } from "../storage/document.js";
import type { Folder } from "../storage/folder.js";
import type { Storage } from "../storage/storage.js";
import { expiresAt, type JobRecord } from "./record.js";

export const RUN_STATUS_FORMAT_VERSION = 1;
export const STATUS_NAME = "status.json";

/** `NAME/status.json` in the results container: how the latest run of `NAME.run.json` went. */
export interface RunStatus {
  formatVersion: typeof RUN_STATUS_FORMAT_VERSION;
  /** The versions of the run file and its data that this run is for. */
  fingerprint: string;
  /** Stays "queued" until the job ends. */
  status: JobState;
  /** Absent when the run file was refused. */
  jobId?: string;
  error?: ErrorDetail;
  /** The outputs' folder in the results container, for as long as they are kept. */
  outputs?: string;
  segments?: { total: number; failed?: number };
  expiresAt?: string;
}

export function runStatusOf(storage: Storage, runName: string): StoredDocument<RunStatus> {
  const format = { version: RUN_STATUS_FORMAT_VERSION, what: "A run's status.json" };
  return new StoredDocument(storage.results.folder(runName), STATUS_NAME, format);
}

/** Says how a run file's job ended, unless a later job has taken its place. */
export async function reportToRun(storage: Storage, record: JobRecord, outputs: Folder | undefined): Promise<void> {
  const { runName, id, status, error, segments } = record;
  if (runName === undefined) return;
  const ending = {
    status,
    error,
    outputs: outputs?.prefix,
    segments: segments && { total: segments.total, failed: segments.failed },
    expiresAt: expiresAt(record)?.toISOString(),
  };
  await runStatusOf(storage, runName).update((current) =>
    current?.jobId === id ? { ...current, ...ending } : undefined,
  );
}
