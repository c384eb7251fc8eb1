import { type Area, rangeOf } from "./area.js";
import type { BlockControl } from "./blocks.js";
import { applyStyle, HEADER_STYLE } from "./cell-style.js";
import { withNewSheet } from "./new-sheet.js";
import { ifExcelAllows } from "./run.js";
import { type CellValue, writeCells } from "./write-cells.js";

const COLUMN_WIDTH = 84;

/** Puts rows under their header on a new sheet, with each cell's number format, and gives the area that they fill. */
export function writeDataSheet(
  name: string,
  grid: CellValue[][],
  formats: string[][],
  control: BlockControl,
): Promise<Area> {
  return withNewSheet(name, async (corner) => {
    const area = await writeCells(corner, grid, control, formats);
    await ifExcelAllows(async (context) => {
      const header = rangeOf(context, { ...area, rows: 1 });
      applyStyle(header, HEADER_STYLE);
      header.format.columnWidth = COLUMN_WIDTH;
    });
    control.signal?.throwIfAborted();
    return area;
  });
}
