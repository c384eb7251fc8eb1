import { createPause } from "../../shared/progress.js";
import { CounterpriceError } from "../../shared/errors.js";
import type { EvaluationRequest } from "../../shared/request/schema.js";
import type { EvaluationResult } from "../../shared/result/schema.js";
import { discardJob, runEvaluation, type JobHandle } from "../engine/index.js";
import { toCellError } from "./cell-error.js";
import type { Formula } from "./formula.js";
import type { Arguments } from "./input/arguments.js";
import { readQuestion } from "./input/question.js";
import { createQueue } from "./queue.js";
import { SharedSolves } from "./shared-solves.js";
import { listWarnings, withholdIfUndermined } from "./warnings.js";

const solves = new SharedSolves(runAndTidyUp);
// Excel restarts an add-in that is unresponsive for five seconds, so many formulas read in turn, with rests between.
const readInTurn = createQueue(1);
const rest = createPause();

/** Calculates one formula: its arguments become a question, whose answer the formula shows in its own way. */
export async function calculate<Shown>(
  formula: Formula<Shown>,
  args: Arguments,
  invocation: CustomFunctions.CancelableInvocation,
): Promise<Shown> {
  const cancellation = new AbortController();
  const { signal } = cancellation;
  invocation.onCanceled = () => cancellation.abort();
  try {
    const question = await readInTurn(async () => {
      await rest();
      signal.throwIfAborted();
      return readQuestion(args, invocation.parameterAddresses ?? [], formula.takesSeveralPolicies ?? false);
    });
    formula.check?.(question);
    const result = await solve(question.request, signal);
    const warnings = listWarnings(question, result);
    if (!formula.showsWarnings) withholdIfUndermined(warnings);
    return formula.show({ ...question, result, warnings });
  } catch (error) {
    throw toCellError(error);
  }
}

/** Row numbers are left out of a shared solve, so that it still serves after rows are inserted. */
async function solve(request: EvaluationRequest, signal: AbortSignal): Promise<EvaluationResult> {
  try {
    return await solves.get({ ...request, history: { ...request.history, rowNumbers: undefined } }, signal);
  } catch (error) {
    // Asked again with them, the solver names the faulty row as this formula's user knows it.
    if (error instanceof CounterpriceError && error.row !== undefined) return solves.get(request, signal);
    throw error;
  }
}

/** No formula resumes a job, so its data need not stay on the service. */
async function runAndTidyUp(request: EvaluationRequest, signal: AbortSignal): Promise<EvaluationResult> {
  let job: JobHandle | undefined;
  try {
    return await runEvaluation(request, { signal, onJob: (started) => (job = started) });
  } finally {
    if (job && !signal.aborted) void discardJob(job);
  }
}
