import { tidy } from "../../digits.js";
import { realCostOf, todaysPrices } from "../../data/columns.js";
import { isUndermined, type Finding } from "../../diagnostics/findings.js";
import { bonferroni } from "../../inference/joint-confidence.js";
import { clamp, dot, extent, sum } from "../../linalg/vector.js";
import { groupName, summariseSearch } from "../../messages/search.js";
import { summarise } from "../../messages/sentences.js";
import type { Bounded } from "../../panel/bounds.js";
import { excessIn, largestGroup } from "../../panel/fitted.js";
import {
  bestList,
  flatOutcomes,
  menuOf,
  optimismOf,
  type Goal,
  type Menu,
  type Outcome,
} from "../../panel/price-list.js";
import type { Panel } from "../../panel/read.js";
import { withEvidence } from "../../policy/rule/forecast.js";
import type { Limits } from "../../policy/rule/rule.js";
import { withDefaults } from "../options/settings.js";
import type { ColumnarRequest } from "../request/columnar.js";
import type { EvaluationResult } from "../result/schema.js";
import type { GroupResult, SearchResult } from "../result/search.js";
import type { Runner } from "../runner.js";
import { checkGuardrails, limitsWithin } from "../search/guardrails.js";
import { leastChange, priceUnderGuardrails, rowPricer, type RulePricing } from "../search/pricing.js";
import type { Search } from "../options/search.js";
import { PanelAnalysis, type Change } from "./analysis.js";
import { breakdownOf, partsAsked, partsFrom, partTotals, type Parts } from "./breakdown.js";
import { describePanel } from "./describe.js";
import { checkPanel } from "./findings.js";
import { judge, lessOptimism, salesMeasure } from "./policy.js";
import { askForSchedule, panelResultOf } from "./result.js";

interface Searching {
  analysis: PanelAnalysis;
  search: Search;
  menu: Menu;
  /** Today's sales in all, and the mean price. */
  sales: number;
  price: number;
  /** Prices may go up or down, so either of the estimate's two bounds may end up as the lower bound on the gain. */
  confidence: number;
  /** How much more the products' slopes vary than the fit says. */
  excess: number;
}

interface Candidate extends RulePricing {
  goal: Goal;
  multipliers: number[];
  change: Change;
  optimism: Outcome;
  /** As they are if the user vouches for the evidence. */
  uplift: Bounded;
  sales: Bounded;
}

/** Multipliers are whole percents, or steps of several if there would be more than this. */
const MOST_MULTIPLIERS = 60;
/** What one more sale may be worth besides its margin, in mean prices. The last puts sales before everything. */
const SALE_VALUES = [-0.2, -0.1, -0.05, 0, 0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1, 2, 5, 1e3];
const [HALVINGS, MOST_TRIES] = [12, 5];

function multipliersWithin(limits: Limits): number[] {
  const { lowest, highest } = limits;
  const step = Math.max(1, Math.ceil((100 * (highest - lowest)) / MOST_MULTIPLIERS));
  const first = Math.floor((100 * (lowest - 1)) / step);
  const steps = Array.from(
    { length: Math.ceil((100 * (highest - 1)) / step) - first + 1 },
    (_, at) => (100 + (first + at) * step) / 100,
  );
  return [...new Set([...steps, leastChange(limits)].map((multiplier) => clamp(multiplier, lowest, highest)))].sort(
    (a, b) => a - b,
  );
}

function candidateFor({ analysis, search, menu, excess, confidence }: Searching, goal: Goal): Candidate {
  const { history, fit } = analysis;
  const { names } = fit.panel.rows.product;
  const multipliers = bestList(menu, goal).choices.map((at) => menu.multipliers[at]);
  const list = {
    column: fit.panel.places.column("product"),
    products: names.map((product, one) => ({ product, multiplier: multipliers[one] })),
  };
  const pricing = priceUnderGuardrails(history, search, names.length > 1 ? { list } : { otherwise: multipliers[0] });
  const change = analysis.change(analysis.worth(), analysis.under({ name: "rule", price: pricing.price }));
  const optimism = change.figure.atStake > 0 ? optimismOf(menu, goal, excess) : { worth: 0, sales: 0 };
  const ofSales = analysis.change(analysis.worth(salesMeasure(analysis)), change.to);
  const [uplift, sales] = [change, ofSales].map((one) => analysis.bound(one, confidence, { isGranted: true }));
  return {
    ...pricing,
    goal,
    multipliers,
    change,
    optimism,
    uplift: lessOptimism(uplift, optimism.worth),
    sales: lessOptimism(sales, optimism.sales),
  };
}

/** The goal whose list is expected to sell this much: the least value on a sale that reaches it. */
function goalFor({ menu, price }: Searching, leastSales: number, isFlat: boolean): Goal {
  let [low, high] = [1e-3 * price, SALE_VALUES.at(-1)! * price];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const saleValue = Math.sqrt(low * high);
    if (bestList(menu, { saleValue, isFlat }).sales < leastSales) low = saleValue;
    else high = saleValue;
  }
  return { saleValue: high, leastSales, isFlat };
}

/**
 * The best list whose sales keep to the floor with the stated confidence, or else the one that comes nearest. Each try
 * aims as far above the floor as the last one's bound lay below what was expected of it.
 */
function withinSalesFloor(searching: Searching, isFlat: boolean): Candidate {
  const floor = salesFloor(searching);
  const tried = [candidateFor(searching, { saleValue: 0, isFlat })];
  const isHeld = ({ sales }: Candidate): boolean => sales.lowerBound >= floor;
  for (let last = tried[0]; !isHeld(tried[0]) && tried.length <= MOST_TRIES; last = tried.at(-1)!) {
    const push = tried.some(isHeld) ? 1 : 1 + tried.length / 4;
    const wanted = bestList(searching.menu, last.goal).sales + push * (floor - last.sales.lowerBound);
    tried.push(candidateFor(searching, goalFor(searching, wanted, isFlat)));
  }
  const held = tried.filter(isHeld).sort((a, b) => b.uplift.estimate - a.uplift.estimate);
  return held[0] ?? tried.sort((a, b) => b.sales.lowerBound - a.sales.lowerBound)[0];
}

/** The least change in the sales in all. */
function salesFloor({ search: { maxSalesFall = Infinity }, sales }: Searching): number {
  return -maxSalesFall * sales;
}

/** The estimates are moved so that the frontier passes through the list that was handed over. */
function frontierOf(
  { menu, price, sales, analysis }: Searching,
  chosen: Candidate,
  isFlat: boolean,
): SearchResult["frontier"] {
  const own = bestList(menu, chosen.goal);
  const others = isFlat
    ? flatOutcomes(menu)
    : SALE_VALUES.map((value) => bestList(menu, { isFlat, saleValue: value * price }));
  const points = [own, ...others]
    .map((point) => ({
      salesChange: (point.sales - own.sales + chosen.sales.estimate) / sales,
      change: (point.worth - own.worth + chosen.uplift.estimate) / analysis.size,
    }))
    .sort((a, b) => a.salesChange - b.salesChange);
  return points.filter((point, at) => point.salesChange !== points[at - 1]?.salesChange);
}

/** Each product's part in the list, and its price. That is the mean of its latest period. */
function productsOf(parts: Parts, chosen: Candidate, whole: number): Pick<SearchResult, "groups" | "list"> {
  const { analysis, rows: byProduct } = parts;
  const { rows, period } = analysis.fit.panel;
  const { to, from, worth } = chosen.change;
  const [before, soldBefore, soldAfter] = [
    analysis.earnings(worth, from),
    ...[from, to].map((prices) => analysis.earnings({ measure: "volume" }, prices)),
  ];
  const current = analysis.current();
  const products = partTotals(parts, chosen.change, whole).map((total, one) => {
    const totalOf = (values: Float64Array, some = byProduct[one]): number =>
      some.reduce((all, i) => all + values[i], 0);
    const when = (i: number): number => period[rows.cell[i]] ?? -1;
    const last = byProduct[one].reduce((latest, i) => Math.max(latest, when(i)), -1);
    const latest = byProduct[one].filter((i) => when(i) === last);
    const [name, multiplier, offers] = [groupName(chosen.rule, one), chosen.multipliers[one], totalOf(rows.counts)];
    const group: GroupResult = {
      ...{ name, offers, multiplier, share: offers / analysis.size },
      priceChange: tidy(totalOf(to.price) / totalOf(from.price)) - 1,
      salesChange: totalOf(soldBefore) > 0 ? totalOf(soldAfter) / totalOf(soldBefore) - 1 : null,
      change: totalOf(before) > 0 ? total.estimate / totalOf(before) : null,
      uplift: analysis.uplift(total, current),
    };
    const [currentPrice, price] = [from, to].map((prices) => tidy(totalOf(prices.price, latest) / latest.length));
    return { group, listed: { product: name, currentPrice, price, multiplier } };
  });
  return {
    groups: products.map(({ group }) => group),
    ...(chosen.rule.list && { list: products.map(({ listed }) => listed) }),
  };
}

/** A price for each product, or one change for a single product, with one bound for all of it. */
export async function searchPanel(
  panel: Panel,
  request: ColumnarRequest,
  runner: Runner,
): Promise<EvaluationResult & { search: SearchResult }> {
  const { history, options } = request;
  const settings = withDefaults({ ...options, uplift: true, compare: false }, history);
  checkGuardrails(request.search ?? {}, realCostOf(history) !== undefined);
  runner.begin("Comparing each series with its own past", 0.5);
  const analysis = await PanelAnalysis.of(panel, history, settings, runner);
  const described = await describePanel(analysis);
  const { fit, today } = analysis;
  const [least, most] = extent(fit.regression.equations.effects.logPrice);
  const [limits, aboutLimits] = limitsWithin(
    request.search ?? {},
    analysis.range.stated ? Infinity : most - least,
    history,
  );
  const search = { ...request.search, lowest: limits.lowest, highest: limits.highest };

  runner.begin("Looking for prices", 0.85);
  // Guardrails that no price can meet are named before any more work is done.
  priceUnderGuardrails(history, search);
  const priceAt = rowPricer(history, search);
  const menu = menuOf(fit, analysis.worth(), today, multipliersWithin(limits), (row, multiplier) =>
    priceAt(panel.rows.used[row], multiplier)!,
  );
  const sold = analysis.earnings({ measure: "volume" }, today);
  const searching = {
    analysis,
    search,
    menu,
    sales: sum(sold),
    price: dot(sold, today.price) / sum(sold),
    confidence: bonferroni(settings.confidence, limits.lowest < 1 && limits.highest > 1 ? 2 : 1),
    excess: excessIn(fit, largestGroup(fit)).ratio,
  };
  await runner.pause();
  const flat = withinSalesFloor(searching, true);
  await runner.pause();
  const own = menu.products.length > 1 && search.maxGroups !== 1 ? withinSalesFloor(searching, false) : flat;
  const floor = salesFloor(searching);
  const standing = ({ sales, uplift }: Candidate): number =>
    2 * Number(sales.lowerBound >= floor) + Number(uplift.lowerBound > 0);
  const chosen = standing(flat) > standing(own) ? flat : own;

  runner.begin("Checking the answer", 1);
  const policy = {
    name: chosen.rule.list ? "price list" : "rule",
    ...(!chosen.rule.list && { multiplier: chosen.rule.otherwise }),
  };
  const { figures, findings: ofPolicy } = await judge(analysis, {
    ...chosen,
    policy,
    confidence: searching.confidence,
  });
  const findings: Finding[] = [
    ...(analysis.isDeclared || !analysis.isShown
      ? []
      : [askForSchedule([figures], analysis.range.stated ? "caution" : "serious")]),
    ...checkPanel(analysis, described, options),
    ...[...ofPolicy, ...aboutLimits, ...chosen.findings],
  ];
  if (chosen.sales.lowerBound < floor)
    findings.push({
      code: "sales-limit-unmet",
      severity: "serious",
      values: {
        fall: -chosen.sales.estimate / searching.sales,
        most: -chosen.sales.lowerBound / searching.sales,
        limit: search.maxSalesFall!,
      },
    });
  if (search.by !== undefined)
    findings.push({ code: "options-unused", severity: "caution", values: { names: ["by"] } });
  const [uplift, doubted] = [figures.uplift!, isUndermined(policy.name, findings)];
  const recommended = uplift.lowerBound > 0 && !doubted;
  const summary = summarise(policy, figures, settings, doubted, analysis.assumed());
  const products = partsFrom(analysis, panel.rows.product);
  const parts = (await partsAsked(analysis, products)) ?? (chosen.rule.list && products);
  const whole = uplift.estimate * analysis.size;
  if (parts) figures.breakdown = breakdownOf(parts, analysis, chosen.change, whole);
  const ofFlat = analysis.uplift(
    lessOptimism(analysis.bound(flat.change, searching.confidence), flat.optimism.worth),
    analysis.current(),
  );
  const result = panelResultOf(analysis, request, described, [{ ...figures, summary }], findings);
  runner.finish();
  return {
    ...result,
    search: {
      summary: summariseSearch(
        chosen.rule,
        { recommended, changes: chosen.change.figure.atStake > 0, doubted },
        settings.confidence,
      ),
      recommended,
      rule: withEvidence(chosen.rule, { recommended, summary }, settings.measure, uplift),
      price: chosen.price,
      ...(history.currentPrice !== undefined && { currentPrice: todaysPrices(history) }),
      uplift,
      salesChange: chosen.sales.estimate / searching.sales || 0,
      salesLowerBound: figures.measures!.sales!.uplift.relativeLowerBound ?? 0,
      ...productsOf(products, chosen, whole),
      ...(analysis.isShown && { frontier: frontierOf(searching, chosen, own === flat) }),
      flat: { multiplier: flat.multipliers[0], uplift: ofFlat },
      personalisingAdds: uplift.estimate - ofFlat.estimate,
      boundOn: "all",
    },
  };
}
