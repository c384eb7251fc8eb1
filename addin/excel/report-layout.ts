import {
  type Cell,
  type Chart,
  formatCell,
  nextText,
  type Notice,
  noticeText,
  numericColumns,
  type Report,
  type ReportTable,
} from "../../shared/report/index.js";

export type LineStyle =
  "title" | "quiet" | "answer" | "text" | Notice["severity"] | "heading" | "header" | "row" | "recommended" | "gap";

/** One row of the report sheet. */
export interface Line {
  style: LineStyle;
  cells: Cell[];
  /** Whether the last cell runs on to the report's right edge. */
  spreads: boolean;
  /** In a table: which columns hold figures, and so align to the right. */
  numeric?: boolean[];
}

export interface Layout {
  lines: Line[];
  /** In points. */
  columnWidths: number[];
  /** The empty rows that the chart covers. */
  chartRows: { top: number; rows: number };
  /** The first row of the chart's points, whose columns are `CHART_COLUMNS`. */
  chartDataTop: number;
  /** The first row below the header of the table that checks the figures, if there is one. */
  checkTop: number;
}

export const CHART_COLUMNS = { name: 0, priceChange: 1, estimate: 2, lowerBound: 3, upperBound: 4 };
export const CHART_SERIES = { estimate: "Estimate", lowerBound: "At least", upperBound: "At most" };

const CHART_HEIGHT_ROWS = 19;
const FEWEST_COLUMNS = 6;
const [NAME_WIDTH, FIGURE_WIDTH] = [190, 94];
const GAP: Line = { style: "gap", cells: [], spreads: false };

/** Decides what goes on each row of the sheet, in reading order. */
export function layOutReport(report: Report, weightsNote: string, check?: ReportTable): Layout {
  const [mainTable, ...otherTables] = report.policies;
  const aboveChart = [
    paragraph("title", report.title),
    paragraph("quiet", report.subtitle),
    GAP,
    ...report.answer.map((sentence, index) => paragraph(index === 0 ? "answer" : "text", sentence)),
    ...report.alerts.map(notice),
    paragraph("text", nextText(report)),
    ...table(mainTable),
    GAP,
  ];
  const lines = [
    ...aboveChart,
    ...Array<Line>(CHART_HEIGHT_ROWS).fill(GAP),
    GAP,
    paragraph("heading", "Before you rely on it"),
    paragraph("text", report.basis),
    ...report.warnings.map(notice),
    ...[...otherTables, ...report.details].flatMap(table),
    GAP,
    paragraph("heading", "Where the weights are"),
    paragraph("text", weightsNote),
    ...(check ? table(check) : []),
    ...table(chartTable(report.chart)),
  ];
  return {
    lines,
    columnWidths: [NAME_WIDTH, ...Array<number>(countColumns(report) - 1).fill(FIGURE_WIDTH)],
    chartRows: { top: aboveChart.length, rows: CHART_HEIGHT_ROWS },
    chartDataTop: lines.length - report.chart.points.length,
    checkTop: lines.findIndex(({ cells }) => cells === check?.rows[0]),
  };
}

export function countColumns({ policies, details }: Report): number {
  return Math.max(FEWEST_COLUMNS, ...[...policies, ...details].map(({ header }) => header.length));
}

/** How many lines of text the row needs. Excel does not fit the height of a row to merged cells. */
export function countTextLines({ cells, spreads }: Line, columnWidths: number[], fontSize: number): number {
  const characterWidth = fontSize * 0.52;
  const needs = cells.map((cell, column) => {
    const spanned = spreads && column === cells.length - 1 ? columnWidths.slice(column) : [columnWidths[column]];
    return Math.ceil((formatCell(cell).length * characterWidth) / spanned.reduce((sum, width) => sum + width));
  });
  return Math.max(1, ...needs);
}

function paragraph(style: LineStyle, text: string): Line {
  return { style, cells: [text], spreads: true };
}

function notice(content: Notice): Line {
  return paragraph(content.severity, noticeText(content));
}

function table(content: ReportTable): Line[] {
  const numeric = numericColumns(content);
  const spreads = !numeric.at(-1);
  return [
    GAP,
    paragraph("heading", content.title),
    { style: "header", cells: content.header, spreads, numeric },
    ...content.rows.map((cells, index): Line => ({
      style: index === content.highlight ? "recommended" : "row",
      cells,
      spreads,
      numeric,
    })),
    ...(content.note ? [paragraph("quiet", content.note)] : []),
  ];
}

function chartTable({ points, xTitle, xFormat, yFormat, byName }: Chart): ReportTable {
  return {
    id: "levels",
    title: "Chart data",
    header: [byName ? "Group" : "Policy", xTitle, ...Object.values(CHART_SERIES)],
    rows: points.map((point) => [
      point.name,
      { value: point.priceChange, format: xFormat },
      ...[point.estimate, point.lowerBound, point.upperBound].map((value) => ({ value, format: yFormat })),
    ]),
  };
}
