import type { HttpRequest } from "@azure/functions";
import { parseRunFile } from "../../shared/batch/run-file.js";
import { requireSize } from "../../shared/batch/size.js";
import { CounterpriceError } from "../../shared/errors.js";
import { LIMITS } from "../../shared/limits.js";
import { Pool } from "../workers/pool.js";
import type { RequestInput, RunInput } from "../workers/tasks.js";
import { overloaded } from "./admission.js";
import { HttpError } from "./responses.js";

const MOST_WAITING_BYTES = 2 * LIMITS.bytes;

/** A body of up to this size is read and checked in a moment. */
const SMALL_BYTES = 2 ** 20;

// Checking has threads of its own, so that a refusal never waits behind a solve, nor a small body behind a large one.
const checkers = { small: new Pool(() => 1), large: new Pool(() => 1) };
let waitingBytes = 0;

/** Azure drops a body whose length was not declared, and calls the function all the same. */
function requireBody({ body, headers }: HttpRequest): void {
  if (body || headers.has("content-length")) return;
  const remedy = "Send it with a Content-Length header: Azure drops a body that comes in chunks.";
  throw new HttpError(411, "length-required", `The request's body did not arrive. ${remedy}`);
}

export async function readBody(request: HttpRequest): Promise<Uint8Array> {
  requireBody(request);
  const body = new Uint8Array(await request.arrayBuffer());
  requireSize("The request", body.length);
  return body;
}

/** Refuses a bad or oversized request, or gives the seconds that solving it may take. */
export async function checkRequest(input: RequestInput): Promise<number> {
  const size = input.body.length;
  const small = size <= SMALL_BYTES;
  if (!small && waitingBytes + size > MOST_WAITING_BYTES) throw overloaded(5);
  waitingBytes += size;
  try {
    return await checkers[small ? "small" : "large"].run("check", input);
  } finally {
    waitingBytes -= size;
  }
}

export async function readRunFile(request: HttpRequest): Promise<Uint8Array> {
  const runFile = await readBody(request);
  parseRunFile(runFile);
  return runFile;
}

/** Takes a run file and its data from a multipart form. The data is read later, by the job's first step. */
export async function readBatchForm(request: HttpRequest): Promise<RunInput> {
  requireBody(request);
  const form = await request.formData().catch(() => undefined);
  const [run, data] = [form?.get("run"), form?.get("data")];
  if (!run || !data || typeof data === "string") {
    const remedy = "as curl does with -F run=@prices.run.json -F data=@sales.csv";
    throw new CounterpriceError("invalid-form", `Send a multipart form with the files "run" and "data", ${remedy}.`);
  }
  requireSize("The data file", data.size);
  const runFile = new Uint8Array(await new Blob([run as BlobPart]).arrayBuffer());
  parseRunFile(runFile);
  return { runFile, data: new Uint8Array(await data.arrayBuffer()) };
}
