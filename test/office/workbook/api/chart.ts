import { valueOf } from "../entry.js";
import { invalidArgument } from "../host-error.js";
import { Collection } from "./collection.js";
import { between, isBoolean, isColor, isText, oneOf, properties } from "./properties.js";

// A chart is kept as `{ id, type, box, series, settings }`, and a series as `{ name, x, y, settings }`.

const TYPES = ["XYScatter", "XYScatterLines", "ColumnClustered", "BarClustered"];
const cellsOf = ({ sheet, box }) => box.map((row, column) => valueOf(sheet.at(row, column)));
const into = (settings, prefix) => (name, value) => (settings[prefix + name] = value);

export class ChartCollection extends Collection {
  constructor(public sheet) {
    super("ChartCollection", () => sheet.charts.map((chart) => chartApi(sheet, chart)));
  }

  Add(type, source) {
    this.sheet.requireUnprotected();
    if (!TYPES.includes(type)) throw invalidArgument("no such chart type");
    // Excel guesses the series from the cells. The simulation guesses badly, so that an add-in must state them.
    const series = cellsOf(source)[0].map((_, i) => ({ name: `Series${i + 1}`, settings: {} }));
    const chart = { id: `{chart ${this.sheet.charts.length + 1}}`, type, series, settings: {} };
    this.sheet.charts.push(chart);
    return chartApi(this.sheet, chart);
  }
}

function chartApi(sheet, chart) {
  const { settings } = chart;
  const title = (className, prefix) =>
    properties(className, { Text: isText, Visible: isBoolean }, into(settings, prefix));
  const axis = (prefix) =>
    properties(
      "ChartAxis",
      {
        NumberFormat: isText,
        ReversePlotOrder: isBoolean,
        TickLabelPosition: oneOf("NextToAxis", "High", "Low", "None"),
      },
      into(settings, prefix),
      { Title: title("ChartAxisTitle", `${prefix}Title.`) },
    );
  const legendRules = { Visible: isBoolean, Position: oneOf("Top", "Bottom", "Left", "Right") };
  return properties("Chart", { Name: isText }, into(settings, ""), {
    Id: chart.id,
    Title: title("ChartTitle", "Title."),
    Legend: properties("ChartLegend", legendRules, into(settings, "Legend.")),
    Axes: { className: "ChartAxes", CategoryAxis: axis("X."), ValueAxis: axis("Y.") },
    Series: new ChartSeriesCollection(chart),
    Delete: () => void (sheet.charts = sheet.charts.filter((other) => other !== chart)),
    SetPosition: (start, end) => void (chart.box = start.box.join(end.box)),
  });
}

class ChartSeriesCollection extends Collection {
  constructor(private chart) {
    super("ChartSeriesCollection", () => chart.series.map((series) => seriesApi(chart, series)));
  }

  Add(name) {
    const series = { name, settings: {} };
    this.chart.series.push(series);
    return seriesApi(this.chart, series);
  }
}

function seriesApi(chart, series) {
  const line = (range) => {
    if (range.box.height > 1 && range.box.width > 1) throw invalidArgument("a series takes one row or column");
    return cellsOf(range).flat();
  };
  const ifScatter = (rule) => (value) => chart.type.startsWith("XYScatter") && rule(value);
  const rules = {
    MarkerStyle: ifScatter(oneOf("None", "Circle", "Diamond", "Square", "Triangle", "Dash")),
    MarkerSize: ifScatter(between(2, 72)),
    MarkerBackgroundColor: ifScatter(isColor),
    MarkerForegroundColor: ifScatter(isColor),
  };
  const lineRules = { Color: isColor, LineStyle: oneOf("None", "Continuous", "Dash"), Weight: between(0, 1584) };
  return properties("ChartSeries", rules, into(series.settings, ""), {
    Name: series.name,
    Format: {
      className: "ChartSeriesFormat",
      Line: properties("ChartLineFormat", lineRules, into(series.settings, "Line.")),
      Fill: { className: "ChartFill", SetSolidColor: (color) => void (series.settings.Fill = color) },
    },
    Points: new Collection("ChartPointsCollection", () =>
      series.y.map((_, at) => properties("ChartPoint", rules, into(series.settings, `Point ${at}.`))),
    ),
    SetXAxisValues: (range) => void (series.x = line(range)),
    SetValues: (range) => void (series.y = line(range)),
    Delete: () => void (chart.series = chart.series.filter((other) => other !== series)),
  });
}
