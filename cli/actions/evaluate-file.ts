import { speltResult } from "../../shared/api/result/spelling.js";
import { CounterpriceError, respelt } from "../../shared/errors.js";
import { spelt } from "../../shared/phrase.js";
import { withAuditIfItFits, withoutAudit } from "../../shared/report/audit-columns.js";
import { auditTable } from "../../shared/report/audit-table.js";
import { buildReport, noticeText, renderText } from "../../shared/report/index.js";
import type { Reading } from "../../shared/table/index.js";
import { FLAG_DIALECT } from "../flags/dialect.js";
import { requestFromFlags } from "../flags/request.js";
import type { TableFlags } from "../flags/table-flags.js";
import { printMessage, printResult, resultsAreFiledAway } from "../output.js";
import { needsWeights, type Outcome, planOutputs, resultJson, wantsFormulas, writeOutputs } from "./out-files.js";
import { nextStep } from "./next-step.js";
import { solveColumns } from "./solve.js";

const WIDEST_LINE = 100;

export async function evaluateFile(file: string, flags: TableFlags, compare: boolean): Promise<void> {
  const outputs = await planOutputs(file, flags);
  const outcome = await readAndSolve(file, flags, compare).catch((thrown: unknown) => {
    throw thrown instanceof CounterpriceError ? respelt(thrown, FLAG_DIALECT) : thrown;
  });
  const { report } = outcome;

  if (flags.json || resultsAreFiledAway()) {
    for (const notice of [...report.alerts, ...report.warnings]) printMessage(noticeText(notice));
  }
  // Files come first, since a closed pipe ends the process. The answer is printed even if one cannot be written.
  try {
    await writeOutputs(outputs, outcome);
  } finally {
    await printResult(flags.json ? resultJson(outcome) : terminalText(outcome, flags));
  }
  const next = flags.json ? undefined : nextStep(file, flags, outcome);
  if (next) await printResult(`\n${next}`);
  for (const { path } of outputs) printMessage(`Wrote ${path}`);
}

async function readAndSolve(file: string, flags: TableFlags, compare: boolean): Promise<Outcome> {
  const built = await requestFromFlags(file, { ...flags, omitWeights: !needsWeights(flags) || undefined }, compare);
  const request = wantsFormulas(flags) ? withAuditIfItFits(built.request) : built.request;
  const audited = speltResult(await solveColumns(request), FLAG_DIALECT);
  const result = flags.audit ? audited : withoutAudit(audited);
  const reading = { ...built.reading, notes: built.reading.notes.map((note) => spelt(note, FLAG_DIALECT)) };
  const report = buildReport(result, { reading, source: sourceName(reading) });
  return {
    ...built,
    result,
    audited,
    reading,
    report,
    rowNumbers: built.request.history.rowNumbers,
    omitWeights: flags.omitWeights,
  };
}

function sourceName({ source: { fileName, sheet, sheets = [] } }: Reading): string | undefined {
  return fileName && sheets.length > 1 ? `${fileName}, sheet ${sheet}` : fileName;
}

function terminalText({ report: whole, result }: Outcome, { details, audit }: TableFlags): string {
  const where = "--weights-out FILE.csv writes the columns, and --out FILE.xlsx adds live formulas.";
  const report = audit ? { ...whole, details: [...whole.details, auditTable(result, where)] } : whole;
  const { isTTY, columns } = process.stdout;
  const options = { width: Math.min(columns || WIDEST_LINE, WIDEST_LINE), colour: isTTY && process.stdout.hasColors() };
  if (details) return renderText(report, options);
  const brief = { ...report, details: report.details.filter(({ specialist }) => !specialist) };
  return `${renderText(brief, options)}\nAdd --details for the assumptions, the weights and the settings.`;
}
