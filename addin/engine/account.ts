/** What the pane asks of the saved service about its user: whether to sign in, and which jobs are theirs. */
import type { EvaluationResult } from "../../shared/api/result/schema.js";
import { jobListSchema, type JobStatus } from "../../shared/batch/job-status.js";
import { signInOffered } from "../../shared/batch/sign-in.js";
import { CounterpriceError } from "../../shared/errors.js";
import type { Control } from "../../shared/progress.js";
import { type Call, send } from "./http.js";
import { fetchOutput, fetchResult, pathOf } from "./jobs.js";
import { isRecord } from "./json.js";
import { notCounterprice, refusal } from "./service-errors.js";
import type { Service } from "./service.js";
import { loadSettings, serviceOf } from "./settings.js";
import { type Session, sessionWith } from "./sign-in/session.js";
import { stageReporter } from "./stages.js";

/** Long enough for an idle Azure app to start. */
const TIMEOUT_SECONDS = 40;

const savedService = (): Service => serviceOf(loadSettings());

/** The session with the saved service, once it has said whether it takes tokens. Nothing if runs stay on the device. */
export async function openSession(): Promise<Session | undefined> {
  if (loadSettings().computeOn === "device") return undefined;
  const service = savedService();
  const session = sessionWith(service.url);
  const health = { method: "GET", path: "/api/health", anonymous: true, timeoutSeconds: TIMEOUT_SECONDS } as const;
  // If the service does not answer, a run will say so.
  const body = (await send(service, health).catch(() => undefined))?.body;
  if (!isRecord(body) || body.service !== "counterprice") return session;
  await session.learn(signInOffered(body));
  if (session.offer && !session.username && service.key === "") session.needSignIn();
  return session;
}

export async function listJobs(signal?: AbortSignal): Promise<JobStatus[]> {
  const list = jobListSchema.safeParse(await ask({ method: "GET", path: "/api/jobs", signal })).data;
  if (!list) throw notCounterprice(savedService());
  return list.jobs;
}

/** Stops a job, or withdraws one that has ended. Either way its data is deleted. */
export async function withdrawJob(job: JobStatus): Promise<void> {
  await ask({ method: "DELETE", path: pathOf(job) });
}

export function resultOfJob(job: JobStatus, { signal, onProgress }: Control): Promise<EvaluationResult> {
  return fetchResult(savedService(), job, signal, stageReporter(onProgress));
}

export async function fileOfJob(job: JobStatus, name: string, { signal, onProgress }: Control): Promise<Uint8Array> {
  const service = savedService();
  const reply = await fetchOutput(service, `${pathOf(job)}/${name}`, signal, stageReporter(onProgress));
  if (!reply.bytes) throw refusal(service, reply);
  return reply.bytes;
}

async function ask(call: Call): Promise<unknown> {
  const service = savedService();
  const reply = await send(service, { ...call, timeoutSeconds: TIMEOUT_SECONDS });
  if (reply.status === 200) return reply.body;
  const error = refusal(service, reply);
  if (error.code !== "not-found") throw error;
  throw new CounterpriceError("service-outdated", "This service cannot list jobs. Ask its owner to update it.");
}
