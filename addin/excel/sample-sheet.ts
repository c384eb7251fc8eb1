import { dateToDays } from "../../shared/table/values/date.js";
import type { Area } from "./area.js";
import { writeDataSheet } from "./data-sheet.js";

const ISO_DATE = /^\d{4}-\d\d-\d\d$/;

/** Puts generated rows on a sheet of their own, and gives the area that they fill. */
export function insertSample(name: string, cells: (string | number)[][], signal?: AbortSignal): Promise<Area> {
  const isDate = (cell: string | number): boolean => ISO_DATE.test(String(cell));
  const grid = cells.map((row) => row.map((cell) => (isDate(cell) ? dateToDays(new Date(cell)) : cell)));
  const formats = cells.map((row) => row.map((cell) => (isDate(cell) ? "yyyy-mm-dd" : "General")));
  return writeDataSheet(name, grid, formats, { signal });
}
