import { Command } from "commander";
import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import type { EvaluationRequest } from "../../shared/api/request/schema.js";
import { LIMITS, REQUEST_LIMITS } from "../../shared/limits.js";
import { selectQuantile } from "../../shared/linalg/order.js";
import { table } from "../markdown.js";
import { inProcess } from "../measuring.js";
import { canPin, compareIn } from "./command.js";
import type { BenchJob, Waits } from "./job.js";
import { generatedOffers, withOffersFile } from "./offers.js";
import { secondsInWorker } from "./pane.js";
import { panels } from "./panels.js";
import type { PeerResult } from "./peer.js";

const MULTIPLIERS = [0.9, 0.95, 1.02, 1.05, 1.1];
const [ONE, FIVE] = [[1.05], MULTIPLIERS].map((multipliers) => ["--multiplier", multipliers.join()]);
const TWENTY_ONE = ["--sweep", "0.9:1.1:0.01"];
/** Times that are compared are the medians of this many runs. */
const ROUNDS = 3;
const BERNSTEIN = ["--interval", "bernstein"];

const count = (value: number): string => value.toLocaleString("en-US");
const run = <Result>(job: BenchJob): Promise<Result> => inProcess(new URL("./job.ts", import.meta.url), job);

async function inTurn<Item>(items: Item[], row: (item: Item) => Promise<string[]>): Promise<string[][]> {
  const rows: string[][] = [];
  for (const item of items) rows.push(await row(item));
  return rows;
}

/** The median of each measure. They take turns, so that a slow spell of the machine falls on all of them. */
function medians(measure: (round: number) => number[]): number[] {
  const rounds = Array.from({ length: ROUNDS }, (_, round) => measure(round));
  return rounds[0].map((_, at) =>
    selectQuantile(
      Float64Array.from(rounds, (round) => round[at]),
      0.5,
    ),
  );
}

async function peer(): Promise<string> {
  const rows = await inTurn([1000, 10_000], async (peerRows) => {
    const { rank, ourSeconds, scsSeconds, gap, difference } = await run<PeerResult>({ peerRows });
    const times = [ourSeconds.toFixed(2), scsSeconds.toFixed(1), (scsSeconds / ourSeconds).toFixed(0)];
    return [count(peerRows), count(rank), ...times, gap.toExponential(0), difference.toExponential(0)];
  });
  return table(["Rows", "Rank", "Ours, s", "SCS, s", "Times as fast", "Our gap", "Objectives differ by"], rows);
}

function real(): string {
  const files = ["insurance_renewal.csv", "loans.csv"];
  const present = files.filter((name) => existsSync(join(options.data, name)));
  const rows = present.map((name) => {
    const time = (flags: string[], checkout = "."): number =>
      compareIn(checkout, join(options.data, name), flags).processorSeconds;
    const [one, five, many, before] = medians(() => [
      ...[ONE, FIVE, TWENTY_ONE].map((flags) => time(flags)),
      options.release ? time(FIVE, options.release) : 0,
    ]);
    const against = before ? [before.toFixed(1), (five / before).toFixed(2)] : ["", ""];
    return [name, five.toFixed(1), ...against, one.toFixed(1), many.toFixed(1), (many / one).toFixed(2)];
  });
  const header = ["File", "5 policies, s", "Release, s", "÷ release", "1 policy, s", "21 policies, s", "21 ÷ 1"];
  const skipped = files.filter((name) => !present.includes(name)).map((name) => `\nSkipped: ${name} is absent.`);
  return table(header, rows) + skipped.join("");
}

function sizes(): string {
  const cases = [...[100, 10, 1].map((share) => ({ share, intricate: false })), { share: 1, intricate: true }];
  const rows = cases.map(({ share, intricate }) => {
    const size = Math.round(LIMITS.rows / share);
    const used = withOffersFile(size, (file) => compareIn(".", file, ONE), intricate);
    const figures = [used.processorSeconds.toFixed(1), used.seconds.toFixed(1), count(Math.round(used.peakMegabytes))];
    return [count(size), intricate ? "intricate" : "plain", ...figures];
  });
  return table(["Rows", "Pricing rule", "Processor, s", "Wall, s", "Peak MB"], rows);
}

function cores(): string {
  if (!canPin()) return "Skipped: holding a run to one core takes taskset.";
  const cases: [number, string, string[]][] = [
    [30_000, "1", ONE],
    [100_000, "5", FIVE],
    [250_000, "5", FIVE],
    [LIMITS.rows, "1", ONE],
    [50_000, "5, Bernstein", [...FIVE, ...BERNSTEIN]],
  ];
  const rows = cases.map(([size, name, flags]) => {
    const [oneCore, oneThread, all] = withOffersFile(size, (file) =>
      medians((round) =>
        [{ core: round % availableParallelism() }, { threads: 1 }, {}].map(
          (allowed) => compareIn(".", file, flags, allowed).seconds,
        ),
      ),
    );
    const seconds = [oneCore, oneThread, all].map((value) => value.toFixed(1));
    return [count(size), name, ...seconds, ...[oneCore, oneThread].map((value) => (value / all).toFixed(2))];
  });
  return table(
    ["Rows", "Policies", "One core, s", "One thread, s", "Every core, s", "Gain on one core", "Gain on one thread"],
    rows,
  );
}

async function pane(): Promise<string> {
  const rows = await inTurn([2000, 25_000, REQUEST_LIMITS.rows], async (size) => {
    const history = generatedOffers(size);
    const asking = (shift: number, confidence: number): EvaluationRequest => ({
      history,
      policies: MULTIPLIERS.map((multiplier) => ({ multiplier: multiplier + shift })),
      options: { compare: true, confidence },
    });
    const seconds = [
      ...(await secondsInWorker([asking(0, 0.9)], false)),
      ...(await secondsInWorker([asking(0, 0.9), asking(0.01, 0.95)], true)),
    ];
    return [count(size), ...seconds.map((value) => value.toFixed(2))];
  });
  return table(["Rows", "At once, wall s", "After warming up, wall s", "Other policies and confidence, wall s"], rows);
}

async function cancel(): Promise<string> {
  const { longest } = await run<Waits>({ rows: LIMITS.rows });
  return table(["Rows", "Longest wait to cancel, wall s"], [[count(LIMITS.rows), longest.toFixed(2)]]);
}

const PARTS: Record<string, () => Promise<string> | string> = {
  real,
  sizes,
  panels: () => panels(options.data, options.release),
  pane,
  cores,
  cancel,
  peer,
};

const options = new Command("npm run bench --")
  .description("Measures time and memory. Wall times need an idle machine.")
  .option(
    "--parts <names>",
    "what to measure; add peer for SCS, which takes minutes",
    "real,sizes,panels,pane,cores,cancel",
  )
  .option("--release <folder>", "a built checkout of an earlier release, to compare with")
  .option("--data <folder>", "the real data sets; they are skipped if absent", "../shared/data")
  .parse()
  .opts<{ parts: string; data: string; release?: string }>();

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}`);
for (const name of options.parts.split(",")) {
  if (!(name in PARTS))
    throw new Error(`There is no part named "${name}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
  console.log(`\n${await PARTS[name]()}`);
}
