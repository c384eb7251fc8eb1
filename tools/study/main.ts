import { Command } from "commander";
import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { inProcess } from "../measuring.js";
import type { CellResult } from "./cell.js";
import type { StudyJob } from "./job.js";
import type { SplitResult } from "./loans.js";
import { loansReport, worldsReport } from "./report.js";
import { WORLDS } from "./worlds.js";

const options = new Command("npm run study --")
  .description("Measures coverage, tightness and error of the defaults on simulated worlds and on real loan offers.")
  .option("--worlds <names>", "worlds to run", Object.keys(WORLDS).join())
  .option("--rows <counts>", "history sizes", "50,400,2000")
  .option("--draws <counts>", "draws for each size, or one number for all", "200,200,100")
  .option("--seed <text>", "names the random draws", "study")
  .option("--loans <file>", "the loan offers; the check is skipped if they are absent", "../shared/data/loans.csv")
  .option("--splits <count>", "random splits of the loans", "20")
  .parse()
  .opts<Record<"worlds" | "rows" | "draws" | "seed" | "loans" | "splits", string>>();

/** Runs the jobs on every core, and returns their results in order. */
async function runAll<Result>(jobs: StudyJob[]): Promise<Result[]> {
  const results: Result[] = [];
  const queue = jobs.entries();
  let done = 0;
  const work = async (): Promise<void> => {
    for (const [index, job] of queue) {
      results[index] = await inProcess<Result>(new URL("./job.ts", import.meta.url), job);
      console.error(`${++done} of ${jobs.length} done`);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return results;
}

const worlds = options.worlds.split(",");
const unknown = worlds.find((world) => !(world in WORLDS));
if (unknown) throw new Error(`There is no world named "${unknown}". Choose from: ${Object.keys(WORLDS).join(", ")}.`);
const draws = options.draws.split(",").map(Number);
const cells = worlds.flatMap((world) =>
  options.rows.split(",").map((rows, index) => ({ world, rows: Number(rows), draws: draws[index] ?? draws[0] })),
);
console.log(worldsReport(await runAll<CellResult>(cells.map((cell) => ({ cell, seed: options.seed })))));

if (!existsSync(options.loans)) console.log(`\nThe real-data check was skipped: ${options.loans} is absent.`);
else if (Number(options.splits) > 0) {
  const splits = Array.from({ length: Number(options.splits) }, (_, split) => ({ path: options.loans, split }));
  console.log(`\n${loansReport(await runAll<SplitResult>(splits))}`);
}
