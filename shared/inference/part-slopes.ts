// How each of some parts of a history responds to price: a level and a slope of its own, on top of a fit of the whole.
// It takes a few passes over the rows however many parts there are.
import type { Dataset } from "../data/dataset.js";
import { dot, filled, sum, tabulate, type Vector } from "../linalg/vector.js";
import { FAMILIES } from "../model/families.js";
import { TUNING } from "../model/tuning.js";

/** A fit of the whole, in which everyone has one slope. */
export interface CommonFit {
  past: Dataset;
  /** For each row: the linear predictor at its logged price, and the part of its log price that shows the slope. */
  eta: Vector;
  departure: Vector;
  /** Offers over the dispersion. */
  weights: Vector;
  slope: number;
  /** The size of a large difference in slope. */
  scale: number;
  /** The share of the departures that is taken for chance. */
  trust: number;
  /** The ways in which rows share their noise. */
  groupings: Vector[];
}

export interface PartSlope {
  /** What it adds to the linear predictor where the departure is 0. */
  level: number;
  levelError: number;
  /** Shrunk towards the others' as far as the parts are found to be alike. */
  slope: number;
  borrowed: number;
  /** The posterior if this part may differ from the rest by much, however alike those are. Bounds rest on it. */
  centre: number;
  error: number;
}

const [LEVEL_DEVIATION, NEWTON_STEPS] = [1, 6];
/** The spreads of the parts' slopes that are weighed, as shares of the scale. No data show that parts are quite alike. */
const SPREADS = [0.15, 0.2, 0.3, 0.4, 0.6, 0.8, 1.1, 1.5];

/** `codes` gives each row's part, from 0 to below `count`. */
export function slopesOf(common: CommonFit, codes: ArrayLike<number>, count: number): PartSlope[] {
  const { past, eta, departure, weights, scale, trust } = common;
  const family = FAMILIES[past.outcome];
  const wide = TUNING.softReach * TUNING.strongChange * scale;
  const [level, tilt] = [filled(count, 0), filled(count, 0)];
  const [residuals, information] = [filled(eta.length, 0), filled(eta.length, 0)];
  const sums = (values: Vector, power: number): Vector => {
    const totals = filled(count, 0);
    for (let i = 0; i < values.length; i++) totals[codes[i]] += values[i] * departure[i] ** power;
    return totals;
  };
  const linearised = (): Record<"ofLevel" | "middle" | "known" | "score" | "levelScore", Vector> => {
    for (let i = 0; i < eta.length; i++) {
      const mean = family.mean(eta[i] + level[codes[i]] + tilt[codes[i]] * departure[i]);
      residuals[i] = weights[i] * (past.demand[i] - mean);
      information[i] = weights[i] * family.variance(mean);
    }
    const ofLevel = sums(information, 0).map((total) => total + LEVEL_DEVIATION ** -2);
    const middle = sums(information, 1).map((total, j) => total / ofLevel[j]);
    const levelScore = sums(residuals, 0).map((total, j) => total - level[j] / LEVEL_DEVIATION ** 2);
    const known = sums(information, 2).map((total, j) => Math.max(1e-12, total - ofLevel[j] * middle[j] ** 2));
    return {
      ofLevel,
      middle,
      known,
      levelScore,
      score: sums(residuals, 1).map((total, j) => total - middle[j] * levelScore[j]),
    };
  };
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const { ofLevel, middle, known, score, levelScore } = linearised();
    for (let j = 0; j < count; j++) {
      const move = (score[j] - tilt[j] / wide ** 2) / (known[j] + wide ** -2);
      tilt[j] += move;
      level[j] += Math.max(-1, Math.min(1, levelScore[j] / ofLevel[j])) - middle[j] * move;
    }
  }

  const { ofLevel, middle, known, score } = linearised();
  const apart = departure.map((value, i) => value - middle[codes[i]]);
  const terms = {
    scores: residuals.map((value, i) => value * apart[i]),
    sizes: information.map((value, i) => value * apart[i] ** 2),
  };
  const observed = [undefined, ...common.groupings].map((groups) => scoreVariances(terms, codes, count, groups));
  const own = tilt.map((value, j) => value + score[j] / known[j]);
  const variance = known.map(
    (value, j) => Math.max(value, ...observed.map((each) => each[j])) / (value ** 2 * Math.max(trust, 1e-6)),
  );
  const spreads = spreadsOf(own, variance, scale);
  const doubt = Math.max(wide ** 2, dot(spreads.chances, spreads.squares));
  const commonVariance = 1 / (sum(variance.map((value) => 1 / value)) + scale ** -2);
  return Array.from({ length: count }, (_, j) => {
    const borrowed = dot(
      spreads.chances,
      spreads.squares.map((square) => variance[j] / (variance[j] + square)),
    );
    const [shrunk, kept] = [(1 - borrowed) * own[j], doubt / (doubt + variance[j])];
    return {
      level: level[j] + middle[j] * (tilt[j] - shrunk),
      levelError: ofLevel[j] ** -0.5,
      slope: common.slope + shrunk,
      borrowed,
      centre: common.slope + kept * own[j],
      error: Math.sqrt(kept * variance[j] + (1 - kept) ** 2 * commonVariance),
    };
  });
}

/** The sandwich's middle for each part, summed within `groups`, or row by row. It is 0 where those are too few to say. */
function scoreVariances(
  { scores, sizes }: Record<"scores" | "sizes", Vector>,
  codes: ArrayLike<number>,
  count: number,
  groups: Vector | undefined,
): Vector {
  const cells = new Map<number, { score: number; size: number }>();
  const [squares, totals, sizeSquares] = [0, 1, 2].map(() => filled(count, 0));
  const add = (part: number, score: number, size: number): void => {
    squares[part] += score ** 2;
    totals[part] += size;
    sizeSquares[part] += size ** 2;
  };
  for (let i = 0; i < scores.length; i++) {
    if (!groups) add(codes[i], scores[i], sizes[i]);
    else {
      const key = groups[i] * count + codes[i];
      const { score = 0, size = 0 } = cells.get(key) ?? {};
      cells.set(key, { score: score + scores[i], size: size + sizes[i] });
    }
  }
  for (const [key, { score, size }] of cells) add(key % count, score, size);
  // The level and the slope each took one degree of freedom.
  return tabulate(count, (j) => {
    const draws = totals[j] ** 2 / sizeSquares[j];
    return draws > 3 ? (squares[j] * draws) / (draws - 2) : 0;
  });
}

/** The posterior of the spread of the parts' true slopes, with a half-normal prior. */
function spreadsOf(own: Vector, variance: Vector, scale: number): Record<"squares" | "chances", Vector> {
  const squares = Float64Array.from(SPREADS, (share) => (share * scale) ** 2);
  const logs = squares.map((square, at) =>
    own.reduce(
      (log, value, j) =>
        log -
        0.5 *
          (Math.log1p(square / variance[j]) +
            value ** 2 / (square + variance[j]) -
            value ** 2 / (scale ** 2 + variance[j])),
      Math.log(SPREADS[at]) - 0.5 * (SPREADS[at] / TUNING.strongChange) ** 2,
    ),
  );
  const odds = logs.map((log) => Math.exp(log - Math.max(...logs)));
  return { squares, chances: odds.map((value) => value / sum(odds)) };
}
