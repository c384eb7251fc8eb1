import { CounterpriceError } from "../../../shared/errors.js";
import type { SpilledCell } from "../formula.js";
import type { Question } from "../input/question.js";
import { undermines, type FormulaWarning } from "../warnings.js";

/** Excel can leave a larger spill at #BUSY! for good. */
const MOST_SPILLED_ROWS = 50_000;

/** The rows of a formula's ranges, by their numbers. */
export interface Rows {
  firstRow: number;
  headerRow: number | null;
  rowNumbers: number[];
}

export function rowsOf({ firstRow, reading, request }: Question): Rows {
  return { firstRow, headerRow: reading.headerRow, rowNumbers: request.history.rowNumbers! };
}

export function checkSpill(rows: Rows, what: string, most = MOST_SPILLED_ROWS): void {
  if (heightOf(rows) <= most) return;
  throw new CounterpriceError(
    "limit-exceeded",
    `A formula spills up to ${most.toLocaleString("en-US")} ${what}. The Counterprice pane writes more.`,
  );
}

/** Columns that line up with the ranges when entered beside their first row. They end at the last row in use. */
export function besideRows(rows: Rows, columns: Record<string, (SpilledCell | null)[]>): SpilledCell[][] {
  const { firstRow, headerRow, rowNumbers } = rows;
  const spill = Array.from({ length: heightOf(rows) }, (): SpilledCell[] => Object.keys(columns).map(() => ""));
  if (headerRow !== null) spill[headerRow - firstRow] = Object.keys(columns);
  rowNumbers.forEach((row, index) => {
    spill[row - firstRow] = Object.values(columns).map((values) => values[index] ?? "");
  });
  return spill;
}

/** A table, and under it a row for each remark. */
export function withRemarks(table: SpilledCell[][], remarks: string[]): SpilledCell[][] {
  return [...table, ...remarks.map((text) => table[0].map((_, column) => (column === 0 ? text : "")))];
}

/** Whatever casts doubt on a table, and the notes of these `codes`. */
export function doubtsIn(warnings: FormulaWarning[], ...codes: string[]): string[] {
  return warnings
    .filter(({ severity, code }) => severity !== "note" || codes.includes(code))
    .map((warning) => `${undermines(warning) ? "Warning" : "Note"}: ${warning.message}`);
}

function heightOf({ rowNumbers, firstRow }: Rows): number {
  return rowNumbers.at(-1)! - firstRow + 1;
}
