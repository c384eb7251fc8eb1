import type { InvocationContext } from "@azure/functions";
import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { type ErrorDetail, hasEnded } from "../../shared/batch/job-status.js";
import { isPathWithin, parseRunFile, RUN_FILE_BYTES, RUN_FILE_ENDING } from "../../shared/batch/run-file.js";
import { requireSize } from "../../shared/batch/size.js";
import { CounterpriceError } from "../../shared/errors.js";
import { LIMITS } from "../../shared/limits.js";
import { describeFault } from "../faults.js";
import { INPUTS, Job } from "../jobs/job.js";
import { expiryFrom } from "../jobs/record.js";
import { RUN_STATUS_FORMAT_VERSION, runStatusOf, STATUS_NAME } from "../jobs/run-status.js";
import type { Folder } from "../storage/folder.js";
import { CONTAINERS, openStorage, type Storage } from "../storage/storage.js";

/** A run file and its data as they now stand: ready to run, or refused. */
type Sources = { fingerprint: string } & ({ runFile: Uint8Array; dataName: string } | { error: ErrorDetail });

/** The blob trigger. It reads the run file afresh, since events can come late, twice and out of order. */
export async function runDroppedFile(_content: unknown, context: InvocationContext): Promise<void> {
  const path = String(context.triggerMetadata?.blobTrigger);
  await runIfChanged(await openStorage(), path.slice(`${CONTAINERS.runs}/`.length), context);
}

/** The timer. It also catches any run file whose event was lost. */
export async function rerunChangedFiles(_timer: unknown, context: InvocationContext): Promise<void> {
  const storage = await openStorage();
  const runNames = new Set<string | undefined>();
  for await (const { name } of storage.runs.list()) {
    runNames.add(runNameOf(name));
    await runIfChanged(storage, name, context).catch((thrown: unknown) =>
      context.warn(`A run file was passed over: ${describeFault(thrown)}`),
    );
  }
  await forgetDeletedRuns(storage, runNames);
}

/** A status.json keeps its run file from running again. It goes once that file and the run's outputs have gone. */
async function forgetDeletedRuns(storage: Storage, runNames: Set<string | undefined>): Promise<void> {
  for await (const { name, properties } of storage.results.list()) {
    const runName = posix.dirname(name);
    const old = expiryFrom(properties.lastModified) < new Date();
    if (posix.basename(name) !== STATUS_NAME || runNames.has(runName) || !old) continue;
    const status = await runStatusOf(storage, runName)
      .read()
      .catch(() => undefined);
    if (status && hasEnded(status) && !status.outputs) await storage.results.delete(name, properties.etag);
  }
}

/** Starts one job for each version of a run file and its data, however often it is called. */
async function runIfChanged(storage: Storage, name: string, context: InvocationContext): Promise<void> {
  const runName = runNameOf(name);
  if (runName === undefined) return;
  const twin = await prevailingTwin(storage.runs, name, runName);
  if (twin) return context.warn(`"${name}" was passed over, since "${twin}" has the same results folder. Rename one.`);

  let sources: Sources | undefined;
  // Looking inside the update means that an older look can never replace a newer one.
  const status = await runStatusOf(storage, runName).update(async (previous) => {
    sources = await lookAt(storage.runs, name);
    if (!sources || sources.fingerprint === previous?.fingerprint) return undefined;
    const run = { formatVersion: RUN_STATUS_FORMAT_VERSION, fingerprint: sources.fingerprint } as const;
    if ("error" in sources) return { ...run, status: "failed", error: sources.error };
    return { ...run, status: "queued", jobId: randomUUID() };
  });
  if (!status?.jobId || hasEnded(status) || !sources || "error" in sources) return;

  const job = new Job(storage, status.jobId);
  if (await job.read()) return;
  const data = await storage.runs.read(sources.dataName);
  await job.submit({ kind: "batch", runName }, { [INPUTS.runFile]: sources.runFile, [INPUTS.data]: data });
}

function runNameOf(name: string): string | undefined {
  const runName = name.slice(0, -RUN_FILE_ENDING.length);
  return name.slice(runName.length).toLowerCase() === RUN_FILE_ENDING && isPathWithin(runName) ? runName : undefined;
}

/** Names that differ only in the ending's case would take turns in one status.json. The last to sort has it: lower case. */
async function prevailingTwin(runs: Folder, name: string, runName: string): Promise<string | undefined> {
  if (name.endsWith(RUN_FILE_ENDING)) return undefined;
  for await (const other of runs.list(`${runName}.`)) {
    if (other.name > name && runNameOf(other.name) === runName) return other.name;
  }
  return undefined;
}

async function lookAt(runs: Folder, name: string): Promise<Sources | undefined> {
  const facts = await runs.facts(name);
  if (!facts) return undefined;
  // The run file goes by its ETag, so that saving it again runs it again.
  let fingerprint = facts.etag;
  try {
    requireSize("The run file", facts.size, RUN_FILE_BYTES);
    const runFile = await runs.read(name);
    const dataName = posix.join(posix.dirname(name), parseRunFile(runFile).data);
    const data = await runs.facts(dataName);
    if (!data) throw new CounterpriceError("data-not-found", `The container has no "${dataName}". Upload it.`);
    fingerprint += ` ${data.hash ?? data.etag}`;
    requireSize("The data file", data.size, LIMITS.fileBytes);
    return { fingerprint, runFile, dataName };
  } catch (thrown) {
    if (thrown instanceof CounterpriceError) return { fingerprint, ...thrown.toJSON() };
    throw thrown;
  }
}
