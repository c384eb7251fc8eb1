import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";

const LOOPBACK_NAMES = ["127.0.0.1", "localhost"];

/** A request that the host turns away before any function sees it. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

/** A page on another site can point its own name at 127.0.0.1, so the name that the caller used is checked too. */
export function addressOf(request: IncomingMessage, protocol: string): URL {
  const address = `${protocol}://${request.headers.host}${request.url}`;
  if (URL.canParse(address) && LOOPBACK_NAMES.includes(new URL(address).hostname)) return new URL(address);
  throw new Refusal(403, "foreign-host", "This service answers only as 127.0.0.1 or localhost. Use one of those.");
}

export function isAllowedOrigin(origin: string, address: URL, allowedOrigins: string[]): boolean {
  const port = address.port && `:${address.port}`;
  const ownOrigins = LOOPBACK_NAMES.map((name) => `${address.protocol}//${name}${port}`);
  return [...ownOrigins, ...allowedOrigins].includes(origin);
}

/** Takes the key from the header or from `?code=`, as Azure does. */
export function requireKey(request: IncomingMessage, address: URL, key: string): void {
  const given = String(request.headers["x-functions-key"] ?? address.searchParams.get("code") ?? "");
  if (timingSafeEqual(digest(given), digest(key))) return;
  throw new Refusal(401, "unauthorized", "The key is missing or wrong. Send it in the x-functions-key header.");
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
