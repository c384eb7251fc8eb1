import { type Area, rangeOf } from "./area.js";
import { type BlockControl, forEachBlock } from "./blocks.js";
import { inExcel } from "./run.js";

export type CellValue = string | number | boolean | null;

const LONGEST_TEXT = 32_767;

/** Writes rows of equal length from the top left of `corner`, and gives the area that they fill. */
export async function writeCells(corner: Area, grid: CellValue[][], control?: BlockControl): Promise<Area> {
  const area = { ...corner, rows: grid.length, columns: grid[0].length };
  const writeBlock = (block: Area): Promise<void> =>
    inExcel(async (context) => {
      const first = block.top - area.top;
      rangeOf(context, block).values = grid.slice(first, first + block.rows).map((row) => row.map(asEntry));
    });
  await forEachBlock(area, writeBlock, control);
  return area;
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
