import { todaysPrices, type Amounts, type HistoryColumns } from "../../data/columns.js";
import type { Whole } from "../../inference/part-outcomes.js";
import { filled, sum, type Vector } from "../../linalg/vector.js";
import { groupName } from "../../messages/search.js";
import { multipliersOf } from "../../policy/rule/rule.js";
import { upliftByPart, type Judged } from "../breakdown.js";
import type { GroupResult, SearchResult } from "../result/search.js";
import type { RulePricing } from "./pricing.js";

/** A rule's effect on the measure and on sales, and the fit that can share those out among its groups. */
export interface Effects {
  positions: number[];
  counts: Vector;
  measure: Pick<Judged, "uplift" | "current">;
  sales: Pick<Judged, "uplift" | "current">;
  byPart?: { whole: Whole; judged: Judged };
}

function tidy(value: number): number {
  return Number(value.toFixed(10)) + 0;
}

/** What each group's or product's prices do, with everyone else's as they are. */
export function describeGroups(
  { rule, price, position }: RulePricing,
  history: HistoryColumns,
  { positions, counts, measure, sales, byPart }: Effects,
): Pick<SearchResult, "groups" | "list"> {
  const multipliers = multipliersOf(rule);
  const codes = positions.map((at) => position[at]);
  const totalsOf = (amounts?: Amounts): Vector => {
    const totals = filled(multipliers.length, 0);
    positions.forEach((at, row) => (totals[codes[row]] += counts[row] * (amounts ? amounts[at]! : 1)));
    return totals;
  };
  const [offers, before, after] = [undefined, todaysPrices(history), price].map(totalsOf);
  const present = [...offers.keys()].filter((at) => offers[at] > 0);
  const [gains, sold] = [measure, sales].map((total) => {
    if (present.length === 1 || !byPart)
      return multipliers.map(() => ({ ...total, change: total.uplift.relativeEstimate }));
    const judged = { ...byPart.judged, ...total, ...(total === sales && { measure: "volume" as const }) };
    return upliftByPart(byPart.whole, codes, multipliers.length, judged);
  });
  const all = sum(offers);
  const groups = present.map((at): GroupResult => ({
    name: groupName(rule, at),
    offers: offers[at],
    share: offers[at] / all,
    multiplier: multipliers[at],
    priceChange: tidy(after[at] / before[at] - 1 || 0),
    salesChange: sold[at].change,
    change: gains[at].change,
    uplift: gains[at].uplift,
  }));
  const mean = (totals: Vector, at: number): number => Number((totals[at] / offers[at]).toPrecision(12));
  const list = rule.list?.products.map((entry, at) => ({
    ...entry,
    currentPrice: mean(before, at),
    price: mean(after, at),
  }));
  return { groups, ...(list && { list }) };
}
