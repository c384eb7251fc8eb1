import { addBlock, addEntry, addOuter, zeroMatrix, type Symmetric } from "../numeric/symmetric.js";
import { addScaled, concat, dot, filled, scaled, sum, type Vector } from "../numeric/vector.js";
import type { Pause } from "../progress.js";
import { cushioned, cushionedSlope, type Anchor } from "./anchor.js";
import { addAtRows, type Contact, type Fence } from "./fence.js";
import { stopInBalls, type Path } from "./path.js";
import { ballGap, thetaPart, type Local, type Point } from "./point.js";
import type { Problem } from "./problem.js";
import { curvatureOf, pullBack, rankOf, varianceAt, varianceSlopeAt, type Region } from "./region.js";

/**
 * The adversary mixes a few points of U. As bias² is the most of 2s·bias − s² over s, each point also has an s, and
 * the best weights against the mixture then come row by row. Their value is a floor under the optimum.
 */
export interface Atom {
  theta: Vector;
  shift: Vector;
  s: number;
  mass: number;
}

export interface Mixture {
  atoms: Atom[];
  /** The multiplier ν of the weights' sum. */
  level: number;
}

export interface MseDual {
  problem: Problem;
  anchor: Anchor;
  /** One for each atom. */
  fences: Fence[];
  scale: number;
  pause: Pause;
}

/** Far from the maximum the model is nearly flat in the masses and in s, so their steps are damped by the shortfall. */
const MASS_DAMPING = 1;
const S_DAMPING = 3;
const MOST_DAMPING = 10;
/** One step leaves an atom at least this share of its mass. */
const LEAST_KEPT = 0.2;
/** An atom lighter than this does not hold the others back: its own fall is cut short instead. */
const LIGHT = 0.01;

export interface MseLocal extends Local {
  weights: Vector;
}

/** x holds every θ, every s, every mass, then ν if the weights have a fixed sum. */
export function toPoint({ weightSum }: Problem, { atoms, level }: Mixture): Point {
  const extras = [
    ...atoms.map(({ s }) => s),
    ...atoms.map(({ mass }) => mass),
    ...(weightSum === undefined ? [] : [level]),
  ];
  return { x: concat(...atoms.map(({ theta }) => theta), extras), shifts: atoms.map(({ shift }) => shift) };
}

export function toMixture({ region }: Problem, { x, shifts }: Point): Mixture {
  const count = shifts.length;
  const extras = x.subarray(count * rankOf(region));
  const total = extras.subarray(count, 2 * count).reduce((a, b) => a + b);
  const atoms = shifts.map((shift, j) => ({
    theta: thetaPart(region, x, j),
    shift,
    s: extras[j],
    mass: extras[count + j] / total,
  }));
  return { atoms, level: extras[2 * count] ?? 0 };
}

/**
 * The weights respond to Σ mass · s · θ, more sharply the more rows there are. Along a straight line that product
 * would bend and cut the step short, so this path keeps each atom's share of it linear in the step.
 */
export function mixturePath(region: Region, count: number): Path {
  const sAt = count * rankOf(region);
  return (from, direction, step) => {
    const growths = Array.from({ length: count }, (_, j) => {
      const [byS, byMass] = [sAt + j, sAt + count + j].map((at) => (step * direction[at]) / from[at]);
      // Where s is about to change sign or scale, there is no product worth keeping.
      return 1 + byS + byMass > 0.25 && byS < 3 && 1 + byMass > LEAST_KEPT / 2
        ? { product: 1 + byS + byMass, mass: 1 + byMass }
        : undefined;
    });
    const stop = stopInBalls(
      region,
      from,
      direction,
      step,
      growths.map((growth) => step / (growth?.product ?? 1)),
    );
    growths.forEach((growth, j) => {
      if (growth) stop.x[sAt + j] = (from[sAt + j] * growth.product) / (growth.mass * stop.keep[j]);
    });
    const masses = stop.x.subarray(sAt + count, sAt + 2 * count);
    masses.forEach((mass, j) => (masses[j] = Math.max(mass, LEAST_KEPT * from[sAt + count + j], 1e-12)));
    masses.set(scaled(masses, 1 / sum(masses)));
    return stop;
  };
}

/** Each row's problem is to minimise 2 · pull · w + variance · w². `rest` is the part that no weight touches. */
function averaged(problem: Problem, { atoms, level }: Mixture): { pull: Vector; variance: Vector; rest: number } {
  const { region, price, offset, weightSum } = problem;
  const pull = new Float64Array(price.length).fill(-level / 2);
  const variance = new Float64Array(price.length);
  let rest = level * (weightSum ?? 0);
  for (const { theta, shift, s, mass } of atoms) {
    for (let i = 0; i < price.length; i++) {
      pull[i] += mass * s * (offset[i] + shift[i]);
      variance[i] += mass * varianceAt(region, i, shift[i]);
    }
    rest -= mass * s * (2 * targetAt(problem, theta) + s);
  }
  return { pull, variance, rest };
}

function targetAt({ region, target, targetOffset }: Problem, theta: Vector): number {
  return targetOffset + region.radius * dot(target, theta);
}

/** The least MSE that any weights have against a mixture of points of U. */
export function mseFloor(problem: Problem, mixture: Mixture): number {
  const { price, weightSum } = problem;
  // A row priced at 0 has no variance, so a positive ν would draw endless weight to it.
  const level = price.includes(0) ? Math.min(0, mixture.level) : mixture.level;
  const { pull, variance, rest } = averaged(problem, { ...mixture, level });
  let value = rest;
  for (let i = 0; i < price.length; i++) {
    if (price[i] === 0 || (weightSum !== undefined && pull[i] > 0)) continue;
    value -= pull[i] ** 2 / Math.max(variance[i], 1e-14 * price[i] ** 2);
  }
  return value;
}

/** The weights against a mixture, and what the slopes and the curvature both need. */
interface Response {
  atoms: Atom[];
  weights: Vector;
  /** Each row's variance with the anchor's, and that sum's slope in the variance. */
  bend: Vector;
  cushion: Vector;
  contacts: Contact[];
  /** How much more each atom earns than the mixture. */
  advantages: number[];
}

export function mseAt(dual: MseDual, point: Point): MseLocal {
  const { problem, anchor, fences } = dual;
  const { region, price, offset, target, weightSum } = problem;
  const mixture = toMixture(problem, point);
  const { atoms } = mixture;
  const { pull, variance, rest } = averaged(problem, mixture);

  const [weights, bend, cushion] = [0, 1, 2].map(() => new Float64Array(price.length));
  let [value, total] = [rest, 0];
  for (let i = 0; i < price.length; i++) {
    bend[i] = cushioned(variance[i], anchor.variance[i]);
    cushion[i] = cushionedSlope(variance[i], anchor.variance[i]);
    const free = (anchor.variance[i] * anchor.weights[i] - pull[i]) / bend[i];
    weights[i] = weightSum === undefined ? free : Math.max(0, free);
    value -= bend[i] * weights[i] ** 2;
    total += weights[i];
  }

  const contacts = atoms.map(({ shift }, j) => fences[j].contact(shift));
  const replies = atoms.map(({ theta, shift, s, mass }, j) => {
    const slopes = addAtRows(new Float64Array(shift.length), contacts[j].rows, contacts[j].force, -mass);
    let [bias, spread] = [-targetAt(problem, theta), 0];
    for (let i = 0; i < price.length; i++) {
      const w = weights[i];
      slopes[i] += mass * w * (2 * s + w * cushion[i] * varianceSlopeAt(region, i, shift[i]));
      bias += w * (offset[i] + shift[i]);
      spread += w * w * cushion[i] * varianceAt(region, i, shift[i]);
    }
    return { slopes, bias, payoff: s * (2 * bias - s) + spread - contacts[j].cost };
  });
  const meanPayoff = atoms.reduce((mean, { mass }, j) => mean + mass * replies[j].payoff, 0);
  const advantages = replies.map(({ payoff }) => payoff - meanPayoff);
  const missing = weightSum === undefined ? [] : [weightSum - total];
  const scale = Math.max(dual.scale, Math.abs(value));
  const massesAt = atoms.length * (rankOf(region) + 1);

  return {
    weights,
    value: atoms.reduce((left, { mass }, j) => left - mass * contacts[j].cost, value),
    shiftSlopes: replies.map(({ slopes }) => slopes),
    slopes: concat(
      ...atoms.map(({ s, mass }) => scaled(target, -2 * mass * s * region.radius)),
      atoms.map(({ s, mass }, j) => 2 * mass * (replies[j].bias - s)),
      advantages,
      missing,
    ),
    curvature: (shortfall) =>
      curvature({ ...dual, scale }, Math.min(shortfall, MOST_DAMPING * scale), {
        atoms,
        weights,
        bend,
        cushion,
        contacts,
        advantages,
      }),
    shortfall: (gradient) => {
      const gains = atoms.map(({ theta, s, mass }, j) => {
        const inBall = ballGap(theta, thetaPart(region, gradient, j)) / mass;
        return inBall + (replies[j].bias - s) ** 2 + advantages[j];
      });
      return Math.max(...gains) + (weightSum ? Math.abs(missing[0] / weightSum) * dual.scale : 0);
    },
    longestStep: (direction) =>
      Math.min(
        ...atoms.map(({ mass }, j) =>
          mass < LIGHT ? Infinity : ((1 - LEAST_KEPT) * mass) / Math.max(0, -direction[massesAt + j]),
        ),
      ),
  };
}

/** How far each weight yields to a push, and how hard each variable pushes it: every shift, then the rest of x. */
function levers(
  { region, price, offset, weightSum }: Problem,
  { atoms, weights, bend, cushion }: Response,
): { yields: Vector; byShift: Vector[]; byExtra: Vector[] } {
  const rows = price.length;
  const column = (): Vector => new Float64Array(rows);
  const [byShift, byS, byMass] = [atoms.map(column), atoms.map(column), atoms.map(column)];
  const [yields, meanByMass] = [column(), column()];
  for (let i = 0; i < rows; i++) if (weightSum === undefined || weights[i] > 0) yields[i] = 1 / (2 * bend[i]);
  atoms.forEach(({ shift, s, mass }, j) => {
    for (let i = 0; i < rows; i++) {
      const w = weights[i] * cushion[i];
      byShift[j][i] = 2 * mass * (s + w * varianceSlopeAt(region, i, shift[i]));
      byS[j][i] = 2 * mass * (offset[i] + shift[i]);
      byMass[j][i] = 2 * (s * (offset[i] + shift[i]) + w * varianceAt(region, i, shift[i]));
    }
    addScaled(meanByMass, mass, byMass[j]);
  });
  for (const push of byMass) addScaled(push, -1, meanByMass);
  return { yields, byShift, byExtra: [...byS, ...byMass, ...(weightSum === undefined ? [] : [filled(rows, -1)])] };
}

/** Eliminating a weight adds cc′ / (2·bend) to the curvature, where c is how each variable moves that weight's slope. */
async function curvature(
  { problem, scale, pause }: MseDual,
  shortfall: number,
  response: Response,
): Promise<Symmetric> {
  const { region, price, target, weightSum } = problem;
  const { atoms, weights, cushion, contacts, advantages } = response;
  const [rows, rank, count] = [price.length, rankOf(region), atoms.length];
  const { yields, byShift, byExtra } = levers(problem, response);
  const product = (a: Vector, b: Vector): Vector => {
    const out = new Float64Array(rows);
    for (let i = 0; i < rows; i++) out[i] = a[i] * b[i] * yields[i];
    return out;
  };

  const ones = filled(rows, 1);
  const extrasAt = count * rank;
  const out = zeroMatrix(extrasAt + byExtra.length);
  const [imbalance, ...crosses] = pullBack(region, [
    weights,
    ...byShift.flatMap((a) => byExtra.map((b) => product(a, b))),
  ]);
  addScaled(imbalance, -region.radius, target);
  for (const [j, { mass }] of atoms.entries()) {
    const own = addAtRows(new Float64Array(region.below.length), contacts[j].rows, contacts[j].spring, mass);
    for (let i = 0; i < rows; i++) own[i] += byShift[j][i] ** 2 * yields[i] + 2 * mass * cushion[i] * weights[i] ** 2;
    addBlock(out, j * rank, j * rank, await curvatureOf(region, own, pause));
    for (let l = 0; l < j; l++)
      addBlock(out, j * rank, l * rank, await curvatureOf(region, product(byShift[j], byShift[l]), pause));
    addScaled(crosses[j * byExtra.length + j], -2 * mass, imbalance);
    byExtra.forEach((_, e) =>
      crosses[j * byExtra.length + e].forEach((entry, at) => addEntry(out, extrasAt + e, j * rank + at, entry)),
    );
    addEntry(out, extrasAt + j, extrasAt + j, 2 * mass * (1 + (S_DAMPING * shortfall) / scale));
    // A losing atom's mass falls by about its own size, and no further.
    addEntry(
      out,
      extrasAt + count + j,
      extrasAt + count + j,
      (Math.max(0, -advantages[j]) + MASS_DAMPING * shortfall) / mass + 1e-6 * scale,
    );
  }
  byExtra.forEach((a, e) => {
    const weighted = product(a, ones);
    byExtra.slice(0, e + 1).forEach((b, f) => addEntry(out, extrasAt + e, extrasAt + f, dot(weighted, b)));
  });
  // Scaling every mass alike changes nothing, so that direction is stiffened to keep their sum at 1.
  const heaviest = extrasAt + count + atoms.reduce((top, { mass }, j) => (mass > atoms[top].mass ? j : top), 0);
  addOuter(out, 1e3 * Math.max(scale, out.data[heaviest * (out.size + 1)]), filled(count, 1), extrasAt + count);
  if (weightSum !== undefined) {
    addEntry(
      out,
      out.size - 1,
      out.size - 1,
      ((yields.some((value) => value > 0) ? 1e-9 : 1) * weightSum ** 2) / scale,
    );
  }
  return out;
}
