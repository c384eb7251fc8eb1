// Mundlak's (1978) device. With each group's own level in the usual price, a customer or a product is compared only
// with itself, however many of them there are.
import type { Dataset } from "../../data/dataset.js";
import { gram, times, transposeTimes } from "../../linalg/products.js";
import { cholesky, solve } from "../../linalg/symmetric.js";
import { getColumn, setColumn, zeroTall, type Tall } from "../../linalg/tall.js";
import { dot, extent, filled, mix, product, sum, weightedMean, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import { TUNING } from "../tuning.js";

/** Settles the columns that do not vary within a group. */
const RIDGE = 1e-6;

export interface GroupLevels {
  groups: Vector;
  /** For each row: its group's log price, apart from a line in the features. */
  levels: Vector;
  /** How much of that to take in: all where changes within the groups give the elasticity to within 1, and else less. */
  share: number;
}

/** For each row, the mean over its group's offers. */
export function groupMeans(groups: Vector, counts: Vector, values: Vector): Vector {
  const size = extent(groups)[1] + 1;
  const [totals, offers] = [filled(size, 0), filled(size, 0)];
  for (let row = 0; row < groups.length; row++) {
    totals[groups[row]] += counts[row] * values[row];
    offers[groups[row]] += counts[row];
  }
  const out = new Float64Array(groups.length);
  for (let row = 0; row < out.length; row++) out[row] = totals[groups[row]] / offers[groups[row]];
  return out;
}

/**
 * There are none if no group's price ever changed, or if the groups' prices differ no more than chance would have them.
 */
export async function groupLevels(
  { counts, demand, outcome }: Dataset,
  groups: Vector,
  design: Tall,
  logPrice: Vector,
  pause: Pause,
): Promise<GroupLevels | undefined> {
  const [offers, size] = [sum(counts), new Set(groups).size];
  const within = (values: Vector): Vector => mix(1, values, -1, groupMeans(groups, counts, values));
  const squares = (values: Vector): number => dot(product(values, counts), values);
  const moves = within(logPrice);
  if (squares(moves) < 1e-12) return undefined;

  const changes = zeroTall(design.rows, design.columns);
  for (let j = 0; j < design.columns; j++) {
    setColumn(changes, j, within(getColumn(design, j)));
    await pause();
  }
  const line = solve(
    cholesky(await gram(changes, counts, pause), () => RIDGE * offers),
    transposeTimes(changes, product(counts, moves)),
  );
  const apart = mix(1, logPrice, -1, times(design, line));
  const [means, centre] = [groupMeans(groups, counts, apart), weightedMean(apart, counts)];
  const [levels, left] = [means.map((mean) => mean - centre), squares(mix(1, apart, -1, means))];
  const ratio = squares(levels) / (size - 1) / (left / (offers - size));
  if (!(Math.log(ratio) > TUNING.surprise * Math.sqrt(2 / (size - 1) + 2 / (offers - size)))) return undefined;

  const level = weightedMean(demand, counts);
  const noise = outcome === "sale" ? level * (1 - level) : squares(within(demand)) / (offers - size);
  const share = Math.min(1, (left * level ** 2) / noise);
  return share > 1e-6 ? { groups, levels, share } : undefined;
}
