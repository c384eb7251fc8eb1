import { parseJson, toJsonBytes } from "../../shared/batch/json.js";
import { compare, evaluate } from "../../shared/evaluate.js";
import type { Control } from "../../shared/progress.js";
import { estimateSeconds } from "../../shared/request/cost.js";
import type { EvaluationRequest } from "../../shared/request/schema.js";
import { validateRequest } from "../../shared/request/validate.js";

export interface RequestInput {
  body: Uint8Array;
  comparing?: boolean;
}

/** What a worker thread can do. Bytes go in and out, because parsing a large body would stall the main thread. */
export const TASKS = {
  /** Refuses a bad request, or gives the seconds that it may take. */
  check({ body, comparing }: RequestInput): number {
    const request = validateRequest(parseJson(body, "The request"));
    return estimateSeconds(comparing ? { ...request, options: { ...request.options, compare: true } } : request);
  },

  async evaluate({ body, comparing }: RequestInput, control: Control): Promise<Uint8Array> {
    const request = parseJson(body, "The request") as EvaluationRequest;
    return toJsonBytes(await (comparing ? compare : evaluate)(request, control));
  },
};

export type TaskName = keyof typeof TASKS;
