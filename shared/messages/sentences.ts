import type { Measure, Outcome, PolicyColumns } from "../data/columns.js";
import type { ElasticityRange } from "../model/price-effect.js";
import type { Contender, Decision } from "../policy/ranking.js";
import { verdictOf, type Range } from "../policy/verdict.js";
import { amount, exactPercent, percent } from "../wording.js";
import { rangeInWords } from "./assumptions.js";

/** A change, also as shares of today's figure where that is positive. */
interface Change extends Range {
  relativeEstimate: number | null;
  relativeLowerBound: number | null;
  relativeUpperBound: number | null;
}

interface Figures extends Range {
  uplift?: Change;
  costEffect?: Change;
  breakEvenSalesChange?: number;
}

interface Terms {
  measure: Measure;
  /** What one row is. */
  per: string;
}

/** What amounts are "per". */
export function rowNameOf({ outcome, rowName }: { outcome?: Outcome; rowName?: string }): string {
  return rowName ?? (outcome === "quantity" ? "row" : "customer");
}

/** What a search calls its own prices. */
const FOUND = ["rule", "found rule", "price list"];

function subjectOf({ name, multiplier, amount: step, price }: PolicyColumns): string {
  if (typeof price === "number") return `A price of ${amount(price)}`;
  const change = multiplier === undefined ? step : multiplier - 1;
  if (change === undefined) return FOUND.includes(name) ? `The ${name}` : `Pricing by "${name}"`;
  if (change === 0) return "Keeping today's prices";
  const size = multiplier === undefined ? `by ${amount(Math.abs(change))}` : exactPercent(Math.abs(change));
  return `${change > 0 ? "Raising" : "Cutting"} prices ${size}`;
}

function levelSentence({ estimate, lowerBound }: Range, { measure, per }: Terms): string {
  if (measure === "volume")
    return `sells an estimated ${amount(estimate)} per ${per}, and at least ${amount(lowerBound)}`;
  if (measure === "conversion")
    return `sells to an estimated ${percent(estimate)} of customers, and at least ${percent(lowerBound)}`;
  const what = measure === "profit" ? " profit" : "";
  return `earns an estimated ${amount(estimate)}${what} per ${per}, and at least ${amount(lowerBound)}`;
}

/** "3% more", or "2.50 less" where there is no share. */
function changeInWords(value: number, share: number | null, measure: Measure, isMore = value >= 0): string {
  // A share is of the observed mean, which is noisy, but revenue and sales cannot really fall by more than all.
  const size =
    share === null ? amount(Math.abs(value)) : percent(Math.abs(measure === "profit" ? share : Math.max(share, -1)));
  return `${size} ${isMore ? "more" : measure === "conversion" ? "fewer" : "less"}`;
}

function claimOf(change: string, { measure, per }: Terms): string {
  // A share is the same for the whole book, and a row is nothing that an analyst thinks in.
  const each = per === "row" && change.includes("%") ? "" : ` per ${per}`;
  return {
    revenue: `earns ${change}${each || " revenue"}`,
    profit: `earns ${change} profit${each}`,
    conversion: `makes ${change} sales`,
    volume: `sells ${change}${each}`,
  }[measure];
}

function upliftSentence({ estimate, lowerBound, relativeEstimate, relativeLowerBound }: Change, terms: Terms): string {
  const claim = claimOf(`an estimated ${changeInWords(estimate, relativeEstimate, terms.measure)}`, terms);
  const worst = changeInWords(lowerBound, relativeLowerBound, terms.measure, lowerBound > 0);
  return `${claim}, and ${lowerBound > 0 ? "at least" : "at worst"} ${worst}`;
}

/** The bounds alone. */
function rangeSentence(level: Range, uplift: Change | undefined, terms: Terms): string {
  const { measure } = terms;
  const ends = uplift
    ? [
        changeInWords(uplift.lowerBound, uplift.relativeLowerBound, measure),
        changeInWords(uplift.upperBound, uplift.relativeUpperBound, measure),
      ]
    : [level.lowerBound, level.upperBound].map(measure === "conversion" ? percent : amount);
  const between = `between ${ends.join(" and ")}`;
  return !uplift && measure === "conversion" ? `sells to ${between} of customers` : claimOf(between, terms);
}

function breakEvenSentence(change: number | undefined): string {
  if (!change) return "";
  return ` It pays if it ${change < 0 ? `loses less than ${percent(-change)} of sales` : `adds more than ${percent(change)} to sales`}.`;
}

/**
 * The answer for a manager. A serious warning is pointed to, since this sentence is often read alone. Where the
 * data show nothing, the answer rests on the `assumed` range, whose middle is no estimate.
 */
export function summarise(
  policy: PolicyColumns,
  result: Figures,
  {
    measure,
    confidence,
    outcome,
    rowName,
  }: { measure: Measure; confidence: number; outcome: Outcome; rowName?: string },
  doubtful: boolean,
  assumed?: ElasticityRange,
): string {
  const terms = { measure, per: rowNameOf({ outcome, rowName }) };
  // For other customers, the change from the history is not the effect of the prices.
  const uplift = policy.features ? undefined : result.uplift;
  const costs = result.costEffect ? ` Apart from that, the new cost ${upliftSentence(result.costEffect, terms)}.` : "";
  if (uplift && verdictOf(uplift) === "no-change") return `${subjectOf(policy)} changes nothing.${costs}`;
  if (assumed) {
    const doubt = doubtful ? ", but the data cannot support a decision: see the warnings" : "";
    const pays = breakEvenSentence(result.breakEvenSalesChange);
    return `${subjectOf(policy)} ${rangeSentence(result, uplift, terms)} under ${rangeInWords(assumed)}${doubt}.${pays}${costs}`;
  }
  const claim = uplift ? upliftSentence(uplift, terms) : levelSentence(result, terms);
  const doubt = doubtful ? ", but the data cannot support this: see the warnings" : "";
  return `${subjectOf(policy)} ${claim} with ${exactPercent(confidence)} confidence${doubt}.${costs}`;
}

/** The recommendation, or why there is none. */
export function summariseDecision(
  { ranking, best, recommended }: Decision<Contender & { summary: string }>,
  confidence: number,
): string {
  if (recommended) {
    const lead = ranking.length > 1 ? `Of the ${ranking.length} options compared, choose` : "Choose";
    return `${lead} "${recommended.name}". ${recommended.summary}`;
  }
  const none = "No option is shown to beat today's prices";
  if (!best)
    return `${none}, because other customers cannot be compared with today's. Compare the options' own estimates instead.`;
  if (verdictOf(best.uplift) === "gain")
    return `${none}: "${best.name}" appears to, but the data cannot support it. See the warnings.`;
  return `${none} with ${exactPercent(confidence)} confidence.`;
}
