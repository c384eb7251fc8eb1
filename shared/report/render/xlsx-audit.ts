import type { EvaluationResult } from "../../api/result/schema.js";
import { AUDIT_LEFT_OUT, auditColumns, isTooLargeToAudit } from "../audit-columns.js";
import { auditFormulas, auditTable, columnRange, type PlacedFormula } from "../audit-table.js";
import { rowsOf, type Grid } from "../grids.js";
import type { ReportTable } from "../model.js";

export const SHEETS = { report: "Report", weights: "Weights", audit: "Audit" };

/** What an audit adds to a workbook, or else a remark on why it is not there. */
interface AuditParts {
  grid?: Grid;
  table?: ReportTable;
  /** `top` is the table's first row below its header. */
  formulas?(top: number): PlacedFormula[];
  remark?: string;
}

/** The audit has a sheet of its own, whose rows match those of the weights, since other customers may need more rows. */
export function auditParts(result: EvaluationResult, [header, ...rows]: Grid, mostCells: number): AuditParts {
  const added = auditColumns(result);
  if (added.length === 0) return isTooLargeToAudit(result) ? { remark: AUDIT_LEFT_OUT } : {};
  const columns = [{ name: "row", values: rows.map(([row]) => Number(row)) }, ...added];
  const cells = columns.reduce((total, { values }) => total + values.length, header.length * rows.length);
  if (cells > mostCells) return { remark: AUDIT_LEFT_OUT };

  const rangeOf = (name: string): string => {
    const column = columns.findIndex((each) => each.name === name);
    return column < 0
      ? `${SHEETS.weights}!${columnRange(header.indexOf(name), 1, rows.length)}`
      : `${SHEETS.audit}!${columnRange(column, 1, columns[column].values.length)}`;
  };
  const where = `Each recalculated figure is a live formula on the sheets ${SHEETS.weights} and ${SHEETS.audit}.`;
  return {
    grid: [...rowsOf(columns)],
    table: auditTable(result, where),
    formulas: (top) => auditFormulas(result, top, rangeOf),
  };
}
