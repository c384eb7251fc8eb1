import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import { toErrorBody } from "../../shared/errors.js";
import { LIMITS } from "../../shared/limits.js";
import type { LoadedFunction, Log } from "./app.js";
import { applyCors, bindingData, bodyLimit, type Deployment, forwardsBody } from "./azure.js";
import { addressOf, isAllowedOrigin, Refusal, requireKey } from "./guard.js";
import { matchRoute } from "./routes.js";

/** The most that this host reads of a body. The functions apply a lower limit. */
const MAX_BODY_BYTES = 210 * 1024 * 1024;

export interface HttpOptions {
  functions: LoadedFunction[];
  routePrefix: string;
  protocol: "http" | "https";
  key?: string;
  allowedOrigins: string[];
  azure?: Deployment;
  log: Log;
}

interface FunctionResponse {
  statusCode: string;
  headers: Record<string, string>;
  body?: { bytes?: ArrayBuffer };
}

/** Turns HTTP requests into invocations of the HTTP functions. */
export function createListener(options: HttpOptions): RequestListener {
  return (request, response) => {
    answer(request, response, options).catch((thrown: unknown) => {
      if (response.destroyed) return;
      if (!(thrown instanceof Refusal)) options.log(`A request failed: ${String(thrown)}`);
      const { code, message } = toErrorBody(thrown).error;
      refuse(response, thrown instanceof Refusal ? thrown : new Refusal(500, code, message));
    });
  };
}

async function answer(request: IncomingMessage, response: ServerResponse, options: HttpOptions): Promise<void> {
  const { azure } = options;
  const address = addressOf(request, options.protocol);
  const match = matchRoute(options.functions, options.routePrefix, request.method!, address.pathname);
  // Excel on the web fetches the custom functions' metadata, one of the static files, from an origin of its own.
  const isStaticFile = match?.target.trigger.route?.startsWith("{*");
  if (azure) applyCors(azure, request, response);
  else if (!isStaticFile) admitOrigin(request, response, address, options.allowedOrigins);
  if (request.method === "OPTIONS") return answerPreflight(response);
  if (!match) throw new Refusal(404, "not-found", "No route has this method and path. See /api/openapi.json.");

  const { target, params } = match;
  if (options.key && (target.trigger.authLevel ?? "anonymous") !== "anonymous") {
    requireKey(request, address, options.key);
  }

  const caller = new AbortController();
  response.once("close", () => caller.abort());
  const body = await readBody(request, azure ? bodyLimit() : MAX_BODY_BYTES);
  if (!body && azure) return void response.writeHead(500).end();
  if (!body) {
    const message = `The body is over the limit of ${LIMITS.bytes / 2 ** 20} MB. Send fewer rows or columns.`;
    throw new Refusal(413, "limit-exceeded", message);
  }

  const { method, headers } = request;
  const bytes = azure && !forwardsBody(request) ? undefined : body;
  const http = { method, url: address.href, headers, params, body: { bytes } };
  const more = azure ? { triggerMetadata: bytes && bindingData(bytes, response) } : { callerGone: caller.signal };
  const returned = (await target.invoke({ data: { http }, ...more }))?.http as unknown as FunctionResponse;

  response.statusCode = Number(returned.statusCode);
  for (const [name, value] of Object.entries(returned.headers)) response.setHeader(name, value);
  if (azure) applyCors(azure, request, response);
  response.end(returned.body?.bytes && Buffer.from(returned.body.bytes));
}

function admitOrigin(request: IncomingMessage, response: ServerResponse, address: URL, allowed: string[]): void {
  const { origin } = request.headers;
  if (origin === undefined) return;
  response.setHeader("vary", "origin");
  if (isAllowedOrigin(origin, address, allowed)) {
    response.setHeader("access-control-allow-origin", origin);
    return;
  }
  const remedy = "Open the page from this service, or list its origin in COUNTERPRICE_ALLOWED_ORIGINS.";
  throw new Refusal(403, "foreign-origin", `Pages from other origins may not call this service. ${remedy}`);
}

function answerPreflight(response: ServerResponse): void {
  response.writeHead(204, {
    "access-control-allow-methods": "GET, POST, PUT, DELETE",
    "access-control-allow-headers": "authorization, content-type, range, x-functions-key",
  });
  response.end();
}

/** An oversized body is read to its end but not kept, so that its sender gets the answer and not a broken connection. */
async function readBody(request: IncomingMessage, limit: number): Promise<Buffer | undefined> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size <= limit) chunks.push(chunk);
  }
  return size <= limit ? Buffer.concat(chunks) : undefined;
}

function refuse(response: ServerResponse, { status, code, message }: Refusal): void {
  response.writeHead(status, { "content-type": "application/json" });
  response.end(JSON.stringify({ error: { code, message } }));
}
