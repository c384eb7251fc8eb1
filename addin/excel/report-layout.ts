import {
  type Cell,
  BASIS_LABEL,
  type Chart,
  chartsOf,
  formatCell,
  nextText,
  type Notice,
  noticeText,
  numericColumns,
  type Report,
  type ReportTable,
  type SheetChart,
  sheetChartOf,
  tablesOf,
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

/** A chart over some empty rows. */
export interface PlacedChart {
  chart: SheetChart;
  top: number;
  rows: number;
  columns: number;
  /** The first row of its table's body. */
  dataTop: number;
}

export interface Layout {
  lines: Line[];
  /** In points. */
  columnWidths: number[];
  /** How many rows from the top are the page for a manager. */
  briefRows: number;
  charts: PlacedChart[];
  /** The first row below the header of the table that checks the figures, if there is one. */
  checkTop: number;
}

const CHART_HEIGHT_ROWS = 19;
const FEWEST_COLUMNS = 6;
const [NAME_WIDTH, FIGURE_WIDTH] = [190, 94];
const GAP: Line = { style: "gap", cells: [], spreads: false };

/** Decides what goes on each row of the sheet, in reading order: the page for a manager, and then the analyst's part. */
export function layOutReport(report: Report, weightsNote: string, check?: ReportTable): Layout {
  const { decision, doubts, basis } = report.brief;
  const [mainTable, ...otherTables] = report.policies;
  const charts = chartsOf(report).map((content) => ({ content, chart: sheetChartOf(content), first: { ...GAP } }));
  const roomFor = (wanted?: Chart): Line[] =>
    charts
      .filter(({ content }) => content === wanted)
      .flatMap(({ first }) => [GAP, first, ...Array<Line>(CHART_HEIGHT_ROWS - 1).fill(GAP)]);
  const brief = [
    paragraph("title", report.title),
    paragraph("quiet", report.subtitle),
    GAP,
    ...decision.map((sentence, index) => paragraph(index === 0 ? "answer" : "text", sentence)),
    ...doubts.map(notice),
    ...(report.brief.money ? table(report.brief.money) : []),
    ...roomFor(report.chart),
    ...heading(BASIS_LABEL),
    ...basis.map((sentence) => paragraph("text", sentence)),
  ];
  const lines = [
    ...brief,
    GAP,
    GAP,
    paragraph("title", "For the analyst"),
    ...report.answer.filter((sentence) => !decision.includes(sentence)).map((sentence) => paragraph("text", sentence)),
    ...report.alerts.map(notice),
    paragraph("text", nextText(report)),
    ...table(mainTable),
    ...report.sections.flatMap(({ title, text, chart, table: figures }) => [
      ...heading(title),
      ...text.map((sentence) => paragraph("text", sentence)),
      ...roomFor(chart),
      ...(figures ? body(figures) : []),
    ]),
    ...heading("Before you rely on it"),
    paragraph("text", report.basis),
    ...report.warnings.map(notice),
    ...roomFor(report.evidence),
    ...[...otherTables, ...report.details].flatMap(table),
    ...heading("Where the weights are"),
    paragraph("text", weightsNote),
    ...(check ? table(check) : []),
    ...charts.flatMap(({ chart }) => table(chart.table)),
  ];
  const topOf = (content?: ReportTable): number => lines.findIndex(({ cells }) => cells === content?.rows[0]);
  const columns = countColumns(report);
  return {
    lines,
    columnWidths: [NAME_WIDTH, ...Array<number>(columns - 1).fill(FIGURE_WIDTH)],
    briefRows: brief.length,
    charts: charts.map(({ chart, first }) => ({
      ...{ chart, top: lines.indexOf(first), rows: CHART_HEIGHT_ROWS, columns: FEWEST_COLUMNS },
      dataTop: topOf(chart.table),
    })),
    checkTop: topOf(check),
  };
}

export function countColumns(report: Report): number {
  return Math.max(FEWEST_COLUMNS, ...tablesOf(report).map(({ header }) => header.length));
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

function heading(title: string): Line[] {
  return [GAP, paragraph("heading", title)];
}

function table(content: ReportTable): Line[] {
  return [...heading(content.title), ...body(content)];
}

function body(content: ReportTable): Line[] {
  const numeric = numericColumns(content);
  const spreads = !numeric.at(-1);
  return [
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
