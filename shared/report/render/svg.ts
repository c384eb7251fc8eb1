import type { Chart } from "../model.js";
import { element } from "./svg-parts.js";
import { drawPlot } from "./svg-plot.js";
import { drawRanges } from "./svg-ranges.js";

export interface ChartSize {
  /** In pixels; by default 720. The text keeps its size, so ask for the width at which it will be shown. */
  width?: number;
  /** Of a plot. Ranges take the height that they need. */
  height?: number;
}

/** The chart as an SVG element. It has no style attribute or script, so a strict content security policy allows it. */
export function renderChartSvg(chart: Chart, { width = 720, height: wanted = 340 }: ChartSize = {}): string {
  const { height, parts } =
    chart.kind === "ranges" ? drawRanges(chart, width) : { height: wanted, parts: drawPlot(chart, width, wanted) };
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      viewBox: `0 0 ${width} ${height}`,
      width,
      height,
      role: "img",
      "aria-label": chart.title,
      "font-family": "Segoe UI, system-ui, sans-serif",
      "font-size": 12,
      fill: "currentColor",
    },
    ...parts,
  );
}
