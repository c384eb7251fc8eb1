import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { table } from "../markdown.js";
import { command, type Flags } from "./flags.js";
import type { Setup } from "./job.js";
import type { SplitResult } from "./loans.js";
import { cellsOf, loggedSizes, missingJobs, type Plan } from "./plan.js";
import { runJobs } from "./pool.js";
import { loansReport, worldsReport } from "./report.js";
import { retuned } from "./retune.js";
import { TrialLog } from "./trial-log.js";
import { TOLD, type Trial } from "./trial.js";
import { chooseWorlds, SCENARIOS } from "./worlds/catalogue.js";

const flags = command.parse().opts<Flags>();
const library = flags.set
  ? await retuned(flags.set).catch((error: Error) => command.error(error.message))
  : flags.library;
const setup: Setup = { libraries: {}, dataFolder: flags.data };
const isGiven = (flag: keyof Flags): boolean => command.getOptionValueSource(flag) === "cli";

/** Names a build by its code, so that a changed library never inherits another's trials. */
function register(path: string): string {
  const file = resolve(path.endsWith(".js") ? path : join(path, "dist/library/index.js"));
  if (!existsSync(file)) command.error(`${file} is absent. Run "npm run build -- library" in that checkout.`);
  const build = createHash("sha256").update(readFileSync(file)).digest("hex").slice(0, 10);
  setup.libraries[build] = file;
  return build;
}

function hasData(what: string, file: string | undefined): boolean {
  if (file === undefined || existsSync(join(flags.data, file))) return true;
  console.log(`Skipped ${what}: ${join(flags.data, file)} is absent.\n`);
  return false;
}

function chosenWorlds(): string[] {
  try {
    return chooseWorlds(flags.worlds, flags.heldOut ?? false);
  } catch (error) {
    return command.error((error as Error).message);
  }
}

function planOf(worlds: string[], log: TrialLog): Plan {
  const { tabulate, seed, options, doubleMl, lasso, balanced } = flags;
  const build = typeof tabulate === "string" ? tabulate : register(library);
  const sizes = flags.rows.map((rows, index) => ({ rows, draws: flags.draws[index] ?? flags.draws.at(-1) }));
  const logged = loggedSizes(log, build, seed).filter(({ rows }) => !isGiven("rows") || flags.rows.includes(rows));
  return {
    worlds: tabulate ? worlds : worlds.filter((world) => hasData(world, SCENARIOS[world].file)),
    sizes: tabulate && !isGiven("draws") ? logged : sizes,
    seed,
    told: tabulate && !isGiven("told") ? [...TOLD] : flags.told,
    options,
    build,
    otherBuild: flags.against && register(flags.against),
    shares: { doubleMl, lasso, balanced },
  };
}

async function study(worlds: string[]): Promise<void> {
  const log = new TrialLog(flags.out);
  const plan = planOf(worlds, log);
  console.log(`Build ${plan.build}${plan.otherBuild ? `, against ${plan.otherBuild}` : ""}, seed "${plan.seed}".\n`);
  const jobs = flags.tabulate ? [] : missingJobs(plan, log);
  await runJobs<Trial[]>(jobs, setup, flags.threads, (trials) => trials.forEach((trial) => log.add(trial)));
  console.log(worldsReport(cellsOf(plan, log)));

  if (flags.tabulate || flags.splits === 0 || !hasData("the real loan offers", "loans.csv")) return;
  const path = join(flags.data, "loans.csv");
  const splits = Array.from({ length: flags.splits }, (_, split) => ({ build: plan.build, path, split }));
  const results: SplitResult[] = [];
  await runJobs<SplitResult>(splits, setup, flags.threads, (result) => results.push(result));
  console.log(`\n${loansReport(results)}`);
}

const worlds = chosenWorlds();
const lineOf = (world: string): string[] => [world, SCENARIOS[world].pricing, SCENARIOS[world].about];
if (flags.list) console.log(table(["World", "Prices", "The rule; the policy"], worlds.map(lineOf)));
else await study(worlds);
