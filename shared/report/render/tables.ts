import { countOf, isFigure } from "../figures.js";
import type { ReportTable } from "../model.js";

/** For each column, whether it holds figures alone, and so aligns to the right. */
export function numericColumns({ header, rows }: ReportTable): boolean[] {
  return header.map((_, column) => {
    const filled = rows.map((row) => row[column]).filter((cell) => cell !== "");
    return filled.length > 0 && filled.every(isFigure);
  });
}

/** The table with no more rows than a screen or a page should show, and a note of the rest. */
export function onScreen(table: ReportTable): ReportTable {
  const { rows, note, mostShown = rows.length } = table;
  if (rows.length <= mostShown) return table;
  const rest = `These are the first ${mostShown} of ${countOf(rows.length, "row")}. The workbook has them all.`;
  return { ...table, rows: rows.slice(0, mostShown), note: note ? `${rest} ${note}` : rest };
}
