import type { QueueClient } from "@azure/storage-queue";
import { CounterpriceError } from "../../shared/errors.js";
import { connect, CONNECTION, storageSettings } from "./connection.js";
import { Folder } from "./folder.js";

export const CONTAINERS = { jobs: "jobs", runs: "runs", results: "results", owners: "owners" } as const;
/** Small jobs have a queue of their own, and so on Azure instances of their own. */
export const QUEUES = { long: "job-steps", quick: "quick-steps" } as const;
export type Lane = keyof typeof QUEUES;

export interface Storage {
  /** The service's own: each job's record, work in progress and outputs. */
  jobs: Folder;
  /** The user's run files and data. The service only reads it. */
  runs: Folder;
  /** What those run files produce. */
  results: Folder;
  /** For each owner, a list of their jobs and whose turn it is. It holds ids only. */
  owners: Folder;
  queues: Record<Lane, QueueClient>;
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
  const [long, quick] = [QUEUES.long, QUEUES.quick].map((name) => queues.getQueueClient(name));
  const [jobs, runs, results, owners] = await Promise.all([
    openFolder(CONTAINERS.jobs),
    openFolder(CONTAINERS.runs),
    openFolder(CONTAINERS.results),
    openFolder(CONTAINERS.owners),
    long.createIfNotExists(),
    quick.createIfNotExists(),
  ]);
  return { jobs, runs, results, owners, queues: { long, quick } };
}
