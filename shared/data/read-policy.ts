import { CounterpriceError } from "../errors.js";
import { filled } from "../linalg/vector.js";
import { inRankOrder } from "./canonical.js";
import { todaysPrices, type Amounts, type HistoryColumns, type PolicyColumns } from "./columns.js";
import type { Target } from "./dataset.js";
import { readFeature } from "./features.js";
import { readMoney, readPrices } from "./money.js";
import { contentsOf, pickMoney, pickOffers, sortedOrder, type Skipped } from "./offers.js";
import { placesOf } from "./places.js";
import { usableRows, type ReadHistory } from "./read.js";

export interface ReadPolicy {
  target: Target;
  skipped: Skipped[];
  /** With other customers: for each row of their input, its row in the target, or −1 if it was skipped. */
  rowOf?: Int32Array;
}

/** The most that a new price may be, in mean logged prices. Past this, a slip of units is the only explanation. */
const MOST_PRICE = 1e9;

/** A policy's price for each row. */
export function pricesOf(
  { price, multiplier = 1, amount = 0 }: Pick<PolicyColumns, "price" | "multiplier" | "amount">,
  history: Pick<HistoryColumns, "price" | "currentPrice">,
): Amounts {
  if (Array.isArray(price)) return price;
  return todaysPrices(history).map((today) => (today === null ? null : (price ?? today * multiplier + amount)));
}

export function readPolicy(policy: PolicyColumns, history: HistoryColumns, { past, used }: ReadHistory): ReadPolicy {
  const { name, features: others } = policy;
  const places = placesOf(history, policy);
  const prices = pricesOf(policy, history);
  // The history's rows are read in the input's order, so that an error names the first faulty one.
  const { rows, skipped } = others ? usableRows({ price: prices }, places) : { rows: used, skipped: [] };
  if (rows.length === 0)
    throw new CounterpriceError("no-rows", `The policy "${name}" has no prices. Give at least one.`);
  const price = readPrices(prices, rows, places);
  const absurd = price.findIndex((value) => value > MOST_PRICE * past.unit);
  if (absurd >= 0) {
    const problem = "the new price is out of all proportion to the logged ones. Check its unit.";
    throw places.error("unusable-prices", rows[absurd], "price", problem);
  }
  const source = { ...policy, unitCost: policy.unitCost ?? history.unitCost };
  const money = readMoney(source, price, rows, { places, ...past });
  if (others) {
    const offers = {
      features: past.columns.map((column, j) => readFeature(column, others.columns[j], rows, j, places)),
      counts: filled(rows.length, 1),
      ...money,
    };
    const order = sortedOrder(contentsOf(inRankOrder(offers, past.columns)));
    const rowNumbers = order.map((i) => places.row(rows[i]));
    const rowOf = new Int32Array(prices.length).fill(-1);
    order.forEach((i, row) => (rowOf[rows[i]] = row));
    return { target: { name, sameCustomers: false, rowNumbers, ...pickOffers(offers, order) }, skipped, rowOf };
  }
  const [readAt, order] = [new Int32Array(prices.length), new Int32Array(past.positions.length)];
  for (let i = 0; i < rows.length; i++) readAt[rows[i]] = i;
  for (let row = 0; row < order.length; row++) order[row] = readAt[past.positions[row]];
  const { features, counts, rowNumbers } = past;
  return { target: { name, sameCustomers: true, ...pickMoney(money, order), features, counts, rowNumbers }, skipped };
}
