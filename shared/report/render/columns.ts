import { isFigure } from "../figures.js";
import type { ReportTable } from "../model.js";

/** For each column, whether it holds figures alone, and so aligns to the right. */
export function numericColumns({ header, rows }: ReportTable): boolean[] {
  return header.map((_, column) => {
    const filled = rows.map((row) => row[column]).filter((cell) => cell !== "");
    return filled.length > 0 && filled.every(isFigure);
  });
}
