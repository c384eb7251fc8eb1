import { orderedPolicies } from "../../shared/api/result/leading.js";
import type { EvaluationResult } from "../../shared/api/result/schema.js";
import {
  AUDIT_LEFT_OUT,
  auditColumns,
  isTooLargeToAudit,
  MOST_SHEET_CELLS,
} from "../../shared/report/audit-columns.js";
import { auditFormulas, auditTable, columnRange } from "../../shared/report/audit-table.js";
import type { ReportTable } from "../../shared/report/index.js";
import { type Area, describeCells, rangeOf } from "./area.js";
import { inExcel } from "./run.js";
import type { WeightsTable } from "./weights-table.js";

/** Adds the audit's columns to the right of the weights, if the result has an audit and they fit. */
export function withAuditColumns(weights: WeightsTable, result: EvaluationResult, rowNumbers: number[]): WeightsTable {
  const [header, ...rows] = weights.grid;
  const columns = auditColumns({ ...result, policies: orderedPolicies(result) });
  const height = Math.max(rows.length, ...columns.map(({ values }) => values.length));
  const leftOut = { ...weights, remark: [weights.remark, AUDIT_LEFT_OUT].join(" ").trim() };
  if (columns.length === 0) return isTooLargeToAudit(result) ? leftOut : weights;
  // Rows that were filtered out take cells too.
  if (weights.remark || height * (header.length + columns.length) > MOST_SHEET_CELLS) return leftOut;

  const [noWeights, noAudit] = [header, columns].map((cells) => cells.map(() => null));
  const grid = Array.from({ length: height }, (_, row) => [...(rows[row] ?? noWeights), ...noAudit]);
  columns.forEach(({ values, ofOtherCustomers }, column) =>
    values.forEach((value, index) => {
      grid[ofOtherCustomers ? index : rowNumbers[index] - weights.firstRow][header.length + column] = value;
    }),
  );
  return { ...weights, grid: [[...header, ...columns.map(({ name }) => name)], ...grid], audited: result };
}

/** `place` is where the weights table stands. */
export function checkTable(place: Area, { audited }: WeightsTable): ReportTable | undefined {
  const where = `Each recalculated figure is a live formula on the cells in ${describeCells(place)}.`;
  return audited && auditTable(audited, where);
}

/** Puts formulas over the figures of the `checkTable` whose first row below its header is `top`. */
export async function writeCheckFormulas(place: Area, { grid, audited }: WeightsTable, top: number): Promise<void> {
  if (!audited) return;
  const rangeNamed = (name: string): string =>
    columnRange(place.left + grid[0].indexOf(name), place.top + 1, place.rows - 1);
  await inExcel(async (context) => {
    for (const { row, column, formula } of auditFormulas(audited, top, rangeNamed))
      rangeOf(context, { ...place, top: row, left: column, rows: 1, columns: 1 }).formulas = [[formula]];
  });
}
