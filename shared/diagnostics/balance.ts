import type { Dataset, Target } from "../data/dataset.js";
import { imputed } from "../data/features.js";
import type { Offers } from "../data/offers.js";
import { extent, scaled, sum, type Vector } from "../linalg/vector.js";
import { categoryCounts } from "../model/encoding.js";
import { mapPausing, type Pause } from "../progress.js";
import type { Threads } from "../threads.js";

/** The balance table shows this many of a text feature's categories, the commonest first. */
const MAX_CATEGORIES = 8;

/** The history's mean minus the target's, in standard deviations, before and after weighting. */
interface Balance {
  name: string;
  before: number;
  after: number;
}

export interface WeightDiagnostics {
  effectiveSampleSize: number;
  weightSum: number;
  largestWeight: number;
  negativeWeights: number;
  negativeWeightShare: number;
  balance: Balance[];
  outsidePriceShare: number;
}

type Rows = "price" | "counts" | "features";

interface Weighed {
  past: Pick<Dataset, Rows | "columns">;
  target: Pick<Target, Rows | "sameCustomers">;
  /** Each row's, for all its offers together. */
  weights: Vector;
  targetShares: Vector;
}

/** A column's mean and deviation over offers, and its mean under some weights. */
interface Moments {
  mean: number;
  deviation: number;
  weighted: number;
}

function absoluteSum(values: Vector): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.abs(values[i]);
  return total;
}

/** The offers' counts and the weights, with what each adds up to. Weights that cancel out give way to the counts. */
interface Shares {
  counts: Vector;
  weights: Vector;
  totals: [counts: number, weights: number];
}

function sharesOf(counts: Vector, given: Vector): Shares {
  const weights = Math.abs(sum(given)) > 1e-6 * absoluteSum(given) ? given : counts;
  return { counts, weights, totals: [sum(counts), sum(weights)] };
}

function momentsOf(values: Vector, size: number, { counts, weights, totals }: Shares): Moments {
  let [plain, weighted, squares] = [0, 0, 0];
  for (let i = 0; i < values.length; i++) {
    plain += counts[i] * (values[i] / size);
    weighted += weights[i] * (values[i] / size);
  }
  const mean = plain / totals[0];
  for (let i = 0; i < values.length; i++) squares += counts[i] * (values[i] / size - mean) ** 2;
  return { mean, weighted: weighted / totals[1], deviation: Math.sqrt(squares / totals[0]) };
}

function compared(name: string, own: Moments, theirs: Moments): Balance {
  // A constant has no spread to measure by, so its difference is given as a share of its size.
  const width = [own.deviation, theirs.deviation, 1].find((value) => value > 1e-7)!;
  return { name, before: (own.mean - theirs.mean) / width, after: (own.weighted - theirs.weighted) / width };
}

async function balanceOf({ past, target, weights, targetShares }: Weighed, pause: Pause): Promise<Balance[]> {
  const shares = [sharesOf(past.counts, weights), sharesOf(target.counts, targetShares)];
  const ofNumbers = (name: string, sides: Vector[]): Balance => {
    const size = Math.max(...sides.flatMap(extent).map(Math.abs), 1e-300);
    return compared(name, momentsOf(sides[0], size, shares[0]), momentsOf(sides[1], size, shares[1]));
  };
  const features = await mapPausing(past.columns, pause, (column, j) => {
    const { name, categories } = column;
    const sides = [past.features[j], target.features[j]];
    if (!categories)
      return [
        ofNumbers(
          name,
          column.missing > 0 || !target.sameCustomers ? sides.map((values) => imputed(column, values)) : sides,
        ),
      ];
    const counts = categoryCounts(column, sides[0], past.counts);
    const commonest = [...counts.keys()].sort((a, b) => counts[b] - counts[a]).slice(0, MAX_CATEGORIES);
    const [own, theirs] = sides.map((codes, side) => {
      const { counts: offers, weights: given, totals } = shares[side];
      const [even, weighted] = [offers, given].map((each, at) =>
        scaled(categoryCounts(column, codes, each), 1 / totals[at]),
      );
      return (code: number): Moments => ({
        mean: even[code],
        weighted: weighted[code],
        deviation: Math.sqrt(Math.max(0, even[code] * (1 - even[code]))),
      });
    });
    return commonest.map((code) => compared(`${name}: ${categories[code] || "(missing)"}`, own(code), theirs(code)));
  });
  return [ofNumbers("price", [past.price, target.price]), ...features.flat()];
}

function outsidePriceShare({ past, target: { price, counts } }: Weighed): number {
  const [least, most] = extent(past.price);
  let outside = 0;
  for (let i = 0; i < price.length; i++)
    if (price[i] < least * (1 - 1e-9) || price[i] > most * (1 + 1e-9)) outside += counts[i];
  return outside / sum(counts);
}

/** What users of balancing weights look at, over single offers. The effective sample size is Kish's, (Σw)² / Σw². */
export function diagnose(
  past: Dataset,
  target: Target,
  weights: Vector,
  targetShares: Vector,
  threads: Threads,
): Promise<WeightDiagnostics> {
  // Only what the job reads is sent.
  const rowsOf = ({ price, counts, features }: Offers): Pick<Offers, Rows> => ({ price, counts, features });
  return threads.run(describeWeights, {
    past: { ...rowsOf(past), columns: past.columns },
    target: { ...rowsOf(target), sameCustomers: target.sameCustomers },
    weights,
    targetShares,
  });
}

export async function describeWeights(weighed: Weighed, pause: Pause): Promise<WeightDiagnostics> {
  const { past, weights } = weighed;
  let [squares, largest, negatives, negativeSum] = [0, 0, 0, 0];
  for (let i = 0; i < weights.length; i++) {
    const perOffer = weights[i] / past.counts[i];
    squares += weights[i] * perOffer;
    largest = Math.max(largest, Math.abs(perOffer));
    if (weights[i] >= 0) continue;
    negatives += past.counts[i];
    negativeSum -= weights[i];
  }
  return {
    effectiveSampleSize: squares > 0 ? sum(weights) ** 2 / squares : 0,
    weightSum: sum(weights),
    largestWeight: largest,
    negativeWeights: negatives,
    negativeWeightShare: negatives > 0 ? negativeSum / absoluteSum(weights) : 0,
    balance: await balanceOf(weighed, pause),
    outsidePriceShare: outsidePriceShare(weighed),
  };
}
