// The workbook writer has no charts, so this adds the parts of one (ECMA-376, DrawingML charts) through its hooks.
import type { Feature } from "write-excel-file/universal";
import { excelFormat, isFigure } from "../figures.js";
import type { NumberFormat } from "../model.js";
import { columnLetter } from "../../table/index.js";
import { escapeMarkup } from "./markup.js";
import type { SheetChart, SheetSeries } from "./sheet-chart.js";

export const CHART_SHEET = "Chart";

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const [DRAWING, CHART] = [`${SCHEMAS}/drawingml/2006/main`, `${SCHEMAS}/drawingml/2006/chart`];
const CHART_TYPE = "application/vnd.openxmlformats-officedocument.drawingml.chart+xml";

/** A chart over some empty rows of a sheet. Rows count from 0. */
export interface PlacedChart {
  chart: SheetChart;
  /** The first row of its table's body, on the sheet `CHART_SHEET`. */
  dataTop: number;
  sheet: string;
  top: number;
  rows: number;
  columns: number;
}

export function chartFeature(charts: PlacedChart[]): Feature<Blob> {
  const file = (index: number): string => `charts/chart${index + 1}.xml`;
  const onEachSheet = (
    xml: (placed: PlacedChart, index: number) => string,
  ): { insert(options: { sheet?: string }): string | undefined } => ({
    insert: ({ sheet }) =>
      charts.map((each, index) => (each.sheet === sheet ? xml(each, index) : "")).join("") || undefined,
  });
  const types = charts.map((_, index) => `<Override PartName="/xl/${file(index)}" ContentType="${CHART_TYPE}"/>`);
  return {
    files: {
      transform: {
        "[Content_Types].xml": { insert: () => types.join("") },
        "xl/drawings/drawing{id}.xml": onEachSheet(anchor),
        "xl/drawings/_rels/drawing{id}.xml.rels": onEachSheet(
          (_, index) => `<Relationship Id="rId-chart${index}" Type="${RELATIONS}/chart" Target="../${file(index)}"/>`,
        ),
      },
      write: { files: () => Object.fromEntries(charts.map((each, index) => [`xl/${file(index)}`, chartXml(each)])) },
    },
  };
}

function anchor({ chart, top, rows, columns }: PlacedChart, index: number): string {
  const corner = (column: number, row: number): string =>
    `<xdr:col>${column}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>${row}</xdr:row><xdr:rowOff>0</xdr:rowOff>`;
  const names = `id="${index + 2}" name="Counterprice chart ${index + 1}" descr="${escapeMarkup(chart.title)}"`;
  return (
    `<xdr:twoCellAnchor><xdr:from>${corner(0, top)}</xdr:from><xdr:to>${corner(columns, top + rows)}</xdr:to>` +
    `<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr><xdr:cNvPr ${names}/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>` +
    `<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm><a:graphic><a:graphicData uri="${CHART}">` +
    `<c:chart xmlns:c="${CHART}" xmlns:r="${RELATIONS}" r:id="rId-chart${index}"/></a:graphicData></a:graphic>` +
    "</xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor>"
  );
}

const tag = (name: string, ...children: string[]): string => `<c:${name}>${children.join("")}</c:${name}>`;
const set = (name: string, value: string | number): string => `<c:${name} val="${value}"/>`;

function title(text: string): string {
  const rich = `<a:bodyPr/><a:p><a:r><a:rPr lang="en-US" sz="1100"/><a:t>${escapeMarkup(text)}</a:t></a:r></a:p>`;
  return tag("title", tag("tx", tag("rich", rich)), set("overlay", 0));
}

/** A series' cells in one column, with their values for a reader that does not look them up. */
function cells({ chart, dataTop }: PlacedChart, { first, count }: SheetSeries, column: number): string {
  const own = chart.table.rows.slice(first, first + count).map((row) => row[column]);
  const kind = own.every(isFigure) ? "num" : "str";
  const points = own.map(
    (cell, at) => `<c:pt idx="${at}">${tag("v", escapeMarkup(String(isFigure(cell) ? cell.value : cell)))}</c:pt>`,
  );
  const letter = columnLetter(column + 1);
  const address = `${CHART_SHEET}!$${letter}$${dataTop + first + 1}:$${letter}$${dataTop + first + count}`;
  return tag(`${kind}Ref`, tag("f", address), tag(`${kind}Cache`, set("ptCount", count), ...points));
}

function seriesXml(placed: PlacedChart, series: SheetSeries, index: number): string {
  const fill = `<a:solidFill><a:srgbClr val="${series.colour.slice(1).toUpperCase()}"/></a:solidFill>`;
  const start = [set("idx", index), set("order", index), tag("tx", tag("v", escapeMarkup(series.name)))];
  const [x, y] = [series.xColumn, series.yColumn].map((column) => cells(placed, series, column));
  if (placed.chart.type === "bars")
    return tag("ser", ...start, tag("spPr", fill), set("invertIfNegative", 0), tag("cat", x), tag("val", y));
  const dashes = series.line === "Dash" ? '<a:prstDash val="dash"/>' : "";
  const stroke = tag("spPr", `<a:ln w="19050">${series.line === "None" ? "<a:noFill/>" : fill + dashes}</a:ln>`);
  const marker = tag(
    "marker",
    set("symbol", series.marker.toLowerCase()),
    set("size", series.markerSize),
    tag("spPr", fill),
  );
  const markers = series.marked
    ? [tag("marker", set("symbol", "none")), ...series.marked.map((at) => tag("dPt", set("idx", at), marker))]
    : [marker];
  return tag("ser", ...start, stroke, ...markers, tag("xVal", x), tag("yVal", y), set("smooth", 0));
}

/** The axis of bars' names has no format. It runs downwards, and the other then crosses it at its far end. */
function axis(id: 1 | 2, { title: label, format }: { title: string; format?: NumberFormat }, isBars: boolean): string {
  return tag(
    format ? "valAx" : "catAx",
    set("axId", id),
    tag("scaling", set("orientation", format ? "minMax" : "maxMin")),
    set("delete", 0),
    set("axPos", (id === 1) === isBars ? "l" : "b"),
    format ? `${title(label)}<c:numFmt formatCode="${escapeMarkup(excelFormat(format))}" sourceLinked="0"/>` : "",
    set("majorTickMark", "out"),
    set("minorTickMark", "none"),
    set("tickLblPos", isBars && format ? "nextTo" : "low"),
    set("crossAx", 3 - id),
    set("crosses", isBars && format ? "max" : "autoZero"),
    format ? set("crossBetween", "between") : "",
  );
}

function chartXml(placed: PlacedChart): string {
  const { chart } = placed;
  const isBars = chart.type === "bars";
  const series = chart.series.map((each, index) => seriesXml(placed, each, index));
  const rest = [set("varyColors", 0), ...series, set("axId", 1), set("axId", 2)];
  const plot = isBars
    ? tag("barChart", set("barDir", "bar"), set("grouping", "clustered"), ...rest)
    : tag("scatterChart", set("scatterStyle", "lineMarker"), ...rest);
  const body = tag(
    "chart",
    title(chart.title),
    set("autoTitleDeleted", 0),
    tag("plotArea", plot, axis(1, chart.x, isBars), axis(2, chart.y, isBars)),
    tag("legend", set("legendPos", "b"), set("overlay", 0)),
    set("plotVisOnly", 1),
  );
  return `<?xml version="1.0" encoding="UTF-8" standalone="yes"?><c:chartSpace xmlns:c="${CHART}" xmlns:a="${DRAWING}">${set("roundedCorners", 0)}${body}</c:chartSpace>`;
}
