import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { type Chart, renderChartSvg } from "../../../shared/report/index.js";
import { local } from "../locale.js";

const [SHORTEST, TALLEST] = [260, 320];

/** Draws the chart at the width it is given, so that its text keeps its size in a narrow pane. */
export function ChartView({ chart, ownNames }: { chart: Chart; ownNames: string[] }): JSX.Element {
  const figure = useRef<HTMLElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const element = figure.current as HTMLElement;
    const measure = (): void => setWidth(element.clientWidth);
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);

  const height = Math.min(TALLEST, Math.max(SHORTEST, Math.round(width / 2)));
  // The renderer escapes all of the user's text.
  const drawn = width > 0 ? renderChartSvg(chart, { width, height }) : "";
  const markup = drawn.replace(/(?<=>)[^<]+/g, (text) => local(text, ownNames));
  return <figure ref={figure} class="chart" dangerouslySetInnerHTML={{ __html: markup }} />;
}
