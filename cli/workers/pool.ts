import { setImmediate as nextTurn } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { JOBS } from "../../shared/api/jobs.js";
import type { Pause } from "../../shared/progress.js";
import type { Job, Threads } from "../../shared/threads.js";
import { newClaim, packed, takes, type Reply } from "./messages.js";

interface Ticket {
  job: Job<never, unknown>;
  input: unknown;
  pause: Pause;
  claim: Int32Array;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

/** A worker holds one job beside the one that it is doing, since this thread may be too busy to hand it the next. */
const MOST_LENT = 2;

/**
 * Does jobs on some workers and on the calling thread. Pools from a library leave the caller idle, which on two cores
 * means a third copy of the code to load and compile, and that costs most of what the second core gains.
 */
export class Pool {
  private readonly workers: { worker: Worker; lent: Ticket[] }[];
  private readonly waiting: Ticket[] = [];
  private busy = false;
  private ended?: { reason: unknown };

  constructor(
    private readonly count: number,
    script = new URL("./thread.js", import.meta.url),
  ) {
    this.workers = Array.from({ length: count - 1 }, () => {
      const [worker, lent]: [Worker, Ticket[]] = [new Worker(script), []];
      worker.on("message", (reply: Reply) => {
        const ticket = lent.shift();
        if (reply && "error" in reply) ticket?.reject(reply.error);
        else if (reply) ticket?.resolve(reply.output);
        this.lend();
      });
      // Replies are matched by their order, so none may go missing.
      for (const failure of ["error", "messageerror"]) worker.on(failure, (error) => void this.end(error));
      return { worker, lent };
    });
  }

  /** The pool as one evaluation sees it. It pauses after each job, so that its bar moves while others work. */
  readonly threads = (pause: Pause): Threads => ({
    count: this.count,
    pause,
    run: <Input, Output>(job: Job<Input, Output>, input: Input) =>
      new Promise<Output>((resolve, reject) => {
        if (this.ended) throw this.ended.reason;
        this.waiting.push({ job, input, pause, claim: newClaim(), resolve, reject });
        this.lend();
        if (!this.busy) void this.workHere();
      }).finally(pause),
  });

  /** Ends the workers at once. Every job that is not done, and every later one, fails with the reason. */
  async end(reason: unknown = new Error("The threads have been ended.")): Promise<void> {
    this.ended ??= { reason };
    for (const tickets of [this.waiting, ...this.workers.map(({ lent }) => lent)])
      for (const { reject } of tickets.splice(0)) reject(reason);
    await Promise.all(this.workers.map(({ worker }) => worker.terminate()));
  }

  private lend(): void {
    for (let most = 1; most <= MOST_LENT; most++) {
      for (const { worker, lent } of this.workers) {
        const ticket = lent.length < most && this.waiting.shift();
        if (!ticket) continue;
        lent.push(ticket);
        try {
          worker.postMessage(...packed({ job: JOBS.indexOf(ticket.job), input: ticket.input, claim: ticket.claim }));
        } catch (error) {
          void this.end(error);
        }
      }
    }
  }

  /** The next job that waits, or else one that a worker holds and has not begun. */
  private take(): Ticket | undefined {
    return (
      this.waiting.shift() ?? this.workers.flatMap(({ lent }) => lent.toReversed()).find(({ claim }) => takes(claim))
    );
  }

  /** Each pause gives the event loop a turn, in which replies come in and more jobs are lent. */
  private async workHere(): Promise<void> {
    this.busy = true;
    await nextTurn();
    for (let ticket; (ticket = this.take()); await nextTurn()) {
      const { job, input, pause, resolve, reject } = ticket;
      try {
        resolve(await job(input as never, () => nextTurn().then(pause)));
      } catch (error) {
        reject(error);
      }
    }
    this.busy = false;
  }
}
