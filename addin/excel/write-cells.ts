import { type Area, bottomOf, rangeOf } from "./area.js";
import { type BlockControl, forEachBlock } from "./blocks.js";
import { inExcel } from "./run.js";

export type CellValue = string | number | boolean | null;

const LONGEST_TEXT = 32_767;

/** Writes rows of equal length from the top left of `corner`, and gives the area that they fill. */
export async function writeCells(
  corner: Area,
  grid: CellValue[][],
  control?: BlockControl,
  formats?: string[][],
): Promise<Area> {
  const area = { ...corner, rows: grid.length, columns: grid[0].length };
  const writeBlock = (block: Area): Promise<void> =>
    inExcel(async (context) => {
      const [first, end] = [block.top - area.top, bottomOf(block) - area.top];
      putCells(rangeOf(context, block), grid.slice(first, end), formats?.slice(first, end));
    });
  await forEachBlock(area, writeBlock, control);
  return area;
}

/** The values come first, since a cell that is formatted as text would keep a number as text. */
export function putCells(range: Excel.Range, grid: CellValue[][], formats?: string[][]): void {
  range.values = grid.map((row) => row.map(asEntry));
  if (formats) range.numberFormat = formats;
}

/** Gives a whole range one number format, without sending it once for each cell. */
export function formatNumbers(range: Excel.Range, format: string): void {
  range.numberFormat = [[format]];
}

/**
 * Excel takes written text as if it were typed, so "=1+1" would run and "+5%" would become a number. A leading
 * apostrophe, which the cell does not show, keeps it as text. Null would leave the cell's old value in place.
 */
function asEntry(value: CellValue): string | number | boolean {
  if (value === null || value === "") return "";
  return typeof value === "string" ? `'${value.slice(0, LONGEST_TEXT)}` : value;
}
