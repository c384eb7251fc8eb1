import { sampleCells } from "../../shared/sample/index.js";
import { type Area, rangeOf } from "./area.js";
import { applyStyle, HEADER_STYLE } from "./cell-style.js";
import { withNewSheet } from "./new-sheet.js";
import { inExcel } from "./run.js";
import { formatNumbers, writeCells } from "./write-cells.js";

const ISO_DATE = /^\d{4}-\d\d-\d\d$/;
const SERIAL_OF_1970 = 25_569;
const MILLISECONDS_PER_DAY = 86_400_000;

/** Puts generated offers on a sheet of their own, and gives the area that they fill. */
export function insertSample(signal?: AbortSignal): Promise<Area> {
  const cells = sampleCells();
  const isDate = (cell: string | number): boolean => ISO_DATE.test(String(cell));
  const toSerial = (cell: string | number): number => Date.parse(String(cell)) / MILLISECONDS_PER_DAY + SERIAL_OF_1970;
  const grid = cells.map((row) => row.map((cell) => (isDate(cell) ? toSerial(cell) : cell)));

  return withNewSheet("Generated offers", async (corner) => {
    const area = await writeCells(corner, grid, { signal });
    await inExcel(async (context) => {
      const header = rangeOf(context, { ...area, rows: 1 });
      applyStyle(header, HEADER_STYLE);
      header.format.columnWidth = 84;
      cells[1].forEach((cell, left) => {
        if (isDate(cell))
          formatNumbers(rangeOf(context, { ...area, top: 1, rows: area.rows - 1, left, columns: 1 }), "yyyy-mm-dd");
      });
    });
    return area;
  });
}
