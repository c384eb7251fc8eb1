import type { Control } from "../../shared/progress.js";
import { showArea } from "../excel/selection.js";
import { findFaultyCell } from "./data/faulty-cell.js";
import type { Data, History } from "./data/read-data.js";
import { explain, type Problem } from "./problem.js";
import type { Outcome, RunRecord } from "./run/outcome.js";
import type { Setup } from "./setup/setup.js";
import { createSetupSaver, type StoredSetup } from "./setup/stored-setup.js";

export type TaskControl = Required<Pick<Control, "signal" | "onProgress">>;

export interface Task {
  stage: string;
  /** Absent while there is no telling how far it has come. */
  fraction?: number;
  /** More for the user to know, such as that the pane may be closed. */
  remark?: string;
  question?: Question;
  /** Whether a question has been open since `list` or any other data was read. */
  hasAsked?: boolean;
  /** A list of customers that it is working on, in place of the past offers. */
  list?: Data;
  cancel: () => void;
}

/** To cancel the task is always an answer too. */
export interface Question {
  /** A paragraph on each line. */
  text: string;
  /** The labels of its buttons. The first takes the focus. */
  choices: string[];
  /** The label of a button that chooses a file. */
  fileChoice?: string;
  tone?: "info";
  answer: (choice: string | File | undefined) => void;
}

/** What a task has written or saved. */
export interface Done {
  done: string;
  remarks?: string[];
}

export interface PaneState {
  setup: Setup;
  history?: History;
  /** Set while the situation is only what the data suggests, so that it may follow the columns. */
  isSituationProposed?: boolean;
  customers?: Data;
  task?: Task;
  /** How the last task ended, if there is anything to say. */
  ending?: Problem | Done | "cancelled";
  /** A job that may still be running, but could not be reached. */
  unfetched?: RunRecord;
  outcome?: Outcome;
  /** A trouble with the stored set-up. */
  warning?: string;
}

/** The pane's state, and the one task that may be changing it. The views draw it, and the actions change it. */
export class Pane {
  state: PaneState;
  onChange?: () => void;
  /** Names this workbook or browser among the jobs on the device. Absent when it could not be recognised later. */
  readonly owner?: string;
  private readonly save?: (setup: Setup) => Promise<void>;
  private signal?: AbortSignal;

  constructor(
    readonly inExcel: boolean,
    { setup, workbookId, warning }: StoredSetup,
  ) {
    this.state = { setup, warning };
    this.owner = inExcel ? workbookId : "browser";
    if (workbookId) this.save = createSetupSaver(workbookId);
  }

  get storesSetup(): boolean {
    return this.save !== undefined;
  }

  update(changes: Partial<PaneState>): void {
    this.state = { ...this.state, ...changes };
    this.onChange?.();
  }

  updateTask(changes: Partial<Task>): void {
    if (this.state.task) this.update({ task: { ...this.state.task, ...changes } });
  }

  changeSetup(changes: Partial<Setup>): void {
    const setup = { ...this.state.setup, ...changes };
    this.update({ setup, ending: undefined });
    this.save?.(setup).then(
      () => this.state.warning && this.update({ warning: undefined }),
      (error: unknown) => this.update({ warning: explain(error).message }),
    );
  }

  /** Stores what changes no run's answer, so that the report on show stays as current as it was. */
  remember(changes: Partial<Setup>): void {
    const { outcome, setup } = this.state;
    this.changeSetup(changes);
    if (outcome?.setup === setup) this.update({ outcome: { ...outcome, setup: this.state.setup } });
  }

  /** Does the work with a progress bar and a Cancel button, and shows how it ended. It never rejects. */
  async perform(stage: string, work: (control: TaskControl) => Promise<unknown>): Promise<void> {
    if (this.state.task) return;
    const controller = new AbortController();
    const { signal } = controller;
    this.signal = signal;
    const cancel = (): void => {
      controller.abort();
      this.state.task?.question?.answer(undefined);
      this.updateTask({ stage: "Cancelling", fraction: undefined });
    };
    this.update({ task: { stage, cancel }, ending: undefined });
    try {
      await work({
        signal,
        onProgress: ({ stage, fraction }) =>
          signal.aborted || this.updateTask({ stage, fraction: fraction || undefined }),
      });
      this.update({ task: undefined });
    } catch (error) {
      const ending = signal.aborted && error === signal.reason ? "cancelled" : await this.pointAt(error);
      this.update({ task: undefined, ending });
    }
  }

  /** Puts a question in the running task. Office add-ins cannot use window.confirm. */
  async choose(question: Omit<Question, "answer">): Promise<string | File> {
    this.signal?.throwIfAborted();
    const choice = await new Promise<string | File | undefined>((answer) =>
      this.updateTask({ question: { ...question, answer } }),
    );
    this.updateTask({ question: undefined, hasAsked: true });
    this.signal?.throwIfAborted();
    return choice!;
  }

  private async pointAt(error: unknown): Promise<Problem> {
    const cell = findFaultyCell(error, this.state);
    if (cell) await showArea(cell);
    // The remedies change how the past offers are read.
    return { ...explain(error), cell, ...(this.state.task?.list && { remedies: [] }) };
  }
}
