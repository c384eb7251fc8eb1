import * as z from "zod";
import { refuseNewerFormat } from "../../shared/batch/format-version.js";
import { hasEnded } from "../../shared/batch/job-status.js";
import type { JobRecord } from "./record.js";

const MESSAGE_FORMAT_VERSION = 1;

const stepSchema = z.object({
  job: z.uuid(),
  action: z.enum(["evaluate", "split", "solve", "merge"]),
  segment: z.int().optional(),
});

/** One queue message's worth of work. It holds ids only. */
export type Step = z.infer<typeof stepSchema>;

/** The steps that could run now: one evaluation, or a split, then a solve for each segment, then a merge. */
export function dueSteps(record: JobRecord): Step[] {
  const { id: job, segments } = record;
  if (hasEnded(record)) return [];
  if (record.kind === "evaluation") return [{ job, action: "evaluate" }];
  if (!segments) return [{ job, action: "split" }];

  const finished = new Set(segments.finished);
  const unfinished = Array.from({ length: segments.total }, (_, segment) => segment).filter((n) => !finished.has(n));
  if (unfinished.length === 0) return [{ job, action: "merge" }];
  return unfinished.map((segment) => ({ job, action: "solve", segment }));
}

export function isDue(step: Step, record: JobRecord | undefined): boolean {
  const due = record ? dueSteps(record) : [];
  return due.some(({ action, segment }) => action === step.action && segment === step.segment);
}

/** The steps that are due because this one is done. */
export function stepsAfter(step: Step, record: JobRecord): Step[] {
  return dueSteps(record).filter(({ action }) => action !== step.action);
}

/** The queue trigger expects base64, which the SDK does not apply. */
export function toMessage(step: Step): string {
  return Buffer.from(JSON.stringify({ formatVersion: MESSAGE_FORMAT_VERSION, ...step })).toString("base64");
}

export function fromMessage(message: unknown): Step {
  refuseNewerFormat(message, MESSAGE_FORMAT_VERSION, "A queue message");
  return stepSchema.parse(message);
}
