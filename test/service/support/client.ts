import { BlobServiceClient } from "@azure/storage-blob";
import { QueueClient } from "@azure/storage-queue";
import { vi } from "vitest";
import { toJsonBytes } from "../../../shared/batch/json.js";
import { renderOutputs } from "../../../shared/batch/outputs.js";
import { parseRunFile } from "../../../shared/batch/run-file.js";
import { runBatch } from "../../../shared/batch/run.js";
import { splitRun } from "../../../shared/batch/split.js";
import { evaluateColumns } from "../../../shared/api/evaluate.js";

/** Repeats a check until it passes. The timeout only catches a hang. */
export const eventually = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 100_000, interval: 100 });

export const asJson = (value: unknown) => JSON.parse(JSON.stringify(value));

export async function call(url: string, init?: RequestInit) {
  const response = await fetch(url, init);
  const text = Buffer.from(await response.arrayBuffer()).toString();
  const isJson = text !== "" && response.headers.get("content-type")?.includes("json");
  return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
}

export function post(url: string, body: unknown, init?: RequestInit) {
  return call(url, { method: "POST", body: typeof body === "string" ? body : JSON.stringify(body), ...init });
}

export function postInChunks(url: string, body: unknown) {
  return call(url, { method: "POST", body: new Blob([JSON.stringify(body)]).stream(), duplex: "half" } as RequestInit);
}

export function postBatch(serviceUrl: string, runFile: object, csv: string) {
  const body = new FormData();
  body.set("run", JSON.stringify(runFile));
  body.set("data", new Blob([csv]), "offers.csv");
  return call(`${serviceUrl}/api/batches`, { method: "POST", body });
}

export function whenEnded(statusUrl: string) {
  return eventually(async () => {
    const { body } = await call(statusUrl);
    if (!["succeeded", "failed", "cancelled"].includes(body.status)) throw new Error(JSON.stringify(body));
    return body;
  });
}

/** The text of the three files that the same run gives in this process. */
export async function localOutputs(runFile: object, csv: string) {
  const batch = await runBatch(await splitRun(parseRunFile(toJsonBytes(runFile)), Buffer.from(csv)), evaluateColumns);
  const files = Object.entries(renderOutputs(batch));
  return Object.fromEntries(files.map(([name, bytes]) => [name, Buffer.from(bytes).toString()]));
}

export async function serviceOutputs(job: Record<string, string>) {
  return {
    "result.json": (await call(job.resultUrl)).text,
    "summary.csv": (await call(job.summaryUrl)).text,
    "weights.csv": (await call(job.weightsUrl)).text,
  };
}

/** A container as its owner sees it, through the official SDK. */
export function container(storage: string, name: string) {
  const client = BlobServiceClient.fromConnectionString(storage).getContainerClient(name);
  return {
    async write(blob: string, content: string | object) {
      await client.createIfNotExists();
      const text = typeof content === "string" ? content : JSON.stringify(content);
      await client.getBlockBlobClient(blob).uploadData(Buffer.from(text));
    },
    read: async (blob: string) => (await client.getBlobClient(blob).downloadToBuffer()).toString(),
    remove: (blob: string) => client.deleteBlob(blob),
    async names(prefix: string) {
      const names = [];
      for await (const blob of client.listBlobsFlat({ prefix })) names.push(blob.name.slice(prefix.length));
      return names;
    },
  };
}

export const queue = (storage: string, name = "job-steps") => new QueueClient(storage, name);

/** A job's record as format version 1 stores it. */
export function storedRecord(id: string, fields: object = {}) {
  const now = new Date().toISOString();
  const start = { status: "queued", progress: 0, stage: "Waiting to start", createdAt: now, activeAt: now };
  return { formatVersion: 1, id, kind: "evaluation", ...start, ...fields };
}

export const message = (step: object) => Buffer.from(JSON.stringify({ formatVersion: 1, ...step })).toString("base64");
