import { filled, tabulate, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import { MOST_LISTED, type BinnedFeature } from "./columns.js";

/** A function of one feature: its value in each bin. */
interface Factor {
  column: number;
  byBin: Vector;
  /** Whether it is the best of many, as a step is and a line is not. */
  chosen: boolean;
}

/** A product of one or two factors, which moves the level of demand or its slope in price. */
export interface Term {
  factors: Factor[];
  inSlope: boolean;
}

/** For each row: its weighted residual, the information that it carries, and its departure from the usual price. */
export interface Evidence {
  residuals: Vector;
  information: Vector;
  departure: Vector;
  /** The share of the departures that is taken for chance. */
  trust: number;
}

/**
 * A term needs a squared score of 2·log(candidates), the risk inflation criterion of Foster and George (1994), and a
 * margin. The first term in the slope needs less, since a search with none finds nothing. A feature's steps are so
 * alike that they count as a few candidates.
 */
const [FIRST_MARGIN, MARGIN, STEPS_COUNT_AS] = [1, 4, 8];
/** Products of any two features are tried while that takes fewer cells than this. Past it, one must be in the model. */
const PAIR_CELLS = 1e6;

/** The term with the most evidence beyond what chance would give the best of its kind, if there is one. */
export async function bestTerm(
  columns: BinnedFeature[],
  { residuals, information, departure, trust }: Evidence,
  present: Term[],
  pause: Pause,
): Promise<Term | undefined> {
  const usable = [...columns.keys()].filter((j) => columns[j].size > 1 && (columns[j].cuts || columns[j].size <= 200));
  const factors = new Map(usable.map((j) => [j, factorsOf(columns[j], j)]));
  const known = [...new Set(present.flatMap((term) => term.factors))];
  const anyPair = residuals.length * usable.length ** 2 <= PAIR_CELLS;
  const parents = [undefined, ...known, ...(anyPair ? usable.flatMap((j) => parentsAmong(factors.get(j)!)) : [])];
  let best: { term?: Term; surplus: number } = { surplus: 0 };

  for (const inSlope of [true, false]) {
    const margin = inSlope && !present.some((term) => term.inSlope) ? FIRST_MARGIN : MARGIN;
    const along = inSlope ? departure : filled(residuals.length, 1);
    for (const parent of inSlope ? parents : parents.slice(0, known.length + 1)) {
      const weight = parent ? along.map((value, i) => value * parent.byBin[columns[parent.column].bins[i]]) : along;
      const scores = weight.map((value, i) => value * residuals[i]);
      const informations = weight.map((value, i) => value * value * information[i]);
      const rivals = usable.length * (parent ? (known.includes(parent) ? 2 : usable.length) : 1);
      for (const j of usable.filter((other) => other !== parent?.column)) {
        const { bins, size } = columns[j];
        const [g, h] = [filled(size + 1, 0), filled(size + 1, 0)];
        for (let i = 0; i < bins.length; i++) {
          g[bins[i]] += scores[i];
          h[bins[i]] += informations[i];
        }
        for (const factor of factors.get(j)!) {
          const { centred, squaredScore } = scoreOf(factor.byBin, g, h);
          const chance = 2 * Math.log(rivals * (factor.chosen ? STEPS_COUNT_AS : 1)) + margin;
          const surplus = squaredScore * (inSlope ? trust : 1) - chance;
          if (!(surplus > best.surplus + 1e-6)) continue;
          best = {
            surplus,
            term: { inSlope, factors: [...(parent ? [parent] : []), { ...factor, byBin: centred() }] },
          };
        }
      }
      await pause();
    }
  }
  return best.term;
}

function scoreOf(byBin: Vector, g: Vector, h: Vector): { squaredScore: number; centred(): Vector } {
  let [total, first, second, score, scores] = [0, 0, 0, 0, 0];
  for (let bin = 0; bin < g.length; bin++) {
    total += h[bin];
    first += h[bin] * byBin[bin];
    second += h[bin] * byBin[bin] ** 2;
    score += g[bin] * byBin[bin];
    scores += g[bin];
  }
  const centre = first / total;
  const variance = second - first * centre;
  return {
    squaredScore: variance > 1e-3 * total ? (score - centre * scores) ** 2 / variance : 0,
    centred: () => byBin.map((value) => value - centre),
  };
}

/** For numbers: a line in their rank, a bend, each step, and being missing. For categories: each one. */
function factorsOf({ size, cuts }: BinnedFeature, column: number): Factor[] {
  const factor = (chosen: boolean, value: (bin: number) => number, missing = 0): Factor => ({
    column,
    chosen,
    byBin: tabulate(size + 1, (bin) => (bin === size ? missing : value(bin))),
  });
  const each = (count: number, holds: (bin: number, at: number) => boolean): Factor[] =>
    Array.from({ length: count }, (_, at) => factor(size > 2, (bin) => Number(holds(bin, at)) - 0.5));
  if (!cuts) return each(size === 2 ? 1 : Math.min(size, 7 * MOST_LISTED), (bin, at) => bin === at);
  const line = (bin: number): number => (2 * bin) / (size - 1) - 1;
  return [
    factor(false, line),
    factor(true, (bin) => 2 * Math.abs(line(bin)) - 1),
    factor(true, () => 0, 1),
    ...each(size - 1, (bin, at) => bin > at),
  ];
}

/** A number stands in a product by its line or its middle step, and a short list of categories by each one. */
function parentsAmong(factors: Factor[]): Factor[] {
  return factors[0].chosen
    ? factors.length <= 5
      ? factors
      : []
    : [factors[0], ...(factors.length > 4 ? [factors[(factors.length + 2) >> 1]] : [])];
}
