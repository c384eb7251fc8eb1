import type { EvaluationResult, Uplift } from "../api/result/schema.js";
import type { PlanResult, SearchResult } from "../api/result/search.js";
import { changeText } from "../messages/search.js";
import { spanOf } from "./chart.js";
import { CHANGE, COUNT, figure, formatFor, formatNumber, RATIO, SHARE } from "./figures.js";
import { capitalise, confidenceText, measureStyle, upliftRange } from "./measure.js";
import type { Cell, Chart, Report, ReportTable } from "./model.js";

type Parts = Pick<Report, "answer" | "policies"> & Partial<Pick<Report, "chart">>;

/** What a search's report has in place of an evaluation's. */
export function searchParts(result: EvaluationResult, search: SearchResult): Parts {
  const style = measureStyle(result);
  const range = (uplift: Uplift): Cell[] =>
    Object.values(upliftRange(uplift, result)).map((value) => figure(value, style.uplift));
  const { groups, flat, uplift, boundOn, recommended } = search;
  const isGrouped = search.rule.groups.length > 0;
  const rule: ReportTable = {
    id: "rule",
    title: recommended ? "The rule" : "The most promising rule, which is not recommended",
    note: "The effects on sales and on the measure are estimates, as shares of the group's own. A customer with a value that no group lists is among everyone else.",
    header: ["Group", "Share", "Price change", "Sales", capitalise(result.options.measure)],
    rows: groups.map((group) => [
      group.name,
      figure(group.share, SHARE),
      ...[group.priceChange, group.salesChange, group.change].map((value) => figure(value, CHANGE)),
    ]),
  };
  const beside: ReportTable = {
    id: "uplift",
    title: `Change in ${style.name} from today's prices`,
    note:
      `"At least" holds with ${confidenceText(result.options.confidence)} confidence, allowing for the search.` +
      (boundOn === "half" ? " The rule was learnt on half of the offers, and judged on the other half alone." : ""),
    header: ["Option", "Estimate", "At least", "At most"],
    rows: [
      ...(isGrouped ? [["The rule", ...range(uplift)]] : []),
      [`Best flat change (${changeText(flat.multiplier)})`, ...range(flat.uplift)],
    ],
    ...(recommended && { highlight: 0 }),
  };
  const [own, other] = [uplift, flat.uplift].map((each) => upliftRange(each, result).estimate);
  const adds = `The best flat change (${changeText(flat.multiplier)}) gives an estimated ${formatNumber(other, style.uplift)}, so the groups add ${formatNumber(own - other, style.uplift)}.`;
  return {
    answer: [search.summary, result.policies[0].summary, ...(isGrouped ? [adds] : [])],
    policies: [rule, beside],
    chart: groupChart(result, search),
  };
}

function groupChart(result: EvaluationResult, { groups }: SearchResult): Chart {
  const style = measureStyle(result);
  return {
    kind: "ranges",
    title: `Gain in ${result.options.measure}, by group`,
    namesTitle: "Group",
    scale: { title: `Change in ${style.name}`, format: style.uplift },
    ranges: groups.map(({ name, multiplier, uplift }) => ({
      name: `${name}: ${changeText(multiplier)}`,
      ...spanOf(upliftRange(uplift, result)),
    })),
  };
}

/** What a plan's report has before the tables of what the history says. */
export function planParts(result: EvaluationResult, plan: PlanResult, tables: ReportTable[]): Parts {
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
