import type { HttpRequest, HttpResponseInit } from "@azure/functions";
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { settings } from "../settings.js";
import { HttpError, JSON_TYPE } from "./responses.js";

/** Resolved from the bundle in dist/functions. */
const ADD_IN_FOLDER = fileURLToPath(new URL("../addin", import.meta.url));

/** Plain names only. None starts with a dot, so no path leaves the folder. */
const FILE_PATH = /^[\w-][\w.-]*(\/[\w-][\w.-]*)*$/;

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".json": JSON_TYPE,
  ".map": JSON_TYPE,
  ".txt": "text/plain; charset=utf-8",
  ".png": "image/png",
  ".svg": "image/svg+xml",
  ".ico": "image/x-icon",
};

/** Microsoft serves office.js and its parts from either of the first two, and MicrosoftAjax from the third. */
const OFFICE_JS_ORIGINS = [
  "https://appsforoffice.microsoft.com",
  "https://officeapis.public.onecdn.static.microsoft",
  "https://ajax.aspnetcdn.com",
];

// There is no frame-ancestors, because Excel on the web frames the pane from domains that Microsoft does not list.
const CONTENT_SECURITY_POLICY = [
  "default-src 'self'",
  // The solver compiles WebAssembly.
  `script-src 'self' 'wasm-unsafe-eval' ${OFFICE_JS_ORIGINS.join(" ")}`,
  // office.js adds inline styles in Excel on the web.
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  // The user may point the pane at any deployment, or at a local host.
  "connect-src 'self' https: http://127.0.0.1:* http://localhost:*",
  // The xlsx download is zipped in a worker made from a blob.
  "worker-src 'self' blob:",
  "object-src 'none'",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");

/** Serves the built add-in. */
export async function staticFile(request: HttpRequest): Promise<HttpResponseInit> {
  const path = request.params.path || "index.html";
  const file = FILE_PATH.test(path) ? await readFile(join(ADD_IN_FOLDER, path)).catch(() => undefined) : undefined;
  if (!file) {
    throw new HttpError(404, "not-found", "No route has this method and path. See /api/openapi.json for the routes.");
  }
  const body = path === "functions.json" ? withOwnHelp(file, request) : file;

  const headers = {
    "content-type": CONTENT_TYPES[extname(path)] ?? "application/octet-stream",
    "content-security-policy": CONTENT_SECURITY_POLICY + signInFrames(),
    "x-content-type-options": "nosniff",
    "referrer-policy": "no-referrer",
    // Office misses a new version of the code unless told to ask first, but drops a ribbon icon that it may not keep.
    "cache-control": path.endsWith(".png") ? "public, max-age=86400" : "no-cache",
    etag: `"${createHash("sha256").update(body).digest("base64url")}"`,
    // Excel on the web reads the custom functions' metadata from its own origin.
    ...(path.endsWith("functions.json") && { "access-control-allow-origin": "*" }),
  };
  return request.headers.get("if-none-match") === headers.etag ? { status: 304, headers } : { body, headers };
}

/** MSAL renews a sign-in in a hidden frame, which visits the issuer and comes back to a page of ours. */
function signInFrames(): string {
  const signIn = settings.signIn();
  return signIn ? `; frame-src 'self' ${new URL(signIn.issuer).origin}` : "";
}

/** Each function's help needs an absolute address, which the build cannot know. */
function withOwnHelp(metadata: Buffer, { url }: HttpRequest): string {
  return metadata.toString().replaceAll("https://localhost:7071", new URL(url).origin);
}
