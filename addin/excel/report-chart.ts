import { excelFormat, type SheetChart, type SheetSeries } from "../../shared/report/index.js";
import { type Area, rangeOf, sheetOf } from "./area.js";
import type { PlacedChart } from "./report-layout.js";
import { ifExcelAllows, inExcel } from "./run.js";

/** Adds a native chart, linked to its data on the sheet, after the `before` that are there. Tells whether Excel took it. */
export async function addReportChart(corner: Area, placed: PlacedChart, before: number): Promise<boolean> {
  const { chart: content, dataTop, top, rows, columns } = placed;
  const isAdded = await ifExcelAllows(async (context) => {
    const cells = ({ first, count }: SheetSeries, left: number): Excel.Range =>
      rangeOf(context, { ...corner, top: dataTop + first, left, rows: count });
    const hasLines = content.series.some(({ line }) => line !== "None");
    const type = content.type === "bars" ? "BarClustered" : hasLines ? "XYScatterLines" : "XYScatter";
    const [main] = content.series;
    const chart = sheetOf(context, corner).charts.add(type, cells(main, main.yColumn), "Columns");
    const guessed = chart.series.load("items/name");
    await context.sync();

    // Excel guesses which cells are x values, and guesses differently for few points, so each series is stated.
    for (const each of content.series) {
      const series = chart.series.add(each.name);
      series.setValues(cells(each, each.yColumn));
      series.setXAxisValues(cells(each, each.xColumn));
    }
    // The guesses go last, since a chart with no series at all may lose its type.
    for (let index = guessed.items.length - 1; index >= 0; index--) chart.series.getItemAt(index).delete();

    const lastCell = { ...corner, top: top + rows - 1, left: columns - 1 };
    chart.setPosition(rangeOf(context, { ...corner, top }), rangeOf(context, lastCell));
  });
  if (!isAdded) await removeHalfMadeChart(corner, before);
  return isAdded;
}

/** Tells whether Excel took the labels and the looks of the sheet's chart at `index`. It may refuse either alone. */
export async function styleReportChart(corner: Area, content: SheetChart, index: number): Promise<boolean> {
  const chartIn = (context: Excel.RequestContext): Excel.Chart => sheetOf(context, corner).charts.getItemAt(index);
  const isLabelled = await ifExcelAllows(async (context) => labelChart(chartIn(context), content, index));
  const isStyled = await ifExcelAllows(async (context) => {
    const { series } = chartIn(context);
    content.series.forEach((each, at) =>
      content.type === "bars"
        ? series.getItemAt(at).format.fill.setSolidColor(each.colour)
        : styleSeries(series.getItemAt(at), each),
    );
  });
  return isLabelled && isStyled;
}

/** It would plot the wrong cells. If it cannot be removed, the report fails with it. */
function removeHalfMadeChart(corner: Area, index: number): Promise<void> {
  return inExcel(async (context) => {
    const charts = sheetOf(context, corner).charts.load("items/id");
    await context.sync();
    if (charts.items.length > index) charts.getItemAt(index).delete();
  });
}

function styleSeries(series: Excel.ChartSeries, { colour, marker, markerSize, line, marked }: SheetSeries): void {
  series.markerStyle = marked ? "None" : marker;
  series.markerSize = markerSize;
  series.markerBackgroundColor = colour;
  series.markerForegroundColor = colour;
  // Giving a line a colour would also draw it.
  if (line !== "None") series.format.line.color = colour;
  series.format.line.lineStyle = line;
  for (const index of marked ?? []) series.points.getItemAt(index).markerStyle = marker;
}

function labelChart(chart: Excel.Chart, { title, type, x, y }: SheetChart, index: number): void {
  chart.name = index === 0 ? "Counterprice chart" : `Counterprice chart ${index + 1}`;
  chart.title.text = title;
  chart.legend.visible = true;
  chart.legend.position = "Bottom";
  const axes = [
    [chart.axes.categoryAxis, x],
    [chart.axes.valueAxis, y],
  ] as const;
  for (const [axis, { title: text, format }] of axes) {
    axis.title.text = text;
    if (format) axis.numberFormat = excelFormat(format);
    // The axes cross at today's prices, in the middle of the plot, where labels would cover the points.
    axis.tickLabelPosition = "Low";
  }
  // Excel stacks bars from the bottom.
  if (type === "bars") chart.axes.categoryAxis.reversePlotOrder = true;
}
