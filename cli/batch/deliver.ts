import { mkdir, rm } from "node:fs/promises";
import { join } from "node:path";
import { refuseNewerFormat } from "../../shared/batch/format-version.js";
import { parseJson } from "../../shared/batch/json.js";
import { OUTPUT_NAMES, type Outputs, readingCautions } from "../../shared/batch/outputs.js";
import { renderReports, REPORT_NAMES } from "../../shared/batch/reports.js";
import { BATCH_RESULT_FORMAT_VERSION, type BatchResult, type SegmentResult } from "../../shared/batch/result.js";
import { scheduledAnswer } from "../../shared/report/schedule.js";
import { listNotices } from "../../shared/report/notices.js";
import { listed } from "../../shared/wording.js";
import { printable } from "../../shared/report/render/markup.js";
import { checkWritable, refuseToOverwrite, writeFileSafely } from "../files.js";
import { printMessage, printResult } from "../output.js";

export interface Destination {
  folder: string;
  json?: boolean;
}

/** Makes the outputs' folder, and finds out before the run whether they can be written there. */
export async function prepareDestination(
  name: string,
  { out: folder = `${name}-results`, json }: { out?: string; json?: boolean },
  inputs: string[],
): Promise<Destination> {
  const paths = Object.values({ ...OUTPUT_NAMES, ...REPORT_NAMES }).map((file) => join(folder, file));
  await refuseToOverwrite(paths, inputs);
  // If the folder cannot be made, the check below says why.
  await mkdir(folder, { recursive: true }).catch(() => undefined);
  for (const path of paths) await checkWritable(path);
  return { folder, json };
}

/** Writes a run's files, prints each segment's answer, and warns of what failed or is in doubt. */
export async function deliver(outputs: Outputs, { folder, json }: Destination): Promise<void> {
  for (const [name, bytes] of Object.entries(outputs)) await writeFileSafely(join(folder, name), bytes);

  const resultFile = outputs[OUTPUT_NAMES.result];
  const batch = parseJson(resultFile, "The result") as BatchResult;
  refuseNewerFormat(batch, BATCH_RESULT_FORMAT_VERSION, `The result in "${folder}"`);
  const reports = await renderReports(batch);
  for (const name of Object.values(REPORT_NAMES)) {
    // An earlier run's list must not pass for this one's.
    await (name in reports
      ? writeFileSafely(join(folder, name), reports[name])
      : rm(join(folder, name), { force: true }));
  }
  await printResult(json ? new TextDecoder().decode(resultFile) : batch.segments.flatMap(answerLines).join("\n"));

  for (const line of troubleLines(batch)) printMessage(line);
  for (const caution of new Set([...batch.segments.flatMap(readingCautions), ...sharedCautions(batch)]))
    printMessage(`Caution: ${caution}`);
  const solved = batch.segments.filter(({ result }) => result).length;
  printMessage(`${solved} of ${batch.segments.length} segments evaluated. The outputs are in "${folder}".`);
}

/** A caution that every segment has word for word is about the run file, such as a cost that it does not use. */
function sharedCautions({ segments }: BatchResult): string[] {
  const [first = [], ...others] = segments.flatMap(({ result }) => {
    const cautions = result?.warnings.filter(({ severity, policy }) => severity === "caution" && policy === undefined);
    return cautions ? [cautions.map(({ message }) => message)] : [];
  });
  return first.filter((caution) => others.every((cautions) => cautions.includes(caution)));
}

function answerLines({ name, result }: SegmentResult): string[] {
  if (!result) return [];
  const answers = result.comparison ? [result.comparison] : [result.search ?? [], result.policies].flat();
  const lines = [...scheduledAnswer(result), ...answers.map(({ summary }) => summary)];
  return [name, ...lines.map((line) => `  ${line}`)].map(printable);
}

/** A warning that segments share word for word is said once, with their names. */
function troubleLines({ segments }: BatchResult): string[] {
  const warned = new Map<string, string[]>();
  const lines = segments.flatMap(({ name, result, error }) => {
    if (!result) return `Segment "${name}" failed: ${error?.message}`;
    for (const { severity, text } of listNotices(result))
      if (severity === "serious") warned.set(text, [...(warned.get(text) ?? []), `"${name}"`]);
    const skipped = result.rows.skipped.length;
    return skipped > 0 ? `Rows skipped in "${name}": ${skipped}. ${OUTPUT_NAMES.result} lists them.` : [];
  });
  return [...lines, ...Array.from(warned, ([text, names]) => `Warning for ${listed(names)}: ${text}`)];
}
