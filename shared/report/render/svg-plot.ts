import { formatNumber } from "../figures.js";
import type { ChartPoint, Plot, Scale, Series } from "../model.js";
import { type Axis, createAxis } from "./axis.js";
import {
  BOUNDS_NAME,
  CHARACTER_WIDTH,
  element,
  GUIDE_LINE,
  line,
  text,
  TONES,
  tooltip,
  valuesOf,
} from "./svg-parts.js";

interface Frame {
  x: Axis;
  y: Axis;
  left: number;
  right: number;
  top: number;
  bottom: number;
}

/** An entry of the legend. `sign` draws its mark, 14 pixels wide, from a left edge. */
interface Key {
  name: string;
  sign(left: number): string;
}

const MOST_LABELS = 6;
const LEGEND_LEVEL = 30;

export function drawPlot(chart: Plot, width: number, height: number): string[] {
  const frame = layOut(chart, width, height);
  return [
    text(chart.y.title, 1, 14, { "font-weight": 600, "font-size": 13 }),
    ...legend(chart),
    ...axes(chart, frame),
    ...chart.series.flatMap((series) => (series.mark === "line" ? curve(series, frame) : whiskers(series, frame))),
    ...guides(chart, frame),
    ...chart.series.flatMap((series) => dots(series, chart, frame)),
    ...labels(chart, frame),
  ];
}

function layOut(chart: Plot, width: number, height: number): Frame {
  const [top, bottom, right] = [52, height - 44, width - 14];
  const points = chart.series.flatMap((series) => series.points);
  const axisOf = ({ guide, format }: Scale, values: number[], start: number, end: number): Axis =>
    createAxis([...(guide ? [guide.value] : []), ...values], format, start, end);
  const y = axisOf(chart.y, points.flatMap(valuesOf), bottom, top);
  const left = Math.round(14 + CHARACTER_WIDTH * Math.max(...y.ticks.map((v) => formatNumber(v, y.format).length)));
  const across = points.map((point) => point.x);
  return { x: axisOf(chart.x, across, left, right), y, left, right, top, bottom };
}

/** A series of one point is named where it stands. */
function legend({ series, y: { guide } }: Plot): string[] {
  const level = LEGEND_LEVEL;
  const keys = series
    .filter(({ points }, index) => (index === 0 || points.length > 1) && points[0].estimate !== undefined)
    .map(({ name, tone, mark }): Key => {
      const sign: Key["sign"] = (left) =>
        mark === "line"
          ? line(left, level, left + 14, level, { stroke: TONES[tone], "stroke-width": 2 })
          : element("circle", { cx: left + 7, cy: level, r: 4, fill: TONES[tone] });
      return { name, sign };
    });
  const bounded = series.find(({ points }) => points[0].bounds);
  if (bounded) {
    const colour = TONES[bounded.tone];
    const sign: Key["sign"] = (left) =>
      bounded.mark === "line"
        ? element("rect", { x: left, y: level - 5, width: 14, height: 10, fill: colour, "fill-opacity": 0.25 })
        : line(left + 7, level - 6, left + 7, level + 6, { stroke: colour, "stroke-width": 2 });
    keys.push({ name: BOUNDS_NAME, sign });
  }
  if (guide) keys.push({ name: guide.name, sign: (left) => line(left, level, left + 14, level, GUIDE_LINE) });
  let next = 1;
  return keys.flatMap(({ name, sign }) => {
    const left = next;
    next += Math.round(30 + 0.8 * CHARACTER_WIDTH * name.length);
    return [sign(left), text(name, left + 18, level + 4)];
  });
}

function axes(chart: Plot, { x, y, left, right, top, bottom }: Frame): string[] {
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
    text(chart.x.title, (left + right) / 2, bottom + 36, { "text-anchor": "middle" }),
  ];
}

/** The legend names the level guide. An upright one of another name carries its own. */
function guides({ x: { guide: upright }, y: { guide: level } }: Plot, frame: Frame): string[] {
  const { x, y, left, right, top, bottom } = frame;
  const drawn = level ? [line(left, y.position(level.value), right, y.position(level.value), GUIDE_LINE)] : [];
  if (!upright) return drawn;
  const at = x.position(upright.value);
  const name = upright.name === level?.name ? [] : [text(upright.name, at + 5, top + 8, { "font-size": 11 })];
  return [...drawn, line(at, top, at, bottom, GUIDE_LINE), ...name];
}

function curve({ points, tone }: Series, { x, y }: Frame): string[] {
  const trace = (read: (point: ChartPoint) => number | undefined): string[] =>
    points.flatMap((point) => {
      const value = read(point);
      return value === undefined ? [] : `${x.position(point.x)},${y.position(value)}`;
    });
  const [middle, lower, upper] = [
    trace(({ estimate }) => estimate),
    trace(({ bounds }) => bounds?.[0]),
    trace(({ bounds }) => bounds?.[1]),
  ];
  const stroke = (path: string[], width: number): string =>
    element("polyline", { points: path.join(" "), fill: "none", stroke: TONES[tone], "stroke-width": width });
  const band = { points: [...upper, ...lower.toReversed()].join(" "), fill: TONES[tone], "fill-opacity": 0.16 };
  return [
    ...(lower.length > 0 ? [element("polygon", band), stroke(lower, 1)] : []),
    middle.length > 0 ? stroke(middle, 2) : stroke(upper, 1),
  ];
}

function whiskers({ points, tone }: Series, { x, y }: Frame): string[] {
  return points.flatMap((point) => {
    if (!point.bounds) return [];
    const [centre, [low, high]] = [x.position(point.x), point.bounds.map(y.position)];
    const d = `M${centre} ${low}V${high}m-6 0h12M${centre} ${low}m-6 0h12`;
    return element("path", { d, fill: "none", stroke: TONES[tone], "stroke-width": 2 });
  });
}

function dots({ points, mark, tone }: Series, chart: Plot, { x, y }: Frame): string[] {
  return points.flatMap((point) => {
    if (point.estimate === undefined || (mark === "line" && point.name === undefined)) return [];
    const place = { cx: x.position(point.x), cy: y.position(point.estimate), r: tone === "main" ? 4 : 6 };
    return element("circle", { ...place, fill: TONES[tone] }, tooltip(point, chart.y.format));
  });
}

/** Names the points that stand alone, the uppermost series first, while they are few and their names do not collide. */
function labels({ series }: Plot, { x, y, left, right }: Frame): string[] {
  const all = series.flatMap(({ points }) => points);
  const taken: { centre: number; level: number; half: number }[] = [];
  return series
    .filter(({ mark, points }) => mark === "points" && points.length <= MOST_LABELS)
    .toReversed()
    .flatMap(({ points, tone }) =>
      points.flatMap((point) => {
        if (!point.name) return [];
        const name = shorten(point.name);
        const half = (name.length * CHARACTER_WIDTH) / 2;
        const centre = Math.min(Math.max(x.position(point.x), left + half), right - half);
        const here = all.filter((other) => other.x === point.x && other.estimate === point.estimate);
        const level = y.position(Math.max(...[point, ...here].flatMap(valuesOf))) - 10;
        if (taken.some((t) => Math.abs(t.centre - centre) < t.half + half && Math.abs(t.level - level) < 14)) return [];
        taken.push({ centre, level, half });
        return text(name, centre, level, { "text-anchor": "middle", "font-weight": tone === "chosen" ? 600 : 400 });
      }),
    );
}

function shorten(name: string): string {
  const characters = [...name];
  return characters.length > 24 ? `${characters.slice(0, 23).join("")}…` : name;
}
