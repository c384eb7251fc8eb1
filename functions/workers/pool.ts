import { MessageChannel } from "node:worker_threads";
import { Tinypool } from "tinypool";
import { CounterpriceError } from "../../shared/errors.js";
import type { Control } from "../../shared/progress.js";
import { Fault } from "../faults.js";
import { buffersIn } from "./buffers.js";
import type { TaskName, TASKS } from "./tasks.js";
import type { Order, Reply } from "./worker.js";

/** An idle thread is ended after this long, which gives its memory back and forgets its last fit. */
const IDLE_MILLISECONDS = 5 * 60_000;
/** A thread whose heap has grown past this is ended with its task, or it would hold the memory that the next one needs. */
const KEPT_HEAP_BYTES = 128 * 2 ** 20;

export type Input<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type Output<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

/** Worker threads, started when first needed. */
export class Pool {
  #threads?: Tinypool;

  /** With `takesBytes`, the bytes of each input move to the thread, and the caller is left with empty ones. */
  constructor(
    private readonly size: () => number,
    private readonly options: { takesBytes?: boolean } = {},
  ) {}

  /** Aborting ends the task's thread at once, whatever it is doing, and rejects with the signal's reason. */
  async run<Name extends TaskName>(task: Name, input: Input<Name>, control: Control = {}): Promise<Output<Name>> {
    const reply = await this.#send(task, input, control);
    if ("error" in reply) throw CounterpriceError.from(reply);
    if ("fault" in reply) throw new Fault(reply.fault);
    return reply.output as Output<Name>;
  }

  async #send(task: TaskName, input: unknown, { signal, onProgress }: Control): Promise<Reply> {
    signal?.throwIfAborted();
    this.#threads ??= this.#start();
    const { port1, port2: progressPort } = new MessageChannel();
    if (onProgress) port1.on("message", onProgress);
    try {
      const order: Order = { task, input, progressPort };
      const transferList = [progressPort, ...(this.options.takesBytes ? buffersIn(input) : [])];
      return (await this.#threads.run(order, { signal, transferList: transferList as never })) as Reply;
    } catch (thrown) {
      signal?.throwIfAborted();
      if ((thrown as { code?: string }).code !== "ERR_WORKER_OUT_OF_MEMORY") throw thrown;
      const remedy = "Use fewer rows, columns or policies, or split the data into segments.";
      throw new CounterpriceError("out-of-memory", `The service ran out of memory. ${remedy}`);
    } finally {
      port1.close();
    }
  }

  #start(): Tinypool {
    return new Tinypool({
      // Resolved from the bundle, which has the worker's bundle beside it.
      filename: new URL("worker.js", import.meta.url).href,
      minThreads: 0,
      maxThreads: this.size(),
      idleTimeout: IDLE_MILLISECONDS,
      maxMemoryLimitBeforeRecycle: KEPT_HEAP_BYTES,
      execArgv: [],
    });
  }
}
