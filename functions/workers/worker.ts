/** The entry of every worker thread. All work on customer data happens here, so that the main thread stays free. */
import type { MessagePort } from "node:worker_threads";
import { Tinypool } from "tinypool";
import { CounterpriceError, type ErrorBody } from "../../shared/errors.js";
import type { Control } from "../../shared/progress.js";
import { describeFault } from "../faults.js";
import { buffersIn } from "./buffers.js";
import { type TaskName, TASKS } from "./tasks.js";

export interface Order {
  task: TaskName;
  input: unknown;
  progressPort: MessagePort;
}

export type Reply = { output: unknown } | ErrorBody | { fault: string };

export default async function work({ task, input, progressPort }: Order): Promise<Reply> {
  const run = TASKS[task] as (input: unknown, control: Control) => unknown;
  try {
    const output = await run(input, { onProgress: (progress) => progressPort.postMessage(progress) });
    const moved = { [Tinypool.transferableSymbol]: buffersIn(output), [Tinypool.valueSymbol]: { output } };
    return Tinypool.move(moved as never) as unknown as Reply;
  } catch (thrown) {
    return thrown instanceof CounterpriceError ? thrown.toJSON() : { fault: describeFault(thrown) };
  } finally {
    progressPort.close();
  }
}
