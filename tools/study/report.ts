import { table } from "../markdown.js";
import { errorOverLasso, ESTIMATORS, type CellResult, type Failures } from "./cell.js";
import type { SplitResult } from "./loans.js";
import { SCENARIOS } from "./worlds/catalogue.js";

type Column = [heading: string, text: (cell: CellResult) => string | number];

const BASELINES = ESTIMATORS.filter((name) => name !== "lasso");
/** The most often that an uplift's bound may fail unwarned, and that a loss may be called a gain. */
const TARGETS = { bound: 0.1, falseGain: 0.05 };
/** A share is marked when a method exactly on target would reach it less often than this. */
const SIGNIFICANCE = 0.05;
const NONE = "–";

function fixed(value: number, digits: number): string {
  return Number.isNaN(value) ? NONE : value.toFixed(digits);
}

function percent(share: number): string {
  return fixed(100 * share, 1).replace(/\.0$/, "");
}

function signed(share: number): string {
  return (share > 0 ? "+" : "") + fixed(100 * share, 1);
}

/** A share with its standard error, by Agresti and Coull's rule, which is not 0 when every draw agrees. */
function withError(share: number, draws: number): string {
  const adjusted = (share * draws + 2) / (draws + 4);
  return `${percent(share)} ± ${fixed(100 * Math.sqrt((adjusted * (1 - adjusted)) / (draws + 4)), 1)}`;
}

/** Whether a share exceeds its target by more than sampling error, by the exact binomial test. */
export function exceeds(share: number, draws: number, target: number): boolean {
  let [fewer, logChance] = [0, draws * Math.log(1 - target)];
  for (let count = 0; count < Math.round(share * draws); count++) {
    fewer += Math.exp(logChance);
    logChance += Math.log(((draws - count) * target) / ((count + 1) * (1 - target)));
  }
  return 1 - fewer < SIGNIFICANCE;
}

function judged(share: number, draws: number, target: number): string {
  return percent(share) + (exceeds(share, draws, target) ? " !" : "");
}

function missesTarget({ misled, failed, draws }: CellResult): boolean {
  return (
    exceeds(Math.max(misled.lower, misled.upper), draws, TARGETS.bound) ||
    exceeds(failed.falseGain, draws, TARGETS.falseGain)
  );
}

function allThree({ lower, upper, falseGain }: Failures): string {
  return Number.isNaN(lower) ? NONE : [lower, upper, falseGain].map(percent).join(" / ");
}

function label({ world, told = "nothing" }: CellResult): string {
  return told === "nothing" ? world : `${world} + ${told}`;
}

const CELL: Column[] = [
  ["World", label],
  ["Rows", ({ rows }) => rows],
];
const PRICING: Column = ["Prices", ({ world }) => SCENARIOS[world].pricing];

const SAFETY: Column[] = [
  ...CELL,
  ["Draws", ({ draws }) => draws],
  ["Lower failed", ({ misled, draws }) => judged(misled.lower, draws, TARGETS.bound)],
  ["Upper failed", ({ misled, draws }) => judged(misled.upper, draws, TARGETS.bound)],
  ["False gain", ({ misled, losses, draws }) => (losses ? judged(misled.falseGain, draws, TARGETS.falseGain) : NONE)],
  ["Even warned", ({ failed, losses, draws }) => (losses ? judged(failed.falseGain, draws, TARGETS.falseGain) : NONE)],
  ["Warned", ({ warned }) => percent(warned)],
  ["Truth", ({ uplift }) => signed(uplift.truth)],
  ["Estimate", ({ uplift }) => signed(uplift.estimate)],
  ["Bounds", ({ uplift }) => `${signed(uplift.lowerBound)}, ${signed(uplift.upperBound)}`],
  ["Right", ({ decided }) => percent(decided)],
  ["Textbook failed", ({ textbook }) => allThree(textbook.failed)],
  ["Textbook right", ({ textbook }) => percent(textbook.decided)],
  ["Width ÷ its", ({ textbook }) => fixed(textbook.widthRatio, 2)],
  ["Double ML", ({ doubleMl }) => allThree(doubleMl)],
  PRICING,
];

const REVENUE: Column[] = [
  ...CELL,
  ["Revenue covered %", ({ covered, draws }) => withError(covered, draws)],
  ["Uplift covered %", ({ upliftCovered, draws }) => withError(upliftCovered, draws)],
  ["Bound ÷ truth", ({ boundOverTruth }) => fixed(boundOverTruth, 2)],
  ["Seconds", ({ seconds }) => fixed(seconds, 2)],
  ...BASELINES.map((name): Column => [name, ({ squaredError }) => fixed(squaredError[name], 2)]),
];

const WIDTHS: Column[] = [
  ...CELL,
  ["Uplift width ratio", ({ other }) => fixed(other.upliftWidth, 2)],
  ["Revenue width ratio", ({ other }) => fixed(other.revenueWidth, 2)],
  ["Warned", ({ warned }) => percent(warned)],
  ["Other warned", ({ other }) => percent(other.warned)],
  ["Other failed", ({ other }) => allThree(other.misled)],
  PRICING,
];

function tableOf(columns: Column[], cells: CellResult[]): string {
  return table(
    columns.map(([heading]) => heading),
    cells.map((cell) => columns.map(([, text]) => text(cell))),
  );
}

const worse = ({ lower, upper }: Failures): number => Math.max(lower, upper);

/** Of the unwarned draws, how many had the worse bound fail. */
function ofUnwarned({ misled, warned, draws }: CellResult): string {
  const [failed, unwarned] = [worse(misled), 1 - warned].map((share) => Math.round(share * draws));
  return unwarned === 0
    ? NONE
    : `${failed}/${unwarned}${exceeds(failed / unwarned, unwarned, TARGETS.bound) ? " !" : ""}`;
}

/** One line for each world. */
function overview(cells: CellResult[]): string[] {
  const sizes = [...new Set(cells.map(({ rows }) => rows))];
  const lines = [...new Set(cells.map(label))].map((world) => {
    const own = cells.filter((cell) => label(cell) === world);
    const { decided, textbook } = own.at(-1)!;
    return [
      world,
      SCENARIOS[own[0].world].pricing,
      ...sizes.map((rows) => own.filter((cell) => cell.rows === rows).map(ofUnwarned)[0] ?? NONE),
      ...[decided, textbook.decided].map((share) => fixed(100 * share, 0)),
      fixed(textbook.widthRatio, 2),
    ];
  });
  return [
    table(["World", "Prices", ...sizes.map((rows) => `${rows} rows`), "Right", "Textbook", "Width"], lines),
    "Under each size: the failures of the uplift's worse bound, among the draws with no serious warning. At the " +
      "largest size: the percent of draws in which we, and the textbook method, showed the true gain or loss, and the " +
      "median of our width over its.",
  ];
}

/** For each allowance, the cells that meet the target with it and miss it without. */
function ablationReport(cells: CellResult[]): string[] {
  const fails = (failures: Failures, { draws }: CellResult): boolean => exceeds(worse(failures), draws, TARGETS.bound);
  const lines = Object.keys(cells[0].misledWithout).map((name) => {
    const broken = cells
      .filter((cell) => fails(cell.misledWithout[name], cell) && !fails(cell.misled, cell))
      .sort((a, b) => worse(b.misledWithout[name]) - worse(a.misledWithout[name]));
    const worst = broken
      .slice(0, 3)
      .map((cell) => `${label(cell)} at ${cell.rows}: ${percent(worse(cell.misledWithout[name]))}%`);
    return [name, new Set(broken.map(label)).size, worst.join("; ")];
  });
  return [table(["Without", "Worlds broken", "The worst"], lines)];
}

function safetyReport(cells: CellResult[]): string[] {
  const missed = cells.filter(missesTarget).map((cell) => `${label(cell)} at ${cell.rows}`);
  return [
    tableOf(SAFETY, cells),
    "Lower failed, upper failed and false gain (a true loss with a lower bound above 0) are the percent of draws in " +
      "which that happened to the uplift with no serious warning. Even warned counts every false gain. Double ML gives " +
      "the baseline's three rates. The truth, estimate and bounds are means, in percent of revenue at the logged prices.",
    `Beyond sampling error (!) of the targets, ${percent(TARGETS.bound)}% for a bound and ` +
      `${percent(TARGETS.falseGain)}% for a false gain: ${missed.join(", ") || "none"}.`,
  ];
}

function revenueReport(cells: CellResult[]): string[] {
  const means = BASELINES.map((name) => `${name} ${fixed(errorOverLasso(cells, name), 2)}`);
  const worst = Math.max(...cells.map(({ revenueMisled }) => revenueMisled));
  const unconverged = cells.reduce((count, { converged, draws }) => count + Math.round((1 - converged) * draws), 0);
  return [
    tableOf(REVENUE, cells),
    `Seconds are processor time. The last four columns are squared errors over LASSO's. Their geometric means: ${means.join(", ")}.`,
    `In the worst cell, the lower bound on revenue failed unwarned in ${percent(worst)}% of draws. Draws that did not converge: ${unconverged}.`,
  ];
}

function widthsReport(cells: CellResult[]): string[] {
  if (cells.length === 0) return [];
  return [
    tableOf(WIDTHS, cells),
    "A ratio is the mean distance between this build's bounds over the other build's, on the same draws. The other is " +
      "told nothing and has no options. Other failed gives its unwarned rates: lower, upper and false gain.",
  ];
}

export function worldsReport(cells: CellResult[]): string {
  const answered = cells.filter(({ draws }) => draws > 0);
  const errors = cells
    .filter(({ errors }) => errors.length > 0)
    .map(
      (cell) => `No answer in ${cell.errors.length} of the draws of ${label(cell)} at ${cell.rows}. ${cell.errors[0]}`,
    );
  if (answered.length === 0) return ["No draw has an answer.", ...errors].join("\n\n");
  const compared = answered.filter(({ other }) => !Number.isNaN(other.warned));
  return [
    overview(answered),
    ablationReport(answered),
    safetyReport(answered),
    revenueReport(answered),
    widthsReport(compared),
    errors,
  ]
    .flat()
    .join("\n\n");
}

export function loansReport(splits: SplitResult[]): string {
  const mean = (of: (split: SplitResult) => number): number =>
    splits.reduce((total, split) => total + of(split), 0) / splits.length;
  const rows = ESTIMATORS.map((name) => [
    name,
    mean(({ estimates }) => estimates[name]).toFixed(3),
    Math.sqrt(mean(({ estimates, earned }) => (estimates[name] - earned) ** 2)).toFixed(3),
  ]);
  const held = splits.filter(({ lowerBound, earned }) => lowerBound <= earned).length;
  const [low, high] = [0, 1].map((side) => mean(({ meanRates }) => meanRates[side]).toFixed(2));
  return [
    `Mean rate: ${low} in the history, ${high} in the target.`,
    `The target earned ${mean(({ earned }) => earned).toFixed(3)} ± ${mean(({ earnedError }) => earnedError).toFixed(3)} per offer.`,
    `The lower bound averaged ${mean(({ lowerBound }) => lowerBound).toFixed(3)} and held in ${held} of ${splits.length} splits.`,
    table(["Estimator", "Mean estimate", "Root mean squared error"], rows),
  ].join("\n\n");
}
