// One effect of the features on demand, averaged over every shape that it might have, each by its posterior chance. A
// sum of these is the model of Wang, Sarkar, Carbonetto and Stephens (2020). It needs no threshold: what the data hardly
// show is shrunk towards nothing, and a step whose place is in doubt becomes a ramp.
import { addScaled, dot, filled, mix, product, scaled, tabulate, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import type { BinnedFeature } from "./columns.js";

/** A function of one feature: its value in each bin, and its share of that feature's prior chance. */
export interface Factor {
  column: BinnedFeature;
  byBin: Vector;
  chance: number;
}

/** For each row: the slope and the curvature of its log-likelihood in the effect. */
export interface Evidence {
  scores: Vector;
  information: Vector;
}

export interface Effect {
  /** The posterior mean, for each row. */
  values: Vector;
  /** How much likelier the data are with an effect than with none, as a logarithm. */
  logOdds: number;
  /** The likeliest shape. A product has two factors, and a category's own values have none. */
  factors: Factor[];
  features: number[];
}

/** The sizes that an effect may have, as shares of the `scale` that it is given. */
const SIZES = [0.3, 0.6, 1.2];
/** The odds that there is an effect at all, before the data are seen. */
const PRIOR_ODDS = 4;
/** Of the prior chance, what goes to a product with a factor that was found earlier, and to a product of any two. */
const [WITH_KNOWN, ANY_PAIR] = [0.2, 0.15];
/** Products of any two features are tried while that takes fewer cells than this. */
const PAIR_CELLS = 1e6;
/** A category with more values than this has them only all together, each with an effect of its own. */
const MOST_SINGLED_OUT = 12;
/** A shape with less of the posterior than this is left out of the mean. */
const NEGLIGIBLE = 1e-3;
/** The small effects are shared among at least this many features, and fitted in so many passes over them. */
const [FEW_FEATURES, PASSES] = [4, 3];

/** The shapes that each feature can take, alone and in a product. */
export class Shapes {
  private readonly all = new Map<BinnedFeature, Factor[]>();
  private readonly plain = new Map<BinnedFeature, Factor[]>();

  constructor(columns: BinnedFeature[]) {
    for (const column of columns.filter(({ size }) => size > 1)) {
      const factors = factorsOf(column);
      this.all.set(column, factors);
      this.plain.set(column, plainAmong(factors));
    }
  }

  /** `scale` is the size of a large effect. Products are tried only if `known` is given, if only as no factors. */
  async effectOf(evidence: Evidence, scale: number, pause: Pause, known?: Factor[]): Promise<Effect> {
    const columns = [...this.all.keys()];
    const anyPair = known && evidence.scores.length * columns.length ** 2 <= PAIR_CELLS;
    const pairs = columns.length * (columns.length - 1);
    const found: Shape[] = [];
    const tryUnder = async (
      parent: Factor | undefined,
      among: BinnedFeature[],
      lists: typeof this.all,
      chance: number,
    ): Promise<void> => {
      const own = parent ? weightedBy(parent, evidence) : evidence;
      for (const column of among.filter((other) => other !== parent?.column))
        found.push(shapeOf(parent, column, lists.get(column)!, totalsBy(column, own), { scale, chance }));
      await pause();
    };
    await tryUnder(
      undefined,
      columns,
      this.all,
      (1 - (known?.length ? WITH_KNOWN : 0) - (anyPair ? ANY_PAIR : 0)) / columns.length,
    );
    for (const parent of known ?? [])
      await tryUnder(parent, columns, this.all, WITH_KNOWN / (known!.length * columns.length));
    for (const [at, column] of anyPair ? columns.entries() : [])
      for (const parent of this.plain.get(column)!)
        await tryUnder(parent, columns.slice(at + 1), this.plain, (2 * ANY_PAIR * parent.chance) / pairs);

    const logOdds = logSum(found.map(({ logWeight }) => logWeight));
    const values = filled(evidence.scores.length, 0);
    const logTotal = logSum([-Math.log(PRIOR_ODDS), logOdds]);
    for (const { parent, column, byBin, logWeight } of found) {
      if (!(Math.exp(logWeight - logOdds) > NEGLIGIBLE)) continue;
      const chance = Math.exp(logWeight - logTotal);
      for (let i = 0; i < values.length; i++)
        values[i] += chance * byBin[column.bins[i]] * (parent ? parent.byBin[parent.column.bins[i]] : 1);
    }
    const best = found.reduce<Shape | undefined>(
      (a, b) => (b.logWeight > (a?.logWeight ?? -Infinity) + 1e-6 ? b : a),
      undefined,
    );
    return {
      values,
      logOdds,
      factors: [best?.parent, best?.likeliest].filter((factor) => factor !== undefined),
      features: [best?.parent?.column.feature, best?.column.feature].filter((feature) => feature !== undefined),
    };
  }

  /**
   * Every feature's small effect at once, by ridge regression on each number's line and each category's values. Together
   * they have a deviation of about `size`.
   */
  smallEffects({ scores, information }: Evidence, size: number): Vector {
    const [left, values] = [{ scores: scores.slice(), information }, filled(scores.length, 0)];
    const precision = Math.max(FEW_FEATURES, this.all.size) / size ** 2;
    const found = new Map([...this.all.keys()].map((column) => [column, filled(column.size + 1, 0)]));
    for (let pass = 0; pass < PASSES; pass++) {
      for (const [column, old] of found) {
        const { scores: g, information: h, total } = totalsBy(column, left);
        addScaled(g, 1, product(h, old));
        let byBin: Vector = g.map((score, bin) => score / (h[bin] + precision));
        if (column.cuts) {
          const line = this.all.get(column)![0].byBin;
          const centred = mix(1, line, -dot(h, line) / total, filled(line.length, 1));
          const spread = dot(h, product(centred, centred));
          byBin = scaled(centred, dot(g, centred) / (spread * (1 + precision / total)) || 0);
        }
        for (let i = 0; i < values.length; i++) {
          const change = byBin[column.bins[i]] - old[column.bins[i]];
          values[i] += change;
          left.scores[i] -= information[i] * change;
        }
        found.set(column, byBin);
      }
    }
    return values;
  }
}

/** The mean of one feature's shapes, perhaps times a parent, and their prior chance times their Bayes factor. */
interface Shape {
  parent?: Factor;
  column: BinnedFeature;
  byBin: Vector;
  logWeight: number;
  likeliest?: Factor;
}

function logSum(logs: number[]): number {
  const most = logs.reduce((a, b) => Math.max(a, b), -Infinity);
  return most === -Infinity ? most : most + Math.log(logs.reduce((total, log) => total + Math.exp(log - most), 0));
}

function weightedBy({ column: { bins }, byBin }: Factor, { scores, information }: Evidence): Evidence {
  return {
    scores: tabulate(bins.length, (i) => scores[i] * byBin[bins[i]]),
    information: tabulate(bins.length, (i) => information[i] * byBin[bins[i]] ** 2),
  };
}

/** By bin, and with what all the bins share taken out of the scores. */
function totalsBy({ bins, size }: BinnedFeature, { scores, information }: Evidence): Evidence & { total: number } {
  const [g, h] = [filled(size + 1, 0), filled(size + 1, 0)];
  let [score, total] = [0, 1e-12];
  for (let i = 0; i < bins.length; i++) {
    g[bins[i]] += scores[i];
    h[bins[i]] += information[i];
  }
  for (let bin = 0; bin <= size; bin++) [score, total] = [score + g[bin], total + h[bin]];
  return { scores: addScaled(g, -score / total, h), information: h, total };
}

/** With a normal prior of deviation τ, a score g and information h give the mean g / (h + τ⁻²), and this Bayes factor. */
function logBayes(g: number, h: number, size: number): number {
  return 0.5 * (g ** 2 / (h + size ** -2) - Math.log1p(h * size ** 2));
}

function shapeOf(
  parent: Factor | undefined,
  column: BinnedFeature,
  factors: Factor[],
  { scores: g, information: h, total }: Evidence & { total: number },
  { scale, chance }: { scale: number; chance: number },
): Shape {
  const options: { log: number; factor?: Factor; addTo(mean: Vector, weight: number): void }[] = [];
  for (const factor of factors) {
    const { byBin } = factor;
    let [score, first, second] = [0, 0, 0];
    for (let bin = 0; bin < g.length; bin++) {
      score += g[bin] * byBin[bin];
      first += h[bin] * byBin[bin];
      second += h[bin] * byBin[bin] ** 2;
    }
    const information = Math.max(0, second - first ** 2 / total);
    for (const share of SIZES) {
      // A product of two factors of ±½ is half as large as either.
      const size = share * scale * (parent ? 2 : 1);
      const addTo = (mean: Vector, weight: number): void => {
        const height = (weight * score) / (information + size ** -2);
        for (let bin = 0; bin < mean.length; bin++) mean[bin] += height * (byBin[bin] - first / total);
      };
      options.push({ log: Math.log(factor.chance) + logBayes(score, information, size), factor, addTo });
    }
  }
  const left = 1 - factors.reduce((sum, factor) => sum + factor.chance, 0);
  for (const size of left > 1e-9 && !parent ? SIZES.map((share) => (share * scale) / 2) : []) {
    const log = g.reduce((sum, score, bin) => sum + logBayes(score, h[bin], size), Math.log(left));
    const addTo = (mean: Vector, weight: number): void =>
      g.forEach((score, bin) => (mean[bin] += (weight * score) / (h[bin] + size ** -2)));
    options.push({ log, addTo });
  }
  const [logTotal, byBin] = [logSum(options.map(({ log }) => log)), filled(g.length, 0)];
  let likeliest = options.at(0);
  for (const option of options) {
    if (option.log - logTotal > Math.log(NEGLIGIBLE)) option.addTo(byBin, Math.exp(option.log - logTotal));
    if (option.log > likeliest!.log + 1e-6) likeliest = option;
  }
  return { parent, column, byBin, likeliest: likeliest?.factor, logWeight: logTotal + Math.log(chance / SIZES.length) };
}

/**
 * For numbers: a line in their rank, a bend, being missing, and each step. For categories: each one. The chance that
 * these leave goes to every category having an effect of its own.
 */
function factorsOf(column: BinnedFeature): Factor[] {
  const { size, cuts, bins } = column;
  const factor = (chance: number, value: (bin: number) => number, missing = 0): Factor => ({
    column,
    chance,
    byBin: tabulate(size + 1, (bin) => (bin === size ? missing : value(bin))),
  });
  const each = (count: number, chance: number, holds: (bin: number, at: number) => boolean): Factor[] =>
    Array.from({ length: count }, (_, at) => factor(chance / count, (bin) => Number(holds(bin, at)) - 0.5));
  if (!cuts)
    return size > MOST_SINGLED_OUT ? [] : each(size === 2 ? 1 : size, size === 2 ? 1 : 0.5, (bin, at) => bin === at);
  const line = (bin: number): number => (1.5 * bin) / (size - 1) - 0.75;
  const blanks = bins.includes(size) ? [factor(0.1, () => -0.5, 0.5)] : [];
  return [
    factor(0.45, line),
    factor(0.05, (bin) => 2 * Math.abs(line(bin)) - 0.75),
    ...blanks,
    ...each(size - 1, 0.5 - 0.1 * blanks.length, (bin, at) => bin > at),
  ];
}

/** A number stands in a product of any two by its line or its middle step, and a short list of categories by each one. */
function plainAmong(factors: Factor[]): Factor[] {
  const { cuts } = factors[0]?.column ?? {};
  const plain = cuts ? [factors[0], factors.at(-Math.ceil(cuts.length / 2))!] : factors.length <= 5 ? factors : [];
  return plain.map((factor) => ({ ...factor, chance: 1 / plain.length }));
}
