import { setTimeout } from "node:timers/promises";
import { hasEnded, type JobStatus } from "../../shared/batch/job-status.js";
import { OUTPUT_NAMES, type Outputs } from "../../shared/batch/outputs.js";
import { CounterpriceError, type ErrorBody } from "../../shared/errors.js";
import type { Control } from "../../shared/progress.js";

const POLL_MILLISECONDS = 500;
/** With the pauses between them, these outlast an outage of about a minute. */
const MOST_TRIES = 7;
const LOOPBACK_NAMES = ["127.0.0.1", "localhost", "[::1]"];

interface Call {
  method?: string;
  body?: FormData;
  signal?: AbortSignal;
  /** Keeps trying when nothing answers. Off until the service has answered once, so a wrong address fails fast. */
  patient?: boolean;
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

  constructor(address: string) {
    this.#origin = serviceOrigin(address);
  }

  submit(runFile: Uint8Array, data: Uint8Array): Promise<JobStatus> {
    const body = new FormData();
    body.set("run", new Blob([runFile as BlobPart]), "run.json");
    body.set("data", new Blob([data as BlobPart]), "data");
    return this.#job("/api/batches", { method: "POST", body });
  }

  status(id: string, call: Call = {}): Promise<JobStatus> {
    return this.#job(pathOf(id), call);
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
    const download = (route: string): Promise<Uint8Array> => this.#request(`${pathOf(id)}/${route}`, call);
    return {
      [result]: await download("result"),
      [summary]: await download(summary),
      [weights]: await download(weights),
    };
  }

  async #job(path: string, call: Call): Promise<JobStatus> {
    const job = bodyOf<JobStatus>(await this.#request(path, call));
    if (job?.id) return job;
    throw new CounterpriceError("wrong-service", `${this.#origin} is not a Counterprice service. Check --url.`);
  }

  async #request(path: string, call: Call): Promise<Uint8Array> {
    for (let tries = 1; ; tries++) {
      const reply = await this.#send(path, call);
      if (reply && reply.status < 300) return reply.bytes;
      const mayPass = reply?.retryAfter !== undefined || (call.patient && (!reply || reply.status >= 500));
      if (!mayPass || tries === MOST_TRIES) throw this.#refusal(reply);
      await setTimeout(1000 * (reply?.retryAfter ?? 2 ** (tries - 1)), undefined, { signal: call.signal });
    }
  }

  /** Gives nothing when nothing answers. A redirect is not followed, since it would take the key elsewhere. */
  async #send(path: string, { method, body, signal }: Call): Promise<Reply | undefined> {
    const key = process.env.COUNTERPRICE_KEY?.trim();
    const headers = key ? { "x-functions-key": key } : undefined;
    try {
      const response = await fetch(this.#origin + path, { method, body, headers, signal, redirect: "manual" });
      const retryAfter = Number(response.headers.get("retry-after")) || undefined;
      return { status: response.status, bytes: new Uint8Array(await response.arrayBuffer()), retryAfter };
    } catch {
      signal?.throwIfAborted();
      return undefined;
    }
  }

  #refusal(reply: Reply | undefined): CounterpriceError {
    if (!reply) {
      return new CounterpriceError(
        "service-unreachable",
        `No answer from ${this.#origin}. Check --url and the network.`,
      );
    }
    if (reply.status === 401) {
      return new CounterpriceError(
        "unauthorized",
        "The service's key is missing or wrong. Set COUNTERPRICE_KEY to it.",
      );
    }
    const body = bodyOf<ErrorBody>(reply.bytes);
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
