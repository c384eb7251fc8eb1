// Every sample is drawn from a demand curve that we know, so an answer can be set beside the truth.

export type Cells = (string | number)[][];

/** One generated row, with what it would be expected to sell at any price. */
export interface Drawn {
  cells: Cells[number];
  price: number;
  demandAt: (price: number) => number;
}

export interface Market {
  header: string[];
  rows: Drawn[];
}

export function cellsOf({ header, rows }: Market): Cells {
  return [[...header], ...rows.map(({ cells }) => cells)];
}

/** The true change in revenue, as a share, from one way of pricing the rows to another. By default from their own prices. */
export function trueChange({ rows }: Market, to: (row: Drawn) => number, from = ({ price }: Drawn) => price): number {
  const revenue = (priceOf: typeof to): number =>
    rows.reduce((total, row) => total + priceOf(row) * row.demandAt(priceOf(row)), 0);
  return revenue(to) / revenue(from) - 1;
}

export function cents(amount: number): number {
  return Math.round(100 * amount) / 100;
}

/** The ISO date that lies some days after another. */
export function dayAfter(first: string, days: number): string {
  return new Date(Date.parse(first) + days * 86_400_000).toISOString().slice(0, 10);
}

/** The Park–Miller generator: its products stay exact in a double, so every platform draws the same numbers. */
export function seededRandom(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
