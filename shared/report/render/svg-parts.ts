import { formatNumber } from "../figures.js";
import type { NumberFormat, Series, Span } from "../model.js";
import { escapeMarkup } from "./markup.js";

/** Each stands out on white and on a dark theme. Everything else takes the page's text colour. */
export const TONES: Record<Series["tone"], string> = { main: "#2b7cd3", chosen: "#1a9456", quiet: "#7d858e" };
export const GUIDE_LINE = { stroke: "currentColor", "stroke-dasharray": "4 4", "stroke-opacity": 0.7 };
export const CHARACTER_WIDTH = 7.5;
export const BOUNDS_NAME = "At least, at most";

type Attributes = Record<string, string | number>;

export function line(x1: number, y1: number, x2: number, y2: number, attributes: Attributes): string {
  return element("line", { x1, y1, x2, y2, ...attributes });
}

export function text(content: string, x: number, y: number, attributes: Attributes = {}): string {
  return element("text", { x, y, ...attributes }, escapeMarkup(content));
}

export function element(name: string, attributes: Attributes, ...children: string[]): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeMarkup(String(value))}"`);
  return `<${name}${pairs.join("")}>${children.join("")}</${name}>`;
}

export function valuesOf({ estimate, bounds }: Span): number[] {
  return [...(estimate === undefined ? [] : [estimate]), ...(bounds ?? [])];
}

/** What a pointer shows over a mark. */
export function tooltip({ name, estimate, bounds }: Span & { name?: string }, format: NumberFormat): string {
  const [least, most] = (bounds ?? []).map((value) => formatNumber(value, format));
  const figures = [
    estimate !== undefined && formatNumber(estimate, format),
    bounds && `at least ${least}, at most ${most}`,
  ];
  return element("title", {}, escapeMarkup(`${name ? `${name}: ` : ""}${figures.filter(Boolean).join(", ")}`));
}
