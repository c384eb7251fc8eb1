// What each further thread of the command runs.
import { on } from "node:events";
import { parentPort } from "node:worker_threads";
import { JOBS } from "../../shared/api/jobs.js";
import { neverPause } from "../../shared/progress.js";
import { packed, takes, type Order, type Reply } from "./messages.js";

async function replyTo({ job, input, claim }: Order): Promise<Reply> {
  if (!takes(claim)) return null;
  try {
    return { output: await JOBS[job](input as never, neverPause) };
  } catch (error) {
    return { error };
  }
}

for await (const [order] of on(parentPort!, "message")) parentPort!.postMessage(...packed(await replyTo(order)));
