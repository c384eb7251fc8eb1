import type { Cell } from "../table.js";
import { textKey } from "../text.js";
import { isLabel } from "../values/kind.js";
import { parseWrittenNumber } from "../values/number.js";
import { filledCount, rowOf, type Grid } from "./grid.js";

const TOTAL_WORDS = "(?:grand |sub-?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|ergebnis|somme|totale|totaal|итого";
const SUMMARY_LABEL = new RegExp(
  `^(?:${TOTAL_WORDS}|total général|合计|合計|总计|average|avg|mean|median|count|min|max)(?: ?\\(.*\\))? ?:?$`,
);
const MENTIONS_TOTAL = new RegExp(`(?:^| )(?:${TOTAL_WORDS})(?:$|[ :])`, "i");
/** With fewer rows, an ordinary last row too easily equals the sum of the others. */
const FEWEST_SUMMED_ROWS = 5;

/** Whether the row below `above` sums it up: it says so, or its numbers are the sums and means of their columns. */
export function isClosingTotal(grid: Grid, index: number, above: number[]): boolean {
  const row = rowOf(grid, index);
  // "Average" may as well be a credit rating, but then other rows have it too.
  const isUnique = (position: number): boolean =>
    !above.slice(0, -3).some((other) => grid.columns[position].cells[other] === row[position]);
  const labels = row.flatMap((cell, position) => (isLabel(cell) ? [position] : []));
  if (labels.length === 1 && SUMMARY_LABEL.test(textKey(row[labels[0]])) && isUnique(labels[0])) return true;
  if (row.some(mentionsTotal)) return summaries(grid, index, above).includes("sum");

  if (labels.length > 1 || (above.length < FEWEST_SUMMED_ROWS && filledCount(row) === row.length)) return false;
  const found = summaries(grid, index, above);
  return found.includes("sum") && !found.includes("other");
}

/** Finds rows such as "North Total". Their sums are checked, since a product or a customer may have such a name. */
export function findSubtotals(grid: Grid, rows: number[], holdsValues: boolean[]): Set<number> {
  const searched = grid.columns.filter((_, position) => position === 0 || !holdsValues[position]);
  const subtotals = new Set<number>();
  let group: number[] = [];
  let failures = 0;
  for (const index of rows) {
    const isNamed = failures < 20 && searched.some(({ cells }) => mentionsTotal(cells[index]));
    if (isNamed && summaries(grid, index, group).includes("sum")) {
      subtotals.add(index);
      group = [];
    } else {
      if (isNamed) failures++;
      group.push(index);
    }
  }
  return subtotals;
}

function mentionsTotal(cell: Cell): boolean {
  return typeof cell === "string" && MENTIONS_TOTAL.test(cell);
}

/** How each number in a row relates to the numbers above it. */
function summaries(grid: Grid, index: number, above: number[]): ("sum" | "trivial" | "other")[] {
  return grid.columns.flatMap(({ cells }) => {
    const readings = [".", ","] as const;
    if (readings.every((mark) => Number.isNaN(numberIn(cells[index], mark)))) return [];
    const found = readings.map((mark) => summaryOf(cells, index, above, mark));
    return [found.includes("sum") ? "sum" : found.includes("trivial") ? "trivial" : "other"];
  });
}

function summaryOf(cells: Cell[], index: number, above: number[], mark: "." | ","): "sum" | "trivial" | "other" {
  const total = numberIn(cells[index], mark);
  let [sum, count, largest] = [0, 0, 0];
  for (const row of above) {
    const value = numberIn(cells[row], mark);
    if (Number.isNaN(value)) continue;
    [sum, count, largest] = [sum + value, count + 1, Math.max(largest, Math.abs(value))];
  }
  const isNear = (expected: number): boolean => Math.abs(total - expected) <= 0.005 + 1e-4 * Math.abs(expected);
  if (isNear(sum)) return Math.abs(total) > largest ? "sum" : "trivial";
  return isNear(sum / count) || total === above.length ? "trivial" : "other";
}

function numberIn(cell: Cell, mark: "." | ","): number {
  if (typeof cell === "string") return parseWrittenNumber(cell)?.[mark] ?? NaN;
  return typeof cell === "number" ? cell : NaN;
}
