import { Command } from "commander";
import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { basename, join } from "node:path";
import { LIMITS } from "../../shared/limits.js";
import { table } from "../markdown.js";
import { inProcess } from "../measuring.js";
import { commandReport } from "./command.js";
import type { BenchJob, Evaluation, Measured } from "./job.js";
import type { PeerResult } from "./peer.js";

const count = (value: number): string => value.toLocaleString("en-US");
/** Each measurement has a process to itself, so that its peak memory is its own. */
const run = <Result = Measured>(job: BenchJob): Promise<Result> => inProcess(new URL("./job.ts", import.meta.url), job);

async function inTurn<Item>(items: Item[], row: (item: Item) => Promise<string[]>): Promise<string[][]> {
  const rows: string[][] = [];
  for (const item of items) rows.push(await row(item));
  return rows;
}

async function peer(): Promise<string> {
  const rows = await inTurn([1000, 10_000], async (peerRows) => {
    const { rank, ourSeconds, scsSeconds, gap, difference } = await run<PeerResult>({ peerRows });
    const times = [ourSeconds.toFixed(2), scsSeconds.toFixed(1), (scsSeconds / ourSeconds).toFixed(0)];
    return [count(peerRows), count(rank), ...times, gap.toExponential(0), difference.toExponential(0)];
  });
  return table(["Rows", "Rank", "Ours, s", "SCS, s", "Times as fast", "Our gap", "Objectives differ by"], rows);
}

async function sizes(): Promise<string> {
  const files = ["loans.csv", "insurance_renewal.csv"].map((name) => join(options.data, name));
  const absent = files.filter((file) => !existsSync(file));
  const ownKernel = { gamma: 0.5, kernel: { on: "demand" as const, lengthScales: [2, 2, 2, 2, 2, 10] } };
  const jobs: [string, Evaluation][] = [
    ...[1000, 10_000, 100_000, LIMITS.rows].map((data): [string, Evaluation] => ["five features", { data }]),
    ["five features, with uplift", { data: 100_000, options: { uplift: true } }],
    ["five features, own kernel", { data: 10_000, options: ownKernel }],
    ...files.filter(existsSync).map((data): [string, Evaluation] => [basename(data), { data }]),
  ];
  const rows = await inTurn(jobs, async ([name, job]) => {
    const { rows, seconds, peakMegabytes, rank, gap } = await run(job);
    return [name, count(rows), seconds.toFixed(2), peakMegabytes.toFixed(0), count(rank), gap.toExponential(0)];
  });
  return (
    table(["Data", "Rows", "Seconds", "Peak MB", "Rank", "Gap"], rows) +
    absent.map((file) => `\nSkipped: ${file} is absent.`).join("")
  );
}

async function sweep(): Promise<string> {
  const jobs = [1000, 10_000, 50_000].flatMap((data) => [false, true].map((warm) => ({ data, warm })));
  const rows = await inTurn(jobs, async (job) => {
    const [one, eleven] = [await run(job), await run({ ...job, sweep: true })].map(
      ({ processorSeconds }) => processorSeconds,
    );
    return [count(job.data), job.warm ? "warm" : "new", one.toFixed(2), eleven.toFixed(2), (eleven / one).toFixed(1)];
  });
  return table(["Rows", "Process", "One policy, s", "11 policies, s", "Ratio"], rows);
}

async function cancel(): Promise<string> {
  const rows = await inTurn([100, 500, 1500, 4000, 8000], async (cancelAfter) => {
    const { seconds } = await run({ data: LIMITS.rows, cancelAfter });
    return [String(cancelAfter / 1000), seconds.toFixed(2)];
  });
  return table([`Cancelled after, s (${count(LIMITS.rows)} rows)`, "Stopped within, s"], rows);
}

const PARTS: Record<string, () => Promise<string> | string> = { sizes, sweep, cancel, command: commandReport, peer };

const options = new Command("npm run bench --")
  .description("Measures time and memory. Run it on an idle machine; SCS alone takes minutes.")
  .option("--parts <names>", "what to measure", Object.keys(PARTS).join())
  .option("--data <folder>", "the real data sets; they are skipped if absent", "../shared/data")
  .parse()
  .opts<Record<"parts" | "data", string>>();

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of options.parts.split(",")) {
  if (!(name in PARTS))
    throw new Error(`There is no part named "${name}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
  console.log(`\n${await PARTS[name]()}`);
}
