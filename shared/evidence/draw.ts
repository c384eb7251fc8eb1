// Whether a test's arms look drawn by chance. Every check counts what was drawn: an offer, a customer or a counted row.
import { coded, sumsBy, type Layout } from "../inference/arms/layout.js";
import { chiSquareProbability, normalQuantile } from "../linalg/probability.js";
import { getColumn, type Tall } from "../linalg/tall.js";
import { extent, filled, product, sum, type Vector } from "../linalg/vector.js";

/** How often a sound test may fail each check. */
const FALSE_ALARM = 0.005;
/** A column that sets fewer of an arm's draws apart than this is too sparse to judge. */
const LEAST_SPREAD = 2;

export interface Draws {
  /** Each row's draw. */
  of: Vector;
  /** For each draw: its arm, its stratum, and how many draws it stands for. */
  arm: Vector;
  stratum: Vector;
  copies: Vector;
  /** The customers who have rows in several arms though most have not, and the first such row. */
  strays?: { count: number; row: number };
}

export function drawsOf({ past, arms, strata, units }: Layout): Draws {
  const rows = Float64Array.from(strata.keys());
  let [of, strays]: [Vector, Draws["strays"]] = [rows, undefined];
  if (units) {
    const pairs = coded(units.map((unit, row) => unit * arms.list.length + arms.of[row]));
    const owners = filled(extent(pairs)[1] + 1, 0);
    pairs.forEach((pair, row) => (owners[pair] = units[row]));
    const [armsEach, offers] = [sumsBy(owners, () => 1), sumsBy(units, (row) => past.counts[row])];
    const [count, repeating] = [armsEach, offers].map((values) => values.filter((value) => value > 1).length);
    // Where most repeat customers met several arms, each offer was drawn.
    if (2 * count <= repeating) {
      const width = extent(strata)[1] + 1;
      of = coded(pairs.map((pair, row) => pair * width + strata[row]));
      const first = units.reduce(
        (least, unit, row) => (armsEach[unit] > 1 ? Math.min(least, past.rowNumbers[row]) : least),
        Infinity,
      );
      strays = count > 0 ? { count, row: first } : undefined;
    }
  }
  const [arm, stratum, copies] = [0, 0, 0].map(() => filled(extent(of)[1] + 1, 1));
  of.forEach((draw, row) => {
    [arm[draw], stratum[draw]] = [arms.of[row], strata[row]];
    if (of === rows) copies[draw] = past.counts[row];
  });
  return { of, arm, stratum, copies, strays };
}

/** Each arm's share of the draws, if that is further from the planned shares than chance allows. */
export function brokenSplit({ arm, copies }: Draws, planned: number[]): number[] | undefined {
  const [counts, whole] = [sumsBy(arm, (draw) => copies[draw]), sum(Float64Array.from(planned))];
  const total = sum(counts);
  const statistic = sum(
    counts.map((count, at) => (count - (total * planned[at]) / whole) ** 2 / ((total * planned[at]) / whole)),
  );
  return 1 - chiSquareProbability(statistic, counts.length - 1) < FALSE_ALARM
    ? Array.from(counts, (count) => count / total)
    : undefined;
}

/**
 * The feature on which the arms differ most within the strata, if chance could not explain it. A date is squared too,
 * to find an arm that ran only in the middle.
 */
export function unbalancedFeature(layout: Layout, draws: Draws, design: Tall, owners: number[]): number | undefined {
  const { of, arm, stratum, copies } = draws;
  const size = layout.arms.list.length;
  const inStratum = sumsBy(stratum, (draw) => copies[draw]);
  const inCell = sumsBy(
    stratum.map((own, draw) => own * size + arm[draw]),
    (draw) => copies[draw],
    inStratum.length * size,
  );
  const rows = sumsBy(of, () => 1);
  const scoreOf = (values: Vector): number => {
    const means = sumsBy(of, (row) => values[row]).map((total, draw) => total / rows[draw]);
    const centres = sumsBy(stratum, (draw) => copies[draw] * means[draw]);
    const apart = means.map((mean, draw) => mean - centres[stratum[draw]] / inStratum[stratum[draw]]);
    const totals = sumsBy(arm, (draw) => copies[draw] * apart[draw]);
    const [squares, fourths] = [2, 4].map((power) => sumsBy(stratum, (draw) => copies[draw] * apart[draw] ** power));
    const scores = totals.map((total, at) => {
      const shares = inStratum.map((all, own) => inCell[own * size + at] / all);
      const spread = shares.map(
        (share, own) => (share * (1 - share) * inStratum[own]) / Math.max(1, inStratum[own] - 1),
      );
      const variance = sum(product(spread, squares));
      return variance > 1e-9 && variance ** 2 >= (LEAST_SPREAD / 2) * sum(product(spread, fourths))
        ? Math.abs(total) / Math.sqrt(variance)
        : 0;
    });
    return extent(scores)[1];
  };
  const scores = owners.map((feature, j) => {
    const values = getColumn(design, j);
    return Math.max(scoreOf(values), layout.past.columns[feature].isDate ? scoreOf(product(values, values)) : 0);
  });
  const [worst, tests] = [Math.max(0, ...scores), owners.length * (size === 2 ? 1 : size)];
  return worst > 0 && worst > normalQuantile(1 - FALSE_ALARM / (2 * tests)) ? owners[scores.indexOf(worst)] : undefined;
}
