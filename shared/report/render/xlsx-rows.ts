// A report's paragraphs and tables as rows of a sheet whose columns have the given widths.
import type { CellObject, Row } from "write-excel-file/universal";
import { excelFormat, formatCell, isFigure } from "../figures.js";
import type { Cell, Notice, ReportTable } from "../model.js";
import { noticeText } from "../notices.js";
import { printable } from "./markup.js";
import { numericColumns } from "./tables.js";

const LINE_HEIGHT = 15;
const LONGEST_CELL_TEXT = 32_767;
/** A table starts with a gap, its title and its header. */
export const ROWS_ABOVE_BODY = 3;
export const QUIET: CellObject = { textColor: "#57606A" };

const NOTICE_STYLES: Record<Notice["severity"], CellObject> = {
  serious: { textColor: "#B3261E", backgroundColor: "#FDEEED", fontWeight: "bold" },
  caution: { textColor: "#7A5200" },
  note: {},
};

export function textCell(text: string): CellObject {
  return { type: String, value: printable(text).slice(0, LONGEST_CELL_TEXT) };
}

export function heading(title: string): Row[] {
  return [[], [{ ...textCell(title), fontWeight: "bold", fontSize: 13, height: 20 }]];
}

export function paragraph(widths: number[], text: string, style: CellObject = {}): Row {
  return layOut(widths, [text], () => style);
}

export function noticeRow(widths: number[], notice: Notice): Row {
  return paragraph(widths, noticeText(notice), NOTICE_STYLES[notice.severity]);
}

export function tableRows(widths: number[], table: ReportTable): Row[] {
  return [...heading(table.title), ...bodyRows(widths, table)];
}

/** A table without its title. */
export function bodyRows(widths: number[], table: ReportTable): Row[] {
  const numeric = numericColumns(table);
  const style = (cells: Cell[], extra: CellObject): Row =>
    layOut(widths, cells, (column) => ({ align: numeric[column] ? "right" : "left", ...extra }));
  const highlight: CellObject = { fontWeight: "bold", backgroundColor: "#E6F6EC" };
  return [
    style(table.header, { fontWeight: "bold", bottomBorderStyle: "thin" }),
    ...table.rows.map((row, index) => style(row, index === table.highlight ? highlight : {})),
    ...(table.note ? [paragraph(widths, table.note, QUIET)] : []),
  ];
}

/** Lets closing text span the spare columns. Excel does not fit a row to merged cells, so the height is worked out. */
function layOut(widths: number[], cells: Cell[], styleOf: (column: number) => CellObject): Row {
  const last = cells.length - 1;
  const spare = isFigure(cells[last]) || styleOf(last).align === "right" ? [] : widths.slice(cells.length);
  const widthOf = (column: number): number =>
    widths[column] + (column === last ? spare.reduce((sum, width) => sum + width, 0) : 0);
  const lines = Math.max(
    1,
    ...cells.map((cell, column) => Math.ceil((formatCell(cell).length * 1.1) / widthOf(column))),
  );
  const row = cells.map((cell, column): CellObject => ({
    ...(isFigure(cell) ? { type: Number, value: cell.value, format: excelFormat(cell.format) } : textCell(cell)),
    ...styleOf(column),
    ...(column === last && spare.length > 0 && { columnSpan: spare.length + 1 }),
    wrap: true,
    alignVertical: "top",
    height: Math.min(lines * LINE_HEIGHT + 2, 400),
  }));
  return [...row, ...spare.map(() => null)];
}
