import type { HttpRequest, HttpResponseInit } from "@azure/functions";
import { randomUUID } from "node:crypto";
import * as z from "zod";
import type { JobList, JobStatus } from "../../shared/batch/job-status.js";
import { OUTPUT_NAMES } from "../../shared/batch/outputs.js";
import { CounterpriceError } from "../../shared/errors.js";
import { phraseOf } from "../../shared/phrase.js";
import { type Caller, mayOpen } from "../access/caller.js";
import { INPUTS, Job } from "../jobs/job.js";
import { JobIndex } from "../jobs/owner.js";
import { expiresAt, type JobOrigin, type JobRecord, laneFor } from "../jobs/record.js";
import { mapInParallel } from "../storage/parallel.js";
import { openStorage } from "../storage/storage.js";
import type { Asking } from "../workers/tasks.js";
import type { DataHandler } from "./data-route.js";
import { download } from "./download.js";
import { checkRequest, readBatchForm, readBody, readRunFile } from "./intake.js";
import { HttpError, jsonResponse, serviceUrl } from "./responses.js";
import { submitUpload } from "./uploads.js";

/** The most jobs that are listed. */
const LISTED_JOBS = 100;
/** A data file of up to this size is split in a moment. Its segments then show whether the job is a small one. */
const QUICK_BYTES = 2 ** 20;

/** What `?task=` may say: the name of a direct route, or of the request's field. */
export const TASK_NAMES: Record<string, Asking> = {
  evaluate: {},
  compare: { comparing: true },
  optimise: { task: "search" },
  optimize: { task: "search" },
  search: { task: "search" },
  plan: { task: "plan" },
};

/** An upload is not read here. The job checks it, on an instance that serves no caller. */
export async function submitEvaluation(request: HttpRequest, caller: Caller): Promise<HttpResponseInit> {
  const asking = askingOf(request);
  const origin = { kind: "evaluation", ...asking, owner: caller.owner } as const;
  const id = request.query.get("upload");
  if (id !== null) return accepted(request, await submitUpload({ id, as: INPUTS.request }, caller, origin));

  const body = await readBody(request);
  const lane = laneFor(await checkRequest({ body, ...asking }));
  return accepted(request, await submit({ ...origin, lane }, { [INPUTS.request]: body }));
}

export async function submitBatch(request: HttpRequest, caller: Caller): Promise<HttpResponseInit> {
  const origin = { kind: "batch", owner: caller.owner } as const;
  const id = request.query.get("upload");
  if (id !== null) {
    const runFile = await readRunFile(request);
    return accepted(request, await submitUpload({ id, as: INPUTS.data }, caller, origin, runFile));
  }

  const { runFile, data } = await readBatchForm(request);
  const lane = data.length <= QUICK_BYTES ? "quick" : "long";
  return accepted(request, await submit({ ...origin, lane }, { [INPUTS.runFile]: runFile, [INPUTS.data]: data }));
}

export async function listJobs(request: HttpRequest, { owner }: Caller): Promise<HttpResponseInit> {
  const storage = await openStorage();
  const ids = await new JobIndex(storage, owner).latest(LISTED_JOBS);
  const records = await mapInParallel(ids, (id) => new Job(storage, id).read().catch(unlessNewer));
  const jobs = records.flatMap((record) => (record && record.owner === owner ? describe(request, record) : []));
  return jsonResponse({ jobs } satisfies JobList);
}

export async function getJob(request: HttpRequest, caller: Caller): Promise<HttpResponseInit> {
  return jsonResponse(describe(request, (await jobOf(request, caller)).record));
}

export async function cancelJob(request: HttpRequest, caller: Caller): Promise<HttpResponseInit> {
  const { job } = await jobOf(request, caller);
  return jsonResponse(describe(request, found(await job.cancel())));
}

export function getOutput(name: string): DataHandler {
  return async (request, caller) => {
    const { job, record } = await jobOf(request, caller);
    requireSuccess(record);
    if (record.kind !== "batch" && name !== OUTPUT_NAMES.result) {
      throw new HttpError(404, "not-found", `Only a batch run has ${name}. Use this job's resultUrl.`);
    }
    return download(request, job.outputs(record), name);
  };
}

function askingOf({ query }: HttpRequest): Asking {
  const name = query.get("task")?.toLowerCase() || "evaluate";
  if (Object.hasOwn(TASK_NAMES, name)) return { comparing: query.get("compare") === "true", ...TASK_NAMES[name] };
  const known = Object.keys(TASK_NAMES).join(", ");
  throw new HttpError(400, "invalid-request", `There is no such task. For ?task=, use one of: ${known}.`);
}

async function submit(origin: JobOrigin, inputs: Record<string, Uint8Array>): Promise<JobRecord> {
  return new Job(await openStorage(), randomUUID()).submit(origin, inputs);
}

function accepted(request: HttpRequest, record: JobRecord): HttpResponseInit {
  const status = describe(request, record);
  return jsonResponse(status, 202, { location: status.statusUrl });
}

/** Another's job is answered like one that never was. Only an id of our own making becomes part of a blob's name. */
async function jobOf(request: HttpRequest, caller: Caller): Promise<{ job: Job; record: JobRecord }> {
  const id = found(z.uuid().safeParse(request.params.id).data);
  const job = new Job(await openStorage(), id.toLowerCase());
  const record = await job.read();
  return { job, record: found(record && mayOpen(caller, record) ? record : undefined) };
}

/** One job that a newer version wrote does not hide the others. */
function unlessNewer(thrown: unknown): undefined {
  if (thrown instanceof CounterpriceError && thrown.code === "newer-format") return undefined;
  throw thrown;
}

function found<T>(value: T | undefined): T {
  if (value !== undefined) return value;
  throw new HttpError(404, "job-not-found", "There is no such job. It may have expired: submit it again.");
}

function requireSuccess({ status, error }: JobRecord): void {
  if (status === "succeeded") return;
  if (error) throw new HttpError(409, error.code, phraseOf(error), error);
  if (status === "cancelled") {
    throw new HttpError(410, "cancelled", "The job was cancelled and its data deleted. Submit it again.");
  }
  throw new HttpError(409, "job-not-finished", `The job is still ${status}. Wait until its status is "succeeded".`);
}

function describe(request: HttpRequest, record: JobRecord): JobStatus {
  const { id, kind, task, status, progress, stage, segments, createdAt, error } = record;
  const statusUrl = serviceUrl(request, `/api/jobs/${id}`);
  const csvUrls = {
    summaryUrl: `${statusUrl}/${OUTPUT_NAMES.summary}`,
    weightsUrl: `${statusUrl}/${OUTPUT_NAMES.weights}`,
  };
  return {
    id,
    kind,
    task,
    status,
    progress,
    stage,
    segments: segments && { ...segments, finished: segments.finished.length },
    createdAt,
    expiresAt: expiresAt(record)?.toISOString(),
    statusUrl,
    ...(status === "succeeded" && { resultUrl: `${statusUrl}/result`, ...(kind === "batch" && csvUrls) }),
    error,
  };
}
