import type { EvaluationResult, Uplift } from "../api/result/schema.js";
import type { GroupResult, PlanResult, SearchResult } from "../api/result/search.js";
import { changeText } from "../messages/search.js";
import { largest, marked, MOST_ROWS_SHOWN, spanOf } from "./chart.js";
import { CHANGE, COUNT, figure, formatFor, formatNumber, RATIO, SHARE } from "./figures.js";
import { capitalise, confidenceText, hasEstimate, measureStyle, totalName, upliftRange } from "./measure.js";
import type { Cell, Chart, Findings, ReportTable, Section } from "./model.js";
import { ifScheduled } from "./schedule.js";

const EFFECTS_NOTE = "The effects on sales and on the measure are estimates, as shares of the group's own.";

/** What a search's report has in place of an evaluation's. */
export function searchParts(result: EvaluationResult, search: SearchResult, currency?: string): Findings {
  const style = measureStyle(result);
  const range = (uplift: Uplift): Cell[] => {
    const { estimate, lowerBound, upperBound } = upliftRange(uplift, result);
    return [hasEstimate(result) ? estimate : undefined, lowerBound, upperBound].map((value) =>
      figure(value, style.uplift),
    );
  };
  const { flat, uplift, boundOn, recommended, list } = search;
  const isGrouped = search.rule.groups.length > 0 || list !== undefined;
  const beside: ReportTable = {
    id: "uplift",
    title: `${style.changeTitle} from today's prices`,
    note:
      `"At least" holds with ${confidenceText(result.options.confidence)} confidence, allowing for the search.` +
      (boundOn === "half" ? " The rule was learnt on half of the offers, and judged on the other half alone." : ""),
    header: ["Option", "Estimate", "At least", "At most"],
    rows: [
      ...(isGrouped ? [[list ? "The price list" : "The rule", ...range(uplift)]] : []),
      [`Best flat change (${changeText(flat.multiplier)})`, ...range(flat.uplift)],
    ],
    ...(recommended && { highlight: 0 }),
  };
  const [own, other] = [uplift, flat.uplift].map((each) => upliftRange(each, result).estimate);
  const adds = `The best flat change (${changeText(flat.multiplier)}) gives an estimated ${formatNumber(other, style.uplift)}, so ${list ? "pricing each product adds" : "the groups add"} ${formatNumber(own - other, style.uplift)}.`;
  return {
    answer: [search.summary, result.policies[0].summary],
    remarks: [...salesInWords(result, search), ...(isGrouped && hasEstimate(result) && other >= 0 ? [adds] : [])],
    policies: [list ? listTable(result, search, list, currency) : ruleTable(result, search), beside],
    chart: groupChart(result, search),
  };
}

function salesInWords(result: EvaluationResult, { salesChange, salesLowerBound }: SearchResult): string[] {
  if (salesLowerBound === undefined || salesChange === 0 || totalName(result) === "sales") return [];
  const [estimate, least] = [salesChange, salesLowerBound].map((share) => formatNumber(share, CHANGE));
  return [`The change in sales is ${hasEstimate(result) ? `an estimated ${estimate}, and ` : ""}at worst ${least}.`];
}

function titleOf(what: string, { recommended }: SearchResult): string {
  return recommended ? `The ${what}` : `The most promising ${what}, which is not recommended`;
}

export function ruleTable({ options }: EvaluationResult, search: SearchResult): ReportTable {
  return {
    id: "rule",
    title: titleOf("rule", search),
    note: `${EFFECTS_NOTE} A customer with a value that no group lists is among everyone else.`,
    header: ["Group", "Share", "Price change", "Sales", capitalise(options.measure)],
    rows: search.groups.map((group) => [
      group.name,
      figure(group.share, SHARE),
      ...[group.priceChange, group.salesChange, group.change].map((value) => figure(value, CHANGE)),
    ]),
  };
}

/** The products whose prices matter most come first, since a screen may show only those. */
function listTable(
  result: EvaluationResult,
  search: SearchResult,
  list: NonNullable<SearchResult["list"]>,
  currency?: string,
): ReportTable {
  const lowest = Math.min(...list.map(({ price }) => price).filter((price) => price > 0));
  const price = { ...RATIO, decimals: Math.max(2, formatFor([lowest], 2).decimals), currency };
  const rows = list
    .map((listed, index) => ({ listed, group: search.groups[index] }))
    .sort((a, b) => sizeOf(b.group) - sizeOf(a.group))
    .map(({ listed, group }) => [
      listed.product,
      figure(listed.currentPrice, price),
      figure(listed.price, price),
      figure(listed.price / listed.currentPrice - 1 || 0, CHANGE),
      ...[group.salesChange, group.change].map((value) => figure(hasEstimate(result) ? value : undefined, CHANGE)),
    ]);
  return {
    id: "list",
    title: titleOf("price list", search),
    note: `The products with the largest effect come first. ${EFFECTS_NOTE.replace("group", "product")}`,
    header: ["Product", "Price today", "New price", "Price change", "Sales", capitalise(result.options.measure)],
    rows,
    mostShown: MOST_ROWS_SHOWN,
  };
}

function sizeOf({ uplift }: GroupResult): number {
  return Math.abs(uplift.estimate);
}

function groupChart(result: EvaluationResult, { groups, list }: SearchResult): Chart {
  const style = measureStyle(result);
  const { shown, remark } = largest(groups, sizeOf);
  const what = list ? "product" : "group";
  return {
    kind: "ranges",
    title: `Gain in ${totalName(result)}, by ${what}${remark}`,
    namesTitle: capitalise(what),
    scale: { title: style.changeTitle, format: style.uplift },
    ranges: (list ? shown.toSorted((a, b) => b.uplift.estimate - a.uplift.estimate) : shown).map((group) => ({
      name: `${group.name}: ${changeText(group.multiplier)}`,
      ...spanOf(upliftRange(group.uplift, result), hasEstimate(result)),
    })),
  };
}

/** The most that can be earned at each level of sales, with today and the search's own prices on it. */
export function frontierSection(result: EvaluationResult): Section | undefined {
  const { search, current } = result;
  if (!search?.frontier || search.frontier.length < 2 || totalName(result) === "sales") return undefined;
  const { uplift: format, changeTitle } = measureStyle(result);
  const unit = search.uplift.relativeEstimate === null ? 1 : current.estimate;
  const points = search.frontier.map(({ salesChange, change }) => ({ x: salesChange, estimate: change / unit }));
  const title = `${capitalise(totalName(result))} against sales`;
  const best = points.reduce((top, point) => (point.estimate > top.estimate ? point : top));
  const kept = points.filter(({ x }) => x >= 0).sort((a, b) => b.estimate - a.estimate)[0];
  const inWords = ({ x, estimate }: typeof best): string =>
    `${formatNumber(estimate, format)}, with sales at ${formatNumber(x, CHANGE)}`;
  const keeping = kept && kept !== best ? ` The most without losing sales is ${inWords(kept)}.` : "";
  // Under an open question, the search's own figures are those of the assumed range, and would lie off the line.
  const own =
    result.policies[0].conditional?.find(({ pricesSetBy }) => result.panel && pricesSetBy === "schedule") ?? search;
  const chosen = search.recommended ? "Recommended" : "Most promising";
  return {
    id: "frontier",
    title,
    text: [
      `With the changes that are allowed, the most ${totalName(result)} is an estimated ${inWords(best)}.${keeping}`,
      ...[ifScheduled(result) ?? []].flat(),
    ],
    chart: {
      kind: "plot",
      title,
      x: { title: "Change in sales", format: CHANGE },
      y: { title: changeTitle, format },
      series: [
        { name: "The most at each level of sales", mark: "line", tone: "main", points },
        marked("Today", "quiet", 0, 0),
        marked(chosen, search.recommended ? "chosen" : "main", search.salesChange, own.uplift.estimate / unit),
      ],
    },
  };
}

/** What a plan's report has before the tables of what the history says. */
export function planParts(result: EvaluationResult, plan: PlanResult, tables: ReportTable[]): Partial<Findings> {
  const cost = formatFor(plan.byElasticity.map((outlook) => outlook.cost));
  const outlooks: ReportTable = {
    id: "plan",
    title: "How the test depends on the true elasticity",
    note: `The chance and the cost are those of the test as planned, with ${formatNumber(plan.offers, COUNT)} offers. A negative cost is earned. Where no size is given, the change all but breaks even.`,
    header: ["Elasticity", "It would show", "Offers needed", "Chance of showing it", "Cost"],
    rows: plan.byElasticity.map((outlook) => [
      formatNumber(outlook.elasticity, RATIO),
      `A ${outlook.verdict}`,
      figure(outlook.offers, COUNT),
      figure(outlook.power, { ...SHARE, decimals: 0 }),
      figure(outlook.cost, cost),
    ]),
    highlight: plan.byElasticity.findIndex(({ elasticity }) => elasticity === plan.elasticity),
  };
  const arms: ReportTable = {
    id: "arms",
    title: "The arms",
    header: ["Arm", "Price change", "Share", "Offers"],
    rows: plan.arms.map(({ name, multiplier, share }) => [
      name,
      figure(multiplier - 1, CHANGE),
      figure(share, SHARE),
      figure(share * plan.offers, COUNT),
    ]),
  };
  return {
    answer: [plan.summary, `From the history alone: ${result.policies[0].summary}`],
    policies: [outlooks, arms, ...tables],
  };
}
