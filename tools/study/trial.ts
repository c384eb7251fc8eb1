import type { evaluate as Evaluate } from "../../shared/api/evaluate.js";
import type { EvaluationRequest } from "../../shared/api/request/schema.js";
import { doubleMlUplift, type Bounded } from "./double-ml.js";
import { lassoRevenue } from "./lasso.js";
import { textbookUplift } from "./textbook.js";
import { SCENARIOS } from "./worlds/catalogue.js";
import { drawScenario, type Draw, type Pricing, type Scenario } from "./worlds/world.js";

type Result = Awaited<ReturnType<typeof Evaluate>>;

/** What the analyst says of how the prices were set. It is always the truth. */
export const TOLD = ["nothing", "pricesSetBy", "usualPrice"] as const;
export type Told = (typeof TOLD)[number];

export interface DrawName {
  world: string;
  rows: number;
  seed: string;
  index: number;
}

export interface LibraryRun {
  by: "library";
  /** A hash of the library's code. */
  build: string;
  told: Told;
  options: Record<string, unknown>;
}

export type Run = LibraryRun | { by: "lasso" } | { by: "double-ml" } | { by: "textbook" };

export interface Answer {
  current: number;
  revenue: Bounded;
  uplift: Bounded;
  allowances?: { name: string; amount: number }[];
  reference: number;
  converged: boolean;
  /** The codes of the serious warnings, and of all. */
  serious: string[];
  warnings: string[];
  priceEffect: Result["assumptions"]["priceEffect"];
}

/** One run on one draw: a line of the results file. It holds the field that its kind of run gives, or `error`. */
export interface Trial extends DrawName {
  run: Run;
  truth: Draw["truth"];
  /** Processor time. */
  seconds: number;
  answer?: Answer;
  lasso?: number;
  doubleMl?: Bounded | null;
  textbook?: Bounded | null;
  error?: string;
}

export function drawNamed({ world, rows, seed, index }: DrawName, dataFolder = ""): Promise<Draw> {
  return drawScenario(
    SCENARIOS[world],
    rows,
    `${seed} ${SCENARIOS[world].twinOf ?? world} ${rows} ${index}`,
    dataFolder,
  );
}

/** A usual price implies a test, so a world without one has none to tell. */
export function canTell(told: Told, pricing: Pricing): boolean {
  return told !== "usualPrice" || pricing !== "rule";
}

export function requestFor(
  { history, policy, usualPrice }: Draw,
  { pricing, shape }: Pick<Scenario, "pricing" | "shape">,
  run: LibraryRun,
): EvaluationRequest {
  const pricesSetBy = pricing === "rule" ? "rule" : "test";
  return {
    history: { ...history, ...(run.told === "usualPrice" && { usualPrice }) },
    policies: [policy],
    options: {
      uplift: true,
      ...(shape === "quantity" && { outcome: "quantity" }),
      ...(run.told === "pricesSetBy" && { pricesSetBy }),
      ...run.options,
    },
  };
}

export async function runTrial(
  name: DrawName,
  drawn: Draw,
  run: Run,
  libraryOf: (build: string) => typeof Evaluate,
): Promise<Trial> {
  const { history, policy, truth } = drawn;
  const outcome = async (): Promise<Partial<Trial>> => {
    if (run.by === "lasso") return { lasso: lassoRevenue(history, { ...history, ...policy }) };
    if (run.by === "textbook") return { textbook: textbookUplift(drawn, SCENARIOS[name.world]) };
    if (run.by === "double-ml") return { doubleMl: await doubleMlUplift(history, policy.price) };
    const request = requestFor(drawn, SCENARIOS[name.world], run);
    return libraryOf(run.build)(request).then(
      (result) => ({ answer: answerOf(result) }),
      (error: unknown) => ({ error: String(error) }),
    );
  };
  const start = process.cpuUsage();
  const found = await outcome();
  const { user, system } = process.cpuUsage(start);
  return { ...name, run, truth, seconds: (user + system) / 1e6, ...found };
}

function answerOf({ current, policies: [policy], warnings, assumptions }: Result): Answer {
  const bounded = ({ estimate, lowerBound, upperBound }: Bounded): Bounded => ({ estimate, lowerBound, upperBound });
  return {
    current: current.estimate,
    revenue: bounded(policy),
    uplift: bounded(policy.uplift!),
    allowances: policy.uplift!.allowances,
    reference: policy.diagnostics.referenceEstimate,
    converged: policy.converged && policy.uplift!.converged,
    serious: warnings.filter(({ severity }) => severity === "serious").map(({ code }) => code),
    warnings: warnings.map(({ code }) => code),
    priceEffect: assumptions.priceEffect,
  };
}
