// The page for a manager. It says what was found and what to decide, and never what to set or press.
import { leadingPolicy } from "../api/result/leading.js";
import type { EvaluationResult } from "../api/result/schema.js";
import { rounded } from "../wording.js";
import type { Step } from "./advice.js";
import { countOf } from "./figures.js";
import { confidenceText, hasEstimate } from "./measure.js";
import type { Brief, Notice, ReportTable } from "./model.js";
import { DID_IT_WORK } from "./panel.js";
import { hangsOnSchedule } from "./schedule.js";

/** More would not fit on the page. */
const [MOST_DOUBTS, MOST_CAUTIONS, LONGEST_DECISION] = [3, 2, 320];

interface Parts {
  decision: string[];
  step: Step;
  /** Those that stand beside the answer, and the others. */
  alerts: Notice[];
  warnings: Notice[];
  money?: ReportTable;
}

export function briefOf(result: EvaluationResult, { decision, step, alerts, warnings, money }: Parts): Brief {
  // Beside an answer for a schedule, these would be about figures that the page does not show.
  const isOfOtherFigures = hangsOnSchedule(result) && !result.panel;
  const cautions = warnings.filter(({ severity }) => severity === "caution" && !isOfOtherFigures);
  const more = Math.max(0, alerts.length - MOST_DOUBTS) + Math.max(0, cautions.length - MOST_CAUTIONS);
  const { change } = result.panel ?? {};
  return {
    decision: [
      ...decision,
      ...(change && !decision.includes(change.summary) ? [`${DID_IT_WORK} ${change.summary}`] : []),
      step.decision,
    ]
      .filter(Boolean)
      .map(shortened),
    doubts: alerts.slice(0, MOST_DOUBTS).map(({ severity, text }) => ({ severity, text: findingIn(text) })),
    money,
    basis: [
      ...evidenceInWords(result),
      `"At least" holds with ${confidenceText(result.options.confidence)} confidence, if the market stays as it was.`,
      ...cautions.slice(0, MOST_CAUTIONS).map(({ text }) => `Caution: ${findingIn(text)}`),
      ...(more > 0 ? [`The full report has ${countOf(more, "more warning")}.`] : []),
    ],
  };
}

/** A warning's first sentence says what was found. The rest tells an analyst what to do. */
export function findingIn(warning: string): string {
  return /^(?:"[^"]*"|[^"])*?[.?](?= |$)/.exec(warning)?.[0] ?? warning;
}

/** A rule of very many groups is left to the full report. */
function shortened(text: string): string {
  if (text.length <= LONGEST_DECISION) return text;
  const end = Math.max(text.lastIndexOf(". ", LONGEST_DECISION), text.lastIndexOf(", ", LONGEST_DECISION));
  return `${text.slice(0, end > 0 ? end : LONGEST_DECISION)}… The full report has the rest.`;
}

function evidenceInWords(result: EvaluationResult): string[] {
  const { test, panel, options, assumptions } = result;
  if (test) return [`A price test. The answer holds if chance alone gave each ${test.drawnBy} its price.`];
  if (panel) return [panel.summary, assumptions.summary];
  if (hangsOnSchedule(result))
    return [
      "Sales before and after the price changes were compared. That is fair only if the answer to the question is yes.",
    ];
  if (!hasEstimate(result))
    return ["The history does not show how sales answer to price, so the figures come from an assumed range."];
  const { elasticity } = leadingPolicy(result);
  const compared = `Similar ${options.outcome === "quantity" ? "rows that had" : "customers who were offered"} different prices were compared.`;
  return [
    options.pricesSetBy === "test"
      ? `${compared} The answer holds if chance alone made those differences, as in a price test.`
      : `${compared} The answer holds if the data include everything that drove those prices.`,
    ...(elasticity !== undefined && elasticity < 0
      ? [`Each 1% on the price loses about ${rounded(-elasticity)}% of sales.`]
      : []),
  ];
}
