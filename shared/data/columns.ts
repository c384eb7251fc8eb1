import type { Vector } from "../linalg/vector.js";

export type FeatureValue = number | string | boolean | null;
export type Measure = "revenue" | "profit" | "conversion" | "volume";
/** What demand holds: whether an offer sold, or how many units it sold. */
export type Outcome = "sale" | "quantity";

/** One feature's value in each row. In a vector of numbers, NaN is a missing value. */
export type FeatureCells = Vector | FeatureValue[];
/** An amount for each row; null where it is unknown. */
export type Amounts = (number | null)[];

/** What the history and a policy both may give, column by column and still in the user's order and units. */
export interface GivenColumns {
  features?: { columns: FeatureCells[] };
  referenceRevenue?: Amounts;
  unitCost?: Amounts | number;
  rowNumbers?: number[];
}

export interface HistoryColumns extends GivenColumns {
  featureNames?: string[];
  /** The features that are dates, by name or by position from 0. */
  dateFeatures?: (string | number)[];
  price: Amounts;
  demand: (number | boolean | null)[];
  /** The price before a random test moved it. */
  usualPrice?: Amounts;
  /** Today's price, where that is not the logged one. */
  currentPrice?: Amounts | number;
  /** The least and the most that a rule may charge. Null is no limit. */
  floor?: Amounts | number;
  ceiling?: Amounts | number;
  /** What a sale is worth later, beyond its own margin. */
  futureValue?: Amounts | number;
  /** Set once the future value has been taken off `unitCost`, which may then be below 0. Margins go by this cost. */
  real?: Pick<GivenColumns, "unitCost">;
  /** Each row's arm of a test, and the block within which that was drawn. */
  arm?: (string | number | null)[];
  stratum?: (string | number | null)[];
  /** A series is a product in a market. A period is a number, or a date as Excel's days or as ISO text. */
  product?: (string | number | null)[];
  market?: (string | number | null)[];
  period?: (string | number | null)[];
  /** Whether the periods that are numbers are Excel's days. */
  periodIsDate?: boolean;
  /** One list for each row: what moved its price, but not the wish to buy. */
  instrument?: FeatureValue[][];
  instrumentNames?: string[];
  /** How many offers each row stands for. Demand is then how many of them sold. */
  offers?: Amounts;
  /** Rows that share a value are not independent. */
  customerId?: (string | number | null)[];
  columnNames?: Partial<Record<string, string>>;
}

/** Exactly one of `multiplier`, `amount` and `price` is set. With `features`, the prices are for other customers. */
export interface PolicyColumns extends GivenColumns {
  name: string;
  multiplier?: number;
  amount?: number;
  price?: Amounts | number;
}

/** Conversion and volume count what was sold, and the other measures its worth. */
export function isMoney(measure: Measure): boolean {
  return measure === "revenue" || measure === "profit";
}

export function cellAt(cells: FeatureCells, row: number): FeatureValue {
  return Number.isNaN(cells[row]) ? null : cells[row];
}

/** One row's amount, where one number may stand for all the rows. */
export function amountAt(amounts: Amounts | number | undefined, row: number): number | null {
  return (Array.isArray(amounts) ? amounts[row] : amounts) ?? null;
}

/** What a sale really costs, whatever it is worth later. */
export function realCostOf(history: Pick<HistoryColumns, "unitCost" | "real">): Amounts | number | undefined {
  return (history.real ?? history).unitCost;
}

/** The prices that changes apply to. A row with no logged price has none. */
export function todaysPrices({ price, currentPrice }: Pick<HistoryColumns, "price" | "currentPrice">): Amounts {
  if (currentPrice === undefined) return price;
  return typeof currentPrice === "number"
    ? price.map((logged) => (logged === null ? null : currentPrice))
    : currentPrice;
}

/** The history's customers at today's prices, for a rule or a test to price. */
export function atTodaysPrices(history: HistoryColumns): HistoryColumns {
  return {
    ...history,
    price: todaysPrices(history),
    columnNames: { ...history.columnNames, price: history.columnNames?.currentPrice ?? history.columnNames?.price },
  };
}
