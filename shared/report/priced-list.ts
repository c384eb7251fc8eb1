import type { Amounts } from "../data/columns.js";
import { priceWithRule, withBoundsOf, type RulePrices } from "../api/rule-prices.js";
import { roundedLike } from "../policy/rule/rounding.js";
import { needsCost, type Rule } from "../policy/rule/rule.js";
import type { ReadingNote, Table } from "../table/index.js";
import { readCustomerTable } from "../table/request/customer-list.js";
import { counted } from "../wording.js";
import { type Added, NEW_PRICE, UNPROVEN_NOTE } from "./price-grids.js";

/** A table of customers under a rule, with an entry for each of its rows. The prices are rounded as today's are. */
export interface PricedList extends RulePrices {
  today: Amounts;
  /** Only if the rule guards a margin. */
  cost?: Amounts | number;
  isUnproven: boolean;
  /** What reading the table left in doubt. */
  notes: ReadingNote[];
}

/** Where a list has today's price and the cost. By default, under the names that the rule's history gave them. */
export interface ListColumns {
  price?: string;
  cost?: string | number;
  floor?: string | number;
  ceiling?: string | number;
}

export function priceColumnFor(rule: Rule): string {
  return rule.columns?.price ?? "price";
}

/** The command, the pane and the formula all price a list through this. */
export function priceList(table: Table, rule: Rule, columns: ListColumns = {}): PricedList {
  const { price = priceColumnFor(rule), cost = rule.columns?.cost } = columns;
  const { customers, notes } = readCustomerTable(table, {
    rule,
    price,
    cost: needsCost(rule.limits) ? cost : undefined,
    floor: columns.floor,
    ceiling: columns.ceiling,
  });
  const priced = priceWithRule(rule, customers);
  return {
    ...priced,
    price: roundedLike(customers.price, priced.price, withBoundsOf(rule, customers).limits),
    today: customers.price,
    cost: customers.unitCost,
    isUnproven: rule.evidence?.recommended === false,
    notes,
  };
}

export function pricedColumns({ price, group, note, isUnproven }: PricedList): Added {
  const notes = note.map((own) => (isUnproven ? [UNPROVEN_NOTE, own].filter(Boolean).join(". ") : own));
  return { [NEW_PRICE]: price, price_group: group, price_note: notes };
}

/** How many rows have each of some labels, such as "Everyone else: 12 rows". */
export function tally(labels: (string | null)[]): string[] {
  const counts = new Map<string, number>();
  for (const label of labels) if (label !== null) counts.set(label, (counts.get(label) ?? 0) + 1);
  return [...counts].map(([label, count]) => `${label}: ${counted(count, "row")}`);
}
