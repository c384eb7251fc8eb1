import { addBlock, zeroMatrix, type Symmetric } from "../linalg/symmetric.js";
import { gram, timesEach, transposeTimes, transposeTimesEach } from "../linalg/products.js";
import { pickRows, type Matrix } from "../linalg/tall.js";
import { addScaled, concat, pick, scaled, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import { BOX_SLACK, SPARSE_SHARE } from "./settings.js";

/**
 * The uncertainty set U. Revenue is the reference plus a shift, radius · Fθ, with ‖θ‖ ≤ 1 and
 * −below ≤ shift ≤ above. Vectors run over the rows of every block, and the history is the first block.
 */
export interface UncertaintySet {
  /** The factor F. */
  blocks: Matrix[];
  /** Γ. */
  radius: number;
  /** Either is Infinity where a row has no limit on that side. */
  below: Vector;
  above: Vector;
  /** The length of each row of F. */
  rowNorms: Vector;
}

export function rankOf(set: UncertaintySet): number {
  return set.blocks[0].columns;
}

/** The most that tᵀr can differ between two points of the box. It is Infinity if t meets an open side. */
export function swingOf({ below, above }: Pick<UncertaintySet, "below" | "above">, t: Vector): number {
  let [down, up] = [0, 0];
  for (let i = 0; i < t.length; i++) {
    if (t[i] === 0) continue;
    down += Math.abs(t[i]) * below[i];
    up += Math.abs(t[i]) * above[i];
  }
  return down + up;
}

/** The shift of every row, for each θ. */
export function shiftsOf({ blocks, radius }: UncertaintySet, thetas: Vector[]): Vector[] {
  const stretched = thetas.map((theta) => scaled(theta, radius));
  const parts = blocks.map((block) => timesEach(block, stretched));
  return thetas.map((_, index) => (blocks.length > 1 ? concat(...parts.map((part) => part[index])) : parts[0][index]));
}

/** The rows in use, or undefined if they are too many to be worth gathering. */
function sparseRows(values: Vector): number[] | undefined {
  const rows: number[] = [];
  for (let i = 0; i < values.length; i++) {
    if (values[i] !== 0 && rows.push(i) > SPARSE_SHARE * values.length) return undefined;
  }
  return rows;
}

/** radius · Fᵀy for each y: it turns slopes in the shifts into slopes in θ. A y may cover the history alone. */
export function pullBack(set: UncertaintySet, ys: Vector[]): Vector[] {
  const outs = ys.map(() => new Float64Array(rankOf(set)));
  let first = 0;
  for (const block of set.blocks) {
    const dense: { part: Vector; out: Vector }[] = [];
    for (const [index, y] of ys.entries()) {
      const part = y.subarray(first, first + block.rows);
      const rows = sparseRows(part);
      if (!rows) dense.push({ part, out: outs[index] });
      else if (rows.length > 0) {
        addScaled(outs[index], set.radius, transposeTimes(pickRows(block, rows), pick(part, rows)));
      }
    }
    if (dense.length > 0) {
      const parts = dense.map(({ part }) => part);
      transposeTimesEach(block, parts).forEach((sums, index) => addScaled(dense[index].out, set.radius, sums));
    }
    first += block.rows;
  }
  return outs;
}

/** radius² · Fᵀ diag(weights) F: it turns curvature in the shifts into curvature in θ. */
export async function curvatureOf(set: UncertaintySet, weights: Vector, pause: Pause): Promise<Symmetric> {
  const out = zeroMatrix(rankOf(set));
  let first = 0;
  for (const block of set.blocks) {
    const part = weights.subarray(first, first + block.rows);
    const rows = sparseRows(part);
    if (!rows) addBlock(out, 0, 0, await gram(block, part, pause), set.radius ** 2);
    else if (rows.length > 0) {
      addBlock(out, 0, 0, await gram(pickRows(block, rows), pick(part, rows), pause), set.radius ** 2);
    }
    first += block.rows;
  }
  return out;
}

/** The most that yᵀshift can be inside the box. */
export function boxSupport({ below, above }: UncertaintySet, y: Vector): number {
  let total = 0;
  for (let i = 0; i < y.length; i++) if (y[i] !== 0) total += y[i] > 0 ? y[i] * above[i] : -y[i] * below[i];
  return total;
}

/** The largest share of a shift, at most 1, that stays in the box, give or take `BOX_SLACK`. */
export function feasibleShare(set: UncertaintySet, shift: Vector, tolerance: number): number {
  const { below, above, rowNorms, radius } = set;
  let share = 1;
  for (let i = 0; i < shift.length; i++) {
    const room = shift[i] > 0 ? above[i] : below[i];
    const size = Math.abs(shift[i]);
    if (size > room) share = Math.min(share, (room + BOX_SLACK * tolerance * Math.min(1, radius * rowNorms[i])) / size);
  }
  return share;
}

/** The set with only these rows' edges, which contains the whole one. The rows must be in order. */
export function restricted(set: UncertaintySet, rows: number[]): UncertaintySet {
  let first = 0;
  const blocks = set.blocks.map((block) => {
    const own = rows.map((row) => row - first).filter((row) => row >= 0 && row < block.rows);
    first += block.rows;
    return pickRows(block, own);
  });
  const { radius, below, above, rowNorms } = set;
  return { blocks, radius, below: pick(below, rows), above: pick(above, rows), rowNorms: pick(rowNorms, rows) };
}

/** The rows whose shift leaves the box: the `most` that leave it furthest. */
export function rowsOutsideBox({ below, above, rowNorms }: UncertaintySet, shift: Vector, most: number): number[] {
  const excess = new Float64Array(shift.length);
  const rows: number[] = [];
  for (let i = 0; i < shift.length; i++) {
    excess[i] = Math.max(shift[i] - above[i], -shift[i] - below[i]) / rowNorms[i];
    if (excess[i] > 0) rows.push(i);
  }
  if (rows.length <= most) return rows;
  const cutOff = pick(excess, rows).sort()[rows.length - most];
  return rows.filter((row) => excess[row] >= cutOff);
}
