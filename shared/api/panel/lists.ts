// The price lists that a search on a panel weighs, each with its exact prices and bounds.
import { clamp } from "../../linalg/vector.js";
import type { Bounded } from "../../panel/bounds.js";
import { bestList, flatOutcomes, optimismOf, type Goal, type Menu, type Outcome } from "../../panel/price-list.js";
import type { Limits } from "../../policy/rule/rule.js";
import type { SearchResult } from "../result/search.js";
import { leastChange, priceUnderGuardrails, type RulePricing } from "../search/pricing.js";
import type { Search } from "../options/search.js";
import { PanelAnalysis, type Change } from "./analysis.js";
import { lessOptimism, salesMeasure } from "./policy.js";

export interface Searching {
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

export interface Candidate extends RulePricing {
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

export function multipliersWithin(limits: Limits): number[] {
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
export function withinSalesFloor(searching: Searching, isFlat: boolean): Candidate {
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
export function salesFloor({ search: { maxSalesFall = Infinity }, sales }: Searching): number {
  return -maxSalesFall * sales;
}

/** The estimates are moved so that the frontier passes through the list that was handed over. */
export function frontierOf(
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
