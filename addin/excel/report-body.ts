import { excelFormat, isFigure } from "../../shared/report/index.js";
import { type Area, rangeOf, sheetOf } from "./area.js";
import { applyStyle, type CellStyle, COLORS, HEADER_STYLE } from "./cell-style.js";
import { countTextLines, type Layout, type Line, type LineStyle } from "./report-layout.js";
import { ifExcelAllows, inExcel } from "./run.js";
import { writeCells } from "./write-cells.js";

const STYLES: Record<LineStyle, CellStyle> = {
  title: { size: 18, bold: true },
  quiet: { size: 10, color: COLORS.quiet },
  answer: { size: 13, bold: true, color: "#0C3B5E", fill: "#EBF3FC" },
  text: {},
  serious: { bold: true, color: "#B10E1C", fill: "#FDF3F4" },
  caution: { color: "#8A3707", fill: "#FFF9F5" },
  note: { color: COLORS.quiet },
  heading: { size: 13, bold: true, color: COLORS.brand },
  header: HEADER_STYLE,
  row: { ruled: true },
  recommended: { bold: true, color: "#0E700E", fill: "#F1FAF1", ruled: true },
  gap: {},
};

const BASE_FONT_SIZE = 11;
const TALLEST_ROW = 409;
/** Formatting a line takes a dozen calls, so this many stay far below Excel's limit on one request. */
const LINES_PER_BATCH = 200;

/** Writes the report's text and figures from `corner`. Without its number format, a figure could be misread. */
export async function writeReportBody(
  corner: Area,
  { lines, columnWidths }: Layout,
  signal?: AbortSignal,
): Promise<Area> {
  const grid = lines.map(({ cells }) =>
    columnWidths.map((_, column) => {
      const cell = cells[column] ?? "";
      return isFigure(cell) ? cell.value : cell;
    }),
  );
  const body = await writeCells(corner, grid, { signal });

  await inExcel(async (context) => {
    for (const [top, { cells }] of lines.entries()) {
      if (!cells.some(isFigure)) continue;
      const formats = cells.map((cell) => (isFigure(cell) ? excelFormat(cell.format) : "General"));
      rangeOf(context, { ...body, top, rows: 1, columns: cells.length }).numberFormat = [formats];
    }
  });
  return body;
}

/** Tells whether Excel took the styles. */
export async function styleReportBody(body: Area, { lines, columnWidths }: Layout): Promise<boolean> {
  // Excel refuses this while another workbook is in front, and nobody need be told of gridlines.
  await ifExcelAllows(async (context) => (sheetOf(context, body).showGridlines = false));
  return ifExcelAllows(async (context) => {
    const { format } = rangeOf(context, body);
    format.wrapText = true;
    format.verticalAlignment = "Center";
    columnWidths.forEach(
      (width, left) => (rangeOf(context, { ...body, left, rows: 1, columns: 1 }).format.columnWidth = width),
    );
    for (const [top, line] of lines.entries()) {
      if (line.style !== "gap") formatLine(context, { ...body, top, rows: 1 }, line, columnWidths);
      if ((top + 1) % LINES_PER_BATCH === 0) await context.sync();
    }
  });
}

/** Makes the sheet print as the page for a manager alone. Tells whether Excel took that. */
export function printBrief(body: Area, { briefRows }: Layout): Promise<boolean> {
  return ifExcelAllows(async (context) => {
    const { pageLayout } = sheetOf(context, body);
    pageLayout.setPrintArea(rangeOf(context, { ...body, rows: briefRows }));
    pageLayout.zoom = { horizontalFitToPages: 1, verticalFitToPages: 1 };
  });
}

function formatLine(context: Excel.RequestContext, row: Area, line: Line, columnWidths: number[]): void {
  const { cells, spreads, numeric = [] } = line;
  const part = (left: number, columns: number): Excel.Range => rangeOf(context, { ...row, left, columns });
  const style = STYLES[line.style];
  const whole = part(0, spreads ? row.columns : cells.length);
  applyStyle(whole, style);

  const size = style.size ?? BASE_FONT_SIZE;
  whole.format.rowHeight = Math.min(TALLEST_ROW, Math.ceil(countTextLines(line, columnWidths, size) * size * 1.35) + 5);
  const last = cells.length - 1;
  if (spreads && cells.length < row.columns) part(last, row.columns - last).merge(false);
  numeric.forEach((isNumeric, column) => {
    if (column === 0 || (isNumeric && line.style !== "header")) return;
    const { format } = part(column, 1);
    format.horizontalAlignment = isNumeric ? "Right" : "Left";
    // Otherwise text would touch the figure to its left.
    if (!isNumeric) format.indentLevel = 1;
  });
}
