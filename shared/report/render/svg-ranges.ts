import { formatNumber } from "../figures.js";
import type { Ranges } from "../model.js";
import { createAxis } from "./axis.js";
import { CHARACTER_WIDTH, element, GUIDE_LINE, line, text, TONES, tooltip, valuesOf } from "./svg-parts.js";

const [TOP, FOOT] = [42, 24];
/** The height of one range: with its name beside it, and with its name above it. */
const [BESIDE, ABOVE] = [22, 44];
const NAME_WIDTH = 0.85 * CHARACTER_WIDTH;
const MOST_FOR_NAMES = 0.45;

/** A bar for each range with its bounds. Names go beside the bars if they fit, which they may not in a narrow pane. */
export function drawRanges({ ranges, scale, title }: Ranges, width: number): { height: number; parts: string[] } {
  const longest = Math.ceil(NAME_WIDTH * Math.max(...ranges.map(({ name }) => [...name].length))) + 12;
  const isBeside = longest <= MOST_FOR_NAMES * width;
  const [left, band] = isBeside ? [longest, BESIDE] : [0, ABOVE];
  const x = createAxis([0, ...ranges.flatMap(valuesOf)], scale.format, left + (isBeside ? 4 : 20), width - 20);
  const [zero, bottom] = [x.position(0), TOP + band * ranges.length];
  const isCrowded = (width - left) / x.ticks.length < 50;
  const parts = [
    text(title, 1, 14, { "font-weight": 600, "font-size": 13 }),
    text(`${ranges[0].estimate === undefined ? "" : "Bars: estimates. "}Lines: at least to at most.`, 1, 31, {
      "font-size": 11,
      "fill-opacity": 0.75,
    }),
    ...x.ticks
      .filter((_, index) => !isCrowded || (index - x.ticks.indexOf(0)) % 2 === 0)
      .map((tick) => text(formatNumber(tick, x.format), x.position(tick), bottom + 16, { "text-anchor": "middle" })),
    line(left, bottom, width, bottom, { stroke: "currentColor", "stroke-opacity": 0.3 }),
    ...ranges.flatMap((range, index) => {
      const level = TOP + band * (index + 1) - (isBeside ? 11 : 15);
      const end = x.position(range.estimate ?? 0);
      const [low, high] = (range.bounds ?? []).map(x.position);
      const bar = { x: Math.min(zero, end), y: level - 8, width: Math.abs(end - zero), height: 16 };
      const d = `M${low} ${level}H${high}m0 -5v10M${low} ${level - 5}v10`;
      return [
        text(fitted(range.name, Math.floor(width / NAME_WIDTH)), 1, isBeside ? level + 4 : level - 14),
        element("rect", { ...bar, fill: TONES.main, "fill-opacity": 0.55 }, tooltip(range, scale.format)),
        ...(range.bounds ? [element("path", { d, fill: "none", stroke: "currentColor", "stroke-width": 1.5 })] : []),
        line(zero, level - 11, zero, level + 11, GUIDE_LINE),
      ];
    }),
  ];
  return { height: bottom + FOOT, parts };
}

/** Cuts the middle, since the end of a name may hold its price change. */
function fitted(name: string, room: number): string {
  const characters = [...name];
  return characters.length > room
    ? `${characters.slice(0, room - 13).join("")}…${characters.slice(-12).join("")}`
    : name;
}
