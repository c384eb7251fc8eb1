// The workbook writer has no charts, so this adds the parts of one (ECMA-376, DrawingML charts) through its hooks.
import type { Feature } from "write-excel-file/universal";
import { excelFormat } from "../figures.js";
import type { Chart, NumberFormat } from "../model.js";
import { escapeMarkup } from "./markup.js";

export const CHART_SHEET = "Chart";

const SCHEMAS = "http://schemas.openxmlformats.org";
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const [DRAWING, CHART] = [`${SCHEMAS}/drawingml/2006/main`, `${SCHEMAS}/drawingml/2006/chart`];
/** Each with its column on the chart's sheet, after those of the name and the price change. */
const SERIES = [
  { field: "estimate", name: "Estimate", column: "C", colour: "2B7CD3" },
  { field: "lowerBound", name: "At least", column: "D", colour: "C77700" },
  { field: "upperBound", name: "At most", column: "E", colour: "9E9E9E" },
] as const;

export function chartHeader({ xTitle, byName }: Chart): string[] {
  return [byName ? "Group" : "Policy", xTitle, ...SERIES.map(({ name }) => name)];
}

/** Draws the chart below its figures, which start in the second row of the sheet `CHART_SHEET`. */
export function chartFeature(chart: Chart): Feature<Blob> {
  const onItsSheet = (xml: string): { insert(options: { sheet?: string }): string | undefined } => ({
    insert: ({ sheet }) => (sheet === CHART_SHEET ? xml : undefined),
  });
  const type = "application/vnd.openxmlformats-officedocument.drawingml.chart+xml";
  return {
    files: {
      transform: {
        "[Content_Types].xml": { insert: () => `<Override PartName="/xl/charts/chart1.xml" ContentType="${type}"/>` },
        "xl/drawings/drawing{id}.xml": onItsSheet(anchor(chart.points.length + 2)),
        "xl/drawings/_rels/drawing{id}.xml.rels": onItsSheet(
          `<Relationship Id="rId-chart" Type="${RELATIONS}/chart" Target="../charts/chart1.xml"/>`,
        ),
      },
      write: { files: () => ({ "xl/charts/chart1.xml": chartXml(chart) }) },
    },
  };
}

function anchor(top: number): string {
  const corner = (column: number, row: number): string =>
    `<xdr:col>${column}</xdr:col><xdr:colOff>0</xdr:colOff><xdr:row>${row}</xdr:row><xdr:rowOff>0</xdr:rowOff>`;
  return (
    `<xdr:twoCellAnchor><xdr:from>${corner(0, top)}</xdr:from><xdr:to>${corner(5, top + 22)}</xdr:to>` +
    `<xdr:graphicFrame macro=""><xdr:nvGraphicFramePr><xdr:cNvPr id="2" name="Counterprice chart"/><xdr:cNvGraphicFramePr/></xdr:nvGraphicFramePr>` +
    `<xdr:xfrm><a:off x="0" y="0"/><a:ext cx="0" cy="0"/></xdr:xfrm><a:graphic><a:graphicData uri="${CHART}">` +
    `<c:chart xmlns:c="${CHART}" xmlns:r="${RELATIONS}" r:id="rId-chart"/></a:graphicData></a:graphic>` +
    "</xdr:graphicFrame><xdr:clientData/></xdr:twoCellAnchor>"
  );
}

const tag = (name: string, ...children: string[]): string => `<c:${name}>${children.join("")}</c:${name}>`;
const set = (name: string, value: string | number): string => `<c:${name} val="${value}"/>`;

function title(text: string): string {
  const rich = `<a:bodyPr/><a:p><a:r><a:rPr lang="en-US" sz="1100"/><a:t>${escapeMarkup(text)}</a:t></a:r></a:p>`;
  return tag("title", tag("tx", tag("rich", rich)), set("overlay", 0));
}

/** A column's cells, with their values for a reader that does not look them up. */
function cells(column: string, values: (string | number)[]): string {
  const kind = typeof values[0] === "string" ? "str" : "num";
  const points = values.map((value, at) => `<c:pt idx="${at}">${tag("v", escapeMarkup(String(value)))}</c:pt>`);
  const address = `${CHART_SHEET}!$${column}$2:$${column}$${values.length + 1}`;
  return tag(`${kind}Ref`, tag("f", address), tag(`${kind}Cache`, set("ptCount", values.length), ...points));
}

function seriesOf({ points, byName, byPrice, connected }: Chart): string[] {
  return SERIES.map(({ field, name, column, colour }, index) => {
    const fill = `<a:solidFill><a:srgbClr val="${colour}"/></a:solidFill>`;
    const start = [set("idx", index), set("order", index), tag("tx", tag("v", name))];
    const values = cells(
      column,
      points.map((point) => point[field]),
    );
    if (byName) {
      const names = cells(
        "A",
        points.map((point) => point.name),
      );
      return tag("ser", ...start, tag("spPr", fill), set("invertIfNegative", 0), tag("cat", names), tag("val", values));
    }
    const stroke = tag("spPr", `<a:ln w="19050">${connected ? fill : "<a:noFill/>"}</a:ln>`);
    const marker = tag("marker", set("symbol", "circle"), set("size", 6), tag("spPr", fill));
    // Along a test's curve, only the tried prices are marked.
    const tried = points.flatMap((point, at) => (point.name ? tag("dPt", set("idx", at), marker) : []));
    const markers = byPrice ? [tag("marker", set("symbol", "none")), ...tried] : [marker];
    const changes = cells(
      "B",
      points.map((point) => point.priceChange),
    );
    return tag("ser", ...start, stroke, ...markers, tag("xVal", changes), tag("yVal", values), set("smooth", 0));
  });
}

function axis(id: 1 | 2, label?: { text: string; format: NumberFormat }): string {
  return tag(
    label ? "valAx" : "catAx",
    set("axId", id),
    tag("scaling", set("orientation", "minMax")),
    set("delete", 0),
    set("axPos", id === 1 ? "b" : "l"),
    label
      ? `${title(label.text)}<c:numFmt formatCode="${escapeMarkup(excelFormat(label.format))}" sourceLinked="0"/>`
      : "",
    set("majorTickMark", "out"),
    set("minorTickMark", "none"),
    set("tickLblPos", "low"),
    set("crossAx", 3 - id),
    set("crosses", "autoZero"),
    label ? set("crossBetween", "between") : "",
  );
}

function chartXml(chart: Chart): string {
  const rest = [set("varyColors", 0), ...seriesOf(chart), set("axId", 1), set("axId", 2)];
  const plot = chart.byName
    ? tag("barChart", set("barDir", "col"), set("grouping", "clustered"), ...rest) + axis(1)
    : tag("scatterChart", set("scatterStyle", "lineMarker"), ...rest) +
      axis(1, { text: chart.xTitle, format: chart.xFormat });
  const body = tag(
    "chart",
    title(chart.title),
    set("autoTitleDeleted", 0),
    tag("plotArea", plot, axis(2, { text: chart.yTitle, format: chart.yFormat })),
    tag("legend", set("legendPos", "b"), set("overlay", 0)),
    set("plotVisOnly", 1),
  );
  return `<?xml version="1.0" encoding="UTF-8" standalone="yes"?><c:chartSpace xmlns:c="${CHART}" xmlns:a="${DRAWING}">${set("roundedCorners", 0)}${body}</c:chartSpace>`;
}
