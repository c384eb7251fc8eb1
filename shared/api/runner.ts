import { fitModel } from "../model/fit.js";
import type { KeptFits } from "../model/kept-fits.js";
import { createPause, type Control, type Pause } from "../progress.js";
import { solve, type Solution, type Task } from "../solver/index.js";
import { oneThread, type Threads } from "../threads.js";

export interface SolveControl extends Control {
  /** Solves a task on another thread. With it, a policy's independent solves run side by side, to the same result. */
  solveElsewhere?: (task: Task, signal?: AbortSignal) => Promise<Solution>;
  /** Makes the threads that share the fit, the passes over the rows and the solves. By default there is only this one. */
  threads?: (pause: Pause) => Threads;
  /** Where one evaluation leaves its fit for the next. They must not run at the same time. */
  keptFits?: KeptFits;
}

const CREEP = 0.01;

/** Does one evaluation's work under the caller's control: it reports progress, pauses, and hands out jobs. */
export class Runner {
  readonly pause: Pause;
  readonly threads: Threads;
  readonly fitModel: typeof fitModel;
  private stage = { name: "", from: 0, to: 0, done: 0 };

  constructor(private readonly control: SolveControl) {
    // A long step has no measure of its own, so the bar creeps on each time that the thread is handed back.
    this.pause = createPause(control.signal, () => this.advance(CREEP));
    this.threads = (control.threads ?? oneThread)(this.pause);
    this.fitModel = control.keptFits?.fit ?? fitModel;
  }

  /** Starts a stage, which ends when this share of the whole job is done. */
  begin(name: string, until: number): void {
    this.stage = { name, from: this.stage.to, to: Math.max(this.stage.to, until), done: 0 };
    this.advance(0);
  }

  /** Says that a further share of what is left of the stage is done. */
  advance(share: number): void {
    this.control.signal?.throwIfAborted();
    const { name, from, to } = this.stage;
    this.stage.done += share * (1 - this.stage.done);
    this.control.onProgress?.({ fraction: Math.min(0.99, to, from + this.stage.done * (to - from)), stage: name });
  }

  finish(): void {
    this.control.signal?.throwIfAborted();
    this.control.onProgress?.({ fraction: 1, stage: "Done" });
  }

  readonly run = async (task: Task): Promise<Solution> => {
    const { solveElsewhere, signal } = this.control;
    const solution = await (solveElsewhere ? solveElsewhere(task, signal) : this.threads.run(solve, task));
    this.advance(0.25);
    return solution;
  };
}
