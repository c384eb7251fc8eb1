import { selectQuantile } from "../../linalg/order.js";
import {
  clamp,
  concat,
  deviation,
  dot,
  mean,
  mix,
  norm,
  pick,
  scaled,
  sum,
  tabulate,
  type Vector,
} from "../../linalg/vector.js";
import type { PlainRule } from "./plain-rule.js";
import type { Stack } from "./stack.js";
import type { Pairs } from "./matched-pairs.js";
import { TUNING } from "../tuning.js";

/**
 * The share of the departures' variance that is rule not yet learnt, and so no evidence about the effect of price.
 * No statistic proves that a departure was random, so there are two figures.
 */
export interface Unlearnt {
  /** What a cautious reader of the data would allow for. */
  likely: number;
  /** What the data show with no further caution. Knowing that there was a test does not make this part of it chance. */
  least: number;
}

/** How far along the list of pairs a row looks for a random partner. */
const RANDOM_PARTNERS = [0.2, 0.4, 0.6, 0.8];

/** From 0 to 1: how sure a score makes it that there is a rule. */
function certainty(score: number, none: number): number {
  return clamp((score - none) / TUNING.scoreSpan, 0, 1) || 0;
}

function errorOf(target: Vector, predicted: Vector): number {
  return norm(mix(1, target, -1, predicted)) ** 2 / target.length + 1e-12;
}

/** In standard errors: how plainly the stack has found more of a rule than the plain one holds. */
export function richnessScore(
  target: Vector,
  stack: Stack,
  plain: Pick<PlainRule, "leftOut" | "terms" | "exhausted">,
  owners: Vector | undefined,
): number {
  const { outOfFold, line } = stack;
  // A score test: do the other learners' additions follow the line's residuals?
  const agreement = tabulate(
    target.length,
    (i) => (outOfFold[i] - line.outOfFold[i]) * (target[i] - line.outOfFold[i]),
  );
  // One customer's rows are one piece of evidence. They stand together, so each run is summed into its last row.
  for (let i = 1; owners && i < owners.length; i++) {
    if (owners[i] === owners[i - 1]) [agreement[i], agreement[i - 1]] = [agreement[i] + agreement[i - 1], 0];
  }
  const score = sum(agreement) / norm(agreement);
  if (plain.terms.length === 0 || plain.exhausted) return score;
  // Choosing a term from many flatters it by about log n rows' worth of error, as in Schwarz's criterion.
  const flattery = (Math.log(target.length) * plain.terms.length) / target.length;
  const plainError = (dot(plain.leftOut, plain.leftOut) / target.length) * (1 + flattery);
  const [stackError, lineError] = [outOfFold, line.outOfFold].map((predicted) => errorOf(target, predicted));
  const missed = clamp((plainError - stackError) / (lineError - stackError), 0, 1);
  return score * Math.sqrt(missed);
}

/** From 0 to 1: how sure that score makes it. */
export function richness(score: number): number {
  return certainty(score, TUNING.ruleScore);
}

/** What is left to learn, from how fast the error still falls. The line's own fall is discounted: weights balance it. */
export function byLearningCurve(target: Vector, { outOfFold, fromThird, line }: Stack, score: number): Unlearnt {
  const [full, third, lineFull, lineThird] = [outOfFold, fromThird, line.outOfFold, line.fromThird].map((predicted) =>
    errorOf(target, predicted),
  );
  const fall = Math.max(0, third / full / Math.max(1, lineThird / lineFull) - 1);
  const learnt = Math.max(0, lineFull / full - 1);
  // If the error falls as n^−α, what is left is the last tripling's gain over 3^α − 1.
  const perGain = 1 / (3 ** TUNING.learningRate - 1);
  const left = perGain * fall;
  // The more of the price that is intricate rule, the likelier that what the learners leave is more of the same.
  const slow = clamp(Math.sqrt((TUNING.slowLearning * learnt) / left) || 0, 1, TUNING.slowLearning);
  const early = clamp(Math.sqrt(TUNING.fewRows / target.length), 1, 2);
  // All that was learnt may be only a first gain, above all while the last tripling still brings much of it.
  const glimpsed = Math.min(perGain * learnt, TUNING.glimpsedShare);
  const young = Math.min(perGain * learnt, TUNING.youngShare * Math.min(1, left / learnt || 0) ** 2);
  const rich = richness(score);
  return {
    likely: Math.min(1, rich * Math.max(slow * early * left, glimpsed, young)),
    least: Math.min(1, rich * Math.max(left, glimpsed)),
  };
}

/** Residuals: of the plain rule as fitted, of the plain rule with each row left out, and after all learning. */
export interface Residuals {
  fitted: Vector;
  leftOut: Vector;
  left: Vector;
  /** How many times smaller a typical residual is for having been fitted. */
  shrunk: number;
}

export function residualsOf(fitted: Vector, leftOut: Vector, left: Vector): Residuals {
  return {
    fitted,
    leftOut,
    left,
    shrunk: selectQuantile(
      leftOut.map((value, i) => value / fitted[i] || 1),
      0.5,
    ),
  };
}

function closeness(gaps: Vector, width: number): Vector {
  const out = new Float64Array(gaps.length);
  for (let i = 0; i < out.length; i++) out[i] = Math.exp(-((gaps[i] / width) ** 2) / 2);
  return out;
}

interface Matched {
  pairs: Pairs;
  residuals: Residuals;
  standForAll: boolean;
}

/**
 * A test of lack of fit. Chance would set matched pairs as far apart as any two rows, so whatever they share is rule,
 * even a table with no pattern that no learner could extend. With `standForAll`, their scatter is taken for every row's
 * chance: a product seen once has no match, and nothing of its price can have been learnt.
 */
export function byPairs({ pairs: [first, second], residuals, standForAll }: Matched): number {
  const { fitted, leftOut, left, shrunk } = residuals;
  const count = first.length;
  const gaps = scaled(mix(1, pick(fitted, first), -1, pick(fitted, second)), shrunk);
  // The same rows, paired otherwise, show how close chance alone would put them.
  const otherGaps = new Float64Array(RANDOM_PARTNERS.length * count);
  RANDOM_PARTNERS.forEach((step, round) => {
    for (let at = 0; at < count; at++)
      otherGaps[round * count + at] = leftOut[first[at]] - leftOut[second[Math.ceil(at + step * count) % count]];
  });
  const scores = [TUNING.closeExact, TUNING.closeTested].map((deviations) => {
    const width = deviations * deviation(leftOut);
    const [matched, random] = [gaps, otherGaps].map((some) => closeness(some, width));
    return ((mean(matched) - mean(random)) * Math.sqrt(count)) / Math.max(deviation(random), 0.25);
  });

  const paired = concat(pick(left, first), pick(left, second));
  const [own, overall] = [paired, left].map((some) => dot(some, some) / some.length);
  // Of several sets of pairs, the best is partly chance, so each gives up some standard errors.
  const chance = (dot(gaps, gaps) / (2 * count)) * (1 + TUNING.keyScore / Math.sqrt(count));
  const share = clamp(1 - chance / (standForAll ? overall : own), 0, 1) || 0;
  // Rows that hold little of the departures' variance, such as a segment that was never tested, say little about it.
  const ifRule = share * (Math.min(1, (2 * own) / overall) || 0);
  const needed = standForAll && count >= TUNING.leastKeyPairs ? TUNING.keyScore : TUNING.pairScore;
  return withChance(certainty(Math.max(...scores), needed), ifRule);
}

/**
 * The share whose bias, which goes as s / (1 − s), is that expected if `share` is right with this chance and is
 * otherwise 0.
 */
function withChance(chance: number, share: number): number {
  return (chance * share) / (chance * share + 1 - share) || 0;
}
