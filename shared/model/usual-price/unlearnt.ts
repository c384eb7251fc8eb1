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
import type { Pairs } from "./twins.js";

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

/**
 * The standard errors over which evidence of a richer rule goes from none to certain. In the study's randomised worlds
 * the stack's score is about 1.2 ± 1, since its weights are fitted to the same rows, and the twins' is a largest of several.
 */
const STACK_SCORES = [2.2, 3.7];
const TWIN_SCORES = [2.7, 4.5];
/** Sellers do price by product or postcode, so twins that share such a key need show less, unless they are very few. */
const KEY = { scores: [1.5, 3], leastPairs: 14 };
/** What choosing one of the plain rule's terms flatters it by, in rows' worth of error. */
const TERM_OPTIMISM = 6;
/**
 * If the error falls as n^−α, what is left is the last tripling's gain over 3^α − 1. Slow is α = 1/4.
 * The slowest is 1/7, at which the learners crawl on the study's random network.
 */
const [SLOW, SLOWEST] = [1 / 4, 1 / 7].map((rate) => 1 / (3 ** rate - 1));
/** Under a wide test the learners glimpse only a little of a rule: up to a small share, this many times as much is left. That costs little if wrong, so it takes less evidence. */
const FAINT = { times: 4, most: 0.1, scores: [1.5, 3] };
/**
 * If the last tripling of the rows brought much of all that was learnt, the curve is still too young to extrapolate. On
 * the study's smooth rules, about this many times as much is then left. The cap leaves a wide test its answer.
 */
const BEGUN = { times: 2.5, most: 0.35, falls: [0.15, 0.3] };
/** Two residuals are close within about this many deviations: under an exact rule, and under one with a test on top. */
const CLOSE = [0.3, 1.2];
/** How far along the list of pairs a row looks for a stranger. */
const STRANGERS = [0.2, 0.4, 0.6, 0.8];
/** With fewer rows than this the learners have hardly begun, and the study finds up to twice as much left. */
const FEW_ROWS = 2000;

function ramp(score: number, [none, certain]: number[]): number {
  return clamp((score - none) / (certain - none), 0, 1) || 0;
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
  const plainError =
    (dot(plain.leftOut, plain.leftOut) / target.length) * (1 + (TERM_OPTIMISM * plain.terms.length) / target.length);
  const [stackError, lineError] = [outOfFold, line.outOfFold].map((predicted) => errorOf(target, predicted));
  const missed = clamp((plainError - stackError) / (lineError - stackError), 0, 1);
  return score * Math.sqrt(missed);
}

/** From 0 to 1: how sure that score makes it. */
export function richness(score: number): number {
  return ramp(score, STACK_SCORES);
}

/** What is left to learn, from how fast the error still falls. The line's own fall is discounted: weights balance it. */
export function byLearningCurve(target: Vector, { outOfFold, fromThird, line }: Stack, score: number): Unlearnt {
  const [full, third, lineFull, lineThird] = [outOfFold, fromThird, line.outOfFold, line.fromThird].map((predicted) =>
    errorOf(target, predicted),
  );
  const fall = Math.max(0, third / full / Math.max(1, lineThird / lineFull) - 1);
  const learnt = Math.max(0, lineFull / full - 1);
  // The more of the price that is intricate rule, the likelier that what the learners leave is more of the same.
  const likely = clamp(2 * Math.sqrt(fall * learnt), SLOW * fall, SLOWEST * fall);
  const early = clamp(Math.sqrt(FEW_ROWS / target.length), 1, 2);
  const begun = ramp(fall / learnt, BEGUN.falls) * Math.min(BEGUN.times * learnt, BEGUN.most);
  const faint = ramp(score, FAINT.scores) * Math.min(FAINT.times * learnt, FAINT.most);
  const rich = richness(score);
  return {
    likely: clamp(rich * Math.max(early * likely, begun), faint, 1),
    least: clamp(rich * SLOW * fall, faint, 1),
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

interface Twins {
  pairs: Pairs;
  residuals: Residuals;
  standForAll: boolean;
}

/**
 * A test of lack of fit. Chance would set twins as far apart as any two rows, so whatever they share is rule, even a
 * table with no pattern that no learner could extend. With `standForAll`, their scatter is taken for every row's
 * chance: a product seen once has no twin, and nothing of its price can have been learnt.
 */
export function byTwins({ pairs: [first, second], residuals, standForAll }: Twins): number {
  const { fitted, leftOut, left, shrunk } = residuals;
  const count = first.length;
  const gaps = scaled(mix(1, pick(fitted, first), -1, pick(fitted, second)), shrunk);
  // The same rows, paired otherwise, show how close chance alone would put them.
  const otherGaps = new Float64Array(STRANGERS.length * count);
  STRANGERS.forEach((step, round) => {
    for (let at = 0; at < count; at++)
      otherGaps[round * count + at] = leftOut[first[at]] - leftOut[second[Math.ceil(at + step * count) % count]];
  });
  const scores = CLOSE.map((deviations) => {
    const width = deviations * deviation(leftOut);
    const [twins, strangers] = [gaps, otherGaps].map((some) => closeness(some, width));
    return ((mean(twins) - mean(strangers)) * Math.sqrt(count)) / Math.max(deviation(strangers), 0.25);
  });

  const paired = concat(pick(left, first), pick(left, second));
  const [own, overall] = [paired, left].map((some) => dot(some, some) / some.length);
  // Of several sets of pairs, the best is partly luck, so each gives up a standard error and a half.
  const chance = (dot(gaps, gaps) / (2 * count)) * (1 + 1.5 / Math.sqrt(count));
  const share = clamp(1 - chance / (standForAll ? overall : own), 0, 1) || 0;
  // Rows that hold little of the departures' variance, such as a segment that was never tested, say little about it.
  const ifRule = share * (Math.min(1, (2 * own) / overall) || 0);
  const needed = standForAll && count >= KEY.leastPairs ? KEY.scores : TWIN_SCORES;
  return withChance(ramp(Math.max(...scores), needed), ifRule);
}

/** The share whose bias, which goes as s / (1 − s), is that expected if `share` is right with this chance and is otherwise 0. */
function withChance(chance: number, share: number): number {
  return (chance * share) / (chance * share + 1 - share) || 0;
}
