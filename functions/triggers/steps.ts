import type { InvocationContext } from "@azure/functions";
import { hasEnded } from "../../shared/batch/job-status.js";
import { logEvent } from "../events.js";
import { describeFault } from "../faults.js";
import { ACTIONS } from "../jobs/actions.js";
import { Job } from "../jobs/job.js";
import { failed } from "../jobs/record.js";
import { fromMessage, isDue, type Step, stepsAfter } from "../jobs/step.js";
import { openStorage } from "../storage/storage.js";

/** Handles one queue message. A step that is no longer due skips its work. */
export async function runStep(message: unknown, context: InvocationContext): Promise<void> {
  const step = fromMessage(message);
  const job = new Job(await openStorage(), step.job);
  let record = await job.advance((current) =>
    current.status === "queued"
      ? { status: "running", stage: "Reading the data", startedAt: new Date().toISOString() }
      : undefined,
  );

  // If every copy of a message queued what follows, copies would multiply along a chain. So only the one that did the
  // work does, or a message that has come back, whose last try may have broken off just before.
  let leads = Number(context.triggerMetadata?.dequeueCount) > 1;
  if (record && isDue(step, record)) {
    try {
      const change = await ACTIONS[step.action]({ job, record, step, logFault: (text) => context.error(text) });
      record = await job.advance((current) => {
        if (!isDue(step, current)) return undefined;
        leads = true;
        return change(current);
      });
    } catch (thrown) {
      // Cancelling, or a twin that finished first, stops a step and takes its blobs away. Neither is a failure.
      record = await job.read();
      if (isDue(step, record)) throw thrown;
    }
  }

  if (!record) return;
  if (hasEnded(record)) await job.tidy(record);
  else if (leads) await (step.action === "solve" ? job.enqueue(record, stepsAfter(step, record)) : job.proceed(record));
}

/** Handles a message that ran out of tries, by failing its job unless the step got done after all. */
export async function failPoisonedStep(message: unknown, context: InvocationContext): Promise<void> {
  let step: Step;
  try {
    step = fromMessage(message);
  } catch (thrown) {
    // Dropping it loses nothing: a job's record, not the queue, says what remains to be done.
    logEvent("message-poisoned", {});
    context.warn(`An unreadable message was dropped: ${describeFault(thrown)}`);
    return;
  }

  const what = `The step "${step.action}"${step.segment === undefined ? "" : ` for segment ${step.segment + 1}`}`;
  const error = {
    code: "step-failed",
    message:
      `${what} was tried several times and never finished: storage failed, or the instance stopped each time. ` +
      "Submit the job again. If it fails the same way, the work may be too large for one instance: use fewer rows, columns or policies. The service's log says more.",
  };
  const job = new Job(await openStorage(), step.job);
  logEvent("message-poisoned", { job: job.id, action: step.action });
  const record = await job.advance((current) => (isDue(step, current) ? failed(error) : undefined));
  if (record && hasEnded(record)) await job.tidy(record);
}
