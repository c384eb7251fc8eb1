import type { Pause } from "./progress.js";

/**
 * A piece of work that any thread can do. It takes and returns plain data, and changes nothing but what it is
 * given to write. `api/jobs.ts` lists them all.
 */
export type Job<Input, Output> = (input: Input, pause: Pause) => Output | Promise<Output>;

/** Where jobs are done. How work is cut into jobs never depends on this, so no result does either. */
export interface Threads {
  /** Above 1, jobs run elsewhere on a copy of their input, so what they write must be in shared memory. */
  readonly count: number;
  /** For work on the calling thread. */
  pause: Pause;
  run<Input, Output>(job: Job<Input, Output>, input: Input): Promise<Output>;
}

/** Does jobs on the calling thread. They take turns, so that only one holds its working memory at a time. */
export function oneThread(pause: Pause): Threads {
  let last: Promise<unknown> = Promise.resolve();
  return {
    count: 1,
    pause,
    run(job, input) {
      const output = last.then(pause).then(() => job(input, pause));
      // A kept fit holds on to its threads, which must not hold on to a job's output, nor to its failure.
      last = output.then(
        () => {},
        () => {},
      );
      return output;
    },
  };
}

export function runEach<Input, Output>(
  threads: Threads,
  job: Job<Input, Output>,
  inputs: readonly Input[],
): Promise<Output[]> {
  return Promise.all(inputs.map((input) => threads.run(job, input)));
}
