// The columns through which prices act on log sales. Each is a function of the log prices, so a policy can move it.
import { dot, filled, mean, mix, pick, product, scaled, sum, tabulate, type Vector } from "../linalg/vector.js";
import type { Term } from "./equations.js";
import { centredBy, countOf, totalsBy, type Panel } from "./read.js";
import { PANEL_TUNING } from "./tuning.js";

export interface PriceTerm extends Term {
  kind: "own" | "bend" | "lag" | "shelf" | "shelf-lag";
  /** The column under other log prices, each less its series' mean logged one. */
  at(logPrice: Vector): Vector;
  /** For a term that carries other products' prices: how much each product's counts, and how much each one feels it. */
  from?: Vector;
  to?: Vector;
  /** For the bend: each product's elasticity over the common one. */
  steepness?: Vector;
  /** The one product that it is for. */
  source?: number;
}

/** Wide enough to leave a coefficient to the data. */
export const FREE = 30;
/** A product needs this share of the revenue for its effect on the others to be learnt by itself, within so many entries. */
const [LEAST_SOURCE_SHARE, SOURCE_ENTRIES] = [0.03, 3e6];
/** Sales are borrowed from this many days at most, or from this many periods of unknown length. */
const [LAG_DAYS, LAG_PERIODS] = [62, 7];

type Prior = Pick<Term, "mean" | "deviation" | "doubt">;

function termOf(kind: PriceTerm["kind"], logPrice: Vector, at: PriceTerm["at"], prior: Prior): PriceTerm {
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
  const reach = Math.min(
    calendar!.days ? Math.max(1, LAG_DAYS / calendar!.days) : LAG_PERIODS,
    calendar!.time.length / 6,
  );
  const count = Math.max(0, Math.round(Math.log2(reach + 1)));
  return Array.from({ length: count }, (_, at) => [2 ** at, 2 ** (at + 1) - 1]);
}

export function ownTerm(logPrice: Vector, mean: number): PriceTerm {
  return termOf("own", logPrice, (values) => values, { mean, deviation: FREE, doubt: "elasticity-range" });
}

/** `steepness` is each product's elasticity over the common one, whose size is `scale`. */
export function bendTerm(panel: Panel, logPrice: Vector, steepness: Vector, scale: number): PriceTerm {
  const at = (values: Vector): Vector => values.map((value, i) => (steepness[panel.product[i]] * value * value) / 2);
  return {
    ...termOf("bend", logPrice, at, { mean: 0, deviation: PANEL_TUNING.bend * scale, doubt: "demand-curve" }),
    steepness,
  };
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

/** Each product's share of the revenue. */
export function productShares({ rows }: Panel): Vector {
  const revenue = totalsBy(rows.product.of, product(rows.price, rows.sold));
  return scaled(revenue, 1 / (sum(revenue) || 1));
}

/** Each product's mean revenue in a cell, so that one that is seldom stocked counts in full where it is. */
function shelfWeights(panel: Panel): Vector {
  const count = panel.rows.product.names.length;
  const cells = totalsBy(panel.product, filled(panel.product.length, 1), count);
  const weights = productShares(panel).map((share, at) => (cells[at] > 0 ? share / cells[at] : 0));
  return scaled(weights, 1 / (sum(weights) || 1));
}

/**
 * Substitution. The first term is the shelf's price index, in which a product counts by the sales that its price puts
 * in play: its share times its steepness. That is a logit's form. The others let the data depart from it: toward plain
 * shares, toward large products gaining more, and for each large product by itself.
 */
export function shelfTerms(
  panel: Panel,
  logPrice: Vector,
  steepness: Vector,
  scale: number,
  pull?: number,
): PriceTerm[] {
  const { shelf, product: productOf } = panel;
  if (!shelf) return [];
  const shares = shelfWeights(panel);
  const stocked = totalsBy(shelf, pick(shares, productOf));
  const inPlay = scaled(product(shares, steepness), 1 / dot(shares, steepness));
  const indexOf = (from: Vector, prior: Prior, to?: Vector): PriceTerm => {
    const at = (values: Vector): Vector => {
      const totals = filled(stocked.length, 0);
      for (let i = 0; i < values.length; i++) totals[shelf[i]] += from[productOf[i]] * values[i];
      return tabulate(
        values.length,
        (i) => ((to ? to[productOf[i]] : 1) * totals[shelf[i]]) / (stocked[shelf[i]] || 1),
      );
    };
    return { ...termOf("shelf", logPrice, at, prior), from, to };
  };
  const { diverted, divertedSpread, unevenDiversion } = PANEL_TUNING;
  const index = indexOf(inPlay, { mean: diverted * scale, deviation: divertedSpread * scale, doubt: "substitution" });
  if (pull === undefined) return [index];
  const uneven = { mean: 0, deviation: unevenDiversion * pull, doubt: "substitution" } as const;
  const larger = shares.map((share) => share - mean(shares));
  const spread = Math.sqrt(dot(larger, larger) / larger.length);
  const sources = [...shares.keys()]
    .filter((one) => shares[one] >= LEAST_SOURCE_SHARE)
    .sort((a, b) => shares[b] - shares[a])
    .slice(0, SOURCE_ENTRIES / logPrice.length);
  return [
    index,
    indexOf(mix(1, shares, -1, inPlay), uneven),
    ...(spread > 0 ? [indexOf(inPlay, uneven, scaled(larger, 1 / (spread * Math.sqrt(larger.length))))] : []),
    // Each is taken against the index, so that a change of all prices together leaves it at 0.
    ...sources.map((source) => ({
      ...indexOf(
        inPlay.map((share, one) => inPlay[source] * (Number(one === source) - share)),
        uneven,
      ),
      source,
    })),
  ];
}

/** The share of a column's changes over time that is not the same in all series. */
export function ownShare({ series, period }: Panel, column: Vector): number {
  const within = centredBy(series, column);
  const apart = countOf(period) > 1 ? centredBy(series, centredBy(period, within)) : within;
  return dot(apart, apart) / dot(within, within) || 0;
}
