import { fork } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import type * as Library from "../shared/index.js";

/** The library as it is shipped. The study and the benchmark measure this, not the source. */
export function builtLibrary(): Promise<typeof Library> {
  return import(pathToFileURL("dist/library/index.js").href) as Promise<typeof Library>;
}

/** Runs one job in a new process. The script passes its work to `serveJob`. */
export async function inProcess<Result>(script: URL, job: unknown): Promise<Result> {
  const child = fork(script, [JSON.stringify(job)]);
  let result: Result | undefined;
  child.on("message", (message) => (result = message as Result));
  const [code] = await once(child, "close");
  if (result === undefined) throw new Error(`The job ${JSON.stringify(job)} ended with code ${code}.`);
  return result;
}

export async function serveJob<Job>(work: (job: Job) => Promise<object>): Promise<void> {
  process.send!(await work(JSON.parse(process.argv[2]) as Job), () => process.disconnect());
}
