import { spawnSync } from "node:child_process";
import { join } from "node:path";

export interface Used {
  processorSeconds: number;
  seconds: number;
  peakMegabytes: number;
}

/** Loaded before the command, to report what the whole process used, its threads included. */
const REPORTER = `
import { writeSync } from "node:fs";
import { isMainThread } from "node:worker_threads";
if (isMainThread) process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** What a run may use. By default it has every core, and chooses its own threads. */
export interface Allowance {
  threads?: number;
  /** The one core to hold it to. */
  core?: number;
}

/** Whether a run can be held to one core, which takes Linux's `taskset`. */
export function canPin(): boolean {
  return spawnSync("taskset", ["--version"]).status === 0;
}

/** Runs `compare` on a file, with the command that is built in a checkout. */
export function compareIn(checkout: string, file: string, flags: string[], allowance?: Allowance): Used {
  return runIn(checkout, ["compare", file, "--price", "price", "--demand", "bought", ...flags], allowance);
}

export function runIn(checkout: string, words: string[], { threads, core }: Allowance = {}): Used {
  const preload = ["--import", `data:text/javascript,${encodeURIComponent(REPORTER)}`];
  const [program, ...args] = [...(core === undefined ? [] : ["taskset", "--cpu-list", `${core}`]), process.execPath];
  const started = performance.now();
  const { status, stderr, output } = spawnSync(
    program,
    [...args, ...preload, join(checkout, "dist/cli/main.js"), ...words],
    {
      env: { ...process.env, COUNTERPRICE_THREADS: `${threads ?? ""}` },
      stdio: ["ignore", "ignore", "pipe", "pipe"],
      encoding: "utf8",
    },
  );
  if (status !== 0) throw new Error(`The command in "${checkout}" ended with code ${status}: ${stderr}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(output[3]!) as NodeJS.ResourceUsage;
  return {
    processorSeconds: (userCPUTime + systemCPUTime) / 1e6,
    seconds: (performance.now() - started) / 1000,
    peakMegabytes: maxRSS / 1024,
  };
}
