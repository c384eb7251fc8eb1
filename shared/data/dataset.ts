import { dot, filled, pick, sum, type Vector } from "../linalg/vector.js";
import type { Batches } from "./batches.js";
import type { Measure, Outcome } from "./columns.js";
import type { Feature } from "./features.js";
import { pickOffers, type Offers } from "./offers.js";

/** The usable history. Its rows are sorted by their contents, so that their order in the input changes nothing. */
export interface Dataset extends Offers {
  /** Per offer: the share that sold, or the quantity in units of `demandUnit`. */
  demand: Vector;
  outcome: Outcome;
  /** The mean quantity, or 1 for sales. */
  demandUnit: number;
  /** A number for each row's customer. */
  customers?: Vector;
  usualPrice?: Vector;
  /** Today's prices, if they are not the logged ones. */
  today?: Vector;
  /** Absent if every row is one batch. */
  batches?: Batches;
  /** Set if identical offers may stand in several rows, parted by a feature that has been left out. */
  unmerged?: true;
  columns: Feature[];
  measure: Measure;
  /** The mean logged price, in the user's currency. */
  unit: number;
  /** Each row's position in the input. Of merged rows, it is one's. */
  positions: number[];
  /** Each row's number in the user's terms. */
  rowNumbers: number[];
}

/** The offers that one policy would make. For the history's own customers, they are in the history's order. */
export interface Target extends Offers {
  name: string;
  sameCustomers: boolean;
  /** Set if the prices come from a search, which allows for its own choice. */
  searched?: boolean;
  /** Set if the prices were learnt from these rows. */
  learnt?: Learnt;
  rowNumbers: number[];
}

export interface Learnt {
  /** What the learner expects each offer to sell, at today's price and at the new one. */
  before: Vector;
  after: Vector;
  /** The prices that it chose without each fold of the offers. */
  folds: { price: Vector; held: HeldOut }[];
}

/** For each row: how many of its offers were kept from a learner, and what those sold in all. */
export interface HeldOut {
  offers: Vector;
  sold: Vector;
}

/** Some rows, which must be given in order. The unit and the features' codes stay those of the whole. */
export function withRows(past: Dataset, rows: number[]): Dataset {
  const columns = past.columns.map((column, j) => {
    const blank = column.categories?.indexOf("");
    const isMissing = (row: number): boolean => Number.isNaN(past.features[j][row]) || past.features[j][row] === blank;
    return { ...column, missing: column.missing && rows.filter(isMissing).length };
  });
  return {
    ...past,
    ...pickOffers(past, rows),
    columns,
    demand: pick(past.demand, rows),
    usualPrice: past.usualPrice && pick(past.usualPrice, rows),
    today: past.today && pick(past.today, rows),
    batches: past.batches && {
      count: pick(past.batches.count, rows),
      concentration: pick(past.batches.concentration, rows),
      scatter: pick(past.batches.scatter, rows),
    },
    customers: past.customers && pick(past.customers, rows),
    positions: rows.map((row) => past.positions[row]),
    rowNumbers: rows.map((row) => past.rowNumbers[row]),
  };
}

/** The same rows without the features at these positions. */
export function withoutFeatures(past: Dataset, dropped: number[]): Dataset {
  const isKept = (_: unknown, j: number): boolean => !dropped.includes(j);
  return { ...past, features: past.features.filter(isKept), columns: past.columns.filter(isKept), unmerged: true };
}

export function pricesToday({ today, price }: Dataset): Vector {
  return today ?? price;
}

/** The policy that changes nothing. */
export function keepingPrices(past: Dataset): Target {
  const { features, counts, cost, rowNumbers } = past;
  return { name: "today's prices", sameCustomers: true, price: pricesToday(past), features, counts, cost, rowNumbers };
}

export function changesPrices(past: Dataset, target: Target): boolean {
  const today = pricesToday(past);
  return !target.sameCustomers || target.price.some((price, i) => price !== today[i]);
}

export function changesCosts(past: Dataset, { sameCustomers, cost }: Target): boolean {
  return sameCustomers && cost !== undefined && cost.some((value, i) => value !== past.cost![i]);
}

/** For quantities, the rows that sold anything and those that did not. */
export function outcomesOf({ demand, counts, outcome }: Pick<Dataset, "demand" | "counts" | "outcome">): {
  sales: number;
  refusals: number;
} {
  const sales = Math.round(dot(outcome === "sale" ? demand : demand.map(Math.sign), counts));
  return { sales, refusals: sum(counts) - sales };
}

/** Counted rows are taken apart into this many times as many single offers, within these limits. */
const SAMPLE = { times: 4, least: 3000, most: 60_000 };

/**
 * The history as single offers, for the steps that cannot weigh a row: all of them if they are few enough, or else an
 * even sample. `rows` says which row each came from.
 */
export function singleOffers(past: Dataset): { offers: Dataset; rows?: number[] } {
  const [total, length] = [sum(past.counts), past.counts.length];
  if (total === length) return { offers: past };
  const size = Math.min(total, Math.max(SAMPLE.least, Math.min(SAMPLE.times * length, SAMPLE.most), length));
  const [rows, demand]: [number[], Vector] = [[], filled(size, 0)];
  for (let row = 0, before = 0; row < length; before += past.counts[row++]) {
    for (
      let at;
      rows.length < size && (at = ((rows.length + 0.5) * total) / size - before) < past.counts[row];
      rows.push(row)
    ) {
      demand[rows.length] = Number(at < past.demand[row] * past.counts[row]);
    }
  }
  return { offers: { ...withRows(past, rows), demand, counts: filled(rows.length, 1) }, rows };
}
