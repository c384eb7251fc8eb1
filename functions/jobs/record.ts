import { type ErrorDetail, hasEnded, type JobState, type JobStatus } from "../../shared/batch/job-status.js";
import { settings } from "../settings.js";
import type { Lane } from "../storage/storage.js";

export const RECORD_FORMAT_VERSION = 1;
const HOUR = 3_600_000;

/** Everything the service knows of a job. What remains to be done is derived from it, never from the queue. */
export interface JobRecord {
  formatVersion: typeof RECORD_FORMAT_VERSION;
  id: string;
  kind: JobStatus["kind"];
  /** Whether an evaluation was submitted as a comparison. */
  comparing?: boolean;
  /** Set if it was submitted as a search or a plan, which its request then need not say. */
  task?: "search" | "plan";
  /** For a batch run from the runs container: its run file's name, without the ending. */
  runName?: string;
  /** Who submitted it with a token. Without one, it belongs to the key's holders. */
  owner?: string;
  /** Which queue its steps go to. By default the long one. */
  lane?: Lane;
  /** For a batch run made from an upload, which tells a repeated submission from a different one. */
  runFileHash?: string;
  status: JobState;
  progress: number;
  stage: string;
  /** Present once a batch run is split. `finished` holds segment numbers. */
  segments?: { total: number; finished: number[]; failed?: number };
  error?: ErrorDetail;
  createdAt: string;
  startedAt?: string;
  /** The last sign of life. For a job that has ended, when it did. */
  activeAt: string;
}

export type JobOrigin = Pick<JobRecord, "kind" | "comparing" | "task" | "runName" | "owner" | "lane" | "runFileHash">;

export function laneOf({ lane = "long" }: JobOrigin): Lane {
  return lane;
}

export function laneFor(estimatedSeconds: number): Lane {
  return estimatedSeconds <= settings.quickSeconds() ? "quick" : "long";
}

export function newRecord(id: string, origin: JobOrigin): JobRecord {
  const now = new Date().toISOString();
  const start = { status: "queued", progress: 0, stage: "Waiting to start", createdAt: now, activeAt: now } as const;
  return { formatVersion: RECORD_FORMAT_VERSION, id, ...origin, ...start };
}

export const SUCCEEDED = { status: "succeeded", progress: 1, stage: "Done" } as const;
export const CANCELLED = { status: "cancelled", stage: "Cancelled", error: undefined } as const;

export function failed(error: ErrorDetail): Partial<JobRecord> {
  return { status: "failed", stage: "Failed", error };
}

export function expiresAt(record: JobRecord): Date | undefined {
  return hasEnded(record) ? expiryFrom(new Date(record.activeAt)) : undefined;
}

export function expiryFrom(end: Date): Date {
  return new Date(end.getTime() + settings.retentionHours() * HOUR);
}

export function isOverdue(record: JobRecord): boolean {
  return Date.now() - Date.parse(record.createdAt) > settings.jobHours() * HOUR;
}

export function isStalled(record: JobRecord): boolean {
  return Date.now() - Date.parse(record.activeAt) > settings.stallSeconds() * 1000;
}
