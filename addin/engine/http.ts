import { signInOffered } from "../../shared/batch/sign-in.js";
import { CounterpriceError } from "../../shared/errors.js";
import { isRecord, parseJson } from "./json.js";
import { serviceFailed, statedError, TOO_MANY_JOBS, unreachable } from "./service-errors.js";
import type { Reply, Service } from "./service.js";
import { sessionWith } from "./sign-in/session.js";
import type { ReportStage } from "./stages.js";
import { unlessAborted, wait, withDeadline } from "./waiting.js";

export interface Call {
  method: "GET" | "POST" | "PUT" | "DELETE";
  path: string;
  json?: string;
  bytes?: Uint8Array;
  range?: string;
  /** Sends neither the key nor a token. */
  anonymous?: boolean;
  signal?: AbortSignal;
  timeoutSeconds?: number;
}

/** Azure cuts a request off after 230 s, so this only ends one whose connection died silently. */
const DEFAULT_TIMEOUT_SECONDS = 600;
/** How long to keep trying a service that is busy (429), or out of order (503) and says when to return. */
const PATIENCE_SECONDS: Record<number, number> = { 429: 300, 503: 60 };
const LONGEST_BACKOFF_SECONDS = 15;
/** With the back-off between them, these outlast an outage of about a minute. */
const RETRIES = 7;
const OUTAGES = ["service-unreachable", "service-failed"];

/**
 * Makes one request, and makes it again if a token can be had for a service that wants one.
 * Any answer is a reply; no answer is the error `service-unreachable`.
 */
export async function send(service: Service, call: Call): Promise<Reply> {
  if (call.anonymous) return exchange({ ...service, key: "" }, call);
  const session = sessionWith(service.url);
  const token = await unlessAborted(session.token(), call.signal);
  let reply = await exchange(service, call, token);
  const offer = reply.status === 401 && signInOffered(reply.body);
  if (!offer) return reply;
  if (await unlessAborted(session.recover(offer, token), call.signal)) {
    reply = await exchange(service, call, await session.token());
  }
  if (reply.status === 401) session.needSignIn();
  return reply;
}

async function exchange(service: Service, call: Call, token?: string): Promise<Reply> {
  const headers = {
    ...(call.json !== undefined && { "content-type": "application/json" }),
    ...(call.bytes && { "content-type": "application/octet-stream" }),
    ...(call.range && { range: call.range }),
    ...(service.key !== "" && { "x-functions-key": service.key }),
    ...(token && { authorization: `Bearer ${token}` }),
  };
  try {
    return await withDeadline(call.timeoutSeconds ?? DEFAULT_TIMEOUT_SECONDS, call.signal, async (signal) => {
      // Following a redirect would hand the key and the data to an address that the user never chose.
      const options = {
        method: call.method,
        body: call.json ?? (call.bytes as BodyInit),
        headers,
        signal,
        redirect: "manual",
      } as const;
      const response = await fetch(service.url + call.path, { ...options, cache: "no-store" });
      if (response.status === 206) {
        return { status: 206, body: undefined, bytes: new Uint8Array(await response.arrayBuffer()) };
      }
      const body = parseJson(await response.text());
      return { status: response.status, body, retryAfterSeconds: retryAfter(response.headers, body) };
    });
  } catch {
    call.signal?.throwIfAborted();
    throw unreachable(service);
  }
}

/** Repeats a request for as long as the service says that it is busy, within reason. */
export async function sendPatiently(service: Service, call: Call, report?: ReportStage): Promise<Reply> {
  for (let attempt = 0, waited = 0; ; attempt++) {
    const reply = await send(service, call);
    const isFull = reply.status === 429 && statedError(reply.body)?.code !== TOO_MANY_JOBS;
    const busy = isFull || (reply.status === 503 && reply.retryAfterSeconds !== undefined);
    const seconds = reply.retryAfterSeconds ?? backoffSeconds(attempt);
    waited += seconds;
    if (!busy || waited > PATIENCE_SECONDS[reply.status]) return reply;
    report?.(`The service is busy. Trying again in ${seconds} s`);
    // Callers that were refused together should not return together.
    await wait(seconds * (1 + Math.random() / 4), call.signal);
  }
}

/** Repeats a request while the network or the service is briefly down. It must be one that is safe to repeat. */
export async function sendThroughOutage(service: Service, call: Call, report: ReportStage): Promise<Reply> {
  for (let attempt = 0; ; attempt++) {
    try {
      const reply = await sendPatiently(service, call);
      // Azure itself can answer a bare 404 while the app starts. Neither that nor a 5xx says anything of the request.
      if ((reply.status === 404 && !statedError(reply.body)) || reply.status >= 500) throw serviceFailed(reply);
      return reply;
    } catch (error) {
      const lostContact = error instanceof CounterpriceError && OUTAGES.includes(error.code);
      if (!lostContact || attempt === RETRIES) throw error;
    }
    report("Lost contact with the service. Trying again");
    await wait(backoffSeconds(attempt), call.signal);
  }
}

function backoffSeconds(attempt: number): number {
  return Math.min(2 ** attempt, LONGEST_BACKOFF_SECONDS);
}

/** Retry-After holds seconds or a date. Azure hides it from a page on another origin, so the body repeats it. */
function retryAfter(headers: Headers, body: unknown): number | undefined {
  const text = headers.get("retry-after") ?? String(isRecord(body) ? body.retryAfter : "");
  const seconds = /^\d+(\.\d+)?$/.test(text) ? Number(text) : (Date.parse(text) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(1, Math.ceil(seconds));
}
