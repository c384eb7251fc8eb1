import type { EvaluationResult } from "../result/schema.js";
import type { ReportTable } from "./model.js";

const MOST_RANGES = 40;

/** One line for each reason, so that thousands of skipped rows stay readable. */
export function skippedTable(skipped: EvaluationResult["rows"]["skipped"]): ReportTable {
  const rowsByReason = new Map<string, number[]>();
  for (const { row, reason } of skipped) {
    const rows = rowsByReason.get(reason) ?? [];
    rows.push(row);
    rowsByReason.set(reason, rows);
  }
  return {
    id: "skipped",
    title: "Rows skipped",
    header: ["Reason", "Rows"],
    rows: [...rowsByReason].map(([reason, rows]) => [reason, listRows(rows)]),
  };
}

/** "2, 5-9, 12". */
function listRows(rows: number[]): string {
  const ranges: [first: number, last: number][] = [];
  for (const row of rows.toSorted((a, b) => a - b)) {
    const open = ranges.at(-1);
    if (open && row <= open[1] + 1) open[1] = row;
    else ranges.push([row, row]);
  }
  const shown = ranges.slice(0, MOST_RANGES).map(([first, last]) => (first === last ? first : `${first}-${last}`));
  const more = ranges.slice(MOST_RANGES).reduce((sum, [first, last]) => sum + last - first + 1, 0);
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}
