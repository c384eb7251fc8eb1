import { respond, respondToColumns } from "../../shared/api/respond.js";
import type { AnyRequest, ColumnarRequest } from "../../shared/api/request/columnar.js";
import { estimateSeconds } from "../../shared/api/request/cost.js";
import { validateColumns, validateRequest } from "../../shared/api/request/validate.js";
import type { EvaluationResult } from "../../shared/api/result/schema.js";
import type { SolveControl } from "../../shared/api/runner.js";
import type { Progress } from "../../shared/progress.js";
import { withProgress } from "../progress-bar.js";
import { threadCount, withThreads } from "../workers/cores.js";

/** Evaluates a request that came as JSON. The progress bar's stages start with `prefix`. */
export function solve(input: unknown, prefix = ""): Promise<EvaluationResult> {
  return onCores(validateRequest(input), respond, prefix);
}

/** Evaluates a request that was read from a table. */
export function solveColumns(request: ColumnarRequest): Promise<EvaluationResult> {
  return onCores(validateColumns(request), respondToColumns, "");
}

function onCores<Request extends AnyRequest>(
  request: Request,
  work: (request: Request, control: SolveControl) => Promise<EvaluationResult>,
  prefix: string,
): Promise<EvaluationResult> {
  return withProgress(({ signal, onProgress: show }) => {
    const onProgress = ({ fraction, stage }: Progress): void => show({ fraction, stage: prefix + stage });
    return withThreads(threadCount(estimateSeconds(request)), signal, (threads) =>
      work(request, { signal, onProgress, threads }),
    );
  });
}
