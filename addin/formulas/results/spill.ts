import { CounterpriceError } from "../../../shared/errors.js";
import type { SpilledCell } from "../formula.js";
import type { Question } from "../input/question.js";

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

function heightOf({ rowNumbers, firstRow }: Rows): number {
  return rowNumbers.at(-1)! - firstRow + 1;
}
