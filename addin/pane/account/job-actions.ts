import { speltResult } from "../../../shared/api/result/spelling.js";
import { hasEnded, type JobStatus } from "../../../shared/batch/job-status.js";
import { OUTPUT_NAMES } from "../../../shared/batch/outputs.js";
import { buildReport, renderHtml } from "../../../shared/report/index.js";
import { counted } from "../../../shared/wording.js";
import { fileOfJob, resultOfJob, withdrawJob } from "../../engine/index.js";
import { PANE_DIALECT } from "../dialect.js";
import type { Pane, TaskControl } from "../pane.js";
import { publish } from "../run/publish.js";
import { saveFile } from "../use/save-file.js";

export interface JobAction {
  label: string;
  run: () => Promise<void>;
}

const TASK_NAMES = { search: "Search for prices", plan: "Plan of a price test" };

export function describeJob({ kind, task, segments, createdAt }: JobStatus): string {
  const batch = segments ? `Batch run of ${counted(segments.total, "segment")}` : "Batch run";
  const what = kind === "batch" ? batch : task ? TASK_NAMES[task] : "Pricing run";
  return `${what}, ${new Date(createdAt).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })}`;
}

/** Not every Excel can save a download, so there a report becomes a sheet. */
export function actionsFor(job: JobStatus, pane: Pane): JobAction[] {
  const action = (label: string, stage: string, work: (control: TaskControl) => Promise<void>): JobAction => ({
    label,
    run: () => pane.perform(stage, work),
  });
  const fetching = "Fetching the job";
  const withdrawal = action(hasEnded(job) ? "Delete" : "Stop", "Deleting the job", () => withdraw(job, pane));
  if (job.status !== "succeeded") return [withdrawal];
  if (job.kind === "evaluation") {
    const label = pane.inExcel ? "Write the report sheet" : "Download the report";
    return [action(label, fetching, (control) => deliverReport(job, pane, control)), withdrawal];
  }
  const downloads = (pane.inExcel ? [] : [OUTPUT_NAMES.summary, OUTPUT_NAMES.weights]).map((name) =>
    action(name, fetching, async (control) => saveFile(name, await fileOfJob(job, name, control))),
  );
  return [...downloads, withdrawal];
}

async function withdraw(job: JobStatus, pane: Pane): Promise<void> {
  const text = `${describeJob(job)}: its data and its results will be deleted from the service.`;
  if ((await pane.choose({ text, choices: ["Keep it", "Delete the job"] })) !== "Keep it") await withdrawJob(job);
}

/** The job may come from any workbook, so its rows are numbered as it was sent, and nothing is written beside data. */
async function deliverReport(job: JobStatus, pane: Pane, control: TaskControl): Promise<void> {
  const result = await resultOfJob(job, control);
  const context = { source: describeJob(job) };
  const report = buildReport(speltResult(result, PANE_DIALECT), context);
  if (!pane.inExcel) return saveFile("pricing-report.html", renderHtml(report));
  const rowNumbers = result.policies[0].weights.map((_, row) => row + 1);
  await publish(pane, { result, report, record: { context, rowNumbers } }, control);
}
