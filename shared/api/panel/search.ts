import { tidy } from "../../digits.js";
import { realCostOf, todaysPrices } from "../../data/columns.js";
import { isUndermined, type Finding } from "../../diagnostics/findings.js";
import { bonferroni } from "../../inference/joint-confidence.js";
import { dot, extent, sum } from "../../linalg/vector.js";
import { groupName, summariseSearch } from "../../messages/search.js";
import { summarise } from "../../messages/sentences.js";
import { excessIn, largestGroup } from "../../panel/fitted.js";
import { menuOf } from "../../panel/price-list.js";
import type { Panel } from "../../panel/read.js";
import { withEvidence } from "../../policy/rule/forecast.js";
import { withDefaults } from "../options/settings.js";
import type { ColumnarRequest } from "../request/columnar.js";
import type { EvaluationResult } from "../result/schema.js";
import type { GroupResult, SearchResult } from "../result/search.js";
import type { Runner } from "../runner.js";
import { checkGuardrails, limitsWithin } from "../search/guardrails.js";
import { priceUnderGuardrails, rowPricer } from "../search/pricing.js";
import { PanelAnalysis } from "./analysis.js";
import { breakdownOf, partsAsked, partsFrom, partTotals, type Parts } from "./breakdown.js";
import { describePanel } from "./describe.js";
import { checkPanel } from "./findings.js";
import { frontierOf, multipliersWithin, salesFloor, withinSalesFloor, type Candidate } from "./lists.js";
import { judge, lessOptimism } from "./policy.js";
import { checkDeclared, panelResultOf } from "./result.js";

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
    ...checkDeclared(analysis, [figures]),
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
