import { orderedPolicies } from "../api/result/leading.js";
import { addUp, estimateSum, upliftSum, type Mean, type Sum } from "../api/result/audit-sums.js";
import type { EvaluationResult } from "../api/result/schema.js";
import { columnLetter } from "../table/index.js";
import { listNames } from "./audit-columns.js";
import { CHANGE, figure } from "./figures.js";
import { weightName } from "./grids.js";
import { measureStyle } from "./measure.js";
import type { NumberFormat, ReportTable } from "./model.js";

/** A formula for one cell of a sheet. The row and the column count from 0. No text of the user's is ever part of it. */
export interface PlacedFormula {
  row: number;
  column: number;
  formula: string;
}

/** One reported figure, and its sum both as numbers and as the names of the columns that hold them. */
interface Check {
  policy: string;
  label: string;
  reported: number;
  moved: number;
  numbers: Sum<number[]>;
  names: Sum<string>;
  /** Set for an uplift. */
  isChange?: true;
}

const HEADER = ["Option", "Figure", "Reported", "Recalculated", "Of which moved", "Share of today"];
const [REPORTED, RECALCULATED, MOVED, SHARE] = [2, 3, 4, 5];
/** Two figures that agree to the report's own digits would not show that they are the same. */
const MORE_DECIMALS = 2;

function checksOf(result: EvaluationResult): Check[] {
  const { estimator } = result.options;
  return orderedPolicies(result).flatMap((policy): Check[] => {
    const { name, audit, weights, estimate, uplift } = policy;
    const [names, { moved }] = [listNames(policy), audit!];
    const level: Check = {
      policy: name,
      label: "Estimate",
      reported: estimate,
      moved: moved.estimate,
      numbers: estimateSum(audit!, weights, estimator),
      names: estimateSum(names, weightName(name), estimator),
    };
    if (!uplift) return [level];
    const sums = { numbers: upliftSum(audit!), names: upliftSum(names) };
    return [
      level,
      { policy: name, label: "Uplift", reported: uplift.estimate, moved: moved.uplift!, ...sums, isChange: true },
    ];
  });
}

/** Sets what the audit's sums give beside the reported figures. `where` is a sentence on where their columns are. */
export function auditTable(result: EvaluationResult, where: string): ReportTable {
  const [style, checks, today] = [measureStyle(result), checksOf(result), result.current.estimate];
  const finer = (format: NumberFormat): NumberFormat => ({ ...format, decimals: format.decimals + MORE_DECIMALS });
  const [level, change] = [finer(style.level), finer(style.change)];
  const rows = checks.map(({ policy, label, reported, moved, numbers, isChange }) => {
    const [recalculated, format] = [addUp(numbers).value + moved, isChange ? change : level];
    const share = isChange && today > 0 ? figure(recalculated / today, finer(CHANGE)) : "";
    return [policy, label, figure(reported, format), figure(recalculated, format), figure(moved, change), share];
  });
  return {
    id: "audit",
    title: `Check the figures: ${style.name}`,
    header: HEADER,
    rows: [["Today's prices", "Average", figure(today, level), "", "", ""], ...rows],
    note: [...explanation(result, checks), where].join(" "),
  };
}

function* explanation({ options, policies, search }: EvaluationResult, checks: Check[]): Generator<string> {
  yield options.estimator === "plain"
    ? "The estimate is the sum of each row's weight times its revenue."
    : "The estimate is the model's average at the new prices (new reference), plus each row's weight times the model's error on that row (revenue less reference).";
  if (options.uplift)
    yield "The uplift is the model's average change (new reference less baseline), plus each row's uplift weight times the model's error.";
  if (search && (search.rule.list || search.rule.groups.length > 0) && checks.some(({ moved }) => moved !== 0))
    yield "A rule can look too good on the rows that it was learnt on, so its figures were moved by the amount shown, to what rules learnt in the same way earned on rows that they had not seen.";
  else if (checks.some(({ moved }) => moved !== 0))
    yield "Where a sum gave more or less than is plausible, the figure was then moved by the amount shown.";
  else yield "No figure was moved after its sum.";
  if (policies.some(({ audit }) => audit!.newOffers))
    yield "For other customers, the new reference and the new offers run in the order of their own rows.";
}

/**
 * The live formulas of an `auditTable` that starts in a sheet's first column. `top` is the row below its header, counted
 * from 0, and `rangeOf` gives the address of the values in the column of a name.
 */
export function auditFormulas(
  result: EvaluationResult,
  top: number,
  rangeOf: (name: string) => string,
): PlacedFormula[] {
  const cell = (row: number, column: number): string => `${columnLetter(column + 1)}${row + 1}`;
  return checksOf(result).flatMap(({ names, isChange }, index) => {
    const row = top + 1 + index;
    const total = { row, column: RECALCULATED, formula: `=${formulaOf(names, rangeOf)}+${cell(row, MOVED)}` };
    const share = { row, column: SHARE, formula: `=${cell(row, RECALCULATED)}/${cell(top, REPORTED)}` };
    return isChange && result.current.estimate > 0 ? [total, share] : [total];
  });
}

function formulaOf(
  { weights, revenue, reference, plus, minus }: Sum<string>,
  rangeOf: (name: string) => string,
): string {
  const mean = (sign: string, term?: Mean<string>): string =>
    term ? `${sign}SUM(${rangeOf(term.values)})/SUM(${rangeOf(term.offers)})` : "";
  const weighted = reference ? `${rangeOf(revenue)}-${rangeOf(reference)}` : rangeOf(revenue);
  return `SUMPRODUCT(${rangeOf(weights)},${weighted})${mean("+", plus)}${mean("-", minus)}`;
}

/** The address of `rows` cells in a column, from the row `top` down. Both count from 0. */
export function columnRange(column: number, top: number, rows: number): string {
  const letter = columnLetter(column + 1);
  return `$${letter}$${top + 1}:$${letter}$${top + rows}`;
}
