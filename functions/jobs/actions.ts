import { toJsonBytes } from "../../shared/batch/json.js";
import { OUTPUT_NAMES } from "../../shared/batch/outputs.js";
import { CounterpriceError, type ErrorBody, toErrorBody } from "../../shared/errors.js";
import { Fault } from "../faults.js";
import { mapInParallel } from "../storage/parallel.js";
import { type Input, type Output, Pool } from "../workers/pool.js";
import type { TaskName } from "../workers/tasks.js";
import { INPUTS, type Job } from "./job.js";
import { failed, type JobRecord, laneFor, laneOf, SUCCEEDED } from "./record.js";
import type { Step } from "./step.js";
import { batchProgress, supervise } from "./supervise.js";

// host.json gives each queue's function one message at a time. Each has a thread of its own, so that where they share
// an instance, neither waits for the other, and direct requests wait for neither.
const workers = { long: new Pool(() => 1, { takesBytes: true }), quick: new Pool(() => 1, { takesBytes: true }) };

const PLAN_NAME = "plan.json";
const taskName = (segment: number): string => `segments/${segment}.json`;
const outcomeName = (segment: number): string => `outcomes/${segment}.json`;

export interface Assignment {
  job: Job;
  record: JobRecord;
  step: Step;
  logFault: (description: string) => void;
}

/** What an action's work means for the record, as it stands when the change is written. */
type Change = (record: JobRecord) => Partial<JobRecord>;

/** Each action reads blobs, computes, and creates blobs. None overwrites, so each may run any number of times. */
export const ACTIONS: Record<Step["action"], (assignment: Assignment) => Promise<Change>> = {
  async evaluate(assignment) {
    const { job, record } = assignment;
    const input = { body: await job.work.read(INPUTS.request), comparing: record.comparing, task: record.task };
    const result = await attempt(assignment, "evaluate", input);
    if ("error" in result) return () => failed(result.error);
    await job.outputs(record).create(OUTPUT_NAMES.result, result);
    return () => SUCCEEDED;
  },

  async split(assignment) {
    const { work } = assignment.job;
    const input = { runFile: await work.read(INPUTS.runFile), data: await work.read(INPUTS.data) };
    const split = await attempt(assignment, "split", input);
    if ("error" in split) return () => failed(split.error);
    await work.create(PLAN_NAME, split.plan);
    await mapInParallel(split.tasks, (task, segment) => work.create(taskName(segment), task));
    const total = split.tasks.length;
    return () => ({ lane: laneFor(split.seconds), segments: { total, finished: [] }, ...batchProgress(0, total) });
  },

  async solve(assignment) {
    const { work } = assignment.job;
    const segment = assignment.step.segment!;
    const task = await work.read(taskName(segment));
    const outcome = await attempt(assignment, "solve", task);
    await work.create(outcomeName(segment), "error" in outcome ? toJsonBytes(outcome) : outcome);
    return ({ segments }) => {
      const { total, finished } = segments!;
      return { segments: { total, finished: [...finished, segment] }, ...batchProgress(finished.length + 1, total) };
    };
  },

  async merge(assignment) {
    const { job, record } = assignment;
    const segments = record.segments!;
    const names = Array.from({ length: segments.total }, (_, segment) => outcomeName(segment));
    const outcomes = await mapInParallel(names, (name) => job.work.read(name));
    const input = { plan: await job.work.read(PLAN_NAME), outcomes, withReports: record.runName !== undefined };
    const merged = await attempt(assignment, "merge", input);
    if ("error" in merged) return () => failed(merged.error);
    await mapInParallel(Object.entries(merged.files), ([name, bytes]) => job.outputs(record).create(name, bytes));
    return () => ({ ...SUCCEEDED, segments: { ...segments, failed: merged.failed } });
  },
};

/** A computation that fails would fail again, so its error is an answer. Anything else is thrown, for a retry. */
async function attempt<Name extends TaskName>(
  { job, record, step, logFault }: Assignment,
  task: Name,
  input: Input<Name>,
): Promise<Output<Name> | ErrorBody> {
  try {
    return await supervise(job, step, (control) => workers[laneOf(record)].run(task, input, control));
  } catch (thrown) {
    if (thrown instanceof Fault) logFault(`Job ${job.id}: ${thrown.message}`);
    else if (!(thrown instanceof CounterpriceError)) throw thrown;
    return toErrorBody(thrown);
  }
}
