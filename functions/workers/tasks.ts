import { parseJson, toJsonBytes } from "../../shared/batch/json.js";
import { type Outputs, renderOutputs } from "../../shared/batch/outputs.js";
import { renderReports } from "../../shared/batch/reports.js";
import type { BatchResult } from "../../shared/batch/result.js";
import { parseRunFile } from "../../shared/batch/run-file.js";
import { mergeRun, type SegmentOutcome, solveSegment } from "../../shared/batch/run.js";
import { splitRun } from "../../shared/batch/split.js";
import { compare } from "../../shared/api/evaluate.js";
import { respond, respondToColumns } from "../../shared/api/respond.js";
import { KeptFits } from "../../shared/model/kept-fits.js";
import type { Control } from "../../shared/progress.js";
import { estimateSeconds } from "../../shared/api/request/cost.js";
import type { EvaluationRequest } from "../../shared/api/request/schema.js";
import { asTask, checkRequestLimits, validateRequest } from "../../shared/api/request/validate.js";
import { readTask, writeTask } from "./stored-task.js";

/** What the route adds to the request. */
export interface Asking {
  comparing?: boolean;
  task?: "search" | "plan";
}

export interface RequestInput extends Asking {
  body: Uint8Array;
}

function requestIn({ body, task }: RequestInput): EvaluationRequest {
  const request = parseJson(body, "The request");
  return task ? asTask(request, task) : (request as EvaluationRequest);
}

export interface RunInput {
  runFile: Uint8Array;
  data: Uint8Array;
}

/** The pane sends the same history again with other policies. Up to this size, a thread keeps the last one's fit. */
const KEPT_BYTES = 4 * 2 ** 20;
let keptFits: KeptFits | undefined;

interface Merging {
  plan: Uint8Array;
  outcomes: Uint8Array[];
  /** Set where people open the outputs' folder. Whoever fetches a result can make the reports from it. */
  withReports?: boolean;
}

/** What a worker thread can do. Bytes go in and out, because parsing a large body would stall the main thread. */
export const TASKS = {
  /** Refuses a bad request, or gives the seconds that it may take. */
  check(input: RequestInput): number {
    const request = requestIn(input);
    checkRequestLimits(request);
    validateRequest(request);
    return estimateSeconds(input.comparing ? { ...request, options: { ...request.options, compare: true } } : request);
  },

  async evaluate(input: RequestInput, control: Control): Promise<Uint8Array> {
    keptFits = input.body.length <= KEPT_BYTES ? (keptFits ?? new KeptFits()) : undefined;
    return toJsonBytes(await (input.comparing ? compare : respond)(requestIn(input), { ...control, keptFits }));
  },

  /** `seconds` is a cautious estimate for all the segments together. */
  async split({ runFile, data }: RunInput): Promise<{ plan: Uint8Array; tasks: Uint8Array[]; seconds: number }> {
    const { plan, tasks } = await splitRun(parseRunFile(runFile), data);
    const seconds = tasks.reduce((total, task) => total + ("error" in task ? 0 : estimateSeconds(task.request)), 0);
    return { plan: toJsonBytes(plan), tasks: tasks.map(writeTask), seconds };
  },

  async solve(bytes: Uint8Array, control: Control): Promise<Uint8Array> {
    const task = readTask(bytes);
    return toJsonBytes(
      await ("inRows" in task
        ? solveSegment(task.inRows, respond, control)
        : solveSegment(task.inColumns, respondToColumns, control)),
    );
  },

  async merge({ plan, outcomes, withReports }: Merging): Promise<{ files: Outputs; failed: number }> {
    const batch = mergeRun(
      parseJson(plan, "The run's plan") as BatchResult,
      outcomes.map((outcome) => parseJson(outcome, "A segment's outcome") as SegmentOutcome),
    );
    const files = { ...renderOutputs(batch), ...(withReports && (await renderReports(batch))) };
    return { files, failed: batch.segments.filter(({ error }) => error).length };
  },
};

export type TaskName = keyof typeof TASKS;
