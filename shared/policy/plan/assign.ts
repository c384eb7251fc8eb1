import { cellAt, type FeatureCells } from "../../data/columns.js";

/** One customer's rows, and what was drawn for them. */
export interface Drawn {
  rows: number[];
  /** 0 for today's price, 1 for the new one, and 2 for the share that gets the change twice. */
  arm: number;
  /** From 0 to 1. A test that needs only some of the customers takes those whose turn comes first. */
  turn: number;
}

/**
 * Draws an arm for each customer among some rows. The draw is a hash of the seed and of who the customer is, so no other
 * row, and no order of the rows, can change it. Without an id, a customer is known by the row's cells.
 */
export function drawArms(
  rows: number[],
  columns: FeatureCells[],
  customerId: (string | number | null)[] | undefined,
  { seed, beyond }: { seed: number; beyond: number },
): Drawn[] {
  const customers = new Map<string, number[]>();
  const copies = new Map<string, number>();
  const nameOf = (row: number): string => {
    const id = String(customerId?.[row] ?? "");
    if (id !== "") return `id ${id}`;
    const cells = JSON.stringify(columns.map((column) => String(cellAt(column, row) ?? "").toLowerCase()).sort());
    // Rows that are alike in every cell are different customers all the same.
    copies.set(cells, (copies.get(cells) ?? 0) + 1);
    return `${cells} ${copies.get(cells)}`;
  };
  for (const row of rows) {
    const name = nameOf(row);
    if (!customers.get(name)?.push(row)) customers.set(name, [row]);
  }
  return [...customers].map(([name, own]) => {
    const draw = (purpose: string): number => uniformOf(`${purpose} ${seed} ${name}`);
    return { rows: own, arm: draw("beyond") < beyond ? 2 : Number(draw("arm") < 0.5), turn: draw("turn") };
  });
}

/**
 * A number in (0, 1) from a text, by multiplying and folding after each character. Running tests depend on every bit
 * of it, so it must never change.
 */
function uniformOf(text: string): number {
  let hash = 0x9e3779b9;
  for (let at = 0; at < text.length + 2; at++) {
    hash = Math.imul(hash ^ (text.charCodeAt(at) || 0), 0x85ebca6b);
    hash ^= hash >>> 15;
  }
  return ((hash >>> 0) + 0.5) / 2 ** 32;
}
