import { CounterpriceError } from "../../../shared/errors.js";
import type { EvaluationResult } from "../../../shared/api/result/schema.js";
import { discardJob, type JobHandle, loadSettings, resumeJob, runEvaluation } from "../../engine/index.js";
import { requireRoomForSheet } from "../../excel/new-sheet.js";
import { refreshCustomers } from "../data/customers.js";
import { refreshHistory } from "../data/history.js";
import { anchorSetup } from "../data/places.js";
import type { Pane, PaneState, TaskControl } from "../pane.js";
import { reportOf } from "../report/build.js";
import { badSetup } from "../setup/numbers.js";
import type { Tested } from "../setup/tasks.js";
import type { Outcome, RunRecord } from "./outcome.js";
import { type Inputs, prepareRun } from "./prepare.js";
import { publish } from "./publish.js";
import { forgetJob, recallJob, rememberJob } from "./waiting-job.js";

/** After these a job may still be running, so it is kept for another try. */
const PASSING_TROUBLES = /^(service-|key-|wrong-service|damaged-settings|newer-format)/;

/** From the set-up to the report, or with `tested`, to the plan of a test. */
export function run(pane: Pane, tested?: Tested): Promise<void> {
  return pane.perform("Reading the data", async (control) => {
    const inputs = await gatherInputs(pane, control);
    const { request, record } = prepareRun(inputs, tested);
    abandonEarlierJob(pane);
    const onJob = (job: JobHandle): void => {
      record.job = job;
      if (pane.owner && rememberJob(pane.owner, { ...record, job })) sayJobSurvives(pane);
    };
    const evaluation = runEvaluation(request, { ...control, onJob, settings: inputs.device });
    const source = request.search && { table: inputs.history.table, today: request.history.price };
    await finish(pane, evaluation, { record, setup: inputs.setup, source }, control);
  });
}

/** Follows a job that an earlier page started, if there is one. */
export function resume(pane: Pane): Promise<void> {
  return pane.perform("Fetching the job that you started earlier", async (control) => {
    const record = pane.owner ? recallJob(pane.owner) : undefined;
    if (!record) return pane.update({ unfetched: undefined });
    sayJobSurvives(pane);
    await finish(pane, resumeJob(record.job, control), { record, setup: pane.state.setup }, control);
  });
}

/** Tries the report sheet again, after writing it failed. */
export function publishAgain(pane: Pane, outcome: Outcome): Promise<void> {
  return pane.perform("Writing the report sheet", (control) => deliver(pane, outcome, control));
}

/** Cells may have changed since they were chosen, so they are read again. A file was read once and for all. */
async function gatherInputs(pane: Pane, control: TaskControl): Promise<Inputs> {
  await anchorSetup(pane);
  const { setup, outcome } = pane.state;
  if (outcome) pane.update({ outcome: { ...outcome, setup: undefined } });
  if (!setup.history) throw badSetup("Choose your data first, or try the sample data.");
  const device = loadSettings();
  const origin = setup.policyKind === "customers" && pane.state.customers ? setup.customers : undefined;
  if (pane.inExcel) await requireRoomForSheet();
  const loaded: Partial<PaneState> = pane.inExcel ? {} : pane.state;
  const history = loaded.history ?? (await refreshHistory(pane, setup.history, control));
  const customers = origin && (loaded.customers ?? (await refreshCustomers(pane, origin, control)));
  return { setup, history, customers, device };
}

async function finish(
  pane: Pane,
  evaluation: Promise<EvaluationResult>,
  started: Pick<Outcome, "record" | "setup" | "source">,
  control: TaskControl,
): Promise<void> {
  const { record } = started;
  pane.update({ unfetched: undefined });
  const result = await evaluation.catch((error: unknown) => {
    if (record.job && error instanceof CounterpriceError && PASSING_TROUBLES.test(error.code))
      pane.update({ unfetched: record });
    else releaseJob(pane, record);
    throw error;
  });
  pane.updateTask({ remark: undefined });
  await deliver(pane, { ...started, result, report: reportOf(result, record) }, control);
}

/** The pane shows the report even if the sheet cannot be written, and a job is kept until the sheet is there. */
async function deliver(pane: Pane, outcome: Outcome, control: TaskControl): Promise<void> {
  try {
    pane.update({ outcome: pane.inExcel ? await publish(pane, outcome, control) : outcome });
    releaseJob(pane, outcome.record);
  } catch (error) {
    pane.update({ outcome });
    if (control.signal.aborted) releaseJob(pane, outcome.record);
    throw error;
  }
}

function sayJobSurvives(pane: Pane): void {
  const remark = pane.inExcel
    ? "You can close this pane. The job goes on, and its report is written when you come back."
    : "You can close this page. The job goes on, and its report is shown when you come back.";
  pane.updateTask({ remark });
}

/** A new run takes the place of a job that was never fetched, or never written to the workbook. */
function abandonEarlierJob(pane: Pane): void {
  const { unfetched, outcome } = pane.state;
  if (unfetched) releaseJob(pane, unfetched);
  if (pane.inExcel && outcome && !outcome.sheet) releaseJob(pane, outcome.record);
}

/** Removes the job's data from the service, and its record from the device. */
function releaseJob({ owner }: Pane, { job }: RunRecord): void {
  if (!job) return;
  if (owner) forgetJob(owner, job);
  // The service deletes old jobs by itself, so a failure here is of no account.
  discardJob(job).catch(() => undefined);
}
