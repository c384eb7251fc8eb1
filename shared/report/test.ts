// What the report of a test that was read by its arms has in place of an evaluation's.
import { leadingPolicy } from "../api/result/leading.js";
import type { EvaluationResult } from "../api/result/schema.js";
import type { TestResult } from "../api/result/test.js";
import { verdictOf } from "../policy/verdict.js";
import { marked, spanOf } from "./chart.js";
import { COUNT, figure, formatFor } from "./figures.js";
import { capitalise, measureStyle } from "./measure.js";
import type { Chart, ChartPoint, Findings, ReportTable } from "./model.js";

export function testParts(
  result: EvaluationResult,
  test: TestResult,
  { answer, policies }: Findings,
): Partial<Findings> {
  const leading = leadingPolicy(result);
  const verdict = leading.uplift && verdictOf(leading.uplift);
  const [first, ...others] = policies;
  const curve = curveChart(result, test);
  return {
    answer: result.search
      ? answer
      : [
          ...(result.comparison?.recommended ? [`Choose "${leading.name}".`] : []),
          test.summary,
          ...(verdict === "no-change" ? [] : [leading.summary]),
        ],
    policies: [first, armTable(result, test), ...others],
    ...(curve && { chart: curve }),
  };
}

function armTable(result: EvaluationResult, { arms, drawnBy, stratum }: TestResult): ReportTable {
  const { level } = measureStyle(result);
  const isQuantity = result.options.outcome === "quantity";
  const rate = isQuantity
    ? formatFor(arms.map(({ conversion }) => conversion))
    : ({ style: "percent", decimals: 2 } as const);
  const isMoney = ["revenue", "profit"].includes(result.options.measure);
  const byGroup = drawnBy !== "offer";
  return {
    id: "arms",
    title: "The arms",
    note: `These are plain means. The estimates also allow for who happened to be in each arm${stratum === undefined ? "" : `, and for "${stratum}"`}.`,
    header: [
      "Arm",
      isQuantity ? "Rows" : "Offers",
      ...(byGroup ? [`${capitalise(drawnBy)}s drawn`] : []),
      isQuantity ? "Mean quantity" : "Conversion",
      ...(isMoney ? [capitalise(result.options.measure)] : []),
    ],
    rows: arms.map(({ name, offers, draws, conversion, observed }) => [
      name,
      figure(offers, COUNT),
      ...(byGroup ? [figure(draws, COUNT)] : []),
      figure(conversion, rate),
      ...(isMoney ? [figure(observed, level)] : []),
    ]),
  };
}

/** The measure along the tried prices. Each arm is a dot, and a recommended one stands out. */
function curveChart(result: EvaluationResult, { curve, arms }: TestResult): Chart | undefined {
  if (curve.length === 0) return undefined;
  const { name, level } = measureStyle(result);
  const steps = (curve.length - 1) / (arms.length - 1);
  const points = curve.map((point, step): ChartPoint => {
    const arm = step % steps === 0 ? arms[step / steps].name : undefined;
    return { x: point.price, ...spanOf(point), ...(arm !== undefined && { name: arm }) };
  });
  const recommended = result.comparison?.recommended ?? (result.search?.recommended && result.policies[0].name);
  const chosen = points.find((point) => point.name === recommended);
  const prices = points.map(({ x }) => x);
  return {
    kind: "plot",
    title: `${capitalise(name)} by price`,
    x: { title: arms[0].price === undefined ? "Mean price" : "Price", format: formatFor(prices, 3) },
    y: { title: capitalise(name), format: level, guide: { value: result.current.estimate, name: "Today" } },
    series: [
      { name: "Estimate", mark: "line", tone: "main", points },
      ...(recommended && chosen ? [marked("Recommended", "chosen", chosen.x, chosen.estimate!)] : []),
    ],
  };
}
