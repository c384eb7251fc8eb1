import { amountAt, cellAt, type Amounts, type FeatureCells } from "../../data/columns.js";
import { clamp } from "../../linalg/vector.js";
import { decimalsOf, roundedWithin } from "./rounding.js";
import { hasBounds, meets, multipliersOf, needsCost, type Limits, type Rule } from "./rule.js";

/** Why a row has no price that meets every guardrail. Only with the last two does it still get one. */
export type Obstacle = "no-price" | "no-cost" | "margin" | "rounding" | "crossed" | "below-cost" | "beyond-range";

export interface Priced {
  price: number | null;
  obstacle?: Obstacle;
}

/** Whoever a rule is applied to, with the rule's columns by name. */
export interface Customers {
  columns: Map<string, FeatureCells>;
  price: Amounts;
  cost?: Amounts | number;
  floor?: Amounts | number;
  ceiling?: Amounts | number;
}

/** What limits one row's price. */
export type RowAmounts = Partial<Record<"cost" | "floor" | "ceiling", number | null>>;

/** In steps of rounding, and as a share of a price: what floating point may be off by. */
const SLACK = 1e-9;

/** An ending with no step repeats at the next power of ten: 0.99 every 1, and 9 every 10. */
export function stepOf({ roundTo, ending }: Pick<Limits, "roundTo" | "ending">): number | undefined {
  return roundTo ?? (ending === undefined ? undefined : 10 ** Math.max(0, Math.floor(Math.log10(ending)) + 1));
}

/**
 * The price nearest to `today` × `multiplier` that meets every limit. A free offer stays free. A floor or a ceiling may
 * be the law, so where it leaves no price in the range of change, the price leaves that range by as little as it can.
 */
export function priceWithin(limits: Limits, multiplier: number, today: number | null, own: RowAmounts = {}): Priced {
  const [floor, ceiling] = [own.floor ?? 0, own.ceiling ?? Infinity];
  if (today === null || today < 0) return { price: null, obstacle: "no-price" };
  if (today === 0) return { price: 0 };
  if (floor > ceiling || ceiling <= 0) return { price: null, obstacle: "crossed" };
  if (needsCost(limits) && own.cost == null) return { price: null, obstacle: "no-cost" };
  const [lowest, highest] = [today * limits.lowest, today * limits.highest];
  const [least, most] = [Math.max(lowest, floor), Math.min(highest, ceiling)];
  const margin = needsCost(limits) ? own.cost! / (1 - (limits.minMargin ?? 0)) : 0;
  const price = nearest(today * multiplier, Math.max(least, margin), most, limits);
  if (price !== undefined) return { price };
  const inRange = nearest(most, least, most, limits);
  const isForced = inRange === undefined && (floor > lowest || ceiling < highest);
  const dearest = isForced ? nearest(today, floor, ceiling, limits) : inRange;
  if (!dearest) return { price: null, obstacle: "rounding" };
  if (dearest >= margin) return { price: dearest, obstacle: "beyond-range" };
  if (limits.minMargin === undefined) return { price: dearest, obstacle: "below-cost" };
  return { price: null, obstacle: margin <= most ? "rounding" : "margin" };
}

function nearest(wanted: number, least: number, most: number, limits: Limits): number | undefined {
  const [step, ending] = [stepOf(limits), limits.ending ?? 0];
  if (step === undefined) return least <= most * (1 + SLACK) ? clamp(wanted, Math.min(least, most), most) : undefined;
  const [first, last] = [Math.ceil((least - ending) / step - SLACK), Math.floor((most - ending) / step + SLACK)];
  if (first > last) return undefined;
  const steps = clamp(Math.round((wanted - ending) / step + SLACK), first, last);
  return Math.round((steps * step + ending) / SLACK) / Math.round(1 / SLACK);
}

/**
 * Prices any row at any multiplier. Under a floor or a ceiling the price is also rounded as today's are, since whoever
 * rounded it later would not know them.
 */
export function pricerOf(
  limits: Limits,
  customers: Omit<Customers, "columns">,
): (row: number, multiplier: number) => Priced {
  const decimals = hasBounds(limits) && stepOf(limits) === undefined ? decimalsOf(customers.price) : undefined;
  return (row, multiplier) => {
    const [today, cost] = [customers.price[row], amountAt(customers.cost, row)];
    const own = { cost, floor: amountAt(customers.floor, row), ceiling: amountAt(customers.ceiling, row) };
    const { price, obstacle } = priceWithin(limits, multiplier, today, own);
    if (price === null || price === today) return { price, obstacle };
    return { price: decimals === undefined ? price : roundedWithin(price, today!, decimals, limits, own), obstacle };
  };
}

/** Each row's price, and the position of its multiplier in `multipliersOf`. */
export function applyRule(rule: Rule, customers: Customers): (Priced & { group: number })[] {
  const [priceAt, multipliers] = [pricerOf(rule.limits, customers), multipliersOf(rule)];
  const listed = new Map(rule.list?.products.map(({ product }, position) => [product, position]));
  const products = rule.list && customers.columns.get(rule.list.column);
  const groupOf = (row: number): number => {
    const found = rule.groups.findIndex(({ when }) =>
      when.every((condition) => meets(condition, cellAt(customers.columns.get(condition.column)!, row))),
    );
    return found < 0 ? multipliers.length - 1 : listed.size + found;
  };
  return customers.price.map((today, row) => {
    const group = (products && listed.get(String(cellAt(products, row) ?? ""))) ?? groupOf(row);
    const { price, obstacle } = priceAt(row, multipliers[group]);
    // The last digits of a product are floating point's own.
    const { cost, floor, ceiling } = customers;
    const isGiven = price === today || [cost, floor, ceiling].some((amounts) => amountAt(amounts, row) === price);
    return { group, obstacle, price: price === null || isGiven ? price : Number(price.toPrecision(15)) };
  });
}
