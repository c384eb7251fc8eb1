import type { Cell } from "../table.js";
import { cellText } from "../text.js";
import { isMissing } from "../values/missing.js";

interface Spelling {
  text: string;
  count: number;
}

/**
 * Reads cells as categories, whatever their case, spacing and final full stop. Each takes its spelling in `known`,
 * or else its commonest one, so that the order of the rows does not matter.
 */
export function readCategories(cells: Cell[], known: Iterable<string> = []): (string | null)[] {
  const spellings = new Map<Cell, Spelling>();
  for (const cell of cells) {
    const spelling = spellings.get(cell);
    if (spelling) spelling.count++;
    else spellings.set(cell, { text: isMissing(cell) ? "" : cellText(cell), count: 1 });
  }

  const best = new Map<string, Spelling>([...known].map((text) => [categoryKey(text), { text, count: Infinity }]));
  for (const spelling of spellings.values()) {
    const key = categoryKey(spelling.text);
    const rival = best.get(key);
    if (!rival || isPreferred(spelling, rival)) best.set(key, spelling);
  }
  for (const spelling of spellings.values()) spelling.text = best.get(categoryKey(spelling.text))!.text;
  return cells.map((cell) => spellings.get(cell)!.text || null);
}

function categoryKey(text: string): string {
  return (/\p{L}\.$/u.test(text) ? text.slice(0, -1) : text).toLowerCase();
}

function isPreferred(spelling: Spelling, rival: Spelling): boolean {
  return spelling.count === rival.count ? spelling.text < rival.text : spelling.count > rival.count;
}
