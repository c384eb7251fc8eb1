import type { Pause } from "../progress.js";
import { routines } from "./routines.js";
import { loadStretch, PANEL_ROWS, panelCount } from "./panel.js";
import { inRuns } from "./products.js";
import { solveLower } from "./symmetric.js";
import { getRow, panelOf, zeroTall, type Tall } from "./tall.js";
import { concat, dot, type Vector } from "./vector.js";

/**
 * Points under the kernel exp(−½ Σ_d min(difference_d², cap_d)). A numeric coordinate has no cap. A category is a
 * widely spaced code whose cap is the squared distance between any two categories.
 */
export interface Points {
  coordinates: Tall;
  caps: Vector;
}

/** The pivots of a Cholesky factorisation of the kernel. They give the factor's row for any point at all. */
export interface GaussianBasis {
  rank: number;
  /** The pivot points, row by row. */
  centres: Vector;
  /** The Cholesky factor of the kernel among the pivots, row by row. */
  lower: Vector;
}

/** Below this, what is left of the kernel's unit diagonal is rounding error. */
const ROUNDING = 1e-14;
/** Scores within this share of each other tie, and the first wins. Rounding would settle a tie by currency. */
const TIE = 1e-7;

/**
 * Pivoted Cholesky factorisation among the candidates, in rows · rank² / 2 steps (Harbrecht, Peters and Schneider, "On
 * the low-rank approximation by the pivoted Cholesky decomposition", 2012). It stops at `maxRank`, or when no
 * candidate's unexplained variance, times its importance, exceeds `enough`.
 */
export async function chooseBasis(
  candidates: Points,
  limits: { maxRank: number; enough: number; importance?: Vector },
  pause: Pause,
): Promise<GaussianBasis> {
  const { rows } = candidates.coordinates;
  const factor = zeroTall(rows, Math.min(rows, limits.maxRank));
  const unexplained = new Float64Array(panelCount(rows) * PANEL_ROWS).fill(1, 0, rows);
  const pivots: number[] = [];
  while (pivots.length < factor.columns) {
    let [pivot, largest] = [-1, limits.enough];
    for (let i = 0; i < rows; i++) {
      const score = unexplained[i] * (limits.importance?.[i] ?? 1);
      if (unexplained[i] > ROUNDING && score > largest * (1 + TIE)) [pivot, largest] = [i, score];
    }
    if (pivot < 0) break;
    addPivotColumn(candidates, factor, pivots.length, pivot, unexplained);
    pivots.push(pivot);
    await pause();
  }
  return {
    rank: pivots.length,
    centres: concat(...pivots.map((pivot) => getRow(candidates.coordinates, pivot))),
    lower: concat(...pivots.map((pivot) => getRow(factor, pivot).subarray(0, pivots.length))),
  };
}

function addPivotColumn(points: Points, factor: Tall, column: number, pivot: number, unexplained: Vector): void {
  const earlier = getRow(factor, pivot).map((value) => -value);
  const scale = 1 / Math.sqrt(unexplained[pivot]);
  const panels = kernelPanels(points, getRow(points.coordinates, pivot), 1, factor.columns * (PANEL_ROWS + 1));
  const { heap, spare } = panels;
  heap.set(earlier, spare);
  for (let panel = 0; panel < panelCount(factor.rows); panel++) {
    const stored = panelOf(factor, panel);
    panels.compute(panel);
    heap.set(stored.subarray(0, column * PANEL_ROWS), spare + factor.columns);
    routines().combine(spare + factor.columns, column, spare, 0);
    for (let i = 0; i < PANEL_ROWS; i++) {
      const value = (stored[column * PANEL_ROWS + i] = heap[i] * scale);
      unexplained[panel * PANEL_ROWS + i] -= value * value;
    }
  }
  // Rounding must not leave a pivot's own entry at zero, nor let it be chosen again.
  factor.data[(pivot - (pivot % PANEL_ROWS)) * factor.columns + column * PANEL_ROWS + (pivot % PANEL_ROWS)] = 1 / scale;
  unexplained[pivot] = 0;
}

/** Sets up the heap so that `compute` leaves a panel's kernel values against the centres at offset 0. */
function kernelPanels(
  { coordinates, caps }: Points,
  centres: Vector,
  count: number,
  spareRoom: number,
): { heap: Float64Array; spare: number; compute(panel: number): void } {
  const pointsAt = count * PANEL_ROWS;
  const capsAt = pointsAt + caps.length * PANEL_ROWS;
  const centresAt = capsAt + caps.length;
  const spare = centresAt + centres.length;
  const heap = routines().reserve(spare + spareRoom);
  heap.set(caps, capsAt);
  heap.set(centres, centresAt);
  const compute = (panel: number): void => {
    heap.set(panelOf(coordinates, panel), pointsAt);
    routines().gaussian(pointsAt, caps.length, capsAt, centresAt, count, 0);
  };
  return { heap, spare, compute };
}

/** Writes the points' rows of the factor, each times its scale, into `out` from column `at` on. */
export async function projectOnto(
  { rank, centres, lower }: GaussianBasis,
  points: Points,
  scale: Vector,
  out: Tall,
  at: number,
  pause: Pause,
): Promise<void> {
  await inRuns(out.rows, rank * (rank / 2 + 3 * points.caps.length + 20), pause, (first, end) => {
    const { heap, spare, compute } = kernelPanels(points, centres, rank, lower.length + PANEL_ROWS);
    const scaleAt = spare + lower.length;
    heap.set(lower, spare);
    for (let panel = first; panel < end; panel++) {
      compute(panel);
      routines().substitute(0, rank, spare);
      loadStretch(scale, panel, heap, scaleAt);
      routines().scaleRows(0, rank, scaleAt, 0);
      panelOf(out, panel).set(heap.subarray(0, rank * PANEL_ROWS), at * PANEL_ROWS);
    }
  });
}

/** Fᵀy for each y, over the points' rows of the factor. Since F = K·L⁻ᵀ, one substitution serves all the rows. */
export function sumsOver({ rank, centres, lower }: GaussianBasis, points: Points, ys: Vector[]): Vector[] {
  const { heap, spare, compute } = kernelPanels(points, centres, rank, PANEL_ROWS + ys.length * rank);
  const sumsAt = (index: number): number => spare + PANEL_ROWS + index * rank;
  heap.fill(0, sumsAt(0), sumsAt(ys.length));
  for (let panel = 0; panel < panelCount(points.coordinates.rows); panel++) {
    compute(panel);
    for (let index = 0; index < ys.length; index++) {
      loadStretch(ys[index], panel, heap, spare);
      routines().correlate(0, rank, spare, sumsAt(index));
    }
  }
  return ys.map((_, index) => solveLower({ size: rank, lower }, heap.subarray(sumsAt(index), sumsAt(index + 1))));
}

/** bᵀKb for the whole kernel, in rows² / 2 steps and with no rows × rows matrix. */
export async function kernelNorm(points: Points, b: Vector, pause: Pause): Promise<number> {
  let total = 0;
  for (let own = 0; own < panelCount(b.length); own++) {
    const weights = b.subarray(own * PANEL_ROWS, (own + 1) * PANEL_ROWS);
    const centres = concat(...Array.from(weights, (_, i) => getRow(points.coordinates, own * PANEL_ROWS + i)));
    const { heap, spare, compute } = kernelPanels(points, centres, weights.length, 2 * PANEL_ROWS);
    const sums = spare + PANEL_ROWS;
    for (let panel = 0; panel <= own; panel++) {
      compute(panel);
      loadStretch(b, panel, heap, spare);
      heap.fill(0, sums, sums + PANEL_ROWS);
      routines().correlate(0, weights.length, spare, sums);
      total += (panel === own ? 1 : 2) * dot(weights, heap.subarray(sums));
    }
    await pause();
  }
  return total;
}
