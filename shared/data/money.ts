import { scaled, tabulate, type Vector } from "../linalg/vector.js";
import { isMoney, type Amounts, type GivenColumns, type Measure } from "./columns.js";
import type { Money } from "./offers.js";
import type { Places } from "./places.js";

export function readPrices(prices: Amounts, rows: number[], places: Places): Vector {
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

/** These are net of any future value, and so may be below 0. The real ones have been checked. */
export function readCosts(costs: Amounts | number, rows: number[], places: Places): Vector {
  return tabulate(rows.length, (i) => {
    const cost = typeof costs === "number" ? costs : costs[rows[i]];
    if (cost !== null) return cost;
    const problem = "the cost is missing. Profit needs a cost of 0 or more for every row.";
    throw places.error("invalid-cost", rows[i], "unitCost", problem);
  });
}

function readReference(reference: Amounts, price: Vector, rows: number[], places: Places): Vector {
  return tabulate(rows.length, (i) => {
    const value = reference[rows[i]];
    // A reference computed as price × 1 may differ from the price in its last digits.
    if (value !== null && value >= 0 && value <= price[i] * (1 + 1e-12)) return value;
    const problem = "the reference is missing or impossible. Give the expected revenue, between 0 and the row's price.";
    throw places.error("invalid-reference", rows[i], "referenceRevenue", problem);
  });
}

/**
 * An amount in the unit, rounded to 38 bits, which is 11 digits. A change of currency then leaves the solver the very
 * same numbers, and so the same path. An amount too small to show in any sum becomes 0, since it is divided by.
 */
function inUnit(amount: number, unit: number): number {
  const value = amount / unit;
  const stretched = value * (2 ** 15 + 1);
  return value > 1e-12 ? stretched - (stretched - value) : 0;
}

export function readUsualPrices(prices: Amounts, rows: number[], places: Places, unit: number): Vector {
  return tabulate(rows.length, (i) => {
    const price = prices[rows[i]];
    if (price !== null && price >= 0 && price < 1e100) return inUnit(price, unit);
    const problem = `the usual price is ${price === null ? "missing" : "impossible"}. Give the price before the test moved it, or repeat the price if it was not moved.`;
    throw places.error("invalid-usual-price", rows[i], "usualPrice", problem);
  });
}

/** Today's prices, unless every one is the logged one. */
export function readCurrentPrices(
  prices: Amounts,
  logged: Vector,
  rows: number[],
  places: Places,
  unit: number,
): Vector | undefined {
  const today = tabulate(rows.length, (i) => {
    const price = prices[rows[i]];
    if (price !== null && inUnit(price, unit) > 0 && price < 1e9 * unit) return inUnit(price, unit);
    const problem = `today's price is ${price === null ? "missing" : "impossible"}. Give the price above 0 that this customer would be charged now.`;
    throw places.error("invalid-current-price", rows[i], "currentPrice", problem);
  });
  return today.some((price, i) => price !== logged[i]) ? today : undefined;
}

/** Reads the columns of money that go with the prices, and puts them all in the unit. */
export function readMoney(
  table: GivenColumns,
  price: Vector,
  rows: number[],
  { places, measure, unit }: { places: Places; measure: Measure; unit: number },
): Money {
  const inUnits = new Float64Array(price.length);
  for (let i = 0; i < price.length; i++) inUnits[i] = inUnit(price[i], unit);
  const cost = measure === "profit" ? readCosts(table.unitCost!, rows, places) : undefined;
  const isFree = (value: number, i: number): boolean => value === 0 && (cost ? cost[i] !== 0 : !isMoney(measure));
  const free = inUnits.includes(0) ? inUnits.findIndex(isFree) : -1;
  if (free >= 0) {
    const problem = `the price is 0, so revenue says nothing about ${measure}. Remove the row, or measure revenue.`;
    throw places.error("zero-price", rows[free], "price", problem);
  }
  return {
    price: inUnits,
    reference:
      table.referenceRevenue &&
      readReference(table.referenceRevenue, price, rows, places).map((value, i) =>
        Math.min(inUnit(value, unit), inUnits[i]),
      ),
    cost: cost && scaled(cost, 1 / unit),
  };
}
