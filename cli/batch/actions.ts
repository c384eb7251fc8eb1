import { basename, dirname, join } from "node:path";
import { parseJson, toJsonBytes } from "../../shared/batch/json.js";
import { renderOutputs } from "../../shared/batch/outputs.js";
import { parseRunFile, type RunFile } from "../../shared/batch/run-file.js";
import { type Evaluate, runBatch } from "../../shared/batch/run.js";
import { splitRun } from "../../shared/batch/split.js";
import { respondToColumns } from "../../shared/api/respond.js";
import { estimateSeconds } from "../../shared/api/request/cost.js";
import { printable } from "../../shared/report/render/markup.js";
import { readInput } from "../files.js";
import { printMessage, printResult } from "../output.js";
import { withProgress } from "../progress-bar.js";
import { threadCount, withThreads } from "../workers/cores.js";
import { deliver, type Destination, prepareDestination } from "./deliver.js";
import { ServiceClient } from "./service-client.js";

export interface ServiceOptions {
  url: string;
}

interface OutputOptions {
  out?: string;
  json?: boolean;
}

export type RunOptions = OutputOptions & { data?: string };
export type WaitOptions = OutputOptions & ServiceOptions;
export type ListOptions = ServiceOptions & { json?: boolean };
export type SubmitOptions = RunOptions & ServiceOptions & { wait: boolean };

const evaluateOnThreads: Evaluate = (request, control) =>
  withThreads(threadCount(estimateSeconds(request)), control.signal, (threads) =>
    respondToColumns(request, { ...control, threads }),
  );

export async function runHere(path: string, options: RunOptions): Promise<void> {
  const { run, data, paths } = await readRun(path, options);
  const destination = await prepareDestination(runName(path), options, paths);
  // Reading a file does not pause, so it is left to Ctrl-C's own way of ending the process.
  const split = await splitRun(run, data);
  const batch = await withProgress((control) => runBatch(split, evaluateOnThreads, control));
  await deliver(renderOutputs(batch), destination);
}

export async function submit(path: string, options: SubmitOptions): Promise<void> {
  const service = new ServiceClient(options.url);
  const { runFile, data, paths } = await readRun(path, options);
  const destination = options.wait ? await prepareDestination(runName(path), options, paths) : undefined;
  const job = await withProgress((control) => service.submit(runFile, data, control));
  if (!destination) return printResult(options.json ? JSON.stringify(job) : job.id);

  printMessage(`Submitted. If you stop waiting, the job runs on: counterprice batch wait ${job.id}`);
  await collect(service, job.id, destination);
}

export async function wait(id: string, options: WaitOptions): Promise<void> {
  const service = new ServiceClient(options.url);
  await service.status(id);
  await collect(service, id, await prepareDestination(id, options, []));
}

export async function list({ url, json }: ListOptions): Promise<void> {
  const listed = await new ServiceClient(url).list();
  if (json) return printResult(JSON.stringify(listed));
  if (listed.jobs.length === 0) return printMessage("You have no jobs on the service.");
  const lines = listed.jobs.map(({ id, kind, status, createdAt, stage, error }) => {
    const detail = status === "running" ? stage : (error?.message ?? "");
    const time = `${createdAt.slice(0, 16).replace("T", " ")} UTC`;
    return printable([id, kind.padEnd(10), status.padEnd(9), time, detail].join("  ").trimEnd());
  });
  await printResult(lines.join("\n"));
}

export async function cancel(id: string, { url }: ServiceOptions): Promise<void> {
  await new ServiceClient(url).cancel(id);
  printMessage("The job is cancelled and its data is deleted.");
}

async function collect(service: ServiceClient, id: string, destination: Destination): Promise<void> {
  await deliver(await withProgress((control) => service.outputsWhenDone(id, control)), destination);
}

async function readRun(
  path: string,
  options: RunOptions,
): Promise<{ run: RunFile; runFile: Uint8Array; data: Uint8Array; paths: string[] }> {
  let runFile = await readInput(path);
  if (options.data) runFile = withData(runFile, basename(options.data));
  const run = parseRunFile(runFile);
  const dataPath = options.data ?? join(dirname(path), run.data);
  return { run, runFile, data: await readInput(dataPath), paths: [path, dataPath] };
}

/** The result names the file that was read, so the run file must name it too. */
function withData(runFile: Uint8Array, data: string): Uint8Array {
  return toJsonBytes({ ...(parseJson(runFile, "The run file") as object), data });
}

function runName(path: string): string {
  return basename(path).replace(/(\.run)?\.json$/i, "");
}
