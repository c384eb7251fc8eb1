import type { InvocationContext } from "@azure/functions";
import * as z from "zod";
import { hasEnded } from "../../shared/batch/job-status.js";
import { describeFault } from "../faults.js";
import { Job } from "../jobs/job.js";
import { expiresAt, expiryFrom, failed, isOverdue, isStalled, type JobRecord } from "../jobs/record.js";
import { settings } from "../settings.js";
import { openStorage, type Storage } from "../storage/storage.js";

interface Traces {
  hasWork: boolean;
  lastWritten: Date;
}

/** Sees that no job waits for ever and no data stays for ever. One job's trouble does not stop the sweep. */
export async function sweepJobs(_timer: unknown, context: InvocationContext): Promise<void> {
  const storage = await openStorage();
  for (const [id, { hasWork, lastWritten }] of await listJobs(storage)) {
    const old = expiryFrom(lastWritten) < new Date();
    // Most jobs have ended, are tidy and are still kept. The listing shows that without their records.
    if (!hasWork && !old) continue;
    await sweepJob(new Job(storage, id), old).catch((thrown: unknown) =>
      context.warn(`Job ${id} was left as it is: ${describeFault(thrown)}`),
    );
  }
}

async function listJobs(storage: Storage): Promise<Map<string, Traces>> {
  const jobs = new Map<string, Traces>();
  for await (const { name, properties } of storage.jobs.list()) {
    const [id, part] = name.split("/");
    if (!z.uuid().safeParse(id).success) continue;
    const traces = jobs.get(id) ?? { hasWork: false, lastWritten: properties.lastModified };
    traces.hasWork ||= part === "work";
    if (properties.lastModified > traces.lastWritten) traces.lastWritten = properties.lastModified;
    jobs.set(id, traces);
  }
  return jobs;
}

async function sweepJob(job: Job, old: boolean): Promise<void> {
  const record = await job.advance((current) => (isOverdue(current) ? timedOut() : undefined));
  if (!record) {
    // Inputs without a record are a submission in progress, or one that crashed.
    if (old) await job.remove();
  } else if (hasEnded(record)) {
    await (expiresAt(record)! < new Date() ? job.remove(record) : job.tidy(record));
  } else if (isStalled(record)) {
    await job.revive(record);
    // The new sign of life holds the next revival off for as long again.
    await job.advance(() => ({}));
  }
}

function timedOut(): Partial<JobRecord> {
  const remedy = "Submit it again, or raise COUNTERPRICE_JOB_HOURS.";
  return failed({ code: "job-timeout", message: `The job did not end within ${settings.jobHours()} hours. ${remedy}` });
}
