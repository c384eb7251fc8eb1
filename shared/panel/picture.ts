import { addScaled, dot, filled, mix, sum, type Vector } from "../linalg/vector.js";
import type { PanelFit } from "./fitted.js";
import type { Move } from "./moves.js";
import { centredBy } from "./read.js";

export interface Picture {
  changes: number;
  priceChange: number;
  points: { period: number; estimate: number; lowerBound: number; upperBound: number }[];
}

/** The periods shown on each side of a change. */
const REACH = 8;

/**
 * Log sales against the other series, with the features and other products' prices taken out. No series' own trend is,
 * so that a drift before the change shows.
 */
function againstControls({
  panel,
  sales,
  regression,
  coefficients,
  priceTerms,
  controlled,
  firstStage,
}: PanelFit): Vector {
  const { terms } = regression.priors;
  const only = (keep: (at: number) => boolean, groups: Vector): Vector =>
    regression.fitted({
      dense: coefficients.dense.map((value, at) =>
        at < terms.length && terms[at] !== firstStage?.control && keep(at) ? value : 0,
      ),
      groups,
    });
  const isOwn = (at: number): boolean => ["own", "bend", "lag"].includes(priceTerms[at]?.kind);
  const weights = sales.counting.map((variance) => 1 / (variance + 0.01));
  let left = mix(
    1,
    sales.values,
    -1,
    only(() => true, coefficients.groups),
  );
  for (let round = 0; controlled && round < 3; round++)
    left = centredBy(panel.period, centredBy(panel.series, left, weights), weights);
  return addScaled(left, 1, only(isOwn, coefficients.groups));
}

/** Sales around the changes, from their mean before each. A promotion counts once, at its start. */
export function pictureOf(fit: PanelFit, moves: Move[], z: number): Picture | undefined {
  const { starts, series, time, period, calendar } = fit.panel;
  const changes = moves.filter(({ isShort, size }) => !isShort || size < 0);
  if (!time || changes.length === 0) return undefined;
  const values = againstControls(fit);
  const reach = Math.max(1, Math.min(REACH, calendar!.time.length >> 2));
  // The changes are drawn the way that most of them went.
  const way = Math.sign(changes.reduce((total, { size }) => total + size, 0)) || 1;
  const periods = calendar!.time.length;
  const byOffset = Array.from({ length: 2 * reach + 1 }, () => ({
    totals: filled(periods, 0),
    counts: filled(periods, 0),
    squares: 0,
  }));
  let [before, spread] = [0, 0];
  for (const { cell, size } of changes) {
    let [first, last] = [cell - 1, cell];
    while (first > starts[series[cell]] && time[cell] - time[first - 1] <= reach) first--;
    while (last + 1 < starts[series[cell] + 1] && time[last + 1] - time[cell] <= reach) last++;
    const level = sum(values.subarray(first, cell)) / (cell - first);
    for (let i = first; i <= last; i++) {
      const [at, value] = [byOffset[reach + time[i] - time[cell]], way * Math.sign(size) * (values[i] - level)];
      if (!at) continue;
      at.totals[period[cell]] += value;
      at.counts[period[cell]]++;
      at.squares += value ** 2;
      if (i < cell) [before, spread] = [before + (cell - first - 1) / (cell - first), spread + value ** 2];
    }
  }
  const points = byOffset.flatMap(({ totals, counts, squares }, at) => {
    const count = sum(counts);
    if (count === 0) return [];
    const centre = sum(totals) / count;
    // Changes of one date share their noise, and a single change shows its own only in the periods before it.
    const byDate = mix(1, totals, -centre, counts);
    const variance = Math.max(dot(byDate, byDate), squares - count * centre ** 2, (count * spread) / before || 0);
    const width = (z * Math.sqrt(variance)) / count;
    return [
      {
        period: at - reach,
        estimate: Math.expm1(centre),
        lowerBound: Math.expm1(centre - width),
        upperBound: Math.expm1(centre + width),
      },
    ];
  });
  const size = changes.reduce((total, move) => total + Math.abs(move.size), 0) / changes.length;
  return { changes: changes.length, priceChange: Math.expm1(way * size), points };
}
