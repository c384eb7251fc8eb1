import { CounterpriceError } from "../../shared/errors.js";
import { buildReport, noticeText, renderText, type Report, type ReportTable } from "../../shared/report/index.js";
import { type BuiltRequest, type Reading, renameSettings } from "../../shared/table/index.js";
import { requestFromFlags } from "../flags/request.js";
import type { TableFlags } from "../flags/table-flags.js";
import { printMessage, printResult, streamsAreJoined } from "../output.js";
import { planOutputs, resultJson, writeOutputs } from "./out-files.js";
import { solve } from "./solve.js";

/** What only a specialist reads would push the answer off the screen. */
const ON_REQUEST: ReportTable["id"][] = ["width", "balance", "settings"];
const WIDEST_LINE = 100;

export async function evaluateFile(file: string, flags: TableFlags, compare: boolean): Promise<void> {
  const outputs = await planOutputs(file, flags);
  const { request, reading } = await readInFlagTerms(file, flags, compare);
  const result = await solve(request);
  const report = buildReport(result, { reading, source: sourceName(reading) });
  const outcome = { result, reading, report, rowNumbers: request.history.rowNumbers };

  if (flags.json || !streamsAreJoined()) {
    for (const notice of [...report.alerts, ...report.warnings]) printMessage(noticeText(notice));
  }
  // Files come first, since a closed pipe ends the process. The answer is printed even if one cannot be written.
  try {
    await writeOutputs(outputs, outcome);
  } finally {
    await printResult(flags.json ? resultJson(outcome) : terminalText(report, flags));
  }
  for (const { path } of outputs) printMessage(`Wrote ${path}`);
}

/** The reader's errors and notes name settings. Here each is a flag. */
async function readInFlagTerms(file: string, flags: TableFlags, compare: boolean): Promise<BuiltRequest> {
  try {
    const { request, reading } = await requestFromFlags(file, flags, compare);
    const notes = reading.notes.map((note) => ({ ...note, message: withFlagNames(note.message) }));
    return { request, reading: { ...reading, notes } };
  } catch (thrown) {
    if (!(thrown instanceof CounterpriceError)) throw thrown;
    throw new CounterpriceError(thrown.code, withFlagNames(thrown.message), thrown);
  }
}

function withFlagNames(message: string): string {
  return renameSettings(message, (name) => {
    if (name === "sheet" && message.startsWith("Other customers:")) return "--customers-sheet";
    return `--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
  });
}

function sourceName({ source: { fileName, sheet, sheets = [] } }: Reading): string | undefined {
  return fileName && sheets.length > 1 ? `${fileName}, sheet ${sheet}` : fileName;
}

function terminalText(report: Report, { details }: TableFlags): string {
  const { isTTY, columns } = process.stdout;
  const options = { width: Math.min(columns || WIDEST_LINE, WIDEST_LINE), colour: isTTY && process.stdout.hasColors() };
  if (details) return renderText(report, options);
  const brief = { ...report, details: report.details.filter(({ id }) => !ON_REQUEST.includes(id)) };
  return `${renderText(brief, options)}\nAdd --details for the bound's width, the balance and the settings.`;
}
