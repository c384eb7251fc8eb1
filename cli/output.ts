import { fstatSync } from "node:fs";
import { printable } from "../shared/report/render/markup.js";

/** Writes to standard output, and resolves once the reader has taken it or has gone. */
export function printResult(text: string): Promise<void> {
  return new Promise((resolve) => process.stdout.write(text.endsWith("\n") ? text : `${text}\n`, () => resolve()));
}

/** Writes a line to standard error. It may quote the user's data, which must not be able to steer the terminal. */
export function printMessage(text: string): void {
  process.stderr.write(`${text.split("\n").map(printable).join("\n")}\n`);
}

/** Whether results go to a file and messages somewhere else, so that nobody would see a warning among the results. */
export function resultsAreFiledAway(): boolean {
  const [results, messages] = [fstatSync(1), fstatSync(2)];
  return results.isFile() && !(results.ino === messages.ino && results.dev === messages.dev);
}
