import { suggests } from "../../data/names.js";
import { kindOf } from "../columns/feature.js";
import { readNumbers } from "../columns/numbers.js";
import { remember } from "../columns/remember.js";
import { OUTCOME_SETTINGS, type ValueSettings } from "../settings.js";
import type { Column, Table } from "../table.js";
import { eitherWayRound, type Sales } from "./sales.js";

/** The rows of one price with and without a sale. */
type Sides = [lost: number[], sold: number[]];

/** Two like offers end differently half the time at most, so it takes this many pairs to rule out chance. */
const FEWEST_PAIRS = 12;
/** Fewer will do when every row is in a pair. */
const FEWEST_IF_ALL = 4;
/** A pivot has no row for an outcome that a small cell never had, so not every row has a partner. */
const PAIRED_SHARE = 0.5;
/** Prices are taken whole, until they have this many rows. */
const SAMPLED_ROWS = 2_000;

/** Whether a column holds whole numbers from 0 up, and not only 0 and 1. */
export function holdsCounts(table: Table, column: Column, { decimal }: ValueSettings): boolean {
  if (kindOf(column) !== "number") return false;
  const { values } = readNumbers(table, column, decimal);
  return values.every((value) => !(value < 0 || value % 1 > 0)) && values.some((value) => value > 1);
}

export function isNamedAsCount(table: Table, column: Column, settings: ValueSettings): boolean {
  return suggests(column.name, "count") && holdsCounts(table, column, settings);
}

/**
 * Whether the table is a pivot of which this column is the count: its rows come in pairs, a sale and a refusal, that
 * agree in the price and in every column but the measures. Single offers that agree so far would also repeat.
 */
export function countsPivot(table: Table, column: Column, { price, demand }: Sales, settings: ValueSettings): boolean {
  if (!price || !demand || !holdsCounts(table, column, settings)) return false;
  const question = JSON.stringify([price.name, demand.name, ...OUTCOME_SETTINGS.map((name) => settings[name])]);
  const counts = remember(table, `pivot ${question}`, () => {
    const byPrice = samplePrices(price, eitherWayRound(demand, settings));
    const others = table.columns.filter((other) => other !== price && other !== demand);
    // A measure, such as the count or the revenue, differs within nearly every pair. The cell's own columns never do.
    const measures = others.filter((other) => kindOf(other) === "number" && !isShared(other, byPrice));
    const keys = others.filter((other) => !measures.includes(other) && !isLabel(other, byPrice));
    return pairsUp(byPrice, keys, demand) ? measures.filter((measure) => couldCount(measure, byPrice)) : [];
  });
  return counts.includes(column);
}

function samplePrices(price: Column, sold: Float64Array): Sides[] {
  const byPrice = new Map<unknown, Sides>();
  let found = 0;
  price.cells.forEach((cell, row) => {
    if (cell === null || Number.isNaN(sold[row])) return;
    // Once the prices so far have rows enough, no later price can be taken.
    if (found++ < SAMPLED_ROWS && !byPrice.has(cell)) byPrice.set(cell, [[], []]);
    byPrice.get(cell)?.[sold[row]].push(row);
  });
  let rows = 0;
  return [...byPrice.values()].filter((sides) => rows < SAMPLED_ROWS && (rows += sides[0].length + sides[1].length));
}

/** Whether, at each price, the values beside the sales are mostly found beside the refusals too. */
function isShared({ cells }: Column, byPrice: Sides[]): boolean {
  let [shared, possible] = [0, 0];
  for (const sides of byPrice) {
    const [lost, sold] = sides.map((rows) => new Set(rows.map((row) => String(cells[row]))));
    shared += [...sold].filter((value) => lost.has(value)).length;
    possible += Math.min(lost.size, sold.size);
  }
  return shared >= 0.8 * possible;
}

/** Row names differ in every row, and say nothing of the cell. */
function isLabel({ cells }: Column, byPrice: Sides[]): boolean {
  const rows = byPrice.flat(2);
  return new Set(rows.map((row) => String(cells[row]))).size === rows.length;
}

function pairsUp(byPrice: Sides[], keys: Column[], demand: Column): boolean {
  let [pairs, rows] = [0, 0];
  for (const sides of byPrice) {
    const both = sides.flat();
    if (distinct(both, [...keys, demand]).size < both.length) return false;
    const [lost, sold] = sides.map((side) => distinct(side, keys));
    pairs += [...sold].filter((key) => lost.has(key)).length;
    rows += lost.size + sold.size;
  }
  return pairs >= (2 * pairs === rows ? FEWEST_IF_ALL : FEWEST_PAIRS) && 2 * pairs >= PAIRED_SHARE * rows;
}

function distinct(rows: number[], columns: Column[]): Set<string> {
  return new Set(rows.map((row) => JSON.stringify(columns.map(({ cells }) => cells[row]))));
}

/** A revenue is 0 beside every refusal, and a count is not. */
function couldCount({ cells }: Column, byPrice: Sides[]): boolean {
  return [0, 1].every((side) => byPrice.some((sides) => sides[side].some((row) => Number(cells[row] ?? 0) !== 0)));
}
