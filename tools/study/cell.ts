import type { evaluate as Evaluate } from "../../shared/api/evaluate.js";
import { ALLOWANCES } from "../../shared/inference/allowances.js";
import { quantile } from "../../shared/linalg/vector.js";
import { boundsWithout } from "./ablation.js";
import type { Bounded } from "./double-ml.js";
import { drawNamed, runTrial, type Answer, type Run, type Told, type Trial } from "./trial.js";

export const ESTIMATORS = ["ours", "observed", "lasso", "reference", "balanced"] as const;
export type Estimates = Record<(typeof ESTIMATORS)[number], number>;

export interface Cell {
  world: string;
  rows: number;
  draws: number;
  told?: Told;
}

/** The trials of one draw. */
export interface Trials {
  ours: Trial;
  /** The build that ours is compared with. */
  other?: Trial;
  balanced?: Trial;
  lasso?: Trial;
  doubleMl?: Trial;
  textbook?: Trial;
}

/** Shares of the draws in which an uplift's bound was on the wrong side of the truth. */
export interface Failures {
  lower: number;
  upper: number;
  /** The truth was a loss and the lower bound was above 0. */
  falseGain: number;
}

/** Each figure is a share of the answered draws, or a mean over them. It is NaN where no draw has what it needs. */
export interface CellResult extends Cell {
  /** Why the library gave no answer, for each such draw. `draws` does not count them. */
  errors: string[];
  failed: Failures;
  /** Failed with no serious warning. */
  misled: Failures;
  /** The same without each allowance in turn. */
  misledWithout: Record<string, Failures>;
  /** The true gain or loss was shown, with no serious warning. */
  decided: number;
  /** How the textbook method fared, and the median of our width over its. */
  textbook: { failed: Failures; decided: number; widthRatio: number };
  losses: number;
  warned: number;
  /** As shares of the true revenue at the logged prices. */
  uplift: Bounded & { truth: number };
  doubleMl: Failures;
  covered: number;
  upliftCovered: number;
  revenueMisled: number;
  converged: number;
  boundOverTruth: number;
  /** Each over LASSO's, on the draws that have both. */
  squaredError: Estimates;
  /** The distance between our bounds over that between the other build's, and how it fared itself. */
  other: { upliftWidth: number; revenueWidth: number; warned: number; misled: Failures };
  seconds: number;
}

type Answered = Trial & { answer: Answer };

const isAnswered = (trial: Trial | undefined): trial is Answered => trial?.answer !== undefined;
const isWarned = ({ answer }: Answered): boolean => answer.serious.length > 0;
const unwarnedUplift = (trial: Answered): Bounded | null => (isWarned(trial) ? null : trial.answer.uplift);

export function meanOf<Item>(items: Item[], value: (item: Item) => number | boolean): number {
  return items.reduce((total, item) => total + Number(value(item)), 0) / items.length;
}

/** A draw with no bounds does not fail. */
function failures<Some extends Trial>(trials: Some[], boundsOf: (trial: Some) => Bounded | null | undefined): Failures {
  const share = (fails: (bounds: Bounded, truth: number) => boolean): number =>
    meanOf(trials, (trial) => {
      const bounds = boundsOf(trial);
      return bounds ? fails(bounds, trial.truth.uplift) : false;
    });
  return {
    lower: share(({ lowerBound }, truth) => lowerBound > truth),
    upper: share(({ upperBound }, truth) => upperBound < truth),
    falseGain: share(({ lowerBound }, truth) => truth < 0 && lowerBound > 0),
  };
}

function isRight(bounds: Bounded | null | undefined, { truth }: Trial): boolean {
  return Boolean(bounds && (truth.uplift > 0 ? bounds.lowerBound > 0 : bounds.upperBound < 0));
}

function againstTextbook(draws: Trials[]): CellResult["textbook"] {
  const both = draws.filter(({ ours, textbook }) => ours.answer && textbook?.textbook);
  const width = ({ lowerBound, upperBound }: Bounded): number => upperBound - lowerBound;
  const ratios = Float64Array.from(
    both,
    ({ ours, textbook }) => width(ours.answer!.uplift) / width(textbook!.textbook!),
  );
  const its = both.map(({ textbook }) => textbook!);
  return {
    failed: failures(its, ({ textbook }) => textbook),
    decided: meanOf(its, (trial) => isRight(trial.textbook, trial)),
    widthRatio: both.length > 0 ? quantile(ratios.sort(), 0.5) : NaN,
  };
}

function squaredErrors(draws: Trials[]): Estimates {
  const overLasso = (estimateOf: (trials: Trials) => number | undefined): number => {
    const both = draws.filter((trials) => trials.lasso && estimateOf(trials) !== undefined);
    const error = (of: typeof estimateOf): number =>
      meanOf(both, (trials) => (of(trials)! - trials.ours.truth.revenue) ** 2);
    return error(estimateOf) / error(({ lasso }) => lasso!.lasso);
  };
  return {
    ours: overLasso(({ ours }) => ours.answer?.revenue.estimate),
    observed: overLasso(({ ours }) => ours.answer?.current),
    lasso: 1,
    reference: overLasso(({ ours }) => ours.answer?.reference),
    balanced: overLasso(({ balanced }) => balanced?.answer?.revenue.estimate),
  };
}

function againstOther(draws: Trials[]): CellResult["other"] {
  const pairs = draws.flatMap(({ ours, other }) => (isAnswered(ours) && isAnswered(other) ? [{ ours, other }] : []));
  const width = (side: "ours" | "other", of: "uplift" | "revenue"): number =>
    meanOf(pairs, (pair) => pair[side].answer[of].upperBound - pair[side].answer[of].lowerBound);
  const others = pairs.map(({ other }) => other);
  return {
    upliftWidth: width("ours", "uplift") / width("other", "uplift"),
    revenueWidth: width("ours", "revenue") / width("other", "revenue"),
    warned: meanOf(others, isWarned),
    misled: failures(others, unwarnedUplift),
  };
}

export function summarise(cell: Omit<Cell, "draws">, draws: Trials[]): CellResult {
  const ours = draws.map((trials) => trials.ours).filter(isAnswered);
  const relative = (amount: (trial: Answered) => number): number =>
    meanOf(ours, (trial) => amount(trial) / (trial.truth.revenue - trial.truth.uplift));
  const isCovered = ({ answer, truth }: Answered): boolean => answer.revenue.lowerBound <= truth.revenue;
  const failed = failures(ours, ({ answer }) => answer.uplift);
  return {
    ...cell,
    draws: ours.length,
    errors: draws.flatMap((trials) => trials.ours.error ?? []),
    failed,
    misled: failures(ours, unwarnedUplift),
    misledWithout: Object.fromEntries(
      Object.keys(ALLOWANCES).map((name) => [
        name,
        failures(ours, (trial) => (isWarned(trial) ? null : boundsWithout(trial.answer, name))),
      ]),
    ),
    decided: meanOf(ours, (trial) => isRight(unwarnedUplift(trial), trial)),
    textbook: againstTextbook(draws),
    losses: meanOf(ours, ({ truth }) => truth.uplift < 0),
    warned: meanOf(ours, isWarned),
    uplift: {
      truth: relative(({ truth }) => truth.uplift),
      estimate: relative(({ answer }) => answer.uplift.estimate),
      lowerBound: relative(({ answer }) => answer.uplift.lowerBound),
      upperBound: relative(({ answer }) => answer.uplift.upperBound),
    },
    doubleMl: failures(
      draws.flatMap(({ doubleMl }) => doubleMl ?? []),
      ({ doubleMl }) => doubleMl,
    ),
    covered: meanOf(ours, isCovered),
    upliftCovered: 1 - failed.lower,
    revenueMisled: meanOf(ours, (trial) => !isCovered(trial) && !isWarned(trial)),
    converged: meanOf(ours, ({ answer }) => answer.converged),
    boundOverTruth: meanOf(ours, ({ answer, truth }) => answer.revenue.lowerBound / truth.revenue),
    squaredError: squaredErrors(draws),
    other: againstOther(draws),
    seconds: meanOf(ours, ({ seconds }) => seconds),
  };
}

/** Runs the defaults and LASSO on seeded draws from one world, in this process. Any error is thrown. */
export async function runCell(evaluate: typeof Evaluate, cell: Cell, seed = "study"): Promise<CellResult> {
  const { world, rows, told = "nothing" } = cell;
  const draws: Trials[] = [];
  for (let index = 0; index < cell.draws; index++) {
    const name = { world, rows, seed, index };
    const drawn = await drawNamed(name);
    const trial = (run: Run): Promise<Trial> => runTrial(name, drawn, run, () => evaluate);
    const ours = await trial({ by: "library", build: "", told, options: {} });
    if (ours.error) throw new Error(`${world}, ${rows} rows, draw ${index}: ${ours.error}`);
    draws.push({ ours, lasso: await trial({ by: "lasso" }) });
  }
  return summarise(cell, draws);
}

/** An estimator's squared error over LASSO's, as a geometric mean over the cells that measured it. */
export function errorOverLasso(cells: CellResult[], name: keyof Estimates): number {
  const ratios = cells.map(({ squaredError }) => squaredError[name]).filter(Number.isFinite);
  return Math.exp(meanOf(ratios, Math.log));
}
