import { setTimeout } from "node:timers/promises";
import { CounterpriceError } from "../../shared/errors.js";
import type { Control, Progress } from "../../shared/progress.js";
import { settings } from "../settings.js";
import { withDeadline } from "../workers/deadline.js";
import type { Job } from "./job.js";
import type { JobRecord } from "./record.js";
import { isDue, type Step } from "./step.js";

const LOOK_MILLISECONDS = 500;
/** A batch run's instances all write to one record, so they report less often than they look. */
const LOOKS_PER_BATCH_REPORT = 10;

/** The share of a batch run's progress that splitting stands for. Merging stands for as much. */
const SPLIT_SHARE = 0.05;

export function batchProgress(finished: number, total: number): Pick<JobRecord, "progress" | "stage"> {
  return {
    progress: SPLIT_SHARE + ((1 - 2 * SPLIT_SHARE) * finished) / total,
    stage: `${Math.floor(finished)} of ${total} segments finished`,
  };
}

/** Runs a step's computation while recording its progress, and stops it once it is overdue or no longer due. */
export async function supervise<T>(job: Job, step: Step, compute: (control: Control) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  let latest: Progress | undefined;
  const watching = watch(job, step, () => latest, stop);

  const seconds = settings.stepSeconds();
  const overdue = new CounterpriceError(
    "step-timeout",
    `The work was stopped after ${seconds} s. Use fewer rows or policies, or split the data into segments.`,
  );
  try {
    return await withDeadline({ seconds, overdue, outer: stop.signal }, (signal) =>
      compute({ signal, onProgress: (progress) => (latest = progress) }),
    );
  } finally {
    stop.abort();
    await watching;
  }
}

async function watch(job: Job, step: Step, latest: () => Progress | undefined, stop: AbortController): Promise<void> {
  for (let look = 1; !stop.signal.aborted; look++) {
    try {
      await setTimeout(LOOK_MILLISECONDS, undefined, { signal: stop.signal });
      const reporting = step.action === "evaluate" || look % LOOKS_PER_BATCH_REPORT === 0;
      const record = await job.advance((current) =>
        reporting && isDue(step, current) ? report(current, latest()) : undefined,
      );
      if (!isDue(step, record)) stop.abort();
    } catch {
      // The step has ended, or storage is down. A solve needs no storage, so it goes on.
    }
  }
}

function report({ kind, segments }: JobRecord, progress: Progress | undefined): Partial<JobRecord> {
  if (!progress) return {};
  // Even a finished solve is not done until its result is stored.
  const fraction = Math.min(progress.fraction, 0.99);
  if (kind === "evaluation") return { progress: fraction, stage: progress.stage };
  return segments ? batchProgress(segments.finished.length + fraction, segments.total) : {};
}
