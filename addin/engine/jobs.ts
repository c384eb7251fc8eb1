import { fetchInParts, type UploadTicket } from "../../shared/batch/transfer.js";
import { CounterpriceError } from "../../shared/errors.js";
import type { Control } from "../../shared/progress.js";
import type { EvaluationResult } from "../../shared/api/result/schema.js";
import { send, sendPatiently, sendThroughOutage, type Call } from "./http.js";
import { isRecord, parseJson } from "./json.js";
import { readResult } from "./read-result.js";
import { notCounterprice, refusal, statedError } from "./service-errors.js";
import type { Reply, Service } from "./service.js";
import { loadSettings, serviceOf, type DeviceSettings } from "./settings.js";
import { stageReporter, type ReportStage } from "./stages.js";
import { unlessAborted, wait } from "./waiting.js";

/** Names a job. It holds the service's address, so it belongs on the device and never in a workbook. */
export interface JobHandle {
  id: string;
  serviceUrl: string;
}

const FIRST_POLL_SECONDS = 0.25;
const SLOWEST_POLL_SECONDS = 2;
const POLL_TIMEOUT_SECONDS = 30;

/** Submits a request, or an upload that holds one. */
export async function submitJob(
  service: Service,
  source: { json: string } | { upload: UploadTicket },
  signal: AbortSignal | undefined,
  report: ReportStage,
): Promise<JobHandle> {
  const reportUnlessAborted: ReportStage = (stage) => {
    signal?.throwIfAborted();
    report(stage);
  };
  // Breaking this request off could leave a job whose id we never learn. It runs on, and a cancelled job is removed.
  // Only an upload is sent again when no answer comes, since it gives the same job each time.
  const sending =
    "upload" in source
      ? sendThroughOutage(
          service,
          { method: "POST", path: `/api/jobs?upload=${encodeURIComponent(source.upload.id)}` },
          reportUnlessAborted,
        )
      : sendPatiently(service, { method: "POST", path: "/api/jobs", json: source.json }, reportUnlessAborted);
  const submission = sending.then((reply) => {
    if (reply.status !== 202) throw refusal(service, reply);
    if (!isRecord(reply.body) || typeof reply.body.id !== "string") throw notCounterprice(service);
    const job = { id: reply.body.id, serviceUrl: service.url };
    if (signal?.aborted) void deleteJob(service, job);
    return job;
  });
  return unlessAborted(submission, signal);
}

/** Waits for a job's result. Aborting the signal cancels the job; closing the page does not. */
export async function followJob(
  service: Service,
  job: JobHandle,
  signal: AbortSignal | undefined,
  report: ReportStage,
): Promise<EvaluationResult> {
  try {
    const poll = { method: "GET", path: pathOf(job), signal, timeoutSeconds: POLL_TIMEOUT_SECONDS } as const;
    let pause = FIRST_POLL_SECONDS;
    while (!hasSucceeded(service, await askAboutJob(service, poll, report), report)) {
      await wait(pause, signal);
      pause = Math.min(pause * 1.5, SLOWEST_POLL_SECONDS);
    }
    report("Fetching the result", 1);
    return await fetchResult(service, job, signal, report);
  } catch (error) {
    if (signal?.aborted) void deleteJob(service, job);
    throw error;
  }
}

/** Picks up a job that an earlier page started. */
export async function resumeJob(
  job: JobHandle,
  { signal, onProgress, settings = loadSettings() }: Control & { settings?: DeviceSettings } = {},
): Promise<EvaluationResult> {
  return followJob(serviceFor(job, settings), job, signal, stageReporter(onProgress));
}

/** Removes a job and its data from the service. */
export async function discardJob(job: JobHandle, settings: DeviceSettings = loadSettings()): Promise<void> {
  await deleteJob(serviceFor(job, settings), job);
}

/** The saved key belongs to the saved address, and goes to no other. */
function serviceFor(job: JobHandle, settings: DeviceSettings): Service {
  const saved = serviceOf(settings);
  return saved.url === job.serviceUrl ? saved : { url: job.serviceUrl, key: "" };
}

/** Built from the id, not taken from the reply, since a service behind a proxy may not know its public address. */
export function pathOf(job: { id: string }): string {
  return `/api/jobs/${encodeURIComponent(job.id)}`;
}

async function deleteJob(service: Service, job: JobHandle): Promise<void> {
  try {
    await send(service, { method: "DELETE", path: pathOf(job), timeoutSeconds: POLL_TIMEOUT_SECONDS });
  } catch {
    // The service deletes old jobs by itself.
  }
}

/** The job runs on while the network or the service is briefly down, so we keep asking. */
async function askAboutJob(service: Service, call: Call, report: ReportStage): Promise<Reply> {
  const reply = await sendThroughOutage(service, call, report);
  if ([404, 410].includes(reply.status) && statedError(reply.body)) throw jobGone();
  return reply;
}

export async function fetchResult(
  service: Service,
  job: { id: string },
  signal: AbortSignal | undefined,
  report: ReportStage,
): Promise<EvaluationResult> {
  const reply = await fetchOutput(service, `${pathOf(job)}/result`, signal, report);
  return readResult(
    service,
    reply.bytes ? { status: 200, body: parseJson(new TextDecoder().decode(reply.bytes)) } : reply,
  );
}

/** Gives the bytes of one of a job's files, or else the reply that came in place of a range. */
export async function fetchOutput(
  service: Service,
  path: string,
  signal: AbortSignal | undefined,
  report: ReportStage,
): Promise<Reply> {
  let whole: Reply | undefined;
  const bytes = await fetchInParts(async (range) => {
    const reply = await askAboutJob(service, { method: "GET", path, range, signal }, report);
    if (!reply.bytes) whole = reply;
    return { status: reply.status, bytes: reply.bytes ?? new Uint8Array() };
  });
  return whole ?? { status: 206, body: undefined, bytes };
}

/** Reports a job's progress, and throws if it ended badly. */
function hasSucceeded(service: Service, reply: Reply, report: ReportStage): boolean {
  if (reply.status !== 200) throw refusal(service, reply);
  const state = isRecord(reply.body) ? reply.body : {};
  switch (state.status) {
    case "succeeded":
      return true;
    case "queued":
      report("Waiting for the service to start the job");
      return false;
    case "running":
      report(typeof state.stage === "string" ? state.stage : "Solving on the service", Number(state.progress) || 0);
      return false;
    case "failed":
      throw statedError(state) ?? new CounterpriceError("job-failed", "The job failed with no reason. Run it again.");
    case "cancelled":
      throw jobGone();
    default:
      throw notCounterprice(service);
  }
}

function jobGone(): CounterpriceError {
  return new CounterpriceError("job-gone", "The job was cancelled, or its data has expired. Run it again.");
}
