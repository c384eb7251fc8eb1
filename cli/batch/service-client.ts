import { setTimeout } from "node:timers/promises";
import { hasEnded, type JobList, type JobStatus } from "../../shared/batch/job-status.js";
import { toJsonBytes } from "../../shared/batch/json.js";
import { OUTPUT_NAMES, type Outputs } from "../../shared/batch/outputs.js";
import { type SignIn, signInOffered } from "../../shared/batch/sign-in.js";
import {
  fetchInParts,
  lacksUploads,
  PART_BYTES,
  splitIntoParts,
  uploadPath,
  uploadSchema,
  type UploadTicket,
} from "../../shared/batch/transfer.js";
import { CounterpriceError, type ErrorBody } from "../../shared/errors.js";
import type { Control } from "../../shared/progress.js";
import { findTokens } from "./sign-in/credentials.js";
import type { GetToken } from "./sign-in/msal.js";

const POLL_MILLISECONDS = 500;
/** With the pauses between them, these outlast an outage of about a minute. */
const MOST_TRIES = 7;
/** The service deletes an abandoned upload by itself, so asking it to is not worth a long wait. */
const DISCARD_MILLISECONDS = 5000;
const LOOPBACK_NAMES = ["127.0.0.1", "localhost", "[::1]"];

interface Call {
  method?: string;
  body?: FormData | Uint8Array;
  range?: string;
  /** Sends neither the key nor a token. */
  anonymous?: boolean;
  signal?: AbortSignal;
  /** Keeps trying when nothing answers. Off until the service has answered once, so a wrong address fails fast. */
  patient?: boolean;
  /** Whether a refusal with this status is an answer that the caller handles. */
  expected?: (status: number) => boolean;
}

interface Reply {
  status: number;
  bytes: Uint8Array;
  retryAfter?: number;
}

/** The service's origin. Data and the key travel unencrypted only within this computer. */
export function serviceOrigin(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (url?.protocol === "https:" || (url?.protocol === "http:" && LOOPBACK_NAMES.includes(url.hostname))) {
    return url.origin;
  }
  const examples = "https://NAME.azurewebsites.net, or http://127.0.0.1:7071 on this computer";
  throw new CounterpriceError("invalid-address", `Give the service's address as ${examples}.`);
}

/** The job routes of a Counterprice service. */
export class ServiceClient {
  readonly #origin: string;
  #tokens?: Promise<GetToken | undefined>;

  constructor(address: string) {
    this.#origin = serviceOrigin(address);
  }

  async submit(runFile: Uint8Array, data: Uint8Array, control: Control = {}): Promise<JobStatus> {
    const upload = data.length > PART_BYTES ? await this.#upload(data, control) : undefined;
    if (upload) {
      const path = `/api/batches?upload=${encodeURIComponent(upload.id)}`;
      return this.#job(path, { method: "POST", body: runFile, signal: control.signal, patient: true });
    }
    const body = new FormData();
    body.set("run", new Blob([runFile as BlobPart]), "run.json");
    body.set("data", new Blob([data as BlobPart]), "data");
    return this.#job("/api/batches", { method: "POST", body, signal: control.signal });
  }

  status(id: string, call: Call = {}): Promise<JobStatus> {
    return this.#job(pathOf(id), call);
  }

  async list(): Promise<JobList> {
    const list = bodyOf<JobList>((await this.#request("/api/jobs", {})).bytes);
    if (Array.isArray(list?.jobs)) return list;
    throw this.#wrongService();
  }

  async signInOffer(): Promise<SignIn> {
    const health = bodyOf<{ service?: string }>((await this.#request("/api/health", { anonymous: true })).bytes);
    if (health?.service !== "counterprice") throw this.#wrongService();
    const offer = signInOffered(health);
    if (offer) return offer;
    throw new CounterpriceError(
      "no-sign-in",
      `${this.#origin} has no sign-in. If it needs a key, set COUNTERPRICE_KEY.`,
    );
  }

  cancel(id: string): Promise<JobStatus> {
    return this.#job(pathOf(id), { method: "DELETE" });
  }

  /** If the job failed or was cancelled, the service's answer to the download says so. */
  async outputsWhenDone(id: string, { signal, onProgress }: Control): Promise<Outputs> {
    const call = { signal, patient: true };
    for (let job = await this.status(id, call); !hasEnded(job); job = await this.status(id, call)) {
      onProgress?.({ fraction: job.progress, stage: job.stage });
      await setTimeout(POLL_MILLISECONDS, undefined, { signal });
    }
    const { result, summary, weights } = OUTPUT_NAMES;
    const download = (route: string): Promise<Uint8Array> =>
      fetchInParts((range) => this.#request(`${pathOf(id)}/${route}`, { ...call, range }));
    return {
      [result]: await download("result"),
      [summary]: await download(summary),
      [weights]: await download(weights),
    };
  }

  /** Gives nothing if the service takes no uploads. */
  async #upload(data: Uint8Array, { signal, onProgress }: Control): Promise<UploadTicket | undefined> {
    const body = toJsonBytes({ bytes: data.length });
    const reply = await this.#request("/api/uploads", { method: "POST", body, signal, expected: lacksUploads });
    if (lacksUploads(reply.status)) return undefined;
    const upload = uploadSchema.safeParse(bodyOf(reply.bytes)).data;
    if (!upload) throw this.#wrongService();

    try {
      for (const [part, body] of splitIntoParts(data, upload).entries()) {
        onProgress?.({ fraction: part / upload.parts, stage: "Sending the data" });
        await this.#request(`${uploadPath(upload)}/${part}`, { method: "PUT", body, signal, patient: true });
      }
      return upload;
    } catch (thrown) {
      await this.#send(uploadPath(upload), {
        method: "DELETE",
        signal: AbortSignal.timeout(DISCARD_MILLISECONDS),
      }).catch(() => undefined);
      throw thrown;
    }
  }

  async #job(path: string, call: Call): Promise<JobStatus> {
    const job = bodyOf<JobStatus>((await this.#request(path, call)).bytes);
    if (job?.id) return job;
    throw this.#wrongService();
  }

  async #request(path: string, call: Call): Promise<Reply> {
    for (let tries = 1; ; tries++) {
      let reply = await this.#send(path, call);
      // The token may have expired on its way.
      if (reply?.status === 401 && (await this.#tokens)) reply = await this.#send(path, call, true);
      if (reply && (reply.status < 300 || call.expected?.(reply.status))) return reply;
      const mayPass = reply?.retryAfter !== undefined || (call.patient && (!reply || reply.status >= 500));
      if (!mayPass || tries === MOST_TRIES) throw this.#refusal(reply);
      await setTimeout(1000 * (reply?.retryAfter ?? 2 ** (tries - 1)), undefined, { signal: call.signal });
    }
  }

  /** Gives nothing when nothing answers. A redirect is not followed, since it would take the key elsewhere. */
  async #send(path: string, call: Call, wasRefused = false): Promise<Reply | undefined> {
    const { method, body, range, signal } = call;
    const headers = { ...(!call.anonymous && (await this.#credentials(wasRefused))), ...(range && { range }) };
    try {
      const options = { method, body: body as RequestInit["body"], headers, signal };
      const response = await fetch(this.#origin + path, { ...options, redirect: "manual" });
      const retryAfter = Number(response.headers.get("retry-after")) || undefined;
      return { status: response.status, bytes: new Uint8Array(await response.arrayBuffer()), retryAfter };
    } catch {
      signal?.throwIfAborted();
      return undefined;
    }
  }

  async #credentials(wasRefused: boolean): Promise<Record<string, string>> {
    const key = process.env.COUNTERPRICE_KEY?.trim();
    const token = await (await (this.#tokens ??= findTokens(this.#origin)))?.(wasRefused);
    return { ...(key && { "x-functions-key": key }), ...(token && { authorization: `Bearer ${token}` }) };
  }

  #wrongService(): CounterpriceError {
    return new CounterpriceError("wrong-service", `${this.#origin} is not a Counterprice service. Check --url.`);
  }

  #refusal(reply: Reply | undefined): CounterpriceError {
    if (!reply) {
      return new CounterpriceError(
        "service-unreachable",
        `No answer from ${this.#origin}. Check --url and the network.`,
      );
    }
    const body = bodyOf<ErrorBody>(reply.bytes);
    if (reply.status === 401 && !signInOffered(body)) {
      return new CounterpriceError(
        "unauthorized",
        "The service's key is missing or wrong. Set COUNTERPRICE_KEY to it.",
      );
    }
    if (body?.error?.code === "unauthorized") {
      const cause = process.env.COUNTERPRICE_KEY ? "does not take your key" : "needs a sign-in";
      return new CounterpriceError(
        "unauthorized",
        `The service ${cause}. Run: counterprice login --url ${this.#origin}`,
      );
    }
    if (body?.error?.message) return CounterpriceError.from(body);
    return new CounterpriceError(
      "service-failed",
      `${this.#origin} answered ${reply.status}. Check --url, or try later.`,
    );
  }
}

function pathOf(id: string): string {
  return `/api/jobs/${encodeURIComponent(id)}`;
}

function bodyOf<Body>(bytes: Uint8Array): Body | undefined {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) as Body;
  } catch {
    return undefined;
  }
}
