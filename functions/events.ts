import type { InvocationContext } from "@azure/functions";
import { AsyncLocalStorage } from "node:async_hooks";

/**
 * What the operator's log records, as one line of JSON each. Every field is an id, a count or one of our own words,
 * so that no customer data can be in it. The alerts in infra/main.json read these names.
 */
interface Events {
  request: { caller?: string; action: string; job?: string; status: number; code?: string; milliseconds: number };
  "job-ended": {
    job: string;
    owner: string;
    kind: string;
    status: string;
    code?: string;
    segments?: number;
    failedSegments?: number;
    waitedSeconds?: number;
    seconds: number;
  };
  "message-poisoned": { job?: string; action?: string };
}

/** How the log names the key's holders. */
export const KEY_HOLDERS = "key";

const invocation = new AsyncLocalStorage<InvocationContext>();

/** Runs a function's work, so that the events that arise anywhere in it are logged as that invocation's. */
export function withEvents<T>(context: InvocationContext, work: () => T): T {
  return invocation.run(context, work);
}

export function logEvent<Name extends keyof Events>(event: Name, fields: Events[Name]): void {
  invocation.getStore()?.log(JSON.stringify({ event, ...fields }));
}
