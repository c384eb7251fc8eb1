import { CounterpriceError } from "../../shared/errors.js";
import { createPause } from "../../shared/progress.js";
import { toCellError } from "./cell-error.js";
import type { Formula } from "./formula.js";
import { ARGUMENT_NAMES, type Arguments } from "./input/arguments.js";
import { readQuestion } from "./input/question.js";
import { createQueue } from "./queue.js";
import { solve } from "./solve.js";
import { listWarnings, withholdIfUndermined } from "./warnings.js";

type Invocation = CustomFunctions.CancelableInvocation;

// Excel restarts an add-in that is unresponsive for five seconds, so many formulas read in turn, with rests between.
const readInTurn = createQueue(1);
const rest = createPause();

/** Calculates one formula: its arguments become a question, whose answer the formula shows in its own way. */
export function calculate<Shown>(formula: Formula<Shown>, args: Arguments, invocation: Invocation): Promise<Shown> {
  const given = invocation.parameterAddresses ?? [];
  const addresses =
    formula.task === "search" || formula.task === "arms"
      ? given.toSpliced(ARGUMENT_NAMES.indexOf("newPrices"), 0, "")
      : given;
  return inCell(invocation, async (signal) => {
    const question = await inTurn(signal, () =>
      readQuestion(args, addresses, formula.takesSeveralPolicies ?? false, formula.task),
    );
    formula.check?.(question);
    const result = await solve(question.request, signal);
    const warnings = listWarnings(question, result);
    if (!formula.showsWarnings) withholdIfUndermined(warnings);
    return formula.show({ ...question, result, warnings });
  });
}

/** Calculates a formula whose cells are all that it needs. */
export function calculateHere<Shown>(invocation: Invocation, work: () => Shown): Promise<Shown> {
  return inCell(invocation, (signal) => inTurn(signal, work));
}

async function inCell<Shown>(invocation: Invocation, work: (signal: AbortSignal) => Promise<Shown>): Promise<Shown> {
  const cancellation = new AbortController();
  invocation.onCanceled = () => cancellation.abort();
  try {
    // Excel calls a formula whenever it is highlighted during editing, to show its value in a tip.
    if (invocation.isInValuePreview) throw new CounterpriceError("preview", "Enter the formula to calculate it.");
    return await work(cancellation.signal);
  } catch (error) {
    throw toCellError(error);
  }
}

function inTurn<Result>(signal: AbortSignal, work: () => Result): Promise<Result> {
  return readInTurn(async () => {
    await rest();
    signal.throwIfAborted();
    return work();
  });
}
