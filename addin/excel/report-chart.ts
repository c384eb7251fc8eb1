import { type Chart, excelFormat } from "../../shared/report/index.js";
import { type Area, rangeOf, sheetOf } from "./area.js";
import { COLORS } from "./cell-style.js";
import { CHART_COLUMNS, CHART_SERIES, type Layout } from "./report-layout.js";
import { inExcel } from "./run.js";

type SeriesKey = keyof typeof CHART_SERIES;

const LOOKS: Record<SeriesKey, { color: string; marker: "Circle" | "Triangle" | "Dash"; line: "Continuous" | "Dash" }> =
  {
    estimate: { color: COLORS.brand, marker: "Circle", line: "Continuous" },
    lowerBound: { color: COLORS.bound, marker: "Triangle", line: "Continuous" },
    upperBound: { color: "#9E9E9E", marker: "Dash", line: "Dash" },
  };

/** Adds a native chart of the estimate and its bounds against the price change, linked to the sheet's chart data. */
export function addReportChart(corner: Area, content: Chart, layout: Layout): Promise<void> {
  return inExcel(async (context) => {
    const column = (left: number): Excel.Range =>
      rangeOf(context, { ...corner, top: layout.chartDataTop, left, rows: content.points.length });
    const type = content.connected ? "XYScatterLines" : "XYScatter";
    const chart = sheetOf(context, corner).charts.add(type, column(CHART_COLUMNS.estimate), "Columns");
    const guessed = chart.series.load("items/name");
    await context.sync();

    // Excel guesses which cells are x values, and guesses differently for few points, so each series is stated.
    for (const key of Object.keys(CHART_SERIES) as SeriesKey[]) {
      const series = chart.series.add(CHART_SERIES[key]);
      series.setValues(column(CHART_COLUMNS[key]));
      series.setXAxisValues(column(CHART_COLUMNS.priceChange));
      styleSeries(series, key, content.connected);
    }
    // The guesses go last, since a chart with no series at all may lose its type.
    for (let index = guessed.items.length - 1; index >= 0; index--) chart.series.getItemAt(index).delete();
    labelChart(chart, content);

    const { top, rows } = layout.chartRows;
    const lastCell = { ...corner, top: top + rows - 1, left: layout.columnWidths.length - 1 };
    chart.setPosition(rangeOf(context, { ...corner, top }), rangeOf(context, lastCell));
  });
}

function styleSeries(series: Excel.ChartSeries, key: SeriesKey, connected: boolean): void {
  const { color, marker, line } = LOOKS[key];
  series.markerStyle = marker;
  series.markerSize = connected ? 6 : 9;
  series.markerBackgroundColor = color;
  series.markerForegroundColor = color;
  // Giving a line a colour would also draw it.
  if (connected) series.format.line.color = color;
  series.format.line.lineStyle = connected ? line : "None";
}

function labelChart(chart: Excel.Chart, { title, xTitle, yTitle, xFormat, yFormat }: Chart): void {
  chart.name = "Counterprice chart";
  chart.title.text = title;
  chart.legend.visible = true;
  chart.legend.position = "Bottom";
  const axes = [
    [chart.axes.categoryAxis, xTitle, xFormat],
    [chart.axes.valueAxis, yTitle, yFormat],
  ] as const;
  for (const [axis, text, format] of axes) {
    axis.title.text = text;
    axis.numberFormat = excelFormat(format);
    // The axes cross at today's prices, in the middle of the plot, where labels would cover the points.
    axis.tickLabelPosition = "Low";
  }
}
