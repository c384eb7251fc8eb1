// The columns through which prices act on log sales. Each is a function of the log prices, so a policy can move it.
import { clamp, dot, filled, type Vector } from "../linalg/vector.js";
import type { Term } from "./equations.js";
import { centredBy, countOf, type Panel } from "./read.js";
import { PANEL_TUNING } from "./tuning.js";

export interface PriceTerm extends Term {
  kind: "own" | "bend" | "lag" | "shelf" | "shelf-lag";
  /** The column under other log prices, each less its series' mean logged one. */
  at(logPrice: Vector): Vector;
  /** For a term that carries other products' prices: how much each product's counts, and how much each one feels it. */
  from?: Vector;
  to?: Vector;
  /** If it also holds the index's departure from a straight line: what −log Σ share · exp(response) is multiplied by. */
  curved?: number;
  /** For the bend: its column, for one product at one log price. */
  shape?(product: number, logPrice: number): number;
  /** The one product that it is for. */
  source?: number;
}

/** Wide enough to leave a coefficient to the data. */
export const FREE = 30;
/** A price goes on acting for this many days or this many periods, whichever is longer. */
const [LAG_DAYS, LAG_PERIODS] = [62, 7];

/** At this k the bend is a parabola. */
const LEAST_GROWTH = 1e-3;

export type Prior = Pick<Term, "mean" | "deviation" | "doubt">;

export function termOf(kind: PriceTerm["kind"], logPrice: Vector, at: PriceTerm["at"], prior: Prior): PriceTerm {
  return { kind, at, column: at(logPrice), ...prior };
}

/** The mean of the values from `first` to `last` steps earlier, less today's. Negative steps look ahead. */
export function lagged({ starts, time }: Panel, values: Vector, first: number, last: number): Vector {
  const out = filled(values.length, 0);
  const way = first > 0 ? -1 : 1;
  const [near, far] = [Math.abs(first), Math.abs(last)];
  for (let series = 0; series + 1 < starts.length; series++) {
    const [from, to] = [starts[series], starts[series + 1]];
    for (let i = from; i < to; i++) {
      // Where the window is empty, the price is taken to have stood at the nearest one seen.
      let [total, count, nearest] = [0, 0, values[i]];
      for (let j = i + way; j >= from && j < to && way * (time![j] - time![i]) <= far; j += way) {
        nearest = values[j];
        if (way * (time![j] - time![i]) < near) continue;
        total += nearest;
        count++;
      }
      out[i] = (count > 0 ? total / count : nearest) - values[i];
    }
  }
  return out;
}

/** Windows that double in length: 1, 2 to 3, 4 to 7, and so on. */
export function lagWindows({ time, calendar }: Panel): [number, number][] {
  if (!time) return [];
  const reach = Math.min(Math.max(LAG_PERIODS, LAG_DAYS / (calendar!.days ?? Infinity)), calendar!.time.length / 6);
  const count = Math.max(0, Math.round(Math.log2(reach + 1)));
  return Array.from({ length: count }, (_, at) => [2 ** at, 2 ** (at + 1) - 1]);
}

export function ownTerm(logPrice: Vector, mean: number): PriceTerm {
  return termOf("own", logPrice, (values) => values, { mean, deviation: FREE, doubt: "elasticity-range" });
}

/**
 * The departure from a constant elasticity. `steepness` is each product's elasticity over the common one, whose size is
 * `scale`. A curve that is `seen` to bend goes on bending faster, as (eᵏˣ − 1 − kx) / k² does: k is 1 for a logit, and
 * 1 + 2 · scale for a straight line.
 */
export function bendTerm(panel: Panel, logPrice: Vector, steepness: Vector, scale: number, seen = 0): PriceTerm {
  const k = clamp((-2 * seen) / scale - 1, LEAST_GROWTH, 1 + 2 * scale);
  const shape = (product: number, x: number): number => {
    // Far above the usual price a straight line would have no sales left, so the curve straightens there.
    const near = Math.min(x, 1 / k);
    return (steepness[product] * (Math.expm1(k * near) * (1 + k * (x - near)) - k * near)) / k ** 2;
  };
  const at = (values: Vector): Vector => values.map((value, i) => shape(panel.product[i], value));
  const deviation = Math.max(PANEL_TUNING.bend * scale, 2 * Math.abs(seen));
  return { ...termOf("bend", logPrice, at, { mean: 0, deviation, doubt: "demand-curve" }), shape };
}

/** Each is a past price less today's, so it vanishes under a lasting change and the term it lags is the lasting effect. */
export function lagTerms(panel: Panel, logPrice: Vector, of: PriceTerm): PriceTerm[] {
  const prior = { mean: 0, deviation: FREE, doubt: "borrowed-sales" } as const;
  return lagWindows(panel).map(([first, last]) =>
    termOf(
      of.kind === "own" ? "lag" : "shelf-lag",
      logPrice,
      (values) => lagged(panel, of.at(values), first, last),
      prior,
    ),
  );
}

/** The share of a column's changes over time that is not the same in all series. */
export function ownShare({ series, period }: Panel, column: Vector): number {
  const within = centredBy(series, column);
  const apart = countOf(period) > 1 ? centredBy(series, centredBy(period, within)) : within;
  return dot(apart, apart) / dot(within, within) || 0;
}
