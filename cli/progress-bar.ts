import type { Control, Progress } from "../shared/progress.js";
import { printable } from "../shared/report/render/markup.js";

type Watch = Required<Pick<Control, "signal" | "onProgress">>;

const BAR_CELLS = 24;
const CLEAR_LINE = "\r\u001b[K";

/**
 * Runs long work with a progress bar, when standard error is a terminal, and with a signal that Ctrl-C aborts.
 * A second Ctrl-C ends the process at once.
 */
export async function withProgress<T>(work: (control: Watch) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const cancel = (): void => controller.abort();
  const hasBar = process.stderr.isTTY && process.env.TERM !== "dumb";
  let shown = "";
  const onProgress = (progress: Progress): void => {
    const line = barLine(progress, process.stderr.columns || 80);
    if (hasBar && line !== shown) process.stderr.write(CLEAR_LINE + (shown = line));
  };
  process.once("SIGINT", cancel);
  try {
    const outcome = await work({ signal: controller.signal, onProgress });
    controller.signal.throwIfAborted();
    return outcome;
  } finally {
    process.off("SIGINT", cancel);
    if (shown) process.stderr.write(CLEAR_LINE);
  }
}

/** It stays short of the terminal's width, since a line that wrapped could not be redrawn. */
function barLine({ fraction, stage }: Progress, columns: number): string {
  const bar = "█".repeat(Math.round(fraction * BAR_CELLS)).padEnd(BAR_CELLS, "░");
  return `${bar} ${String(Math.floor(fraction * 100)).padStart(3)}% ${printable(stage)}`.slice(0, columns - 1);
}
