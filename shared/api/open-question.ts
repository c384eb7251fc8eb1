// A comparison that names no prices asks which are best. A test answers with its arms, and other rows with a sweep.
import { CounterpriceError } from "../errors.js";
import { gravestFirst } from "../diagnostics/findings.js";
import type { ColumnarRequest } from "./request/columnar.js";
import { validateColumns } from "./request/validate.js";
import { warningOf } from "./result/result.js";
import type { EvaluationResult } from "./result/schema.js";

/** The one that the pane starts with. */
export const DEFAULT_SWEEP = { from: 0.9, to: 1.1, step: 0.05 };

/** Says that rows which were to be read by their arms have none. */
export class NoArms extends CounterpriceError {}

export async function sweepingIfOpen(
  request: ColumnarRequest,
  evaluate: (request: ColumnarRequest) => Promise<EvaluationResult>,
): Promise<EvaluationResult> {
  const { history, policies = [], sweep, options = {} } = request;
  if (policies.length > 0 || sweep || options.ongoing) return evaluate(request);
  const isDeclaredTest = options.pricesSetBy === "test" || (history.arm ?? history.usualPrice) !== undefined;
  // A list price that changed over time takes few values too, and those are no arms.
  const isOverTime = history.period && (history.product ?? history.market);
  const isUndeclared = (options.pricesSetBy ?? "unknown") === "unknown";
  if (!history.instrument && (isDeclaredTest || (isUndeclared && !isOverTime))) {
    try {
      return await evaluate(request);
    } catch (thrown) {
      if (!(thrown instanceof NoArms)) throw thrown;
    }
  }
  const result = await evaluate(validateColumns({ ...request, sweep: DEFAULT_SWEEP }));
  const { from, to } = DEFAULT_SWEEP;
  const swept = warningOf({ code: "sweep-assumed", severity: "note", values: { from, to, isDeclaredTest } });
  return { ...result, warnings: gravestFirst([...result.warnings, swept]) };
}
