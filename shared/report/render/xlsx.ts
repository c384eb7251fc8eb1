import type { Feature, Row, Sheet } from "write-excel-file/universal";
import type { EvaluationResult } from "../../api/result/schema.js";
import { COUNT, formatNumber } from "../figures.js";
import type { Grid } from "../grids.js";
import type { Report } from "../model.js";
import { BASIS_LABEL, nextText } from "../notices.js";
import { chartsOf, tablesOf } from "../parts.js";
import { printable } from "./markup.js";
import { sheetChartOf } from "./sheet-chart.js";
import { auditParts, SHEETS } from "./xlsx-audit.js";
import { CHART_SHEET, chartFeature, type PlacedChart } from "./xlsx-chart.js";
import { formulaFeature } from "./xlsx-formulas.js";
import { bodyRows, heading, noticeRow, paragraph, QUIET, ROWS_ABOVE_BODY, tableRows, textCell } from "./xlsx-rows.js";

type Workbook = Promise<Uint8Array<ArrayBuffer>>;

const BRIEF_SHEET = "Summary";
const BRIEF_WIDTHS = [36, 20, 20, 20];
const [NAME_WIDTH, FIGURE_WIDTH, FEWEST_COLUMNS] = [32, 18, 6];
const CHART_ROWS = 20;
const LONGEST_SHEET_NAME = 31;
/** Unless it is named, a cell with any style of its own gets no typeface, and LibreOffice then picks another. */
const FONT = { fontFamily: "Calibri", fontSize: 11 };
/** The writer builds each sheet as one string, at about 400 bytes of memory a cell. */
const MOST_WEIGHT_CELLS = 2_000_000;

/**
 * A workbook with the page for a manager, the report, the weights if given a `weightsGrid`, and then the charts. The
 * audit of the `result` that the weights are from adds a last sheet, and live formulas to the report.
 */
export function renderXlsx(report: Report, weights?: Grid, result?: EvaluationResult): Workbook {
  return workbookOf([{ report, sheet: BRIEF_SHEET }], weights, result);
}

/** The same for the segments of a batch run, without weights. Each has a page for a manager, on a sheet of its name. */
export function renderSegmentsXlsx(segments: { name: string; report: Report }[]): Workbook {
  const sheetFor = (name: string, index: number): string =>
    `${index + 1} ${printable(name).replace(/[[\]:*?/\\'"&<>]/g, " ")}`
      .slice(0, LONGEST_SHEET_NAME)
      .replace(/\p{Cs}/gu, "")
      .trim();
  return workbookOf(
    segments.map(({ name, report }, index) => ({
      report,
      sheet: segments.length > 1 ? sheetFor(name, index) : BRIEF_SHEET,
    })),
  );
}

async function workbookOf(
  pages: { report: Report; sheet: string }[],
  weights?: Grid,
  result?: EvaluationResult,
): Workbook {
  const { default: writeWorkbook } = await import("write-excel-file/universal");
  const widest = Math.max(
    FEWEST_COLUMNS,
    ...pages.flatMap(({ report }) => tablesOf(report).map(({ header }) => header.length)),
  );
  const widths = [NAME_WIDTH, ...Array<number>(widest - 1).fill(FIGURE_WIDTH)];
  const sheetOf = (sheet: string, data: Row[], own = widths): Sheet<Blob> => ({
    ...{ sheet, data, columns: own.map((width) => ({ width })), showGridLines: false },
    orientation: "landscape",
  });

  const audit = weights && result && auditParts(result, weights, MOST_WEIGHT_CELLS);
  const check = audit?.table
    ? tableRows(widths, audit.table)
    : audit?.remark
      ? [[], paragraph(widths, audit.remark)]
      : [];
  const mains = pages.map(({ report }) => mainRows(report, widths));
  const data = pages.flatMap(({ report }, index) => [
    ...(index > 0 ? [[], []] : []),
    ...mains[index],
    ...check,
    ...report.details.flatMap((table) => tableRows(widths, table)),
  ]);
  const formulas = audit?.formulas?.(mains[0].length + ROWS_ABOVE_BODY) ?? [];

  const [chartData, charts]: [Row[], PlacedChart[]] = [[], []];
  const briefs = pages.map(({ report, sheet }) => {
    const own = chartsOf(report).map((content): PlacedChart => {
      const [chart, top] = [sheetChartOf(content), chartData.length];
      chartData.push(...emptyRows(CHART_ROWS), ...tableRows(widths, chart.table), []);
      return {
        chart,
        dataTop: top + CHART_ROWS + ROWS_ABOVE_BODY,
        sheet: CHART_SHEET,
        top,
        rows: CHART_ROWS,
        columns: 5,
      };
    });
    const [above, below] = briefRows(report);
    charts.push({ ...own[0], sheet, top: above.length, columns: BRIEF_WIDTHS.length }, ...own);
    return sheetOf(sheet, [...above, ...emptyRows(CHART_ROWS), ...below], BRIEF_WIDTHS);
  });

  const printing = printFeature(pages.map(({ sheet }) => sheet));
  const blob = await writeWorkbook(
    [
      ...briefs,
      sheetOf(SHEETS.report, data),
      ...(weights ? [gridSheet(SHEETS.weights, weights)] : []),
      sheetOf(CHART_SHEET, chartData),
      ...(audit?.grid ? [gridSheet(SHEETS.audit, audit.grid)] : []),
    ],
    { ...FONT, features: [chartFeature(charts), formulaFeature(SHEETS.report, formulas), printing] },
  ).toBlob();
  return new Uint8Array(await blob.arrayBuffer());
}

function emptyRows(count: number): Row[] {
  return Array.from({ length: count }, () => []);
}

function openingRows({ title, subtitle }: Report, answer: string[], widths: number[]): Row[] {
  return [
    [{ ...textCell(title), fontWeight: "bold", fontSize: 16, height: 24 }],
    paragraph(widths, subtitle, QUIET),
    ...answer.map((sentence, index) =>
      paragraph(widths, sentence, { backgroundColor: "#F1F6FC", ...(index === 0 && { fontWeight: "bold" }) }),
    ),
  ];
}

/** What goes above the chart, and below it. */
function briefRows(report: Report): [Row[], Row[]] {
  const { decision, doubts, money, basis } = report.brief;
  return [
    [
      ...openingRows(report, decision, BRIEF_WIDTHS),
      ...doubts.map((doubt) => noticeRow(BRIEF_WIDTHS, doubt)),
      ...(money ? tableRows(BRIEF_WIDTHS, money) : []),
      [],
    ],
    [...heading(BASIS_LABEL), ...basis.map((sentence) => paragraph(BRIEF_WIDTHS, sentence))],
  ];
}

/** All but the details. */
function mainRows(report: Report, widths: number[]): Row[] {
  return [
    ...openingRows(report, report.answer, widths),
    ...report.alerts.map((alert) => noticeRow(widths, alert)),
    paragraph(widths, nextText(report), { fontWeight: "bold" }),
    ...[report.money ?? [], report.policies].flat().flatMap((table) => tableRows(widths, table)),
    ...(report.warnings.length > 0 ? [[], ...report.warnings.map((warning) => noticeRow(widths, warning))] : []),
    ...report.sections.flatMap(({ title, text, table }) => [
      ...heading(title),
      ...text.map((sentence) => paragraph(widths, sentence)),
      ...(table ? bodyRows(widths, table) : []),
    ]),
    ...heading(BASIS_LABEL),
    paragraph(widths, report.basis),
  ];
}

/** Every sheet with a page set-up prints one page wide, and those named on one upright page. */
function printFeature(onOnePage: string[]): Feature<Blob> {
  const transform = (xml: string, { sheet = "" }: { sheet?: string }): string => {
    if (!xml.includes("<pageSetup ")) return xml;
    const fit = onOnePage.includes(sheet) ? 'orientation="portrait"' : 'fitToHeight="0" orientation="landscape"';
    return xml
      .replace(/<worksheet[^>]*>/, '$&<sheetPr><pageSetUpPr fitToPage="1"/></sheetPr>')
      .replace(/<pageSetup [^>]*>/, `<pageSetup paperSize="9" ${fit}/>`);
  };
  return { files: { transform: { "xl/worksheets/sheet{id}.xml": { transform } } } };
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
