import { CounterpriceError } from "../../../shared/errors.js";
import { type Area, describeArea } from "../../excel/area.js";
import { withAuditColumns } from "../../excel/audit-cells.js";
import { writeReportSheet } from "../../excel/report-sheet.js";
import { whenPaneShown } from "../../excel/visibility.js";
import { copyWeights, planWeightsCopy } from "../../excel/weights-copy.js";
import { tabulateWeights } from "../../excel/weights-table.js";
import type { Pane, TaskControl } from "../pane.js";
import { type Outcome, shownReport } from "./outcome.js";

const STAGE = "Writing the report sheet";

/** Writes an outcome into the workbook. The report sheet always has the weights, so a copy that fails loses nothing. */
export async function publish(pane: Pane, outcome: Outcome, { signal, onProgress }: TaskControl): Promise<Outcome> {
  // The user of a closed pane is at other work, and would see neither a question nor why a sheet appeared.
  onProgress({ stage: "Waiting for the pane to be opened", fraction: 0 });
  await whenPaneShown();
  const { rowNumbers, cells, weightsAt } = outcome.record;
  const weights = tabulateWeights(outcome.result, rowNumbers);
  onProgress({ stage: STAGE, fraction: 0 });

  const mayReplace = async (used: Area): Promise<boolean> => {
    const text = `The weights would replace what is in ${describeArea(used)}. Undo may not bring it back.`;
    return (await pane.choose({ text, choices: ["Keep my cells", "Replace"] })) === "Replace";
  };
  const plan = weightsAt && cells && (await planWeightsCopy(weightsAt, weights, cells, mayReplace).catch(asObstacle));
  signal.throwIfAborted();

  const onBlock = (fraction: number): void => onProgress({ stage: STAGE, fraction });
  const slot = { title: titleOf(outcome), source: cells?.areas[0].sheetName ?? "" };
  const table = withAuditColumns(weights, outcome.result, rowNumbers);
  const written = await writeReportSheet(shownReport(outcome), table, slot, { signal, onBlock });
  const published = { ...outcome, sheet: written.corner, shortfall: written.shortfall };
  if (!plan) return published;

  if (plan instanceof CounterpriceError) return { ...published, copy: notCopied(plan) };
  const copy = await copyWeights(written.weights, plan, cells!).then(
    () => ({ done: true, message: `The weights are also in ${describeArea(plan.target)}.` }),
    (error: unknown) => notCopied(asObstacle(error)),
  );
  return { ...published, copy };
}

/** A sheet is named for what it holds. */
function titleOf({ result, record }: Outcome): string {
  if (result.plan) return "Test plan";
  if (record.isCheck) return "Did it work";
  if (result.search) return result.search.rule.list ? "Price list" : "Pricing rule";
  const isPlanned = record.context.reading?.columns.some(({ leftOut }) => leftOut === "planned-test");
  return result.test || isPlanned ? "Test result" : "Pricing report";
}

function asObstacle(error: unknown): CounterpriceError {
  if (error instanceof CounterpriceError) return error;
  throw error;
}

function notCopied({ message }: CounterpriceError): Outcome["copy"] {
  return { done: false, message: `The weights are on the report sheet only. ${message}` };
}
