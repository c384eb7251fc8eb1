import { breakdownColumn, partsOf } from "../../data/parts.js";
import { dot, filled, sum } from "../../linalg/vector.js";
import type { Bounded } from "../../panel/bounds.js";
import { gainedGradient, groupGradient } from "../../panel/elasticities.js";
import { excessIn, largestGroup } from "../../panel/fitted.js";
import { productShares } from "../../panel/shelf-terms.js";
import { readPanel, rowsByCode, type Labels } from "../../panel/read.js";
import { reprice } from "../../panel/response.js";
import type { Part } from "../result/breakdown.js";
import { PanelAnalysis, type Change } from "./analysis.js";

/** The rows in parts, with a fit in which each part has a slope of its own. */
export interface Parts {
  analysis: PanelAnalysis;
  /** Each part's rows, and all that is said of it whatever the policy. */
  rows: number[][];
  described: Omit<Part, "uplift">[];
}

/** Up to this many parts, each one's noise is checked against its own residuals. */
const CHECKED_PARTS = 30;

/** `analysis` must have the parts as its groups. */
export function partsFrom(analysis: PanelAnalysis, { names, of }: Labels): Parts {
  const { fit, today } = analysis;
  const { panel, regression } = fit;
  const [rows, revenue] = [rowsByCode(of, names.length), analysis.earnings({ measure: "revenue" }, today)];
  const [all, shares, productOf] = [sum(revenue), productShares(panel), panel.rows.product.of];
  const byProduct = filled(shares.length, 0);
  revenue.forEach((own, i) => (byProduct[productOf[i]] += own));
  const excess = names.length > CHECKED_PARTS ? excessIn(fit, largestGroup(fit)) : undefined;
  const described = rows.map((own, part) => {
    const totals = new Map<number, number>();
    for (const i of own) totals.set(productOf[i], (totals.get(productOf[i]) ?? 0) + revenue[i]);
    const [products, amounts] = [[...totals.keys()], Float64Array.from(totals.values())];
    const gradient = groupGradient(fit, part, {
      products,
      shares: amounts.map((amount, at) => amount / byProduct[products[at]] || 0),
      weights: amounts.map((amount) => amount / sum(amounts) || 0),
    });
    const { estimate, lowerBound, upperBound } = analysis.elasticity(gradient, excess);
    const isProduct = panel.shelf && of === productOf && shares[part] > 0 && upperBound < 0;
    const gained = isProduct && dot(gainedGradient(fit, shares, part).dense, fit.coefficients.dense);
    return {
      value: names[part],
      share: sum(amounts) / all || 0,
      elasticity: estimate,
      elasticityLowerBound: lowerBound,
      elasticityUpperBound: upperBound,
      borrowed:
        names.length > 1
          ? (regression.groupVariances[part] ?? regression.priors.groupDeviation ** 2) /
            regression.priors.groupDeviation ** 2
          : 0,
      ...(typeof gained === "number" && { diverted: gained / (-estimate * shares[part]) }),
    };
  });
  return { analysis, rows, described };
}

/** The parts that the user asked for. Any but the products take a fit of their own. */
export async function partsAsked(analysis: PanelAnalysis, products?: Parts): Promise<Parts | undefined> {
  const { history, settings, fit, runner } = analysis;
  if (settings.breakdown === undefined) return undefined;
  const [column, { rows }] = [breakdownColumn(history, settings.breakdown), fit.panel];
  if (column.role === "product") return products ?? partsFrom(analysis, rows.product);
  const { labels: names, of: byPosition } = partsOf(column, rows.used);
  const of = Int32Array.from(rows.used, (position) => byPosition[position]);
  const panel = readPanel(history, settings.outcome, of);
  const groupOf = panel.row.map((row) => of[row]);
  return partsFrom(await PanelAnalysis.of(panel, history, settings, runner, groupOf), { names, of });
}

/** Each part's total, moved in proportion to its share so that they add up to `whole`. */
export function partTotals({ analysis, rows, described }: Parts, change: Change, whole: number): Bounded[] {
  const isRough = rows.length > CHECKED_PARTS;
  const totals = rows.map((own) => analysis.bound(change, analysis.settings.confidence, { rows: own, isRough }));
  const stakes = totals.map(({ lowerBound, upperBound }, part) =>
    upperBound > lowerBound ? described[part].share : 0,
  );
  const [left, all] = [
    whole - totals.reduce((total, { estimate }) => total + estimate, 0),
    sum(Float64Array.from(stakes)),
  ];
  return totals.map(({ estimate, lowerBound, upperBound, allowances }, part) => {
    const shift = (left * stakes[part]) / all || 0;
    return { estimate: estimate + shift, lowerBound: lowerBound + shift, upperBound: upperBound + shift, allowances };
  });
}

/** `change` may be that of another fit of the same rows. `whole` is its reported total. */
export function breakdownOf(parts: Parts, main: PanelAnalysis, change: Change, whole: number): Part[] {
  const { analysis, described } = parts;
  const current = main.current();
  const own = analysis === main ? change : analysis.change(change.worth, reprice(analysis.fit, change.to.price));
  return partTotals(parts, own, whole)
    .map((total, part) => ({ ...described[part], uplift: main.uplift(total, current) }))
    .sort((a, b) => b.share - a.share);
}
