import { pick, type Vector } from "../linalg/vector.js";

/** Customers and the prices put to them, as columns. Money is in units of the mean logged price. */
export interface Offers {
  features: Vector[];
  price: Vector;
  /** How many identical offers each row stands for. */
  counts: Vector;
  reference?: Vector;
  /** Present when the measure is profit. */
  cost?: Vector;
}

export interface Skipped {
  row: number;
  reason: string;
}

export type Money = Omit<Offers, "features" | "counts">;

export function pickMoney({ price, reference, cost }: Money, rows: ArrayLike<number>): Money {
  return { price: pick(price, rows), reference: reference && pick(reference, rows), cost: cost && pick(cost, rows) };
}

export function pickOffers(offers: Offers, rows: number[]): Offers {
  const { features, counts } = offers;
  return {
    features: features.map((column) => pick(column, rows)),
    counts: pick(counts, rows),
    ...pickMoney(offers, rows),
  };
}

/** Compares two rows by the first column, then by the second, and so on. NaN comes first. */
export function comparing(columns: (Vector | undefined)[]): (a: number, b: number) => number {
  const present = columns.filter((column) => column !== undefined);
  return (a, b) => {
    for (let j = 0; j < present.length; j++) {
      const first = present[j][a];
      const second = present[j][b];
      if (first < second) return -1;
      if (first > second) return 1;
      if (Number.isNaN(first) !== Number.isNaN(second)) return Number.isNaN(first) ? -1 : 1;
    }
    return 0;
  };
}

export function sortedOrder(columns: Vector[]): number[] {
  return Array.from(columns[0], (_, i) => i).sort(comparing(columns));
}

/** The columns that make two offers differ, in the order that they are sorted by. */
export function contentsOf({ price, features, reference, cost }: Offers): Vector[] {
  return [price, ...features, reference, cost].filter((column) => column !== undefined);
}
