import type { DecimalMark } from "../settings.js";
import type { Cell } from "../table.js";
import { textKey } from "../text.js";
import { isLabel } from "../values/kind.js";
import { numberIn } from "../values/number.js";
import { filledCount, rowOf, type Grid } from "./grid.js";

/** How a number relates to those above it. A mean, a count, or a sum no larger than its parts merely "fits". */
type Relation = "sum" | "fits" | "other";

const TOTAL_WORDS = "(?:grand |sub-?)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|ergebnis|somme|totale|totaal|итого";
const SUMMARY_LABEL = new RegExp(
  `^(?:${TOTAL_WORDS}|total général|合计|合計|总计|average|avg|mean|median|count|min|max)(?: ?\\(.*\\))? ?:?$`,
);
const MENTIONS_TOTAL = new RegExp(`(?:^| )(?:${TOTAL_WORDS})(?:$|[ :])`, "i");
/** With fewer rows above it, an ordinary last row too easily equals their sum. */
const FEWEST_SUMMED_ROWS = { withBlanks: 3, full: 5 };
/** After this many rows that mention a total and are none, the word is part of a name. */
const MOST_FALSE_ALARMS = 20;

/** Whether the row below `above` sums it up: it says so, or its numbers are the sums and means of their columns. */
export function isClosingTotal(grid: Grid, index: number, above: number[]): boolean {
  const row = rowOf(grid, index);
  const labels = grid.columns.filter(({ cells }) => isLabel(cells[index]));
  // "Average" may as well be a credit rating, but then other rows have it too.
  const isSetApart = labels.length <= 1 && labels.every(({ cells }) => !above.some((at) => cells[at] === cells[index]));
  if (isSetApart && labels.some(({ cells }) => SUMMARY_LABEL.test(textKey(cells[index])))) return true;
  if (row.some(mentionsTotal)) return mostlySums([...relations(grid, index, above)]);

  const fewest = filledCount(row) < row.length ? FEWEST_SUMMED_ROWS.withBlanks : FEWEST_SUMMED_ROWS.full;
  if (!isSetApart || above.length < fewest) return false;
  let hasSum = false;
  for (const relation of relations(grid, index, above)) {
    if (relation === "other") return false;
    hasSum ||= relation === "sum";
  }
  return hasSum;
}

/** Finds rows such as "North Total". Their sums are checked, since a product or a customer may have such a name. */
export function findSubtotals(grid: Grid, rows: number[], holdsValues: boolean[]): number[] {
  const searched = grid.columns.filter((_, position) => position === 0 || !holdsValues[position]);
  if (!searched.some(({ cells }) => cells.some(mentionsTotal))) return [];
  const subtotals: number[] = [];
  let group: number[] = [];
  let [proven, falseAlarms] = [false, 0];
  for (const index of rows) {
    if (falseAlarms >= MOST_FALSE_ALARMS) break;
    if (searched.some(({ cells }) => mentionsTotal(cells[index]))) {
      const found = [...relations(grid, index, group)];
      proven ||= mostlySums(found);
      if (mostlySums(found) || (group.length > 0 && !found.includes("other"))) {
        subtotals.push(index);
        group = [];
        continue;
      }
      falseAlarms++;
    }
    group.push(index);
  }
  // The total of one row equals that row, which proves nothing unless other totals add up.
  return proven ? subtotals : [];
}

function mentionsTotal(cell: Cell): boolean {
  return typeof cell === "string" && MENTIONS_TOTAL.test(cell);
}

function mostlySums(found: Relation[]): boolean {
  return found.includes("sum") && found.filter((relation) => relation === "other").length < found.length / 3;
}

/** One for each number in the row. They come one at a time, as each takes a pass over its column. */
function* relations(grid: Grid, index: number, above: number[]): Generator<Relation> {
  for (const { cells } of grid.columns) {
    const marks = ([".", ","] as const).filter((mark) => !Number.isNaN(numberIn(cells[index], mark)));
    const found = marks.map((mark) => relationOf(cells, index, above, mark));
    if (found.length > 0) yield found.includes("sum") ? "sum" : found.includes("fits") ? "fits" : "other";
  }
}

function relationOf(cells: Cell[], index: number, above: number[], mark: DecimalMark): Relation {
  const total = numberIn(cells[index], mark);
  const parts = above.map((row) => numberIn(cells[row], mark)).filter((part) => !Number.isNaN(part));
  const sum = parts.reduce((a, b) => a + b, 0);
  const isNear = (expected: number): boolean => Math.abs(total - expected) <= 0.005 + 1e-4 * Math.abs(expected);
  if (isNear(sum)) return parts.every((part) => Math.abs(part) < Math.abs(total)) && total !== 0 ? "sum" : "fits";
  return isNear(sum / parts.length) || total === above.length ? "fits" : "other";
}
