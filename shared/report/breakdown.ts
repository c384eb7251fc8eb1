import type { Part } from "../api/result/breakdown.js";
import { leadingPolicy } from "../api/result/leading.js";
import type { EvaluationResult, PolicyResult } from "../api/result/schema.js";
import { normalQuantile } from "../linalg/probability.js";
import { listed } from "../wording.js";
import { largest, MOST_ROWS_SHOWN } from "./chart.js";
import { changeFormatFor, COUNT, countOf, figure, formatNumber, RATIO, SHARE } from "./figures.js";
import { hasEstimate, measureStyle, showsElasticity, totalName, upliftRange } from "./measure.js";
import type { Chart, ReportTable, Section } from "./model.js";
import { ifScheduled } from "./schedule.js";

/** A part is thin if this much of its elasticity, or more, came from the others. */
const THIN = 0.5;
const MOST_NAMED = 5;
const WHOLE_SHARE = { ...SHARE, decimals: 0 };

export function isThin({ borrowed }: Part): boolean {
  return borrowed >= THIN;
}

/** What the parts are of. A price list is broken down by its products unasked. */
export function breakdownName({ options, search }: EvaluationResult): string {
  return options.breakdown ?? search?.rule.list?.column ?? "product";
}

export function breakdownSection(result: EvaluationResult): Section | undefined {
  const policy = [leadingPolicy(result), ...result.policies].find(({ breakdown }) => breakdown?.length);
  if (!policy) return undefined;
  const [parts, name] = [policy.breakdown!, breakdownName(result)];
  const isShown = showsElasticity(result);
  return {
    id: "breakdown",
    title: `By "${name}"`,
    text: isShown
      ? [spreadInWords(parts, result.options.confidence), thinInWords(parts)].filter((text) => text !== undefined)
      : ["The data do not show the effect of price, so every part has the assumed range of elasticity."],
    ...(isShown && { chart: elasticityChart(parts, name) }),
    table: partTable(result, policy, name),
  };
}

/** The extremes of many parts differ by chance alone, so their gap must stand out among all pairs. */
function spreadInWords(parts: Part[], confidence: number): string | undefined {
  if (parts.length < 2) return undefined;
  const errors = normalQuantile(1 - (1 - confidence) / (parts.length * (parts.length - 1)));
  const reach = (part: Part, bound: number): number =>
    (Math.abs(bound - part.elasticity) * errors) / Math.max(normalQuantile(confidence), Number.EPSILON);
  const up = (part: Part): number => reach(part, part.elasticityUpperBound);
  const down = (part: Part): number => reach(part, part.elasticityLowerBound);
  const [steepest] = parts.toSorted((a, b) => a.elasticity + up(a) - b.elasticity - up(b));
  const [flattest] = parts.toSorted((a, b) => b.elasticity - down(b) - a.elasticity + down(a));
  if (flattest.elasticity - steepest.elasticity <= Math.hypot(up(steepest), down(flattest)))
    return "No part is shown to answer to price differently from another.";
  const [first, second] = [steepest, flattest].map(
    ({ value, elasticity }) => `"${value}" (an elasticity of ${formatNumber(elasticity, RATIO)})`,
  );
  return `Sales answer to price more in ${first} than in ${second}.`;
}

function thinInWords(parts: Part[]): string | undefined {
  const thin = parts.filter(isThin).map(({ value }) => `"${value}"`);
  if (thin.length === 0) return undefined;
  const who =
    thin.length > MOST_NAMED
      ? `${formatNumber(thin.length, COUNT)} of the ${countOf(parts.length, "part")}`
      : listed(thin);
  const [says, borrows] =
    thin.length > 1 ? ["show little by themselves", "borrow"] : ["shows little by itself", "borrows"];
  return `${who} ${says}, and ${borrows} most of the elasticity from the rest.`;
}

function elasticityChart(parts: Part[], name: string): Chart {
  const { shown, remark } = largest(parts, ({ share }) => share);
  return {
    kind: "ranges",
    title: `Elasticity by ${name}${remark}`,
    namesTitle: name,
    scale: { title: "Elasticity", format: RATIO },
    ranges: shown
      .toSorted((a, b) => a.elasticity - b.elasticity)
      .map((part) => ({
        name: isThin(part) ? `${part.value} (borrowed)` : part.value,
        estimate: part.elasticity,
        bounds: [part.elasticityLowerBound, part.elasticityUpperBound],
      })),
  };
}

function partTable(
  result: EvaluationResult,
  { name: policy, breakdown: parts = [] }: PolicyResult,
  name: string,
): ReportTable {
  // The parts' shares have no bounds, so they would be mere noise where the products are not shown to compete.
  const competes = (result.panel?.diverted?.lowerBound ?? 1) > 0;
  const hasDiverted = competes && parts.some(({ diverted }) => diverted !== undefined);
  const ranges = parts.map(({ uplift }) => upliftRange(uplift, result));
  const { uplift: whole } = measureStyle(result);
  const format = whole.style === "percent" ? changeFormatFor(ranges.flatMap(Object.values), 2) : whole;
  const notes = [
    `"Adds" is what the part adds to the whole change in ${totalName(result)} from ${result.search ? "the new prices" : `"${policy}"`}.`,
    '"Borrowed" is how much of its elasticity came from the rest.',
    hasDiverted && '"Diverted" is how much of its lost sales goes to the other products.',
    "Each bound holds by itself.",
    ifScheduled(result),
  ];
  return {
    id: "breakdown",
    title: `By "${name}"`,
    note: notes.filter(Boolean).join(" "),
    header: [
      name,
      "Share of revenue",
      "Elasticity",
      "From",
      "To",
      "Borrowed",
      ...(hasDiverted ? ["Diverted"] : []),
      "Adds",
      "At least",
    ],
    rows: parts.map((part, index) => [
      part.value,
      figure(part.share, SHARE),
      figure(showsElasticity(result) ? part.elasticity : undefined, RATIO),
      figure(part.elasticityLowerBound, RATIO),
      figure(part.elasticityUpperBound, RATIO),
      figure(part.borrowed, WHOLE_SHARE),
      ...(hasDiverted ? [figure(part.diverted, WHOLE_SHARE)] : []),
      figure(hasEstimate(result) ? ranges[index].estimate : undefined, format),
      figure(ranges[index].lowerBound, format),
    ]),
    mostShown: MOST_ROWS_SHOWN,
  };
}
