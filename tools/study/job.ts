import { builtLibrary, serveJob } from "../measuring.js";
import { runCell, type Cell } from "./cell.js";
import { readOffers, runSplit } from "./loans.js";

export type StudyJob = { cell: Cell; seed: string } | { path: string; split: number };

const { evaluate } = await builtLibrary();
await serveJob(async (job: StudyJob) =>
  "cell" in job ? runCell(evaluate, job.cell, job.seed) : runSplit(evaluate, await readOffers(job.path), job.split),
);
