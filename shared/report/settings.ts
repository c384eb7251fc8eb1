import type { Assumptions, EvaluationResult } from "../api/result/schema.js";
import { COUNT, exactPercent, figure, formatFor, formatNumber, SHARE, TINY } from "./figures.js";
import type { Cell, ReportTable } from "./model.js";

/** The options that were used, so that a reader can repeat the run. `extra` holds what only the caller knows. */
export function settingTable(
  { options, assumptions, comparison, test, panel }: EvaluationResult,
  extra: [string, string][],
): ReportTable {
  const { fitted } = assumptions;
  const label = (name: string, part: Assumptions["fitted"][number]): string =>
    fitted.includes(part) ? `${name} (fitted)` : name;
  const number = (value: number | undefined): Cell => figure(value, formatFor([value ?? 0]));
  const lengthScales = options.kernel?.lengthScales?.map((scale) => formatNumber(scale, formatFor([scale], 3)));
  const each = comparison?.confidencePerPolicy;
  const ofQuestion: Cell[][] = [
    ["Measure", options.measure],
    ["Confidence (one-sided)", figure(options.confidence, exactPercent(options.confidence))],
    ["Confidence of each option's bound", each && each !== options.confidence ? figure(each, exactPercent(each)) : ""],
    ["Outcome", options.outcome ?? ""],
    ["Prices set by", options.pricesSetBy ?? ""],
    ["Hidden share", figure(options.hiddenShare || undefined, SHARE)],
    ["Policies fixed in advance", options.fixedInAdvance ? "yes" : ""],
    ["Test still running", options.ongoing ? "yes" : ""],
  ];
  const ofKernel: Cell[][] = [
    ["Method", options.method],
    ["Interval", options.interval ?? ""],
    ["Estimator", options.estimator],
    ["Weights", options.weights],
    ["Reference", fitted.includes("reference") ? "fitted" : "your own"],
    [label("Γ", "gamma"), test ? "" : number(options.gamma)],
    [label("λ", "lambda"), number(options.lambda)],
    ["Kernel on", options.kernel?.on ?? ""],
    [label("Length scales", "kernel"), lengthScales?.join("; ") ?? ""],
    ["Kernel rank", figure(assumptions.rank, COUNT)],
    ["Kernel left out by that rank", figure(assumptions.truncatedShare, { ...SHARE, decimals: 2 })],
    ["Tolerance", figure(options.tolerance, TINY)],
  ];
  const rows = [...ofQuestion, ...(panel ? [] : ofKernel), ...extra];
  return { id: "settings", title: "Settings", header: ["Setting", "Value"], rows: rows.filter(([, v]) => v !== "") };
}
