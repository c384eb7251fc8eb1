import { CounterpriceError } from "../errors.js";
import { extent, mean, pick, scaled, tabulate, type Vector } from "../numeric/vector.js";
import { describeFeature, readFeature, type Feature } from "./features.js";
import { placesOf, type Places } from "./places.js";
import type { NamedPolicy } from "./policies.js";
import type { History, Measure } from "./schema.js";
import { featureCount } from "./validate.js";

/** Customers and the prices put to them, as columns. Money is in units of the mean logged price. */
export interface Offers {
  features: Vector[];
  price: Vector;
  reference?: Vector;
  /** Present when the measure is profit. */
  cost?: Vector;
}

export interface Skipped {
  row: number;
  reason: string;
}

/** The usable history. Its rows are sorted by their contents, so that their order in the input changes nothing. */
export interface Past extends Offers {
  demand: Vector;
  columns: Feature[];
  /** The mean logged price. */
  unit: number;
  /** Each row's position in the input. */
  positions: number[];
  /** Each row's position among the usable rows of the input. */
  order: number[];
  inputRows: number;
  skipped: Skipped[];
}

export interface Target extends Offers {
  name: string;
  sameCustomers: boolean;
  skipped: Skipped[];
}

type Column = (number | null)[];

function readPrices(prices: Column, rows: number[], places: Places): Vector {
  return tabulate(rows.length, (i) => {
    const price = prices[rows[i]];
    if (price === null) {
      throw places.error(
        "missing-value",
        rows[i],
        "price",
        "there is no new price. Give one, or repeat the logged price to leave it unchanged.",
      );
    }
    if (price < 0)
      throw places.error("negative-price", rows[i], "price", "the price is below 0. Give a price of 0 or more.");
    return price;
  });
}

function readCosts(costs: Column | number, rows: number[], places: Places): Vector {
  return tabulate(rows.length, (i) => {
    const cost = typeof costs === "number" ? costs : costs[rows[i]];
    if (cost !== null && cost >= 0) return cost;
    const problem = `the cost is ${cost === null ? "missing" : "below 0"}. Profit needs a cost of 0 or more for every row.`;
    throw places.error("invalid-cost", rows[i], "unitCost", problem);
  });
}

function readReference(reference: Column, price: Vector, rows: number[], places: Places): Vector {
  return tabulate(rows.length, (i) => {
    const value = reference[rows[i]];
    // A reference computed as price × 1 may differ from the price in its last digits.
    if (value !== null && value >= 0 && value <= price[i] * (1 + 1e-12)) return Math.min(value, price[i]);
    const problem = "the reference is missing or impossible. Give the expected revenue, between 0 and the row's price.";
    throw places.error("invalid-reference", rows[i], "referenceRevenue", problem);
  });
}

/** Reads the columns of money that go with the prices, and puts them all in the unit. */
function readMoney(
  table: { referenceRevenue?: Column; unitCost?: Column | number },
  price: Vector,
  rows: number[],
  { places, measure, unit }: { places: Places; measure: Measure; unit: number },
): Omit<Offers, "features"> {
  const cost = measure === "profit" ? readCosts(table.unitCost!, rows, places) : undefined;
  const free = price.findIndex((value, i) => value === 0 && (cost ? cost[i] > 0 : measure === "conversion"));
  if (free >= 0) {
    const problem = `the price is 0, so revenue says nothing about ${measure}. Remove the row, or measure revenue.`;
    throw places.error("zero-price", rows[free], "price", problem);
  }
  return {
    price: scaled(price, 1 / unit),
    reference: table.referenceRevenue && scaled(readReference(table.referenceRevenue, price, rows, places), 1 / unit),
    cost: cost && scaled(cost, 1 / unit),
  };
}

/** The order that sorts the rows by the first column, then by the second, and so on. NaN comes first. */
function sortedOrder(columns: Vector[]): number[] {
  return Array.from(columns[0], (_, i) => i).sort((a, b) => {
    for (const column of columns) {
      const difference = column[a] - column[b] || Number(Number.isNaN(column[b])) - Number(Number.isNaN(column[a]));
      if (difference !== 0) return difference;
    }
    return 0;
  });
}

function reordered({ price, features, reference, cost }: Offers, order: number[]): Offers {
  return {
    features: features.map((column) => pick(column, order)),
    price: pick(price, order),
    reference: reference && pick(reference, order),
    cost: cost && pick(cost, order),
  };
}

/** Sorts offers by their contents. `last` settles ties, which are only between rows that get equal weights. */
function sorted(offers: Offers, last: Vector[] = []): { offers: Offers; order: number[] } {
  const { price, features, reference, cost } = offers;
  const order = sortedOrder([price, ...features, reference, cost, ...last].filter((column) => column !== undefined));
  return { order, offers: reordered(offers, order) };
}

function usableRows(columns: Record<string, unknown[]>, places: Places): { rows: number[]; skipped: Skipped[] } {
  const rows: number[] = [];
  const skipped: Skipped[] = [];
  const fields = Object.keys(columns);
  for (let index = 0; index < columns.price.length; index++) {
    const absent = fields.filter((field) => columns[field][index] === null);
    if (absent.length === 0) rows.push(index);
    else skipped.push({ row: places.row(index), reason: `It has no ${absent.join(" and no ")}.` });
  }
  return { rows, skipped };
}

export function readPast(history: History, measure: Measure): Past {
  const places = placesOf(history);
  const { rows, skipped } = usableRows({ price: history.price, demand: history.demand }, places);
  if (rows.length === 0) {
    throw new CounterpriceError(
      "no-rows",
      "No row has both a price and a demand. Check that the right columns were chosen.",
    );
  }
  const demand = tabulate(rows.length, (i) => {
    const value = Number(history.demand[rows[i]]);
    if (value === 0 || value === 1) return value;
    const problem = "demand must be 1 for a sale or 0 for none. Quantities are not supported: give one row per offer.";
    throw places.error("invalid-demand", rows[i], "demand", problem);
  });
  const price = readPrices(history.price, rows, places);
  const unit = mean(price.slice().sort());
  if (!(unit > 1e-100 && extent(price)[1] < 1e100)) {
    const column = places.column("price");
    const cause = unit < 1 ? "Every price is 0, or next to it" : "The prices are too large to work with";
    throw new CounterpriceError("unusable-prices", `${cause}, in the column "${column}". Check that it holds prices.`, {
      column,
    });
  }
  const table = history.features ?? [];
  const columns = Array.from({ length: featureCount(history) }, (_, j) => describeFeature(table, rows, j, places));
  const features = columns.map((column, j) => readFeature(column, table, rows, j, places));
  const { offers, order } = sorted({ features, ...readMoney(history, price, rows, { places, measure, unit }) }, [
    demand,
  ]);
  const positions = order.map((i) => rows[i]);
  return {
    ...offers,
    demand: pick(demand, order),
    columns,
    unit,
    positions,
    order,
    inputRows: history.price.length,
    skipped,
  };
}

/** The most that a new price may be, in mean logged prices. Past this, a slip of units is the only explanation. */
const MOST_PRICE = 1e9;

export function readTarget(policy: NamedPolicy, history: History, past: Past, measure: Measure): Target {
  const { name, multiplier = 1, amount = 0, features: table } = policy;
  const places = placesOf(history, policy);
  const prices = policy.price ?? history.price.map((price) => (price === null ? null : price * multiplier + amount));
  const { rows, skipped } = table
    ? usableRows({ price: prices }, places)
    : { rows: past.positions.toSorted((a, b) => a - b), skipped: [] };
  if (rows.length === 0)
    throw new CounterpriceError("no-rows", `The policy "${name}" has no prices. Give at least one.`);
  const price = readPrices(prices, rows, places);
  const absurd = price.findIndex((value) => value > MOST_PRICE * past.unit);
  if (absurd >= 0) {
    throw places.error(
      "unusable-prices",
      rows[absurd],
      "price",
      "the new price is out of all proportion to the logged ones. Check its unit.",
    );
  }
  const source = { ...policy, unitCost: policy.unitCost ?? history.unitCost };
  const money = readMoney(source, price, rows, { places, measure, unit: past.unit });
  if (!table)
    return {
      name,
      sameCustomers: true,
      skipped,
      ...reordered({ features: [], ...money }, past.order),
      features: past.features,
    };
  const features = past.columns.map((column, j) => readFeature(column, table, rows, j, places));
  return { name, sameCustomers: false, skipped, ...sorted({ features, ...money }).offers };
}
