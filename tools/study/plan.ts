import { summarise, type CellResult, type Trials } from "./cell.js";
import type { DrawJob } from "./job.js";
import type { TrialLog } from "./trial-log.js";
import { canTell, type LibraryRun, type Run, type Told } from "./trial.js";
import { SCENARIOS } from "./worlds/catalogue.js";

/** Which trials a study is made of. */
export interface Plan {
  worlds: string[];
  sizes: { rows: number; draws: number }[];
  seed: string;
  told: Told[];
  options: LibraryRun["options"];
  build: string;
  otherBuild?: string;
  /** The shares of each cell's draws that also get these runs. */
  shares: Record<"doubleMl" | "lasso" | "balanced", number>;
}

function runsOf({ build, otherBuild, options }: Plan, told: Told): { ours: Run } & { [Role in keyof Trials]?: Run } {
  return {
    ours: { by: "library", build, told, options },
    ...(otherBuild && { other: { by: "library", build: otherBuild, told: "nothing", options: {} } }),
    balanced: { by: "library", build, told, options: { ...options, method: "balanced" } },
    textbook: { by: "textbook" },
    lasso: { by: "lasso" },
    doubleMl: { by: "double-ml" },
  };
}

function toldIn(plan: Plan, world: string): Told[] {
  return plan.told.filter((told) => canTell(told, SCENARIOS[world].pricing));
}

/** The trials that the log lacks. The cells advance together, so that a run that is cut short has some of each. */
export function missingJobs(plan: Plan, log: TrialLog): DrawJob[] {
  const shares: Record<string, number> = { ours: 1, other: 1, textbook: 1, ...plan.shares };
  const jobs = plan.sizes.flatMap(({ rows, draws }) =>
    plan.worlds.flatMap((world) =>
      Array.from({ length: draws }, (_, index) => {
        const name = { world, rows, seed: plan.seed, index };
        const wanted = toldIn(plan, world)
          .flatMap((told) => Object.entries(runsOf(plan, told)))
          .filter(([role]) => ["ours", "other", "textbook"].includes(role) || !SCENARIOS[world].shape)
          .filter(([role, run]) => index < shares[role] * draws && !log.find(name, run));
        const runs = [...new Map(wanted.map(([, run]) => [JSON.stringify(run), run])).values()];
        return { name, runs, progress: index / draws };
      }),
    ),
  );
  return jobs
    .filter(({ runs }) => runs.length > 0)
    .sort((a, b) => a.progress - b.progress)
    .map(({ name, runs }) => ({ name, runs }));
}

/** The plan's cells, from whichever of their trials the log holds. */
export function cellsOf(plan: Plan, log: TrialLog): CellResult[] {
  const cell = (world: string, told: Told, { rows, draws }: Plan["sizes"][number]): CellResult => {
    const runs = Object.entries(runsOf(plan, told));
    const found = Array.from({ length: draws }, (_, index): Partial<Trials> =>
      Object.fromEntries(runs.map(([role, run]) => [role, log.find({ world, rows, seed: plan.seed, index }, run)])),
    );
    return summarise(
      { world, rows, told },
      found.filter((trials): trials is Trials => trials.ours !== undefined),
    );
  };
  return plan.worlds.flatMap((world) =>
    toldIn(plan, world).flatMap((told) => plan.sizes.map((size) => cell(world, told, size))),
  );
}

/** Every size of which the log holds a trial of this build and seed, with enough draws to take them all in. */
export function loggedSizes(log: TrialLog, build: string, seed: string): Plan["sizes"] {
  const draws = new Map<number, number>();
  for (const { run, rows, index, seed: its } of log.all())
    if (run.by === "library" && run.build === build && its === seed)
      draws.set(rows, Math.max(draws.get(rows) ?? 0, index + 1));
  return [...draws].map(([rows, draws]) => ({ rows, draws })).sort((a, b) => a.rows - b.rows);
}
