// A chart as a spreadsheet draws it: a table of its figures, and series that each read one column of that.
import { figure } from "../figures.js";
import type { Cell, Chart, NumberFormat, Plot, Ranges, ReportTable, Scale, Series, Span } from "../model.js";
import { TONES } from "./svg-parts.js";

export interface SheetSeries {
  name: string;
  /** Its rows of the table's body. */
  first: number;
  count: number;
  xColumn: number;
  yColumn: number;
  colour: string;
  line: "Continuous" | "Dash" | "None";
  marker: "Circle" | "Triangle" | "Dash" | "None";
  markerSize: number;
  /** The only points that have the marker, if not all do. */
  marked?: number[];
}

export interface SheetChart {
  title: string;
  type: "bars" | "scatter";
  /** For bars, `x` is the axis of the names, which has no format. */
  x: { title: string; format?: NumberFormat };
  y: Scale;
  table: ReportTable;
  series: SheetSeries[];
}

interface Part extends Partial<Pick<SheetSeries, "name" | "colour">> {
  title: string;
  read(span: Span): number | undefined;
  marker: SheetSeries["marker"];
  line: SheetSeries["line"];
}

/** Each has a column. The bounds look alike in every chart. */
const PARTS: Part[] = [
  { title: "Estimate", read: ({ estimate }) => estimate, marker: "Circle", line: "Continuous" },
  {
    ...{ title: "At least", name: "At least", colour: "#c4500a", marker: "Triangle", line: "Continuous" },
    read: ({ bounds }) => bounds?.[0],
  },
  {
    ...{ title: "At most", name: "At most", colour: "#9e9e9e", marker: "Dash", line: "Dash" },
    read: ({ bounds }) => bounds?.[1],
  },
];

export function sheetChartOf(chart: Chart): SheetChart {
  return chart.kind === "ranges" ? barsOf(chart) : scatterOf(chart);
}

function tableOf(title: string, leading: string[], rows: Cell[][]): ReportTable {
  const header = [...leading, ...PARTS.map((part) => part.title)];
  return { id: "levels", title: `Chart data: ${title}`, header, rows };
}

function figuresOf(span: Span, { format }: Scale): Cell[] {
  return PARTS.map((part) => figure(part.read(span), format));
}

/** A series for each part that the spans have. They lie in the table from the row `first`, after the column `xColumn`. */
function seriesOf(own: Omit<Series, "points">, spans: Span[], first: number, xColumn: number): SheetSeries[] {
  return PARTS.flatMap(({ read, name = own.name, colour = TONES[own.tone], marker, line }, part) => {
    if (spans.some((span) => read(span) === undefined)) return [];
    const isLine = own.mark === "line";
    const place = { first, count: spans.length, xColumn, yColumn: xColumn + 1 + part };
    return { name, ...place, colour, marker, line: isLine ? line : "None", markerSize: isLine ? 6 : 9 };
  });
}

function barsOf({ title, namesTitle, scale, ranges }: Ranges): SheetChart {
  const rows = ranges.map((range) => [range.name, ...figuresOf(range, scale)]);
  return {
    title,
    type: "bars",
    x: { title: namesTitle },
    y: scale,
    table: tableOf(title, [namesTitle], rows),
    series: seriesOf({ name: "Estimate", mark: "points", tone: "main" }, ranges, 0, 0),
  };
}

/** A guide at 0 needs no series, since the axes cross there. */
function scatterOf({ title, x, y, series: given }: Plot): SheetChart {
  const across = given.flatMap(({ points }) => points.map((point) => point.x));
  const ends = [Math.min(...across), Math.max(...across)].map((end) => ({ x: end, estimate: y.guide?.value }));
  const guide: Series[] = y.guide?.value ? [{ name: y.guide.name, mark: "line", tone: "quiet", points: ends }] : [];
  const rows: Cell[][] = [];
  const series = [...given, ...guide].flatMap(({ points, ...own }) => {
    const first = rows.length;
    rows.push(...points.map((point) => [point.name ?? "", figure(point.x, x.format), ...figuresOf(point, y)]));
    const marked = points.flatMap(({ name }, index) => (name === undefined ? [] : index));
    const some = own.mark === "line" && marked.length < points.length && { marked };
    return seriesOf(own, points, first, 1).map((each) => ({ ...each, ...some }));
  });
  return { title, type: "scatter", x, y, table: tableOf(title, ["Point", x.title], rows), series };
}
