import { formatNumber } from "../figures.js";
import type { Chart, ChartPoint } from "../model.js";
import { type Axis, createAxis } from "./axis.js";
import { escapeMarkup } from "./markup.js";
import { groupBars, groupChartHeight } from "./svg-groups.js";
import { BLUE, CHARACTER_WIDTH, element, GREEN, line, text, TODAY_LINE } from "./svg-parts.js";

export interface ChartSize {
  /** In pixels; by default 720. The text keeps its size, so ask for the width at which it will be shown. */
  width?: number;
  height?: number;
}

interface Plot {
  x: Axis;
  y: Axis;
  left: number;
  right: number;
  top: number;
  bottom: number;
}

const MOST_LABELS = 6;

/** The chart as an SVG element. It has no style attribute or script, so a strict content security policy allows it. */
export function renderChartSvg(chart: Chart, { width = 720, height: wanted = 340 }: ChartSize = {}): string {
  const height = chart.byName ? groupChartHeight(chart) : wanted;
  return element(
    "svg",
    {
      xmlns: "http://www.w3.org/2000/svg",
      viewBox: `0 0 ${width} ${height}`,
      width,
      height,
      role: "img",
      "aria-label": chart.observed ? chart.title : `${chart.title}. The policy table holds the same figures.`,
      "font-family": "Segoe UI, system-ui, sans-serif",
      "font-size": 12,
      fill: "currentColor",
    },
    ...(chart.byName ? groupBars(chart, width) : byPriceChange(chart, width, height)),
  );
}

function byPriceChange(chart: Chart, width: number, height: number): string[] {
  const plot = layOut(chart, width, height);
  const today = plot.y.position(chart.baseline);
  return [
    ...legend(chart),
    ...axes(chart, plot),
    ...(chart.connected ? curve(chart, plot) : chart.points.map((point) => whisker(point, plot))),
    line(plot.left, today, plot.right, today, TODAY_LINE),
    ...(chart.boundsOnly
      ? []
      : chart.points.filter(({ name }) => name || !chart.byPrice).map((point) => dot(point, chart, plot))),
    ...labels(chart, plot),
  ];
}

function layOut({ points, baseline, xFormat, yFormat, byPrice }: Chart, width: number, height: number): Plot {
  const [top, bottom, right] = [52, height - 44, width - 14];
  const heights = points.flatMap((point) => [point.lowerBound, point.estimate, point.upperBound]);
  const y = createAxis([baseline, ...heights], yFormat, bottom, top);
  const left = Math.round(14 + CHARACTER_WIDTH * Math.max(...y.ticks.map((v) => formatNumber(v, y.format).length)));
  const x = createAxis([...(byPrice ? [] : [0]), ...points.map((point) => point.priceChange)], xFormat, left, right);
  return { x, y, left, right, top, bottom };
}

function legend({ yTitle, connected, observed, boundsOnly }: Chart): string[] {
  const bounds = connected
    ? element("rect", { x: 80, y: 25, width: 14, height: 10, fill: BLUE, "fill-opacity": 0.25 })
    : line(87, 24, 87, 36, { stroke: BLUE, "stroke-width": 2 });
  return [
    text(yTitle, 1, 14, { "font-weight": 600, "font-size": 13 }),
    ...(boundsOnly
      ? []
      : [element("circle", { cx: 5, cy: 30, r: 4, fill: BLUE }), text(observed ? "Seen" : "Estimate", 14, 34)]),
    bounds,
    text("At least, at most", 100, 34),
    line(214, 30, 234, 30, TODAY_LINE),
    text(observed ? "Usual" : "Today", 240, 34),
  ];
}

function axes({ xTitle }: Chart, { x, y, left, right, top, bottom }: Plot): string[] {
  const grid = { stroke: "currentColor", "stroke-opacity": 0.12 };
  const isCrowded = (right - left) / x.ticks.length < 44;
  return [
    ...y.ticks.flatMap((tick) => [
      line(left, y.position(tick), right, y.position(tick), grid),
      text(formatNumber(tick, y.format), left - 6, y.position(tick) + 4, { "text-anchor": "end" }),
    ]),
    ...x.ticks
      .filter((_, index) => !isCrowded || (index - Math.max(0, x.ticks.indexOf(0))) % 2 === 0)
      .flatMap((tick) => [
        line(x.position(tick), top, x.position(tick), bottom, grid),
        text(formatNumber(tick, x.format), x.position(tick), bottom + 16, { "text-anchor": "middle" }),
      ]),
    text(xTitle, (left + right) / 2, bottom + 36, { "text-anchor": "middle" }),
  ];
}

function curve({ points, baseline, boundsOnly, byPrice }: Chart, { x, y }: Plot): string[] {
  // Uplift is exactly 0 at today's prices, so a sweep that steps over them still passes through that point.
  const next = points.findIndex((point) => point.priceChange >= 0);
  const stepsOverToday = !byPrice && baseline === 0 && next > 0 && points[next].priceChange > 0;
  const origin = { ...points[0], priceChange: 0, estimate: 0, lowerBound: 0, upperBound: 0 };
  const path = stepsOverToday ? points.toSpliced(next, 0, origin) : points;
  const trace = (field: "estimate" | "lowerBound" | "upperBound"): string[] =>
    path.map((point) => `${x.position(point.priceChange)},${y.position(point[field])}`);
  const band = [...trace("upperBound"), ...trace("lowerBound").reverse()].join(" ");
  return [
    element("polygon", { points: band, fill: BLUE, "fill-opacity": 0.16 }),
    element("polyline", { points: trace("lowerBound").join(" "), fill: "none", stroke: BLUE }),
    element("polyline", {
      points: trace(boundsOnly ? "upperBound" : "estimate").join(" "),
      fill: "none",
      stroke: BLUE,
      "stroke-width": 2,
    }),
    ...points.filter((point) => point.recommended).map((point) => whisker(point, { x, y })),
  ];
}

function whisker(point: ChartPoint, { x, y }: Pick<Plot, "x" | "y">): string {
  const [centre, low, high] = [
    x.position(point.priceChange),
    y.position(point.lowerBound),
    y.position(point.upperBound),
  ];
  const d = `M${centre} ${low}V${high}m-6 0h12M${centre} ${low}m-6 0h12`;
  return element("path", { d, fill: "none", stroke: colourOf(point), "stroke-width": 2 });
}

function dot(point: ChartPoint, { yFormat }: Chart, { x, y }: Plot): string {
  const [estimate, low, high] = [point.estimate, point.lowerBound, point.upperBound].map((value) =>
    formatNumber(value, yFormat),
  );
  return element(
    "circle",
    {
      cx: x.position(point.priceChange),
      cy: y.position(point.estimate),
      r: point.recommended ? 6 : 4,
      fill: colourOf(point),
    },
    element(
      "title",
      {},
      escapeMarkup(`${point.name && `${point.name}: `}${estimate}, at least ${low}, at most ${high}`),
    ),
  );
}

/** Names the recommended policy, and the others while they are few and their names do not collide. */
function labels({ points, connected }: Chart, { x, y, left, right }: Plot): string[] {
  const taken: { centre: number; level: number; half: number }[] = [];
  return points
    .filter((point) => point.recommended || (point.name && !connected && points.length <= MOST_LABELS))
    .sort((first, second) => Number(second.recommended) - Number(first.recommended))
    .flatMap((point) => {
      const name = point.recommended ? "Recommended" : shorten(point.name);
      const half = (name.length * CHARACTER_WIDTH) / 2;
      const centre = Math.min(Math.max(x.position(point.priceChange), left + half), right - half);
      const level = y.position(Math.max(point.upperBound, point.estimate)) - 8;
      const collides = taken.some((t) => Math.abs(t.centre - centre) < t.half + half && Math.abs(t.level - level) < 14);
      if (collides) return [];
      taken.push({ centre, level, half });
      return [text(name, centre, level, { "text-anchor": "middle", "font-weight": point.recommended ? 600 : 400 })];
    });
}

function shorten(name: string): string {
  const characters = [...name];
  return characters.length > 24 ? `${characters.slice(0, 23).join("")}…` : name;
}

function colourOf(point: ChartPoint): string {
  return point.recommended ? GREEN : BLUE;
}
