import { CounterpriceError } from "../../../shared/errors.js";
import { deviceStore, isRecord, type JobHandle, parseJson } from "../../engine/index.js";
import type { RunRecord } from "./outcome.js";

// A job is kept on the device: its handle holds the service's address, and its id gives access to the data.

const FORMAT_VERSION = 1;

export type JobRecord = RunRecord & { job: JobHandle };

/** Row numbers as runs, so that 100,000 of them take a few bytes of the browser's small store. */
type Runs = [first: number, count: number][];

const storeName = (owner: string): string => `job.${owner}`;

/** Returns whether the job can be found again after this page closes. */
export function rememberJob(owner: string, { rowNumbers, ...record }: JobRecord): boolean {
  if (isNewer(readStored(owner))) return false;
  return deviceStore.set(
    storeName(owner),
    JSON.stringify({ formatVersion: FORMAT_VERSION, ...record, rows: toRuns(rowNumbers) }),
  );
}

export function hasJob(owner: string): boolean {
  return readStored(owner) !== undefined;
}

export function recallJob(owner: string): JobRecord | undefined {
  const stored = readStored(owner);
  if (isNewer(stored)) {
    throw new CounterpriceError(
      "newer-format",
      "A newer Counterprice started a job here. Reload the add-in to update it and fetch the job.",
    );
  }
  if (!isRecord(stored) || !isRecord(stored.job) || !isRecord(stored.context) || !Array.isArray(stored.rows))
    return undefined;
  const { job, context, cells, weightsAt, tested, isCheck, mayFollowDemand, policies, listShare, rows } =
    stored as unknown as JobRecord & {
      rows: Runs;
    };
  const rowNumbers = rows.flatMap(([first, count]) => Array.from({ length: count }, (_, index) => first + index));
  return {
    job,
    context,
    cells,
    weightsAt,
    ...(tested && { tested }),
    isCheck,
    mayFollowDemand,
    policies,
    listShare,
    rowNumbers,
  };
}

/** Another tab may have stored a later job since, and that one stays. */
export function forgetJob(owner: string, { id }: JobHandle): void {
  const stored = readStored(owner);
  if (isRecord(stored) && isRecord(stored.job) && stored.job.id === id) deviceStore.remove(storeName(owner));
}

function readStored(owner: string): unknown {
  return parseJson(deviceStore.get(storeName(owner)) ?? "");
}

function isNewer(stored: unknown): boolean {
  return isRecord(stored) && Number(stored.formatVersion) > FORMAT_VERSION;
}

function toRuns(rowNumbers: number[]): Runs {
  const runs: Runs = [];
  for (const row of rowNumbers) {
    const last = runs.at(-1);
    if (last && row === last[0] + last[1]) last[1]++;
    else runs.push([row, 1]);
  }
  return runs;
}
