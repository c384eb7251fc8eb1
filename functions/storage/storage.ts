import type { QueueClient } from "@azure/storage-queue";
import { CounterpriceError } from "../../shared/errors.js";
import { connect, CONNECTION, storageSettings } from "./connection.js";
import { Folder } from "./folder.js";

export const CONTAINERS = { jobs: "jobs", runs: "runs", results: "results" } as const;
export const STEP_QUEUE = "job-steps";

export interface Storage {
  /** The service's own: each job's record, work in progress and outputs. */
  jobs: Folder;
  /** The user's run files and data. The service only reads it. */
  runs: Folder;
  /** What those run files produce. */
  results: Folder;
  steps: QueueClient;
}

let opening: Promise<Storage> | undefined;

/** Connects, and creates what is missing, on first use. */
export function openStorage(): Promise<Storage> {
  opening ??= open().catch((thrown: unknown) => {
    opening = undefined;
    throw thrown;
  });
  return opening;
}

async function open(): Promise<Storage> {
  const settings = storageSettings(process.env);
  if (!settings) {
    throw new CounterpriceError("no-storage", `Jobs need storage. Configure ${CONNECTION}, or use "npm start".`);
  }
  const { blobs, queues } = connect(settings);
  const openFolder = async (name: string): Promise<Folder> => {
    const container = blobs.getContainerClient(name);
    await container.createIfNotExists();
    return new Folder(container);
  };
  const steps = queues.getQueueClient(STEP_QUEUE);
  const [jobs, runs, results] = await Promise.all([
    openFolder(CONTAINERS.jobs),
    openFolder(CONTAINERS.runs),
    openFolder(CONTAINERS.results),
    steps.createIfNotExists(),
  ]);
  return { jobs, runs, results, steps };
}
