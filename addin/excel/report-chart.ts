import { type Chart, excelFormat } from "../../shared/report/index.js";
import { type Area, rangeOf, sheetOf } from "./area.js";
import { COLORS } from "./cell-style.js";
import { CHART_COLUMNS, CHART_SERIES, type Layout } from "./report-layout.js";
import { ifExcelAllows, inExcel } from "./run.js";

type SeriesKey = keyof typeof CHART_SERIES;

const LOOKS: Record<SeriesKey, { color: string; marker: "Circle" | "Triangle" | "Dash"; line: "Continuous" | "Dash" }> =
  {
    estimate: { color: COLORS.brand, marker: "Circle", line: "Continuous" },
    lowerBound: { color: COLORS.bound, marker: "Triangle", line: "Continuous" },
    upperBound: { color: "#9E9E9E", marker: "Dash", line: "Dash" },
  };

const SERIES_KEYS = Object.keys(CHART_SERIES) as SeriesKey[];

/**
 * Adds a native chart of the estimate and its bounds against the price change, linked to the sheet's chart data.
 * Tells whether Excel took it.
 */
export async function addReportChart(corner: Area, content: Chart, layout: Layout): Promise<boolean> {
  const isAdded = await ifExcelAllows(async (context) => {
    const column = (left: number): Excel.Range =>
      rangeOf(context, { ...corner, top: layout.chartDataTop, left, rows: content.points.length });
    const type = content.byName ? "ColumnClustered" : content.connected ? "XYScatterLines" : "XYScatter";
    const chart = sheetOf(context, corner).charts.add(type, column(CHART_COLUMNS.estimate), "Columns");
    const guessed = chart.series.load("items/name");
    await context.sync();

    // Excel guesses which cells are x values, and guesses differently for few points, so each series is stated.
    for (const key of SERIES_KEYS) {
      const series = chart.series.add(CHART_SERIES[key]);
      series.setValues(column(CHART_COLUMNS[key]));
      series.setXAxisValues(column(CHART_COLUMNS[content.byName ? "name" : "priceChange"]));
    }
    // The guesses go last, since a chart with no series at all may lose its type.
    for (let index = guessed.items.length - 1; index >= 0; index--) chart.series.getItemAt(index).delete();

    const { top, rows } = layout.chartRows;
    const lastCell = { ...corner, top: top + rows - 1, left: layout.columnWidths.length - 1 };
    chart.setPosition(rangeOf(context, { ...corner, top }), rangeOf(context, lastCell));
  });
  if (!isAdded) await removeHalfMadeChart(corner);
  return isAdded;
}

/** Tells whether Excel took the chart's labels and its looks. It may refuse either alone. */
export async function styleReportChart(corner: Area, content: Chart): Promise<boolean> {
  const chartIn = (context: Excel.RequestContext): Excel.Chart => sheetOf(context, corner).charts.getItemAt(0);
  const isLabelled = await ifExcelAllows(async (context) => labelChart(chartIn(context), content));
  const isStyled = await ifExcelAllows(async (context) => {
    const { series } = chartIn(context);
    SERIES_KEYS.forEach((key, index) => styleSeries(series.getItemAt(index), key, content));
  });
  return isLabelled && isStyled;
}

/** It would plot the wrong cells. If it cannot be removed, the report fails with it. */
function removeHalfMadeChart(corner: Area): Promise<void> {
  return inExcel(async (context) => {
    const charts = sheetOf(context, corner).charts.load("items/id");
    await context.sync();
    if (charts.items.length > 0) charts.getItemAt(0).delete();
  });
}

function styleSeries(series: Excel.ChartSeries, key: SeriesKey, { connected, byName, byPrice, points }: Chart): void {
  const { color, marker, line } = LOOKS[key];
  if (byName) return series.format.fill.setSolidColor(color);
  series.markerStyle = byPrice ? "None" : marker;
  series.markerSize = connected ? 6 : 9;
  series.markerBackgroundColor = color;
  series.markerForegroundColor = color;
  // Giving a line a colour would also draw it.
  if (connected) series.format.line.color = color;
  series.format.line.lineStyle = connected ? line : "None";
  // Along a test's curve, only the tried prices are marked.
  for (const [index, { name }] of points.entries()) {
    if (byPrice && name) series.points.getItemAt(index).markerStyle = marker;
  }
}

function labelChart(chart: Excel.Chart, { title, xTitle, yTitle, xFormat, yFormat, byName }: Chart): void {
  chart.name = "Counterprice chart";
  chart.title.text = title;
  chart.legend.visible = true;
  chart.legend.position = "Bottom";
  const axes = [
    [chart.axes.categoryAxis, byName ? "Group" : xTitle, xFormat],
    [chart.axes.valueAxis, yTitle, yFormat],
  ] as const;
  for (const [axis, text, format] of axes) {
    axis.title.text = text;
    axis.numberFormat = excelFormat(format);
    // The axes cross at today's prices, in the middle of the plot, where labels would cover the points.
    axis.tickLabelPosition = "Low";
  }
}
