import type { HttpHandler, HttpRequest, HttpResponseInit, InvocationContext } from "@azure/functions";
import type { SignIn } from "../../shared/batch/sign-in.js";
import { TooLarge } from "../../shared/batch/size.js";
import { CounterpriceError, type Place, toErrorBody } from "../../shared/errors.js";
import type { Phrase } from "../../shared/phrase.js";
import { describeFault } from "../faults.js";

export type Handler = (request: HttpRequest, context: InvocationContext) => Promise<HttpResponseInit>;

const API_HEADERS = { "cache-control": "no-store", "x-content-type-options": "nosniff" };
export const JSON_TYPE = "application/json; charset=utf-8";

/** Errors that the request's content does not explain. Any other CounterpriceError is the caller's, and gets 400. */
const STATUS_BY_CODE: Record<string, number> = {
  "bad-setting": 500,
  "out-of-memory": 500,
  "no-storage": 501,
  "newer-format": 409,
  "upload-incomplete": 409,
  "upload-already-used": 409,
  "upload-not-found": 404,
};

/** Goes beside `error` in the body, since Azure shows pages on other origins no headers of ours. */
interface Advice {
  retryAfter?: number;
  jobsUrl?: string;
  signIn?: SignIn;
}

/** An error with its own HTTP status. */
export class HttpError extends CounterpriceError {
  readonly advice: Advice;

  constructor(
    readonly status: number,
    code: string,
    message: string | Phrase,
    { retryAfter, jobsUrl, signIn, ...place }: Advice & Place = {},
  ) {
    super(code, message, place);
    this.advice = { retryAfter, jobsUrl, signIn };
  }
}

export function jsonResponse(value: unknown, status = 200, headers: Record<string, string> = {}): HttpResponseInit {
  return { status, body: JSON.stringify(value), headers: { ...API_HEADERS, "content-type": JSON_TYPE, ...headers } };
}

export function bytesResponse(body: Uint8Array, contentType: string, headers = {}): HttpResponseInit {
  return { body, headers: { ...API_HEADERS, "content-type": contentType, ...headers } };
}

/** An address on this service, as the caller reached it. */
export function serviceUrl(request: HttpRequest, path: string): string {
  return new URL(path, request.url).href;
}

/** Turns whatever a handler throws into the API's error body. */
export function answeringErrors(handler: Handler): HttpHandler {
  return (request, context) => handler(request, context).catch((thrown: unknown) => errorResponse(thrown, context));
}

export function errorResponse(thrown: unknown, context: InvocationContext): HttpResponseInit {
  if (thrown instanceof Error && thrown.name === "RestError") {
    context.error(describeFault(thrown));
    return errorResponse(storageError(thrown), context);
  }
  const body = toErrorBody(thrown);
  if (thrown instanceof TooLarge) return jsonResponse(body, 413);
  if (thrown instanceof HttpError) {
    const { retryAfter } = thrown.advice;
    const headers = {
      ...(retryAfter !== undefined && { "retry-after": String(retryAfter) }),
      ...(thrown.status === 401 && { "www-authenticate": "Bearer" }),
    };
    return jsonResponse({ ...body, ...thrown.advice }, thrown.status, headers);
  }
  if (body.error.code !== "internal-error") return jsonResponse(body, STATUS_BY_CODE[body.error.code] ?? 400);
  context.error(describeFault(thrown));
  return jsonResponse(body, 500);
}

/** Storage's answer when the service's request, key or roles are wrong. Asking again changes nothing. */
const STORAGE_REFUSALS = [400, 401, 403];

function storageError({ statusCode = 0, code }: Error & { statusCode?: number; code?: string }): HttpError {
  if (!STORAGE_REFUSALS.includes(statusCode)) {
    const message = "The service cannot reach its storage. Try again shortly.";
    return new HttpError(503, "storage-unavailable", message, { retryAfter: 5 });
  }
  const remedy =
    statusCode === 400
      ? "Its owner should check AzureWebJobsStorage, and start Azurite with --skipApiVersionCheck if that is the storage."
      : "Its owner should check its storage roles or key, and the account's firewall. New roles take some minutes to work.";
  const answer = [statusCode, code].filter(Boolean).join(" ");
  return new HttpError(500, "storage-refused", `Storage refuses the service (${answer}). ${remedy}`);
}
