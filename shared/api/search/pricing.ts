// What every search shares, whatever it learns from: the way from guardrails and multipliers to a rule and its prices.
import { atTodaysPrices, cellAt, realCostOf, type Amounts, type HistoryColumns } from "../../data/columns.js";
import { placesOf } from "../../data/places.js";
import type { Finding } from "../../diagnostics/findings.js";
import { clamp } from "../../linalg/vector.js";
import { applyRule, pricerOf, type Obstacle } from "../../policy/rule/prices.js";
import { multipliersOf, versioned, type Limits, type Rule } from "../../policy/rule/rule.js";
import type { Search } from "../options/search.js";
import { customersFor, requirePrices, withBoundsOf } from "../rule-prices.js";

/** What a search chooses. By default there are no groups, and everyone else gets the least change that is allowed. */
export type Multipliers = Partial<Pick<Rule, "list" | "groups" | "otherwise">>;

export interface RulePricing {
  /** Complete but for its evidence, which `withEvidence` adds. */
  rule: Rule;
  /** For each input row. */
  price: Amounts;
  /** For each input row, the position of its multiplier in `multipliersOf(rule)`. */
  position: number[];
  /** About the rows that a guardrail could not hold, or that a price list lacks. */
  findings: Finding[];
}

/** In percent: the change each way where the user states none. */
export const WIDEST = 10;

export function leastChange({ lowest, highest }: Limits): number {
  return clamp(1, lowest, highest);
}

/** The rule that changes least, with all of the guardrails. An open end lies `reach` percent from today's price. */
export function emptyRule(given: HistoryColumns, search: Search, reach = WIDEST): Rule {
  const { minMargin, roundTo, ending } = search;
  const [unitCost, { columnNames }] = [realCostOf(given), atTodaysPrices(given)];
  const lowest = search.lowest ?? Math.min((100 - reach) / 100, search.highest ?? Infinity);
  const limits = {
    lowest,
    highest: search.highest ?? Math.max((100 + reach) / 100, lowest),
    ...(minMargin === undefined ? unitCost !== undefined && { aboveCost: true } : { minMargin }),
    ...(roundTo !== undefined && { roundTo }),
    ...(ending !== undefined && { ending }),
  };
  const cost = typeof unitCost === "number" ? unitCost : columnNames?.unitCost;
  const columns = { ...(columnNames?.price && { price: columnNames.price }), ...(cost !== undefined && { cost }) };
  return withBoundsOf(versioned({ groups: [], otherwise: leastChange(limits), limits, columns }), given);
}

/**
 * The one function for any search, on offers or on a panel, to turn a history, its guardrails and some multipliers into
 * a rule and that rule's prices. They start from today's prices, and obey the range of change, the margin, the floor,
 * the ceiling and the rounding just as the saved rule will. It throws where the guardrails leave a row no price.
 */
export function priceUnderGuardrails(history: HistoryColumns, search: Search, chosen: Multipliers = {}): RulePricing {
  return pricingUnder(versioned({ ...emptyRule(history, search), ...chosen }), history);
}

/** The same for a rule that is already whole. */
export function pricingUnder(saved: Rule, history: HistoryColumns): RulePricing {
  const [rule, places] = [withBoundsOf(saved, history), placesOf(history)];
  const customers = customersFor(rule, atTodaysPrices(history));
  const priced = applyRule(rule, customers);
  const findings: Finding[] = [];
  const rowsWhere = (holds: (own: (typeof priced)[number]) => boolean): { count: number; firstRow: number } => ({
    count: priced.filter(holds).length,
    firstRow: places.row(priced.findIndex(holds)),
  });
  const report = (obstacle: Obstacle, code: "still-below-cost" | "bounds-force-change"): void => {
    const values = rowsWhere((own) => own.obstacle === obstacle);
    if (values.count > 0) findings.push({ code, severity: "caution", values });
  };
  report("below-cost", "still-below-cost");
  report("beyond-range", "bounds-force-change");
  const last = multipliersOf(rule).length - 1;
  const isUnlisted = ({ group, price }: (typeof priced)[number]): boolean => group === last && price !== null;
  if (rule.list && priced.some(isUnlisted)) {
    const product = String(cellAt(customers.columns.get(rule.list.column)!, priced.findIndex(isUnlisted)) ?? "");
    const values = { ...rowsWhere(isUnlisted), product, multiplier: rule.otherwise };
    findings.push({ code: "products-unlisted", severity: "caution", values });
  }
  return {
    rule,
    price: requirePrices(priced, rule.limits, places),
    position: priced.map(({ group }) => group),
    findings,
  };
}

/**
 * What `priceUnderGuardrails` would charge one input row at one multiplier, for a search to weigh its choices. Call that
 * function once first: where it throws, this gives null.
 */
export function rowPricer(history: HistoryColumns, search: Search): (row: number, multiplier: number) => number | null {
  const rule = emptyRule(history, search);
  const priceAt = pricerOf(rule.limits, customersFor(rule, atTodaysPrices(history)));
  return (row, multiplier) => priceAt(row, multiplier).price;
}
