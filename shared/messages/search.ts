import type { FindingCode } from "../diagnostics/findings.js";
import { phrase, type Phrase } from "../phrase.js";
import { stepOf, type Obstacle } from "../policy/rule/prices.js";
import { BOUNDS, hasBounds, multipliersOf, type Condition, type Limits, type Rule } from "../policy/rule/rule.js";
import { amount, counted, exactPercent, listed, percent, rounded } from "../wording.js";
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
  "bounds-force-change": ({ count, firstRow }) =>
    phrase`In ${counted(count, "row")}, starting at ${{ row: firstRow }}, the floor or the ceiling needs a larger change than is otherwise allowed. They were obeyed, and not ${{ setting: "lowest" }} and ${{ setting: "highest" }}.`,
  "products-unlisted": ({ count, firstRow, product, multiplier }) =>
    phrase`In ${counted(count, "row")}, starting at ${{ row: firstRow }} (${product === "" ? "a blank" : quoted([product])}), the product is not on the price list, and gets ${changeText(multiplier)}. Check its spelling, or search again with it.`,
  "outside-bounds": ({ count, firstRow }) =>
    phrase`In ${counted(count, "row")}, starting at ${{ row: firstRow }}, the new price is below the floor or above the ceiling. It was evaluated as you gave it. Only a search and a rule keep to those limits.`,
  "future-value-included": ({ mean, column, hasCost, measure }) => {
    const worth =
      column === undefined ? `${amount(mean)} for each sale` : `${quoted([column])}, ${amount(mean)} on average`;
    if (measure !== "profit")
      return phrase`What a sale is worth later (${worth}) counts only in profit, and the measure is ${measure}. To judge by it, set ${{ setting: "measure" }} to profit.`;
    const cost = hasCost ? "" : " No cost was given, so none was subtracted.";
    return `Profit includes what a sale is worth later (${worth}), so it is more than the accounts will show now. That value is taken as given, whatever the price.${cost}`;
  },
  "loyal-pay-more": ({ column }) =>
    `The rule raises prices more, or cuts them less, for customers of longer standing (${quoted([column])}). Insurance regulators in the UK, the EU and many US states restrict that. Check that you may, or give the price for new customers as a ceiling.`,
  "sales-limit-unmet": ({ most, limit }) =>
    phrase`Sales may fall by as much as ${percent(most)}, and the other guardrails allow no prices that are sure enough to keep that within ${exactPercent(limit)}. Loosen ${{ setting: "maxSalesFall" }}, ${{ setting: "lowest" }} or ${{ setting: "minMargin" }}.`,
  "other-prices-held": ({ column }) =>
    phrase`Each product in ${quoted([column])} was judged with the other products' prices held still. If customers switch between them, rises together lose fewer sales than this, and cuts together win fewer. Sales over time (${{ setting: "period" }}) can show that.`,
  "breakdown-unavailable": () =>
    phrase`There is no breakdown. The one that you asked for (${{ setting: "breakdown" }}) needs an elasticity, which your own reference, a free arm and arms that are only labels do not give.`,
  "plan-elasticity-assumed": ({ elasticity }) =>
    `The history says little about the effect of price, so the test's size rests on an assumed elasticity of ${rounded(elasticity)}. See how it depends on that, and state the one to plan for.`,
  "plan-out-of-reach": ({ offers }) =>
    `At this elasticity the change so nearly breaks even that ${counted(offers, "offer")} would not settle it. Test a larger change, or plan for the nearest elasticity at which the difference would matter.`,
  "plan-list-short": ({ listed, offers, power, customers }) =>
    `The test needs ${customers ? counted(customers.needed, "customer") : counted(offers, "offer")}, and the list to draw it from has ${(customers?.listed ?? listed).toLocaleString("en-US")}. With those alone, the chance of a clear answer is about ${percent(Math.round(100 * power) / 100)}. Add customers as they come, or test a larger change.`,
} satisfies Partial<Wording<FindingCode>>;

export function changeText(multiplier: number): string {
  return multiplier === 1
    ? "no change"
    : `${multiplier > 1 ? "+" : ""}${exactPercent(Number((multiplier - 1).toFixed(4)))}`;
}

function conditionText({ column, over, upTo, is, in: among, orMissing }: Condition): string {
  const [low, high] = [over, upTo].map((value) => value?.toLocaleString("en-US", { maximumSignificantDigits: 15 }));
  const range = [low && `over ${low}`, high && `up to ${high}`].filter(Boolean).join(" and ");
  const values = among ?? [is === undefined ? range : is ? "yes" : "no"];
  const either = new Intl.ListFormat("en-GB", { type: "disjunction" }).format([
    ...values,
    ...(orMissing ? ["blank"] : []),
  ]);
  return `${column} ${range ? "" : "is "}${either}`;
}

/** The position counts as in `multipliersOf`. */
export function groupName({ list, groups }: Rule, position: number): string {
  const products = list?.products ?? [];
  if (position < products.length) return products[position].product;
  const group = groups[position - products.length];
  if (!group) return list ? "Any other product" : groups.length === 0 ? "Everyone" : "Everyone else";
  return group.when.map(conditionText).join(", ") || "Everyone";
}

/** A longer price list is summed up, and not spelt out. */
const MOST_SPELT_OUT = 8;

function listText(multipliers: number[]): string {
  const sorted = multipliers.toSorted((a, b) => a - b);
  const [rises, cuts] = [sorted.filter((own) => own > 1), sorted.filter((own) => own < 1).reverse()];
  const range = (own: number[]): string => [...new Set([own[0], own.at(-1)!].map(changeText))].join(" to ");
  const kept = sorted.length - rises.length - cuts.length;
  const parts = [
    rises.length > 0 && `${counted(rises.length, "rise")} (${range(rises)})`,
    cuts.length > 0 && `${counted(cuts.length, "cut")} (${range(cuts)})`,
    kept > 0 && `${counted(kept, "price")} unchanged`,
  ];
  return `The list of ${counted(sorted.length, "product")} has ${listed(parts.filter((part) => part !== false))}.`;
}

/** Such as "plan is Pro, tenure over 3: +8%. plan is Basic: -4%. Everyone else: no change." */
export function ruleText(rule: Rule): string {
  const { aboveCost, minMargin, roundTo, ending } = rule.limits;
  const multipliers = multipliersOf(rule);
  const products = rule.list?.products.length ?? 0;
  const summed = products > MOST_SPELT_OUT ? products : 0;
  const bounds = BOUNDS.flatMap((bound) => {
    const own = rule.limits[bound];
    return own === undefined
      ? []
      : `${bound === "floor" ? "below" : "above"} ${typeof own === "string" ? quoted([own]) : own}`;
  });
  const margin = minMargin ? `Every margin is at least ${exactPercent(minMargin)}.` : "No price is set below cost.";
  const steps = [roundTo !== undefined && `steps of ${roundTo}`, ending !== undefined && `end in ${ending}`];
  return [
    ...(summed > 0 ? [listText(multipliers.slice(0, summed))] : []),
    ...multipliers.slice(summed).map((multiplier, at) => `${groupName(rule, summed + at)}: ${changeText(multiplier)}.`),
    ...(bounds.length > 0 ? [`No price is ${bounds.join(" or ")}.`] : []),
    ...(aboveCost || minMargin !== undefined ? [margin] : []),
    ...(stepOf(rule.limits) ? [`Every price is rounded to ${steps.filter(Boolean).join(" that ")}.`] : []),
  ].join(" ");
}

/** Names the guardrails that cannot all be met. */
export function obstacleText(obstacle: Obstacle, limits: Limits): Phrase {
  const { lowest, highest, minMargin, roundTo } = limits;
  if (obstacle === "crossed")
    return phrase`The ceiling (${{ setting: "ceiling" }}) is 0, or is below the floor (${{ setting: "floor" }}). Correct them, or leave a cell blank for no limit.`;
  const ceiling = limits.ceiling === undefined ? "" : phrase` or the ceiling (${{ setting: "ceiling" }})`;
  const bounds = hasBounds(limits) ? ", within the floor and the ceiling" : "";
  if (obstacle === "no-cost") return ["The cost is missing, and prices must stay above it. Fill it in."];
  if (obstacle === "margin")
    return phrase`A margin of ${exactPercent(minMargin!)} (${{ setting: "minMargin" }}) needs more than ${changeText(highest)} (${{ setting: "highest" }})${ceiling}. Loosen one of them.`;
  const margin = minMargin === undefined ? "" : phrase` and keeps the margin (${{ setting: "minMargin" }})`;
  return phrase`No rounded price (${{ setting: roundTo === undefined ? "ending" : "roundTo" }}) lies between ${changeText(lowest)} (${{ setting: "lowest" }}) and ${changeText(highest)} (${{ setting: "highest" }})${bounds}${margin}. Loosen one of them.`;
}

export function summariseSearch(
  rule: Rule,
  { recommended, changes, doubted }: Record<"recommended" | "changes" | "doubted", boolean>,
  confidence: number,
): string {
  if (recommended && rule.list) return `Use this price list. ${ruleText(rule)}`;
  if (recommended) return `Use this rule${rule.groups.length > 0 ? ":" : "."} ${ruleText(rule)}`;
  if (!changes)
    return doubted
      ? "No change is recommended, because the data cannot support one: see the warnings."
      : "Keep today's prices: no change within the guardrails is estimated to gain.";
  const why = doubted
    ? "the data cannot support it: see the warnings"
    : `it is not shown to gain with ${exactPercent(confidence)} confidence`;
  return `No ${rule.list ? "price list" : "rule"} is recommended. This is the most promising, but ${why}. ${ruleText(rule)}`;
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
