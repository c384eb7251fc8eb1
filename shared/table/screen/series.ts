// Finds the columns that lay a table out as series over time, from their names and from how the rows fill the grid.
import { suggests, type Hint } from "../../data/names.js";
import { kindOf, readAs } from "../columns/feature.js";
import { joinPeriods, readPeriods, type Periods } from "../columns/periods.js";
import type { ValueSettings } from "../settings.js";
import type { Column, Table } from "../table.js";
import { namesCustomers } from "./customer.js";
import { isYesOrNo, type Sales } from "./sales.js";

export interface Layout {
  product?: Column;
  market?: Column;
  /** None, one, or a year with a part of it. */
  period: Column[];
}

export interface LayoutSearch {
  /** The columns that have no other role. */
  candidates: Column[];
  /** The roles that are settled. `null` says that the table has no such column. */
  stated?: { product?: Column | null; market?: Column | null; period?: Column[] | null };
  /** What the user has said of the prices. Either makes one lone series a layout, and a schedule is known by names alone. */
  evidence?: "schedule" | "instrument";
  sales: Sales;
  settings: ValueSettings;
  rows: number[];
}

/** Up to this share of the rows may repeat another's series and period, as corrections and split weeks do. */
const MOST_REPEATS = 0.05;
/** A survey that draws its alternatives at random may show one brand twice in a task. */
const MOST_REPEATS_IN_TASKS = 0.4;
/** Rows that fell on the grid at random would repeat more than this many times as often. */
const BELOW_CHANCE = 4;
/** A slow seller has a row in at least this share of the periods between its first and its last. */
const LEAST_FILL = 0.25;
/** With fewer rows than this to a series, or to a period, there is little to compare. */
const LEAST_ROWS = 1.5;
/** Any more text columns than this are not tried as markets without a name to go by. */
const MOST_UNNAMED = 8;

/** Each row's place among a column's different values, or −1 for a blank. */
interface Coded {
  codes: Int32Array;
  count: number;
}

type Choice<Columns> = Coded & { columns: Columns };

/** The layout in which each series has one row in most periods, if there is one. It includes the stated roles. */
export function findLayout(table: Table, search: LayoutSearch): Layout | undefined {
  const { stated = {}, evidence, sales, rows } = search;
  const candidates = search.candidates.filter(({ name }) => !suggests(name, "testArm"));
  const named = (hint: Hint): Column[] => candidates.filter(({ name }) => suggests(name, hint));
  const areSingleOffers = isYesOrNo(sales) && !sales.count;
  if (areSingleOffers && !evidence && !stated.product && named("product").length === 0) return undefined;
  const periods = periodChoices(table, search);
  if (periods.length === 0) return undefined;

  const labels = (role: "product" | "market", columns: Column[]): Choice<Column>[] => {
    if (stated[role] === null) return [];
    const choices = (
      stated[role] ? [stated[role]] : columns.filter((column) => holdsLabels(table, column, search))
    ).map((column) => ({ columns: column, ...coded(readAs("category", table, column, {}).values, rows) }));
    return stated[role] ? choices : choices.filter(({ count }) => count > 1 && count * LEAST_ROWS <= rows.length);
  };
  const customers = candidates.filter(namesCustomers);
  const known = [...named("product"), ...named("market"), ...customers, ...periods.flatMap(({ columns }) => columns)];
  const unnamed = candidates.filter((column) => !known.includes(column) && mayBeLabel(column)).slice(0, MOST_UNNAMED);
  // Taking a column for the product changes the answer, so that needs its name, or the user's word about the prices.
  const products = labels("product", [...named("product"), ...(evidence ? unnamed : [])]);
  const markets = labels("market", [...named("market"), ...customers, ...unnamed]);

  const pairs: [Choice<Column>?, Choice<Column>?][] = [
    ...(evidence ? [[] as []] : []),
    ...products.filter(({ columns }) => !unnamed.includes(columns)).map((one): [Choice<Column>] => [one]),
    ...markets.map((one): [undefined, Choice<Column>] => [undefined, one]),
    ...products.flatMap((one) => markets.map((other): [Choice<Column>, Choice<Column>] => [one, other])),
  ];
  let best: { layout: Layout; score: number } | undefined;
  for (const period of periods) {
    for (const [product, market] of pairs) {
      const layout = { product: product?.columns, market: market?.columns, period: period.columns };
      if (!isAllowed(layout, search, areSingleOffers)) continue;
      const score = scoreOf(product, market, period, sales.count ? 2 : 1);
      if (score > (best?.score ?? 0)) best = { layout, score };
      if (score === 1) return layout;
    }
  }
  if (best || evidence !== "schedule") return best?.layout;
  // A row is then one offer or one order, and a series has many in each period.
  const finest = (choices: Choice<Column>[], role: "product" | "market"): Column | undefined =>
    stated[role] ??
    choices.filter(({ columns }) => suggests(columns.name, role)).sort((a, b) => b.count - a.count)[0]?.columns;
  return { product: finest(products, "product"), market: finest(markets, "market"), period: periods[0].columns };
}

function isAllowed({ product, market, period }: Layout, search: LayoutSearch, areSingleOffers: boolean): boolean {
  const { stated = {}, evidence } = search;
  if ((stated.product && !product) || (stated.market && !market) || (product && product === market)) return false;
  if (evidence === "schedule") return true;
  const isOfPeople = market !== undefined && !stated.market && namesCustomers(market);
  // Single offers make series only as choices: each person is shown several products at once, and does so again.
  if (areSingleOffers)
    return product !== undefined && (isOfPeople || !!stated.market || suggests(period[0].name, "task"));
  // One product's customers are followed as customers.
  return !isOfPeople || product !== undefined || evidence !== undefined;
}

function mayBeLabel(column: Column): boolean {
  const isCode = suggests(column.name, "serial") || suggests(column.name, "placeholder");
  return kindOf(column) === "category" || (isCode && kindOf(column) === "number");
}

/** Text, or whole numbers that serve as codes. */
function holdsLabels(table: Table, column: Column, { settings }: LayoutSearch): boolean {
  if (kindOf(column) !== "number") return kindOf(column) !== "empty" && kindOf(column) !== "boolean";
  const { values } = readAs("number", table, column, settings);
  return (values as Float64Array).every((value) => !(Math.abs(value % 1) > 0));
}

/** Dates first, then the other single columns, then a year with a part of it. */
function periodChoices(table: Table, { candidates, stated, settings, rows }: LayoutSearch): Choice<Column[]>[] {
  if (stated?.period === null) return [];
  const isTime = (column: Column): boolean =>
    kindOf(column) === "date" ||
    (kindOf(column) !== "empty" &&
      (["period", "periodToo", "task"] as const).some((hint) => suggests(column.name, hint))) ||
    (suggests(column.name, "date") && readPeriods(table, column, settings).kind === "date");
  const singles = stated?.period ?? candidates.filter(isTime);
  const isDate = (column: Column): number => Number(readPeriods(table, column, settings).kind === "date");
  const lists = stated?.period
    ? [singles]
    : [
        ...singles.toSorted((a, b) => isDate(b) - isDate(a)).map((column) => [column]),
        ...singles.flatMap((one, at) => singles.slice(at + 1).map((other) => [one, other])),
      ];
  return lists.flatMap((columns) => {
    const read: Periods | undefined =
      columns.length === 1 ? readPeriods(table, columns[0], settings) : joinPeriods(table, columns, settings);
    const choice = read && { columns, ...inOrder(read.values, rows) };
    return choice && choice.count > 1 ? [choice] : [];
  });
}

function coded(values: ArrayLike<unknown>, rows: number[], places = new Map<unknown, number>()): Coded {
  const codes = new Int32Array(rows.length);
  rows.forEach((row, at) => {
    const value = values[row];
    const isBlank = value === null || Number.isNaN(value);
    if (!isBlank && !places.has(value)) places.set(value, places.size);
    codes[at] = isBlank ? -1 : places.get(value)!;
  });
  return { codes, count: places.size };
}

function inOrder(values: Float64Array, rows: number[]): Coded {
  const sorted = Float64Array.from(new Set(rows.map((row) => values[row]).filter(Number.isFinite))).sort();
  return coded(values, rows, new Map(Array.from(sorted, (value, place) => [value, place])));
}

/**
 * The share of the grid that the rows fill, less the share of them that repeat a cell; or 0 if they are no series.
 * A series' part of the grid runs from its first period to its last, so that new and withdrawn products cost nothing.
 * A pivot has two rows to a cell.
 */
function scoreOf(
  product: Coded | undefined,
  market: Coded | undefined,
  period: Choice<Column[]>,
  rowsToCell: number,
): number {
  const rows = period.codes.length;
  const isTask = suggests(period.columns[0].name, "task");
  const mostRepeats = isTask ? MOST_REPEATS_IN_TASKS : MOST_REPEATS;
  const [products, markets] = [product?.count ?? 1, market?.count ?? 1];
  const least = ((1 - mostRepeats) * rows) / rowsToCell;
  if (products * markets * period.count < least) return 0;
  const [cells, spans] = [new Set<number>(), new Map<number, { first: number; last: number }>()];
  for (let row = 0; row < rows; row++) {
    const [what, where, when] = [product?.codes[row] ?? 0, market?.codes[row] ?? 0, period.codes[row]];
    if (cells.size + rows - row < least) return 0;
    if (what < 0 || where < 0 || when < 0) continue;
    const series = what * markets + where;
    cells.add(series * period.count + when);
    const span = spans.get(series);
    if (!span) spans.set(series, { first: when, last: when });
    else if (when > span.last) span.last = when;
    else if (when < span.first) span.first = when;
  }
  let grid = 0;
  for (const { first, last } of spans.values()) grid += last - first + 1;
  const [fill, load] = [cells.size / grid, rows / rowsToCell / grid];
  const repeats = Math.max(0, 1 - (cells.size * rowsToCell) / rows);
  // Of rows that fall at random, `load` to a cell, this share lands where another already is.
  const byChance = 1 + Math.expm1(-load) / load;
  const isLone = !product && !market;
  const recur = cells.size >= LEAST_ROWS * Math.max(spans.size, isLone ? 0 : period.count);
  return recur &&
    fill >= LEAST_FILL &&
    repeats <= (isTask ? mostRepeats : Math.min(mostRepeats, byChance / BELOW_CHANCE))
    ? fill - repeats
    : 0;
}
