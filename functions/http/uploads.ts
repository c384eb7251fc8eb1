import type { HttpRequest, HttpResponseInit } from "@azure/functions";
import { randomUUID } from "node:crypto";
import * as z from "zod";
import { parseJson } from "../../shared/batch/json.js";
import { uploadRequestSchema, type UploadTicket } from "../../shared/batch/transfer.js";
import { CounterpriceError } from "../../shared/errors.js";
import { type Caller, digest, mayOpen } from "../access/caller.js";
import { INPUTS, Job } from "../jobs/job.js";
import type { JobOrigin, JobRecord } from "../jobs/record.js";
import { Upload, uploadNotFound, uploadUsed } from "../jobs/upload.js";
import { openStorage } from "../storage/storage.js";
import { readBody } from "./intake.js";
import { jsonResponse, serviceUrl } from "./responses.js";

/** Anything longer is the data itself, sent to the wrong route, and must not be parsed on the main thread. */
const ANNOUNCEMENT_BYTES = 1024;
const NO_CONTENT = { status: 204 };

export async function startUpload(request: HttpRequest, caller: Caller): Promise<HttpResponseInit> {
  const body = await readBody(request);
  const { data } = uploadRequestSchema.safeParse(body.length <= ANNOUNCEMENT_BYTES && parseJson(body, "The request"));
  if (!data) {
    throw new CounterpriceError(
      "invalid-request",
      'Start an upload with its size alone, such as { "bytes": 25000000 }.',
    );
  }
  const job = new Job(await openStorage(), randomUUID());
  const { partBytes, parts } = await new Upload(job, caller).start(data.bytes);
  const uploadUrl = serviceUrl(request, `/api/uploads/${job.id}`);
  return jsonResponse({ id: job.id, partBytes, parts, uploadUrl } satisfies UploadTicket, 201, { location: uploadUrl });
}

export async function putPart(request: HttpRequest, caller: Caller): Promise<HttpResponseInit> {
  const { id, part } = request.params;
  await new Upload(await jobFor(id), caller).put(/^\d+$/.test(part) ? Number(part) : NaN, await readBody(request));
  return NO_CONTENT;
}

export async function discardUpload(request: HttpRequest, caller: Caller): Promise<HttpResponseInit> {
  await new Upload(await jobFor(request.params.id), caller).discard();
  return NO_CONTENT;
}

/**
 * Makes a job of an upload, which becomes the input named `as`. Submitting it again gives the same job, even at the
 * same moment. Submitting it for anything else is refused.
 */
export async function submitUpload(
  { id, as }: { id: string; as: string },
  caller: Caller,
  asked: JobOrigin,
  runFile?: Uint8Array,
): Promise<JobRecord> {
  const job = await jobFor(id);
  const upload = new Upload(job, caller);
  const origin = { ...asked, runFileHash: runFile && digest(runFile).toString("base64") };
  let record = await job.read();
  if (!record) {
    await upload.joinAs(as, origin.runFileHash ?? as).catch(async (thrown: unknown) => {
      // A twin that got there first has taken the parts away.
      record = await job.read();
      if (!record) throw thrown;
    });
  }
  const isNew = record === undefined;
  record ??= await job.submit(origin, runFile ? { [INPUTS.runFile]: runFile } : {});
  if (!mayOpen(caller, record)) throw uploadNotFound();
  if (!repeats(origin, record)) throw uploadUsed();
  // A job that is still queued may be one whose first submission broke off before its message was sent.
  if (!isNew && record.status === "queued") await job.submit(record, {});
  await upload.discard();
  return record;
}

/** A repeat need not name the task again. A record that an earlier release wrote has no hash to compare. */
function repeats({ kind, comparing, task, runFileHash }: JobOrigin, first: JobRecord): boolean {
  const sameTask = (!comparing || first.comparing === true) && (!task || task === first.task);
  return kind === first.kind && sameTask && runFileHash === (first.runFileHash ?? runFileHash);
}

/** Only an id of our own making ever becomes part of a blob's name. */
async function jobFor(id: string): Promise<Job> {
  if (!z.uuid().safeParse(id).success) throw uploadNotFound();
  return new Job(await openStorage(), id.toLowerCase());
}
