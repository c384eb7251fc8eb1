import type { InvocationContext } from "@azure/functions";
import { hasEnded } from "../../shared/batch/job-status.js";
import { describeFault } from "../faults.js";
import { ACTIONS } from "../jobs/actions.js";
import { Job } from "../jobs/job.js";
import { failed } from "../jobs/record.js";
import { fromMessage, isDue, type Step, stepsAfter } from "../jobs/step.js";
import { openStorage } from "../storage/storage.js";

/** Handles one queue message. A step that is no longer due skips its work, but still sees to what follows it. */
export async function runStep(message: unknown, context: InvocationContext): Promise<void> {
  const step = fromMessage(message);
  const job = new Job(await openStorage(), step.job);
  let record = await job.advance((current) =>
    current.status === "queued" ? { status: "running", stage: "Reading the data" } : undefined,
  );

  if (record && isDue(step, record)) {
    try {
      const change = await ACTIONS[step.action]({ job, record, step, logFault: (text) => context.error(text) });
      record = await job.advance((current) => (isDue(step, current) ? change(current) : undefined));
    } catch (thrown) {
      // Cancelling, or a twin that finished first, stops a step and takes its blobs away. Neither is a failure.
      record = await job.read();
      if (isDue(step, record)) throw thrown;
    }
  }

  if (record) await (hasEnded(record) ? job.tidy(record) : job.enqueue(stepsAfter(step, record)));
}

/** Handles a message that ran out of tries, by failing its job unless the step got done after all. */
export async function failPoisonedStep(message: unknown, context: InvocationContext): Promise<void> {
  let step: Step;
  try {
    step = fromMessage(message);
  } catch (thrown) {
    // Dropping it loses nothing: a job's record, not the queue, says what remains to be done.
    context.warn(`An unreadable message was dropped: ${describeFault(thrown)}`);
    return;
  }

  const what = `The step "${step.action}"${step.segment === undefined ? "" : ` for segment ${step.segment + 1}`}`;
  const error = {
    code: "step-failed",
    message:
      `${what} was tried several times and never finished: storage failed, or the instance stopped each time. ` +
      "Submit the job again. If it fails the same way, see the service's log, or give it larger instances.",
  };
  const job = new Job(await openStorage(), step.job);
  const record = await job.advance((current) => (isDue(step, current) ? failed(error) : undefined));
  context.warn(`Job ${job.id}: ${what} ran out of tries.`);
  if (record && hasEnded(record)) await job.tidy(record);
}
