import { table } from "../markdown.js";
import { errorOverLasso, ESTIMATORS, type CellResult } from "./cell.js";
import type { SplitResult } from "./loans.js";

const BASELINES = ESTIMATORS.filter((name) => name !== "lasso");

function percent(share: number): string {
  return (100 * share).toFixed(1).replace(/\.0$/, "");
}

/** A share with its standard error, by Agresti and Coull's rule, which is not 0 when every draw agrees. */
function withError(share: number, draws: number): string {
  const adjusted = (share * draws + 2) / (draws + 4);
  return `${percent(share)} ± ${(100 * Math.sqrt((adjusted * (1 - adjusted)) / (draws + 4))).toFixed(1)}`;
}

export function worldsReport(cells: CellResult[]): string {
  const rows = cells.map((cell) => [
    cell.world,
    cell.rows,
    withError(cell.covered, cell.draws),
    withError(cell.upliftCovered, cell.draws),
    percent(cell.warned),
    cell.boundOverTruth.toFixed(2),
    ...BASELINES.map((name) => (cell.squaredError[name] / cell.squaredError.lasso).toFixed(2)),
  ]);
  const means = [
    "geometric mean",
    "",
    "",
    "",
    "",
    "",
    ...BASELINES.map((name) => errorOverLasso(cells, name).toFixed(2)),
  ];
  const most = (field: "misled" | "upliftMisled"): string => percent(Math.max(...cells.map((cell) => cell[field])));
  const unconverged = cells.reduce((count, { converged, draws }) => count + Math.round((1 - converged) * draws), 0);
  return [
    table(
      ["World", "Rows", "Revenue covered %", "Uplift covered %", "Warned %", "Bound ÷ truth", ...BASELINES],
      [...rows, means],
    ),
    "The last four columns are squared errors over LASSO's.",
    `In the worst cell, a bound failed with no warning in ${most("misled")}% of draws for revenue and ${most("upliftMisled")}% for uplift.`,
    `Draws that did not converge: ${unconverged}.`,
  ].join("\n\n");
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
