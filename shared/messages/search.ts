import type { FindingCode } from "../diagnostics/findings.js";
import { phrase, type Phrase } from "../phrase.js";
import { stepOf, type Obstacle } from "../policy/rule/prices.js";
import type { Condition, Limits, Rule } from "../policy/rule/rule.js";
import { counted, exactPercent, percent, rounded } from "../wording.js";
import { quoted, type Wording } from "./wording.js";

export const SEARCH_FINDINGS = {
  "protected-not-used": ({ columns }) =>
    phrase`No group is made from ${quoted(columns)}, which may be protected by law, though the estimate is still corrected for ${columns.length > 1 ? "them" : "it"}. To allow that, set ${{ setting: "allowProtected" }}.`,
  "protected-used": ({ columns }) =>
    `The rule prices by ${quoted(columns)}, which may be protected by law. Check that you may.`,
  "search-narrowed": ({ lowest, highest }) =>
    phrase`Similar customers were offered a narrow range of prices, so the search kept between ${changeText(lowest)} and ${changeText(highest)}. To go further, set ${{ setting: "lowest" }} and ${{ setting: "highest" }}.`,
  "still-below-cost": ({ count, firstRow }) =>
    phrase`In ${counted(count, "row")}, starting at ${{ row: firstRow }}, even the highest change leaves the price below cost. They get that change. To reach cost, raise ${{ setting: "highest" }}.`,
  "sales-limit-unmet": ({ fall, limit }) =>
    phrase`Sales would fall an estimated ${percent(fall)}, and the other guardrails allow no prices that keep that within ${exactPercent(limit)}. Loosen ${{ setting: "maxSalesFall" }}, ${{ setting: "lowest" }} or ${{ setting: "minMargin" }}.`,
  "plan-elasticity-assumed": ({ elasticity }) =>
    `The history says little about the effect of price, so the test's size rests on an assumed elasticity of ${rounded(elasticity)}. See how it depends on that, and state the one to plan for.`,
  "plan-out-of-reach": ({ offers }) =>
    `At this elasticity the policy so nearly breaks even that ${counted(offers, "offer")} would not settle it. Test a larger change, or plan for the nearest elasticity at which the difference would matter.`,
  "plan-list-short": ({ listed, offers, power, customers }) =>
    `The test needs ${customers ? counted(customers.needed, "customer") : counted(offers, "offer")}, and the list to draw it from has ${(customers?.listed ?? listed).toLocaleString("en-US")}. With those alone, the chance of a clear answer is about ${percent(Math.round(100 * power) / 100)}. Add customers as they come, or test a larger change.`,
} satisfies Partial<Wording<FindingCode>>;

export function changeText(multiplier: number): string {
  return multiplier === 1
    ? "no change"
    : `${multiplier > 1 ? "+" : ""}${exactPercent(Number((multiplier - 1).toFixed(4)))}`;
}

function conditionText({ column, over, upTo, is, in: listed, orMissing }: Condition): string {
  const [low, high] = [over, upTo].map((value) => value?.toLocaleString("en-US", { maximumSignificantDigits: 15 }));
  const range = [low && `over ${low}`, high && `up to ${high}`].filter(Boolean).join(" and ");
  const values = listed ?? [is === undefined ? range : is ? "yes" : "no"];
  const either = new Intl.ListFormat("en-GB", { type: "disjunction" }).format([
    ...values,
    ...(orMissing ? ["blank"] : []),
  ]);
  return `${column} ${range ? "" : "is "}${either}`;
}

/** The position after the last group is that of everyone else. */
export function groupName({ groups }: Rule, position: number): string {
  if (position === groups.length) return groups.length === 0 ? "Everyone" : "Everyone else";
  return groups[position].when.map(conditionText).join(", ") || "Everyone";
}

/** Such as "plan is Pro, tenure over 3: +8%. plan is Basic: -4%. Everyone else: no change." */
export function ruleText(rule: Rule): string {
  const { aboveCost, minMargin, roundTo, ending } = rule.limits;
  const multipliers = [...rule.groups.map(({ multiplier }) => multiplier), rule.otherwise];
  const margin = minMargin ? `Every margin is at least ${exactPercent(minMargin)}.` : "No price is set below cost.";
  const steps = [roundTo !== undefined && `steps of ${roundTo}`, ending !== undefined && `end in ${ending}`];
  return [
    ...multipliers.map((multiplier, group) => `${groupName(rule, group)}: ${changeText(multiplier)}.`),
    ...(aboveCost || minMargin !== undefined ? [margin] : []),
    ...(stepOf(rule.limits) ? [`Every price is rounded to ${steps.filter(Boolean).join(" that ")}.`] : []),
  ].join(" ");
}

/** Names the guardrails that cannot all be met. */
export function obstacleText(obstacle: Obstacle, { lowest, highest, minMargin, roundTo }: Limits): Phrase {
  if (obstacle === "no-cost") return ["The cost is missing, and prices must stay above it. Fill it in."];
  if (obstacle === "margin")
    return phrase`A margin of ${exactPercent(minMargin!)} (${{ setting: "minMargin" }}) needs more than ${changeText(highest)} (${{ setting: "highest" }}). Loosen one of them.`;
  const margin = minMargin === undefined ? "" : phrase` and keeps the margin (${{ setting: "minMargin" }})`;
  return phrase`No rounded price (${{ setting: roundTo === undefined ? "ending" : "roundTo" }}) lies between ${changeText(lowest)} (${{ setting: "lowest" }}) and ${changeText(highest)} (${{ setting: "highest" }})${margin}. Loosen one of them.`;
}

export function summariseSearch(
  rule: Rule,
  { recommended, changes, doubted }: Record<"recommended" | "changes" | "doubted", boolean>,
  confidence: number,
): string {
  if (recommended) return `Use this rule${rule.groups.length > 0 ? ":" : "."} ${ruleText(rule)}`;
  if (!changes)
    return doubted
      ? "No change is recommended, because the data cannot support one: see the warnings."
      : "Keep today's prices: no change within the guardrails is estimated to gain.";
  const why = doubted
    ? "the data cannot support it: see the warnings"
    : `it is not shown to gain with ${exactPercent(confidence)} confidence`;
  return `No rule is recommended. This is the most promising, but ${why}. ${ruleText(rule)}`;
}

export function summarisePlan(plan: {
  policy: string;
  offers: number;
  power: number;
  elasticity: number;
  verdict: "gain" | "loss";
  cost: string;
  earns: boolean;
  arms: { multiplier: number; share: number }[];
  customers?: number;
  rate?: { column: string; offersPerDay: number };
  days?: number;
}): string {
  const { customers, rate, days, policy, offers, power, elasticity, verdict, cost, earns, arms } = plan;
  const split = arms[2]
    ? `${percent(arms[0].share)} at today's prices, as many at ${changeText(arms[1].multiplier)} and ${percent(arms[2].share)} at ${changeText(arms[2].multiplier)}`
    : "half at today's prices and half at the new ones";
  const whose = customers === undefined ? "" : ` to ${counted(customers, "customer")}, who each keep one price`;
  const duration =
    rate && days ? ` It would take about ${daysText(days)}, going by "${rate.column}" in the history.` : "";
  return (
    `Test "${policy}" on ${counted(offers, "offer")}${whose}: ${split}, drawn at random. ` +
    `At an elasticity of ${rounded(elasticity)}, the chance that this shows the ${verdict} is ${percent(Math.round(100 * power) / 100)}, ` +
    `and running it is expected to ${earns ? "earn" : "cost"} ${cost}.${duration}`
  );
}

function daysText(days: number): string {
  if (days <= 14) return counted(days, "day");
  if (days <= 180) return counted(Math.ceil(days / 7), "week");
  return days <= 730 ? counted(Math.round(days / 30.44), "month") : counted(Math.round(days / 36.525) / 10, "year");
}
