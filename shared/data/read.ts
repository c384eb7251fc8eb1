import { CounterpriceError } from "../errors.js";
import { runsOfEqual } from "../linalg/order.js";
import { vectorFor } from "../linalg/spans.js";
import {
  dot,
  extent,
  filled,
  indicesWhere,
  mean,
  mix,
  pick,
  product,
  scaled,
  sum,
  tabulate,
  type Vector,
} from "../linalg/vector.js";
import { mapPausing, sortPausing } from "../progress.js";
import type { Threads } from "../threads.js";
import { BatchTally } from "./batches.js";
import { inRankOrder, putInCanonicalOrder } from "./canonical.js";
import { isMoney, todaysPrices, type Amounts, type HistoryColumns, type Measure, type Outcome } from "./columns.js";
import { withRows, type Dataset } from "./dataset.js";
import { readCounts, readCustomers, readSold } from "./demand.js";
import { describeFeature, readFeature } from "./features.js";
import { readCosts, readCurrentPrices, readMoney, readPrices, readUsualPrices } from "./money.js";
import { comparing, contentsOf, pickMoney, type Skipped } from "./offers.js";
import { placesOf, type Places } from "./places.js";
import { countUnpriced, type Unpriced } from "./unpriced.js";

export interface ReadHistory {
  past: Dataset;
  /** The mean of the measure as observed, in the user's own unit. */
  observed: number;
  /** For each row of the input, its row in the dataset, or −1 if it was skipped. */
  rowOf: Int32Array;
  /** The positions of the input's rows that were used. */
  used: number[];
  /** The input's own columns, before any row was merged or scaled. */
  input: Pick<HistoryColumns, "price" | "demand" | "offers">;
  /** Whether the input gave counts of offers. */
  counted: boolean;
  /** What the user calls these two columns. */
  names: { price: string; demand: string };
  unpriced: Unpriced;
  skipped: Skipped[];
}

export interface Reading {
  measure: Measure;
  outcome?: Outcome;
  /**
   * Set to merge identical offers into one counted row, so that a table of counts and its rows one by one are the very
   * same dataset. Rows that differ in one of these further columns stay apart, as a policy may price them apart.
   */
  mergeUnlessDiffering?: Amounts[];
}

export function usableRows(
  columns: Record<string, unknown[] | undefined>,
  places: Places,
): { rows: number[]; skipped: Skipped[] } {
  const skipped: Skipped[] = [];
  const fields = Object.keys(columns).filter((field) => columns[field]);
  const lists = fields.map((field) => columns[field]!);
  const absentFrom = (index: number): string[] =>
    fields.filter(
      (field) =>
        columns[field]![index] === null ||
        (field === "offers" && columns.offers![index] === 0 && !columns.demand![index]),
    );
  const rows = indicesWhere(columns.price!.length, (index) => {
    const isFull = lists.every((cells) => cells[index] !== null) && columns.offers?.[index] !== 0;
    const absent = isFull ? "" : absentFrom(index).join(" and no ");
    if (absent) skipped.push({ row: places.row(index), reason: `It has no ${absent}.` });
    return !absent;
  });
  return { rows, skipped };
}

/** The mean over offers of what the rows hold in all. It sorts the terms, so that their order changes no digit. */
function perOffer(totals: Vector, counts: Vector): number {
  return sum(totals.sort()) / sum(counts);
}

function meanPrice(price: Vector, counts: Vector, places: Places): number {
  const unit = perOffer(product(price, counts), counts);
  if (unit > 1e-100 && extent(price)[1] < 1e100) return unit;
  const column = places.column("price");
  const cause = unit < 1 ? "Every price is 0, or next to it" : "The prices are too large to work with";
  throw new CounterpriceError("unusable-prices", `${cause}, in the column "${column}". Check that it holds prices.`, {
    column,
  });
}

export async function readHistory(history: HistoryColumns, reading: Reading, threads: Threads): Promise<ReadHistory> {
  const { pause } = threads;
  const { measure, outcome = "sale", mergeUnlessDiffering: apart } = reading;
  const places = placesOf(history);
  const { rows, skipped } = usableRows(
    { price: history.price, demand: history.demand, offers: history.offers },
    places,
  );
  const unpriced = countUnpriced(history, places);
  if (rows.length === 0) {
    throw new CounterpriceError(
      "no-rows",
      "No row has both a price and a demand. Check that the right columns were chosen.",
    );
  }
  await pause();
  const counts = readCounts(history, rows, places);
  const sold = readSold(history, outcome, counts, rows, places);
  const price = readPrices(history.price, rows, places);
  const unit = meanPrice(price, counts, places);
  const cells = history.features?.columns ?? [];
  const columns = await mapPausing(cells, pause, (column, j) =>
    describeFeature(column, rows, j, places, history.offers && counts, history.dateFeatures),
  );
  const features = await mapPausing(columns, pause, (column, j) => readFeature(column, cells[j], rows, j, places));
  putInCanonicalOrder(columns, features, { counts, price, sold });
  await pause();
  const offers = { features, counts, ...readMoney(history, price, rows, { places, measure, unit }) };
  const usualPrice = history.usualPrice && readUsualPrices(history.usualPrice, rows, places, unit);
  const today =
    history.currentPrice === undefined
      ? undefined
      : readCurrentPrices(todaysPrices(history), offers.price, rows, places, unit);
  const customers = history.customerId && readCustomers(history.customerId, rows);

  const byContents = comparing([...contentsOf(inRankOrder(offers, columns)), usualPrice, today, customers]);
  const byPolicies = (a: number, b: number): number => {
    const differing = apart?.find((column) => column[rows[a]] !== column[rows[b]]);
    return differing ? Number(differing[rows[a]]) - Number(differing[rows[b]]) || a - b : 0;
  };
  const differ = (a: number, b: number): number => byContents(a, b) || byPolicies(a, b);
  const firsts: number[] = [];
  const rowOf = new Int32Array(history.price.length).fill(-1);
  // A radix sort by price leaves only short runs to compare.
  for (const run of runsOfEqual(offers.price)) {
    const order = run.length > 1 ? await sortPausing(run, (a, b) => differ(a, b) || sold[a] - sold[b], pause) : run;
    for (let at = 0; at < order.length; at++) {
      if (!apart || at === 0 || differ(order[at - 1], order[at])) firsts.push(order[at]);
      rowOf[rows[order[at]]] = firsts.length - 1;
    }
  }
  await pause();
  const [totalCounts, totalSold] = [filled(firsts.length, 0), filled(firsts.length, 0)];
  const tally = history.offers && outcome === "sale" ? new BatchTally(firsts.length) : undefined;
  rows.forEach((position, i) => {
    tally?.add(rowOf[position], counts[i], sold[i]);
    totalCounts[rowOf[position]] += counts[i];
    totalSold[rowOf[position]] += sold[i];
  });

  const demandUnit = outcome === "quantity" ? dot(totalSold, totalCounts) / firsts.length : 1;
  const positions = firsts.map((i) => rows[i]);
  const margins = measure === "profit" ? mix(1, price, -1, readCosts(history.unitCost!, rows, places)) : price;
  const observed = isMoney(measure) ? product(sold, margins) : sold;
  await pause();
  const merged = {
    ...pickMoney(offers, firsts),
    features: await mapPausing(features, pause, (values) => pick(values, firsts, vectorFor(threads, firsts.length))),
  };
  return {
    past: {
      ...merged,
      counts: totalCounts,
      demand: tabulate(firsts.length, (row) => totalSold[row] / (totalCounts[row] * demandUnit)),
      batches: tally?.finish(totalCounts, totalSold),
      usualPrice: usualPrice && pick(usualPrice, firsts),
      today: today && pick(today, firsts),
      customers: customers && ownCodes(pick(customers, firsts)),
      columns,
      measure,
      outcome,
      unit,
      demandUnit,
      positions,
      rowNumbers: positions.map(places.row),
    },
    observed: perOffer(observed, counts) + 0,
    rowOf,
    used: rows,
    input: { price: history.price, demand: history.demand, offers: history.offers },
    counted: history.offers !== undefined,
    names: { price: places.column("price"), demand: places.column("demand") },
    unpriced,
    skipped,
  };
}

/** Some rows of a history of quantities, in the unit of their own mean. It serves a new fit, not a list of weights. */
export function withOnlyRows(history: ReadHistory, rows: number[]): ReadHistory {
  const some = withRows(history.past, rows);
  const { price, cost, demand, customers, measure, unit } = some;
  const level = mean(demand);
  const past = {
    ...some,
    demand: scaled(demand, 1 / level),
    demandUnit: some.demandUnit * level,
    customers: customers && ownCodes(customers),
  };
  const worth = isMoney(measure) ? (unit * dot(past.demand, cost ? mix(1, price, -1, cost) : price)) / rows.length : 1;
  return { ...history, past, observed: worth * past.demandUnit };
}

/** Numbers the customers from 0, and gives each row with no id a number of its own. */
function ownCodes(customers: Vector): Vector {
  const codes = new Map<number, number>();
  return customers.map((code, row) => {
    const key = Number.isNaN(code) ? -1 - row : code;
    if (!codes.has(key)) codes.set(key, codes.size);
    return codes.get(key)!;
  });
}
