import type { HttpRequest } from "@azure/functions";
import { LIMITS } from "../../shared/limits.js";
import { Pool } from "../workers/pool.js";
import type { RequestInput } from "../workers/tasks.js";
import { overloaded } from "./admission.js";
import { HttpError } from "./responses.js";

const MEGABYTE = 2 ** 20;
const MOST_WAITING_BYTES = 2 * LIMITS.bytes;

// Checking has a thread of its own, so that a refusal never waits behind a solve.
const checker = new Pool(() => 1);
let waitingBytes = 0;

export function requireSize(what: string, bytes: number, limit: number = LIMITS.bytes): void {
  if (bytes <= limit) return;
  const sizes = `${Math.ceil(bytes / MEGABYTE)} MB, and the limit is ${limit / MEGABYTE} MB`;
  throw new HttpError(413, "limit-exceeded", `${what} is ${sizes}. Send fewer rows or columns.`);
}

export async function readBody(request: HttpRequest): Promise<Uint8Array> {
  const body = new Uint8Array(await request.arrayBuffer());
  requireSize("The request", body.length);
  return body;
}

/** Refuses a bad or oversized request, or gives the seconds that solving it may take. */
export async function checkRequest(input: RequestInput): Promise<number> {
  const size = input.body.length;
  if (waitingBytes + size > MOST_WAITING_BYTES) throw overloaded(5);
  waitingBytes += size;
  try {
    return await checker.run("check", input);
  } finally {
    waitingBytes -= size;
  }
}
