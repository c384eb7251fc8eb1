import { CounterpriceError } from "../../shared/errors.js";
import type { EvaluationRequest } from "../../shared/api/request/schema.js";
import { send } from "./http.js";
import { isRecord } from "./json.js";
import { readResult } from "./read-result.js";
import { notCounterprice, refusal, signInRequired } from "./service-errors.js";
import type { Service } from "./service.js";
import { serviceOf, type DeviceSettings } from "./settings.js";
import { withDeadline } from "./waiting.js";

export interface ConnectionReport {
  ok: boolean;
  code: string;
  /** What is wrong and what to do about it, or that all is well. */
  message: string;
}

/** Long enough for an idle Azure app to start. */
const TIMEOUT_SECONDS = 40;
const PROBE_TIMEOUT_SECONDS = 5;

/** Made-up offers: a test must not send the user's data to an address that is not yet known to be right. */
const TRIAL: EvaluationRequest = {
  history: { price: [8, 9, 10, 11, 12, 13], demand: [1, 1, 0, 1, 0, 0] },
  policies: [{ multiplier: 1.05 }],
};

/** Checks the address, the service behind it, the key and the solver, and explains the first that fails. */
export async function testConnection(settings: DeviceSettings, signal?: AbortSignal): Promise<ConnectionReport> {
  try {
    const service = serviceOf(settings);
    await checkHealth(service, signal);
    return await trySolving(service, signal);
  } catch (error) {
    if (error instanceof CounterpriceError) return { ok: false, code: error.code, message: error.message };
    throw error;
  }
}

async function checkHealth(service: Service, signal?: AbortSignal): Promise<void> {
  const { url } = service;
  // The key and the token stay here until the address has proved to be a Counterprice service.
  const call = {
    method: "GET",
    path: "/api/health",
    anonymous: true,
    signal,
    timeoutSeconds: TIMEOUT_SECONDS,
  } as const;
  const reply = await send(service, call).catch(async () => {
    const explanation = await explainSilence(url, signal);
    signal?.throwIfAborted();
    throw explanation;
  });
  if (reply.status === 401) {
    throw new CounterpriceError(
      "sign-in-required",
      `${url} asks for a sign-in of a kind that the add-in cannot give. Check the address, or ask the service's owner.`,
    );
  }
  if (reply.status !== 200) throw refusal(service, reply);
  if (!isRecord(reply.body) || reply.body.service !== "counterprice") throw notCounterprice(service);
}

async function trySolving(service: Service, signal?: AbortSignal): Promise<ConnectionReport> {
  const json = JSON.stringify(TRIAL);
  const call = { method: "POST", path: "/api/evaluate", json, signal, timeoutSeconds: TIMEOUT_SECONDS } as const;
  const reply = await send(service, call);
  if (reply.status === 429) {
    return { ok: true, code: "service-busy", message: `Connected to ${service.url}. It is busy, so runs may wait.` };
  }
  if (reply.status === 401 && refusal(service, reply).code === signInRequired().code) {
    return {
      ok: false,
      code: "service-sign-in",
      message: `${service.url} needs a sign-in. Save, then press "Sign in".`,
    };
  }
  readResult(service, reply);
  return { ok: true, code: "connected", message: `Connected to ${service.url}. It solved a small trial.` };
}

/** A browser gives the same error for every failed fetch, so the causes have to be told apart by trying. */
async function explainSilence(url: string, signal?: AbortSignal): Promise<CounterpriceError> {
  const { protocol, hostname } = new URL(url);
  if (await answersOpaquely(url, signal)) {
    return new CounterpriceError(
      "origin-refused",
      `${url} answers, but does not accept calls from this page. Ask its owner to add ${location.origin} to its ` +
        "allowed origins, as the deployment guide says. Adding it to Azure's CORS list would break formulas on the web.",
    );
  }
  if (location.protocol === "https:" && protocol === "http:") {
    return new CounterpriceError(
      "insecure-address",
      `This page uses HTTPS, so it may not call ${url}. Use the service's https:// address.`,
    );
  }
  if (["localhost", "127.0.0.1"].includes(hostname)) {
    return new CounterpriceError(
      "service-unreachable",
      `Nothing answers at ${url}. Start it with "npm start" or "npm run sideload", and check the port.`,
    );
  }
  if (!navigator.onLine) {
    return new CounterpriceError("offline", "This computer is offline. Connect it to the network and test again.");
  }
  return new CounterpriceError(
    "service-unreachable",
    `Nothing answers at ${url}. Check its spelling, then open ${url}/api/health in a browser to see whether ` +
      "the service is stopped, its certificate is not trusted, or a firewall is in the way.",
  );
}

/** A request that asks for no access to the answer gets through even where CORS forbids reading it. */
async function answersOpaquely(url: string, signal?: AbortSignal): Promise<boolean> {
  return withDeadline(PROBE_TIMEOUT_SECONDS, signal, (signal) =>
    fetch(`${url}/api/health`, { mode: "no-cors", cache: "no-store", signal }).then(
      () => true,
      () => false,
    ),
  );
}
