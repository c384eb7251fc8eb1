import type { Cell } from "../table.js";
import { cellText } from "../text.js";
import { isMissing } from "../values/missing.js";

/**
 * Reads cells as categories, whatever their case and spacing. Each takes its spelling in `known`, or else its
 * commonest one, so that the order of the rows does not matter.
 */
export function readCategories(cells: Cell[], known: Iterable<string> = []): (string | null)[] {
  const counts = new Map<Cell, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  const spellings = [...counts]
    .filter(([cell]) => !isMissing(cell))
    .map(([cell, count]) => ({ cell, count, text: cellText(cell) }))
    .sort((a, b) => b.count - a.count || (a.text < b.text ? -1 : 1));

  const names = new Map([...known].map((name) => [name.toLowerCase(), name]));
  const categories = new Map<Cell, string>();
  for (const { cell, text } of spellings) {
    const key = text.toLowerCase();
    if (!names.has(key)) names.set(key, text);
    categories.set(cell, names.get(key) ?? text);
  }
  return cells.map((cell) => categories.get(cell) ?? null);
}
