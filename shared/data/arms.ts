// The arms of a price test: the rows that got one price, one change from their usual price, or one label.
import { extent, filled, indicesWhere, pick, scaled, tabulate, weightedMean, type Vector } from "../linalg/vector.js";
import { isMoney, type HistoryColumns, type Measure } from "./columns.js";
import type { Dataset } from "./dataset.js";
import { readCosts } from "./money.js";
import { placesOf, type Places } from "./places.js";

export interface Arm {
  /** What the user calls it, if anything. */
  label?: string;
  /** Its one price, or else its one multiplier of the usual price. An arm that follows a rule has neither. */
  price?: number;
  multiplier?: number;
  offers: number;
  meanPrice: number;
  /** What one unit sold adds to the measure, on average. */
  worth: number;
}

export interface Arms {
  list: Arm[];
  /** Each row's position in the list. */
  of: Vector;
  /** What one unit sold adds to the measure, for each row. */
  worth: Vector;
}

/** With more prices than this, they were drawn from a range. */
export const MOST_ARMS = 30;
/** Rounding moves a price by less than this share, and no test's arms lie closer. */
const ROUNDING = 0.015;

export function readLabels(
  past: Dataset,
  cells: (string | number | null)[],
  field: string,
  places: Places,
): { codes: Vector; labels: string[] } {
  const blank = past.positions.filter((position) => (cells[position] ?? "") === "");
  if (blank.length > 0) {
    const first = blank.reduce((a, b) => Math.min(a, b));
    throw places.error("missing-value", first, field, `the ${field} is missing. Fill it in, or remove the row.`);
  }
  const codes = new Map<string, number>();
  const codeOf = (label: string): number => codes.get(label) ?? codes.set(label, codes.size).size - 1;
  return {
    codes: Float64Array.from(past.positions, (position) => codeOf(String(cells[position]))),
    labels: [...codes.keys()],
  };
}

/** Numbers the runs of nearly equal values, unless a run is wider than the gap beside it. */
function runsOf(values: Vector, tolerance: number): Vector | undefined {
  const distinct = Float64Array.from(new Set(values)).sort();
  const runs = new Map<number, number>();
  let [run, start] = [0, distinct[0]];
  for (const [at, value] of distinct.entries()) {
    if (at > 0 && value - distinct[at - 1] > tolerance) [run, start] = [run + 1, value];
    if (run >= MOST_ARMS || value - start > 3 * tolerance) return undefined;
    runs.set(value, run);
  }
  return run > 0 ? values.map((value) => runs.get(value)!) : undefined;
}

/** There are none if the prices take too many values, or only one. `past` must not be merged. */
export function readArms(past: Dataset, history: HistoryColumns, measure: Measure): Arms | undefined {
  const places = placesOf(history);
  const price = Float64Array.from(past.positions, (position) => history.price[position]!);
  const base = past.usualPrice ?? past.today;
  const ratios = base && past.price.map((value, row) => (base[row] > 0 ? value / base[row] : 1));
  const baseVaries = base !== undefined && extent(base)[0] < extent(base)[1];
  const labelled = history.arm && readLabels(past, history.arm, "arm", places);
  const codes = labelled?.codes ?? (baseVaries ? runsOf(ratios!, ROUNDING) : runsOf(price, 0));
  const size = codes ? extent(codes)[1] + 1 : 0;
  if (!codes || size < 2 || size > MOST_ARMS) return undefined;

  const costs = measure === "profit" ? readCosts(history.unitCost!, past.positions, places) : filled(price.length, 0);
  const worth = isMoney(measure) ? price.map((value, row) => value - costs[row]) : filled(price.length, 1);
  const found = Array.from({ length: size }, (_, code) => {
    const rows = indicesWhere(codes.length, (row) => codes[row] === code);
    const counts = pick(past.counts, rows);
    const meanOf = (values: Vector): number => weightedMean(pick(values, rows), counts);
    const [least, most] = extent(pick(price, rows));
    const [leastRatio, mostRatio] = ratios ? extent(pick(ratios, rows)) : [0, Infinity];
    const arm: Arm = {
      label: labelled?.labels[code],
      price: least === most ? least : undefined,
      multiplier: mostRatio - leastRatio <= 3 * ROUNDING ? Number(meanOf(ratios!).toFixed(3)) : undefined,
      offers: counts.reduce((a, b) => a + b),
      meanPrice: least === most ? least : meanOf(price),
      worth: meanOf(worth),
    };
    return { arm, code, place: baseVaries ? meanOf(ratios!) : arm.meanPrice };
  }).sort((a, b) => a.place - b.place);
  const position = filled(size, 0);
  found.forEach(({ code }, at) => (position[code] = at));
  return { list: found.map(({ arm }) => arm), of: codes.map((code) => position[code]), worth };
}

/** Each row's measure per offer, over its arm's mean worth: its sales, where an arm is one price. */
export function salesOf({ demand, demandUnit }: Dataset, { list, of, worth }: Arms): Vector {
  const sold = scaled(demand, demandUnit);
  return tabulate(sold.length, (row) => sold[row] * (list[of[row]].worth === 0 ? 1 : worth[row] / list[of[row]].worth));
}
