import type { HistoryColumns, Outcome } from "../data/columns.js";
import { readCounts, readCustomers, readSold } from "../data/demand.js";
import { readPrices } from "../data/money.js";
import type { Skipped } from "../data/offers.js";
import { placesOf, type Places } from "../data/places.js";
import { usableRows } from "../data/read.js";
import { CounterpriceError } from "../errors.js";
import { filled, pick, tabulate, type Vector } from "../linalg/vector.js";
import { offSale } from "./off-sale.js";
import { readPeriods, type Calendar } from "./periods.js";

/** The usable rows, in the input's order and the user's units. */
export interface Rows {
  /** Each one's position in the input. */
  used: number[];
  skipped: Skipped[];
  price: Vector;
  sold: Vector;
  counts: Vector;
  product: Labels;
  market: Labels;
  /** Each one's cell, or −1 if it was not on sale. */
  cell: Int32Array;
}

/** Codes that follow the names' order, and so not the rows'. */
export interface Labels {
  names: string[];
  of: Int32Array;
}

/** How cells are arranged: series after series, each in order of time. */
export interface Layout {
  /** Each series' first cell, and then the number of cells. */
  starts: Int32Array;
  /** Each cell's period, as a position in the calendar. */
  period: Int32Array;
  /** Each cell's time in steps. It is absent where rows have no order. */
  time?: Vector;
}

/** A cell is one series in one period. Where an instrument varies within those, or there is no period, it is one row. */
export interface Panel extends Layout {
  rows: Rows;
  places: Places;
  outcome: Outcome;
  calendar?: Calendar;
  /** For each cell. The log price is a mean over its offers. */
  sold: Vector;
  counts: Vector;
  logPrice: Vector;
  series: Int32Array;
  product: Int32Array;
  market: Int32Array;
  /** One of its rows. */
  row: Int32Array;
  customer?: Int32Array;
  /** A shelf is one market in one period. It is absent unless products share some. */
  shelf?: Int32Array;
}

/** Up to this many rows to a cell, sharing one is the exception. */
const ROWS_PER_CELL = 1.5;

export function labelsOf(given: ArrayLike<unknown> | undefined, rows: number[]): Labels {
  if (!given) return { names: [""], of: new Int32Array(rows.length) };
  const distinct = new Set<unknown>();
  for (const row of rows) distinct.add(given[row]);
  const names = [...new Set([...distinct].map(String))].sort();
  const byName = new Map(names.map((name, code) => [name, code]));
  const codes = new Map([...distinct].map((value) => [value, byName.get(String(value))!]));
  return { names, of: Int32Array.from(rows, (row) => codes.get(given[row])!) };
}

/** A code from 0 for each distinct key, in the keys' order. */
export function ranked(keys: Vector): Int32Array {
  const codes = new Map(Array.from(Float64Array.from(new Set(keys)).sort(), (key, code) => [key, code]));
  return Int32Array.from(keys, (key) => codes.get(key)!);
}

/** A stable counting sort. */
function sortedBy(codes: Int32Array, order: Int32Array): Int32Array {
  const next = new Int32Array(order.length + 1);
  for (const row of order) next[codes[row] + 1]++;
  for (let code = 1; code < next.length; code++) next[code] += next[code - 1];
  const out = new Int32Array(order.length);
  for (const row of order) out[next[codes[row]]++] = row;
  return out;
}

function readRows(history: HistoryColumns, outcome: Outcome, places: Places): Rows {
  const blankToNull = <Label>(labels?: Label[]): (Label | null)[] | undefined =>
    labels?.includes("" as Label) ? labels.map((label) => (label === "" ? null : label)) : labels;
  const { rows: used, skipped } = usableRows(
    {
      // Sales records write 0 for the price of what did not sell, and a free offer has no elasticity.
      price: history.price.includes(0) ? history.price.map((price) => price || null) : history.price,
      demand: history.demand,
      offers: history.offers,
      product: blankToNull(history.product),
      market: blankToNull(history.market),
      period: blankToNull(history.period),
    },
    places,
  );
  if (used.length === 0) {
    const message = "No row has a price above 0, a demand and a period. Check that the right columns were chosen.";
    throw new CounterpriceError("no-rows", message);
  }
  const counts = readCounts(history, used, places);
  const sold = readSold(history, outcome, counts, used, places);
  if (!sold.some(Boolean)) {
    const column = places.column("demand");
    throw new CounterpriceError(
      "invalid-demand",
      `Nothing sold, by the column "${column}". Check that it marks the sales.`,
      { column },
    );
  }
  return {
    used,
    skipped,
    counts,
    sold,
    price: readPrices(history.price, used, places),
    product: labelsOf(history.product, used),
    market: labelsOf(history.market, used),
    cell: new Int32Array(used.length),
  };
}

/** With `partOf`, each usable row's code from 0, a series that has several parts is split between them. */
export function readPanel(history: HistoryColumns, outcome: Outcome, partOf?: Int32Array): Panel {
  const places = placesOf(history);
  const rows = readRows(history, outcome, places);
  const { used, product, market } = rows;
  const dated = history.period && readPeriods(history, used);
  const periodOf = dated ? dated.periodOf : new Int32Array(used.length);
  let seriesOf = ranked(tabulate(used.length, (i) => product.of[i] * market.names.length + market.of[i]));
  if (partOf) seriesOf = ranked(tabulate(used.length, (i) => seriesOf[i] * used.length + partOf[i]));
  const inCells = (given: Int32Array): Int32Array => sortedBy(seriesOf, sortedBy(periodOf, given));
  let order = inCells(Int32Array.from(used.keys()));
  const opensCell = (row: number, at: number): boolean =>
    at === 0 || seriesOf[row] !== seriesOf[order[at - 1]] || periodOf[row] !== periodOf[order[at - 1]];
  const rowsPerCell = used.length / order.filter(opensCell).length;
  const isOrdered = dated && !(history.instrument && rowsPerCell > ROWS_PER_CELL);
  // Single offers that now and then share a cell are alternatives in one choice, such as two models of a brand.
  const isMerged = isOrdered && (outcome === "quantity" || history.offers !== undefined || rowsPerCell > ROWS_PER_CELL);
  if (!isMerged && rowsPerCell > 1) order = inCells(sortedBy(ranked(rows.price), sortedBy(ranked(rows.sold), order)));

  const cellsOf = (firsts: Int32Array): Panel => {
    const at = (codes: Int32Array): Int32Array => firsts.map((row) => codes[row]);
    const [series, period] = [ranked(Float64Array.from(at(seriesOf))), at(periodOf)];
    const opening = series.map((code, cell) => (code === series[cell - 1] ? -1 : cell)).filter((cell) => cell >= 0);
    const starts = new Int32Array(opening.length + 1).fill(firsts.length);
    starts.set(opening);
    const totals = (values: Vector): Vector => totalsBy(rows.cell, values, firsts.length);
    const counts = totals(rows.counts);
    const logPrices = totals(rows.price.map((price, i) => rows.counts[i] * Math.log(price)));
    return {
      ...{ rows, places, outcome, starts, period, series, counts, row: firsts },
      ...{ product: at(product.of), market: at(market.of), calendar: dated?.calendar },
      time: isOrdered ? pick(dated.calendar.time, period) : undefined,
      sold: totals(rows.sold),
      logPrice: logPrices.map((total, cell) => total / counts[cell]),
    };
  };

  let count = 0;
  order.forEach((row, at) => (rows.cell[row] = !isMerged || opensCell(row, at) ? count++ : count - 1));
  let panel = cellsOf(order.filter((row, at) => at === 0 || rows.cell[row] !== rows.cell[order[at - 1]]));
  const isOff = offSale(panel);
  if (isOff.includes(1)) {
    count = 0;
    const renumbered = Int32Array.from(isOff, (off) => (off ? -1 : count++));
    rows.cell = rows.cell.map((cell) => renumbered[cell]);
    panel = cellsOf(panel.row.filter((_, cell) => !isOff[cell]));
  }
  if (history.customerId) {
    const ids = pick(readCustomers(history.customerId, used), panel.row);
    panel.customer = ranked(ids.map((id, cell) => (Number.isNaN(id) ? -1 - cell : id)));
  }
  if (isOrdered && product.names.length > 1) {
    const periods = dated.calendar.time.length;
    const shelf = ranked(tabulate(panel.row.length, (cell) => panel.market[cell] * periods + panel.period[cell]));
    if (ROWS_PER_CELL * countOf(shelf) < shelf.length) panel.shelf = shelf;
  }
  return panel;
}

/** How many codes there are, when they run from 0. */
export function countOf(codes: Int32Array): number {
  let most = -1;
  for (let i = 0; i < codes.length; i++) if (codes[i] > most) most = codes[i];
  return most + 1;
}

/** The sum of the values for each code. A code of −1 belongs to none. */
export function totalsBy(codes: Int32Array, values: Vector, count = countOf(codes)): Vector {
  const totals = filled(count, 0);
  for (let i = 0; i < codes.length; i++) if (codes[i] >= 0) totals[codes[i]] += values[i];
  return totals;
}

/** The positions that hold each code. */
export function rowsByCode(codes: Int32Array, count = countOf(codes)): number[][] {
  const lists = Array.from({ length: count }, (): number[] => []);
  codes.forEach((code, row) => lists[code].push(row));
  return lists;
}

/** Each cell's mean of something that its rows hold, over their offers. */
export function cellMeans({ rows, counts }: Panel, values: Vector): Vector {
  const totals = filled(counts.length, 0);
  for (let i = 0; i < values.length; i++) if (rows.cell[i] >= 0) totals[rows.cell[i]] += rows.counts[i] * values[i];
  for (let cell = 0; cell < totals.length; cell++) totals[cell] /= counts[cell];
  return totals;
}

/** The values less their mean for each code. */
export function centredBy(codes: Int32Array, values: Vector, weights: Vector = filled(values.length, 1)): Vector {
  const sizes = totalsBy(codes, weights);
  const totals = filled(sizes.length, 0);
  for (let i = 0; i < values.length; i++) totals[codes[i]] += weights[i] * values[i];
  return tabulate(values.length, (i) => values[i] - totals[codes[i]] / sizes[codes[i]]);
}
