import { chooseBasis, kernelNorm, projectOnto, type GaussianBasis, type Points } from "../linalg/gaussian-basis.js";
import { transposeTimes } from "../linalg/products.js";
import { pickRows, zeroTall } from "../linalg/tall.js";
import { addScaled, clamp, concat, dot, filled, pick, spread, tabulate, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import { imputed } from "../data/features.js";
import type { Dataset } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import { informationOf, rowNormsOf, saleVariance, type KernelChoice, type Rows, type JointModel } from "./model.js";
import { pointsOf } from "./points.js";

export type ExplicitKernel = Required<KernelChoice>;

/** The rank may reach the second of these on few rows, and falls to the first as rows · rank² passes MAX_WORK. */
const [ORDINARY_RANK, MAX_RANK] = [500, 1000];
const MAX_WORK = 2.5e9;
/** Limits the factor to 500 MB. */
const MAX_ENTRIES = 6.25e7;
/** Pivots are chosen among this many rows, and as many again that those pivots explain worst. */
const CANDIDATES = 2000;
/** The kernel values that one bound on the truncation may cost. */
const KERNEL_EVALUATIONS = 2e8;

type Referenced = Offers & { reference: Vector };

/** √G_ii for each row. The history and the target are numbered one after the other. */
interface Stack {
  points: Points;
  amplitude: Vector;
}

function subset({ coordinates, caps }: Points, rows: number[]): Points {
  return { coordinates: pickRows(coordinates, rows), caps };
}

function stackOf(past: Dataset, parts: Offers[], { on, lengthScales }: ExplicitKernel): Stack {
  const price = concat(...parts.map((part) => part.price));
  const axes = past.columns.map((column, j) => ({
    values: imputed(column, concat(...parts.map(({ features }) => features[j]))),
    lengthScale: lengthScales[j],
    categorical: column.categories !== undefined,
  }));
  return {
    points: pointsOf(price.length, [...axes, { values: price, lengthScale: lengthScales[axes.length] / past.unit }]),
    amplitude: on === "demand" ? price : filled(price.length, 1 / past.unit),
  };
}

async function project(
  basis: GaussianBasis,
  { points, amplitude }: Stack,
  offers: Referenced,
  pause: Pause,
): Promise<Required<Rows>> {
  const factor = zeroTall(amplitude.length, basis.rank);
  await projectOnto(basis, points, amplitude, factor, 0, pause);
  const { price, reference } = offers;
  const rows = { price, reference, variance: saleVariance(offers, reference), factor, rowNorms: rowNormsOf(factor) };
  const slack = amplitude.map((whole, i) => Math.sqrt(Math.max(0, whole ** 2 - rows.rowNorms[i] ** 2)));
  return { ...rows, slack };
}

/** The most columns that the factor may have, for the history's and the target's rows together. */
function rankLimit(rows: number): number {
  return Math.floor(Math.min(rows, clamp(Math.sqrt(MAX_WORK / rows), ORDINARY_RANK, MAX_RANK), MAX_ENTRIES / rows));
}

/** Chooses pivots until the factor misses no row's revenue by more than `slack`, or the rank runs out. */
async function chooseFor({ points, amplitude }: Stack, slack: number, pause: Pause): Promise<GaussianBasis> {
  const maxRank = rankLimit(amplitude.length);
  const among = (rows: number[], rank: number): Promise<GaussianBasis> => {
    const importance = pick(amplitude, rows).map((value) => value ** 2);
    // The first pivot is always taken, so that the factor has a column.
    const enough = Math.min(slack ** 2, Math.max(...importance) / 2);
    return chooseBasis(subset(points, rows), { maxRank: rank, enough, importance }, pause);
  };
  if (amplitude.length <= 2 * CANDIDATES) return among(spread(amplitude.length, Infinity), maxRank);

  // An even sample misses the outlying rows, which a quick first basis shows up.
  const even = spread(amplitude.length, CANDIDATES);
  const first = await among(even, 64);
  const factor = zeroTall(amplitude.length, first.rank);
  await projectOnto(first, points, amplitude, factor, 0, pause);
  const missed = rowNormsOf(factor).map((kept, i) => amplitude[i] ** 2 - kept ** 2);
  const worst = Array.from(missed.keys()).sort((a, b) => missed[b] - missed[a]);
  return among([...new Set([...even, ...worst.slice(0, CANDIDATES)])], maxRank);
}

/**
 * Factorises the user's kernel over the history and one target, without forming it. `slack` is the error in a row's
 * revenue, per unit of Γ, that is small enough to stop at.
 */
export async function explicitJointModel(
  past: Dataset & Referenced,
  offers: Referenced,
  kernel: ExplicitKernel,
  slack: number,
  pause: Pause,
): Promise<JointModel> {
  const all = stackOf(past, [past, offers], kernel);
  const basis = await chooseFor(all, slack, pause);
  const history = await project(basis, stackOf(past, [past], kernel), past, pause);
  const target = await project(basis, stackOf(past, [offers], kernel), offers, pause);
  const missed = concat(history.slack, target.slack);

  /** √(bᵀEb) over one group of rows, exactly. */
  const groupNorm = async (b: Vector, rows: number[]): Promise<number> => {
    const own = rows.filter((row) => row < past.price.length);
    const others = rows.slice(own.length);
    const kept = addScaled(
      transposeTimes(pickRows(history.factor, own), pick(b, own)),
      1,
      transposeTimes(
        pickRows(
          target.factor,
          others.map((row) => row - past.price.length),
        ),
        pick(b, others),
      ),
    );
    const weights = tabulate(rows.length, (i) => b[rows[i]] * all.amplitude[rows[i]]);
    const whole = await kernelNorm(subset(all.points, rows), weights, pause);
    return Math.sqrt(Math.max(0, whole - dot(kept, kept)));
  };

  return {
    history,
    target,
    information: await informationOf(history, pause),
    truncatedShare: dot(missed, missed) / dot(all.amplitude, all.amplitude),
    // √(bᵀEb) is a norm, so it is at most its sum over single rows, or over any groups of rows.
    async truncation(onHistory, onTarget, negligible) {
      const b = concat(onHistory, onTarget);
      const byRows = dot(b.map(Math.abs), missed);
      if (byRows <= negligible) return byRows;
      const count = clamp(Math.ceil(b.length ** 2 / (2 * KERNEL_EVALUATIONS)), 1, b.length);
      const groups = Array.from({ length: count }, (): number[] => []);
      // A customer's old and new offers go in one group, where their errors largely cancel.
      b.forEach((_, row) => groups[(row < onHistory.length ? row : row - onHistory.length) % count].push(row));
      let byGroups = 0;
      for (const rows of groups) byGroups += await groupNorm(b, rows);
      return Math.min(byRows, byGroups);
    },
  };
}
