// A policy tree (Athey and Wager, 2021): it takes a matrix of rewards and nothing else. It grows best first, and looks
// one split ahead, since a split that gains nothing alone may open the way to two that do.
import { filled, sum, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import type { BinnedFeature } from "./columns.js";
import { totalsOf } from "./rewards.js";

export interface Growth {
  rewards: Vector;
  width: number;
  counts: Vector;
  columns: BinnedFeature[];
  /** The features that are tried whatever they gain alone. */
  favoured: number[];
  maxLeaves: number;
  /** In offers. */
  leastSize: number;
  /** What each further leaf must add. */
  penalty: number;
}

export interface Leaf {
  rows: number[];
  /** For each column on the way to it, which bins lead there. */
  path: { column: BinnedFeature; holds: boolean[] }[];
}

interface Split {
  column: BinnedFeature;
  left: boolean[];
  gain: number;
}

interface Node extends Leaf {
  gain?: number;
  children?: Node[];
}

const MOST_COLUMNS = 6;

export async function growTree(growth: Growth, pause: Pause): Promise<Leaf[]> {
  const root: Node = { rows: [...growth.counts.keys()], path: [] };
  const merit = (column: BinnedFeature): number =>
    Number(growth.favoured.includes(column.feature)) + (splitsOf(growth, root.rows, column)[0]?.gain ?? -1);
  const ranked = growth.columns.map((column) => ({ column, merit: merit(column) })).sort((a, b) => b.merit - a.merit);
  const narrowed = { ...growth, columns: ranked.slice(0, MOST_COLUMNS).map(({ column }) => column) };

  const outlooks = new Map<Node, Outlook[]>();
  for (let leaves = [root]; leaves.length < growth.maxLeaves;) {
    let best: { node?: Node; split?: Split; value: number } = { value: 0 };
    for (const node of leaves) {
      if (!outlooks.has(node)) outlooks.set(node, await outlooksOf(narrowed, node.rows, pause));
      for (const { split, gains } of outlooks.get(node)!) {
        const net = gains
          .slice(0, growth.maxLeaves - leaves.length)
          .map((gain, at) => gain - (at + 1) * growth.penalty);
        if (Math.max(...net) > best.value + 1e-12) best = { node, split, value: Math.max(...net) };
      }
    }
    const { node, split } = best;
    if (!node || !split) break;
    node.gain = split.gain;
    node.children = sidesOf(node.rows, split).map((rows, side) => ({
      rows,
      path: [...node.path, { column: split.column, holds: split.left.map((isLeft) => isLeft === (side === 0)) }],
    }));
    leaves = leaves.flatMap((leaf) => (leaf === node ? node.children! : [leaf]));
  }
  return pruned(root, growth.penalty).leaves;
}

function pruned(node: Node, penalty: number): { leaves: Leaf[]; value: number } {
  const below = node.children?.map((child) => pruned(child, penalty));
  const value = below ? node.gain! - penalty + below[0].value + below[1].value : 0;
  return value > 0 ? { leaves: below!.flatMap(({ leaves }) => leaves), value } : { leaves: [node], value: 0 };
}

/** A split, with what it gains alone, with one more below it, and with two. */
interface Outlook {
  split: Split;
  gains: number[];
}

async function outlooksOf(growth: Growth, rows: number[], pause: Pause): Promise<Outlook[]> {
  const outlooks: Outlook[] = [];
  const bestBelow = (side: number[]): number =>
    Math.max(0, ...growth.columns.map((column) => splitsOf(growth, side, column)[0]?.gain ?? 0));
  for (const split of growth.columns.flatMap((column) => splitsOf(growth, rows, column))) {
    const [first, second] = sidesOf(rows, split).map(bestBelow);
    outlooks.push({ split, gains: [0, Math.max(first, second), first + second].map((more) => split.gain + more) });
    await pause();
  }
  return outlooks;
}

function sidesOf(rows: number[], { column, left }: Split): number[][] {
  return [true, false].map((side) => rows.filter((row) => left[column.bins[row]] === side));
}

/** The split of one column that gains most, and the one that parts the rows most by what a rise does to them. */
function splitsOf({ rewards, width, counts, leastSize }: Growth, rows: number[], column: BinnedFeature): Split[] {
  const { bins, size, cuts } = column;
  const [sums, sizes] = [filled((size + 1) * width, 0), filled(size + 1, 0)];
  for (const row of rows) {
    const [from, to] = [row * width, bins[row] * width];
    sizes[bins[row]] += counts[row];
    for (let at = 0; at < width; at++) sums[to + at] += rewards[from + at];
  }
  const all = [...sizes.keys()];
  const [totals, offers] = [totalsOf(sums, width, all), sum(sizes)];
  // The last two multipliers are the farthest from today's.
  const tilt = (of: Vector, from = 0): number => of[from + width - 1] - of[from + Math.max(0, width - 2)];
  const lean = (bin: number): number => tilt(sums, bin * width) / sizes[bin];
  const seen = all.filter((bin) => sizes[bin] > 0);
  const values = seen.filter((bin) => bin < size);
  const orders = cuts
    ? [seen, ...(sizes[size] > 0 ? [[size, ...values]] : [])]
    : [seen.sort((a, b) => lean(a) - lean(b))];

  const best = [0, 1].map(() => ({ merit: -Infinity, gain: 0, order: seen, count: 0, isLarger: false }));
  for (const order of orders) {
    const left = filled(width, 0);
    for (let count = 1, onLeft = 0; count < order.length; count++) {
      const bin = order[count - 1];
      onLeft += sizes[bin];
      let [mostLeft, mostRight, mostWhole] = [-Infinity, -Infinity, -Infinity];
      for (let at = 0; at < width; at++) {
        left[at] += sums[bin * width + at];
        mostLeft = Math.max(mostLeft, left[at]);
        mostRight = Math.max(mostRight, totals[at] - left[at]);
        mostWhole = Math.max(mostWhole, totals[at]);
      }
      // A condition on a number cannot hold for its blanks alone.
      const partsBlanks = cuts && ((count === 1 && bin === size) || (order[count] === size && count === values.length));
      if (partsBlanks || Math.min(onLeft, offers - onLeft) < leastSize) continue;
      const gain = mostLeft + mostRight - mostWhole;
      const parting = Math.abs(tilt(left) - (tilt(totals) * onLeft) / offers) / Math.sqrt(onLeft * (offers - onLeft));
      [gain, parting * offers].forEach((merit, kind) => {
        if (merit > best[kind].merit + 1e-12) best[kind] = { merit, gain, order, count, isLarger: 2 * onLeft > offers };
      });
    }
  }
  const isRepeat = best[1].order === best[0].order && best[1].count === best[0].count;
  return best
    .filter(({ count }, kind) => count > 0 && !(kind === 1 && isRepeat))
    .map(({ gain, order, count, isLarger }) => {
      const taken = new Set(order.slice(0, count));
      // A value that these rows lack goes with its neighbours, or else with the most.
      const isLeft = (bin: number): boolean =>
        cuts && bin < size ? bin <= order[count - 1] : sizes[bin] > 0 ? taken.has(bin) : isLarger;
      return { column, gain, left: all.map(isLeft) };
    });
}
