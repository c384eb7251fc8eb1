// The draw of version 0.1, kept so that a test which it began can be drawn again. One new row changes many arms.
import { cellAt, type FeatureCells } from "../../data/columns.js";
import { comparing } from "../../data/offers.js";
import { addScaled, deviation, dot, filled, mean, tabulate, type Vector } from "../../linalg/vector.js";
import { seededUniforms } from "../draws.js";

/** A column with no more values than this is matched on before any other. */
const FEW_VALUES = 12;
/** How often a pair is dealt the way that lessens the imbalance so far, as in Efron's (1971) biased coin. */
const BIAS = 0.8;

/**
 * Gives each of some rows its arm: 0 for today's price, 1 for the new one, and 2 for the share `beyond`. Customers are
 * sorted so that neighbours are alike. The third arm takes evenly spaced ones, and the others are dealt pair by pair,
 * so those arms differ by one customer at most. All of a customer's rows share an arm.
 */
export function dealInPairs(
  rows: number[],
  columns: FeatureCells[],
  customerId: (string | number | null)[] | undefined,
  { seed, beyond }: { seed: number; beyond: number },
): Map<number, number> {
  const ranks = columns.map((cells) => ranksOf(cells, rows));
  const isCoarse = ranks.map((values) => new Set(values).size <= FEW_VALUES);
  const byContents = comparing([
    ...ranks.filter((_, j) => isCoarse[j]),
    ...ranks.filter((_, j) => !isCoarse[j]),
    customerId && ranksOf(customerId, rows),
  ]);
  const customers = new Map<string | number, number[]>();
  for (const at of [...rows.keys()].sort(byContents)) {
    const id = customerId?.[rows[at]] ?? null;
    const key = id === null ? at : String(id);
    if (!customers.get(key)?.push(at)) customers.set(key, [at]);
  }

  const scores = ranks.map((values) => ({ values, centre: mean(values), width: deviation(values) || 1 }));
  const profileOf = (own: number[] = []): Vector =>
    tabulate(scores.length + 1, (j) =>
      own.reduce(
        (total, at) => total + (scores[j] ? (scores[j].values[at] - scores[j].centre) / scores[j].width : 1),
        0,
      ),
    );
  const [uniform, all, imbalance] = [seededUniforms(seed), [...customers.values()], filled(scores.length + 1, 0)];
  const start = uniform();
  const isBeyond = (_: unknown, at: number): boolean =>
    Math.floor(start + (at + 1) * beyond) > Math.floor(start + at * beyond);
  const arms = new Map(all.filter(isBeyond).flatMap((own) => own.map((at) => [rows[at], 2])));
  const units = all.filter((own, at) => !isBeyond(own, at));
  for (let first = 0; first < units.length; first += 2) {
    const difference = addScaled(profileOf(units[first]), -1, profileOf(units[first + 1]));
    const isFirst = uniform() < 0.5 - (BIAS - 0.5) * Math.sign(dot(difference, imbalance));
    addScaled(imbalance, isFirst ? 1 : -1, difference);
    for (const at of units[first]) arms.set(rows[at], Number(isFirst));
    for (const at of units[first + 1] ?? []) arms.set(rows[at], Number(!isFirst));
  }
  return arms;
}

/** Each value's place among the column's distinct ones, so that neither its unit nor the rows' order matters. */
function ranksOf(cells: FeatureCells, rows: number[]): Vector {
  const keys = rows
    .map((row) => cellAt(cells, row) ?? "")
    .map((cell) => (typeof cell === "string" ? cell : Number(cell)));
  const distinct = [...new Set(keys)];
  const numbers = distinct.filter((key) => typeof key === "number").sort((a, b) => a - b);
  const texts = distinct.filter((key) => typeof key === "string").sort();
  const places = new Map([...texts, ...numbers].map((key, place) => [key, place]));
  return Float64Array.from(keys, (key) => places.get(key)!);
}
