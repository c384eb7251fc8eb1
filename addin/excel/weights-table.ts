import { orderedPolicies } from "../../shared/api/result/leading.js";
import { MOST_SHEET_CELLS } from "../../shared/report/audit-columns.js";
import { countOf } from "../../shared/report/figures.js";
import { type Grid, weightsGrid } from "../../shared/report/index.js";
import type { EvaluationResult } from "../../shared/api/result/schema.js";

export interface WeightsTable {
  /** A header, then a row for each row of the source from `firstRow` on. The first column holds the row's number. */
  grid: Grid;
  firstRow: number;
  /** Says so when some policies did not fit. */
  remark?: string;
  /** The result whose audit has columns in the grid, if one has. */
  audited?: EvaluationResult;
}

/** Lays the weights out in step with the source: a row that was not in the request stays blank. */
export function tabulateWeights(result: EvaluationResult, rowNumbers: number[]): WeightsTable {
  const [firstRow, lastRow] = [rowNumbers[0], rowNumbers[rowNumbers.length - 1]];
  const height = lastRow - firstRow + 1;
  const fitting = Math.max(1, Math.floor(MOST_SHEET_CELLS / (2 * height)));
  const policies = orderedPolicies(result).slice(0, fitting);

  const [header, ...rows] = weightsGrid({ ...result, policies }, rowNumbers);
  const aligned: Grid = Array(height).fill(header.map(() => null));
  rows.forEach((row, index) => (aligned[rowNumbers[index] - firstRow] = row));
  const remark = `To keep the workbook quick, they are given for the leading ${countOf(fitting, "option")} only. Run another alone to get its weights.`;
  return { grid: [header, ...aligned], firstRow, ...(fitting < result.policies.length && { remark }) };
}

/** Whether a column holds weights that an earlier run wrote beside the data. */
export function isWeightsColumn(name: string): boolean {
  return /^(bound )?weight: /.test(name);
}
