import { toErrorBody } from "../../shared/errors.js";
import { listNotices, noticeText } from "../../shared/report/index.js";
import { EXIT_CODES, exitCodeFor, printFailure } from "../exit.js";
import { readJson } from "../files.js";
import { printMessage, printResult } from "../output.js";
import { solve } from "./solve.js";

/** Prints one line for each file, so that line N always answers file N. A bad request does not stop the rest. */
export async function runRequests(files: string[]): Promise<void> {
  for (const file of files) {
    const prefix = files.length > 1 ? `${file}: ` : "";
    await printResult(JSON.stringify(await runRequest(file, prefix)));
  }
}

async function runRequest(file: string, prefix: string): Promise<unknown> {
  try {
    const result = await solve(await readJson(file), prefix);
    for (const notice of listNotices(result)) printMessage(prefix + noticeText(notice));
    return result;
  } catch (thrown) {
    const code = exitCodeFor(thrown);
    if (code === EXIT_CODES.cancelled) throw thrown;
    if (process.exitCode !== EXIT_CODES.fault) process.exitCode = code;
    printFailure(thrown, prefix);
    return toErrorBody(thrown);
  }
}
