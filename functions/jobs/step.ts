import * as z from "zod";
import { refuseNewerFormat } from "../../shared/batch/format-version.js";
import { hasEnded } from "../../shared/batch/job-status.js";
import { settings } from "../settings.js";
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
function dueSteps(record: JobRecord): Step[] {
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

/**
 * The due steps that belong in the queue. Segments form a few chains, and each chain has one message at a time, which
 * goes to the back of the queue. So a long batch run takes turns with whatever comes after it.
 */
export function nextSteps(record: JobRecord): Step[] {
  const heads = new Map<number, Step>();
  for (const step of dueSteps(record)) if (!heads.has(chainOf(step))) heads.set(chainOf(step), step);
  return [...heads.values()];
}

/** The step that is due because this solve is done: the next in its chain, or the merge. */
export function stepsAfter(solve: Step, record: JobRecord): Step[] {
  return nextSteps(record).filter((step) => step.action === "merge" || chainOf(step) === chainOf(solve));
}

function chainOf({ segment = 0 }: Step): number {
  return segment % settings.segmentsAtOnce();
}

/** The queue trigger expects base64, which the SDK does not apply. */
export function toMessage(step: Step): string {
  return Buffer.from(JSON.stringify({ formatVersion: MESSAGE_FORMAT_VERSION, ...step })).toString("base64");
}

export function fromMessage(message: unknown): Step {
  refuseNewerFormat(message, MESSAGE_FORMAT_VERSION, "A queue message");
  return stepSchema.parse(message);
}
