import type { CellObject, Row, Sheet } from "write-excel-file/universal";
import type { EvaluationResult } from "../../api/result/schema.js";
import { COUNT, excelFormat, figure, formatCell, formatNumber, isFigure } from "../figures.js";
import type { Grid } from "../grids.js";
import type { Cell, Chart, Notice, Report, ReportTable } from "../model.js";
import { nextText, noticeText } from "../notices.js";
import { numericColumns } from "./columns.js";
import { printable } from "./markup.js";
import { auditParts, SHEETS } from "./xlsx-audit.js";
import { CHART_SHEET, chartFeature, chartHeader } from "./xlsx-chart.js";
import { formulaFeature } from "./xlsx-formulas.js";

const COLUMN_WIDTHS = [32, 18, 18, 18, 18, 18];
/** Unless it is named, a cell with any style of its own gets no typeface, and LibreOffice then picks another. */
const FONT = { fontFamily: "Calibri", fontSize: 11 };
const LINE_HEIGHT = 15;
/** A table starts with a gap, its title and its header. */
const ROWS_ABOVE_BODY = 3;
const LONGEST_CELL_TEXT = 32_767;
/** The writer builds each sheet as one string, at about 400 bytes of memory a cell. */
const MOST_WEIGHT_CELLS = 2_000_000;

const NOTICE_STYLES: Record<Notice["severity"], CellObject> = {
  serious: { textColor: "#B3261E", backgroundColor: "#FDEEED", fontWeight: "bold" },
  caution: { textColor: "#7A5200" },
  note: {},
};

/**
 * A workbook with the report on one sheet, the weights on the next if given a `weightsGrid`, and then the chart. The
 * audit of the `result` that the weights are from adds a last sheet, and live formulas to the report.
 */
export async function renderXlsx(
  report: Report,
  weights?: Grid,
  result?: EvaluationResult,
): Promise<Uint8Array<ArrayBuffer>> {
  const { default: writeWorkbook } = await import("write-excel-file/universal");
  const columns = COLUMN_WIDTHS.map((width) => ({ width }));
  const audit = weights && result && auditParts(result, weights, MOST_WEIGHT_CELLS);
  const main = mainRows(report);
  const check = audit?.table ? tableRows(audit.table) : audit?.remark ? [[], paragraph(audit.remark)] : [];
  const data = [...main, ...check, ...report.details.flatMap(tableRows)];
  const formulas = audit?.formulas?.(main.length + ROWS_ABOVE_BODY) ?? [];
  const blob = await writeWorkbook(
    [
      { sheet: SHEETS.report, data, columns, showGridLines: false, orientation: "landscape" },
      ...(weights ? [gridSheet(SHEETS.weights, weights)] : []),
      { sheet: CHART_SHEET, data: chartRows(report.chart), columns, showGridLines: false },
      ...(audit?.grid ? [gridSheet(SHEETS.audit, audit.grid)] : []),
    ],
    { ...FONT, features: [chartFeature(report.chart), formulaFeature(SHEETS.report, formulas)] },
  ).toBlob();
  return new Uint8Array(await blob.arrayBuffer());
}

/** All but the details. */
function mainRows(report: Report): Row[] {
  const notice = (each: Notice): Row => paragraph(noticeText(each), NOTICE_STYLES[each.severity]);
  return [
    [{ ...textCell(report.title), fontWeight: "bold", fontSize: 16, height: 24 }],
    paragraph(report.subtitle, { textColor: "#57606A" }),
    ...report.answer.map((sentence) => paragraph(sentence, { fontWeight: "bold", backgroundColor: "#F1F6FC" })),
    ...report.alerts.map(notice),
    paragraph(nextText(report), { fontWeight: "bold" }),
    ...report.policies.flatMap(tableRows),
    ...(report.warnings.length > 0 ? [[], ...report.warnings.map(notice)] : []),
    [],
    paragraph(report.basis),
  ];
}

function chartRows(chart: Chart): Row[] {
  const rows = chart.points.map(({ name, priceChange, estimate, lowerBound, upperBound }) => [
    name,
    figure(priceChange, chart.xFormat),
    ...[estimate, lowerBound, upperBound].map((value) => figure(value, chart.yFormat)),
  ]);
  // Without the gap and the title, the header is the first row.
  return tableRows({ id: "levels", title: chart.title, header: chartHeader(chart), rows }).slice(2);
}

function tableRows(table: ReportTable): Row[] {
  const numeric = numericColumns(table);
  const style = (cells: Cell[], extra: CellObject): Row =>
    layOut(cells, (column) => ({ align: numeric[column] ? "right" : "left", ...extra }));
  const highlight: CellObject = { fontWeight: "bold", backgroundColor: "#E6F6EC" };
  return [
    [],
    [{ ...textCell(table.title), fontWeight: "bold", fontSize: 13 }],
    style(table.header, { fontWeight: "bold", bottomBorderStyle: "thin" }),
    ...table.rows.map((row, index) => style(row, index === table.highlight ? highlight : {})),
    ...(table.note ? [paragraph(table.note, { textColor: "#57606A" })] : []),
  ];
}

function paragraph(text: string, style: CellObject = {}): Row {
  return layOut([text], () => style);
}

/** Lets closing text span the spare columns. Excel does not fit a row to merged cells, so the height is worked out. */
function layOut(cells: Cell[], styleOf: (column: number) => CellObject): Row {
  const last = cells.length - 1;
  const spare = isFigure(cells[last]) || styleOf(last).align === "right" ? [] : COLUMN_WIDTHS.slice(cells.length);
  const widthOf = (column: number): number =>
    COLUMN_WIDTHS[column] + (column === last ? spare.reduce((sum, width) => sum + width, 0) : 0);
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

function gridSheet(sheet: string, grid: Grid): Sheet<Blob> {
  const columns = grid[0].map((_, column) => ({ width: column === 0 ? 10 : 26 }));
  return { sheet, data: weightRows(grid), columns, stickyRowsCount: 1 };
}

function weightRows([header, ...rows]: Grid): Row[] {
  const cells = header.length * rows.length;
  if (cells > MOST_WEIGHT_CELLS) {
    return [
      [`The weights need ${formatNumber(cells, COUNT)} cells, too many for this file. Save them as CSV instead.`],
    ];
  }
  return [header.map((title) => ({ ...textCell(String(title)), fontWeight: "bold" })), ...rows];
}

function textCell(text: string): CellObject {
  return { type: String, value: printable(text).slice(0, LONGEST_CELL_TEXT) };
}
