import type { Outcome } from "../data/columns.js";
import { selectQuantile } from "../linalg/order.js";
import { clamp, concat, extent, mix, pick, scaled, tabulate, type Vector } from "../linalg/vector.js";
import { FAMILIES } from "./families.js";
import type { KernelPart } from "./kernel-parts.js";
import { PRICE, RANGE_REACH } from "./priors.js";
import type { Prediction } from "./prediction.js";
import { dataShareOf, type Reference } from "./reference.js";
import { TUNING } from "./tuning.js";

/** Where some offers' prices lie: in themselves, and beside their customers' usual prices. */
type Positions = Pick<Prediction, "logPrice" | "departure">;

/** One end of the prices that the history has tried. */
export interface Edge {
  scale: keyof Positions;
  /** −1 for the lowest, 1 for the highest. */
  side: number;
  at: number;
  /**
   * From 0 to 1. It is 1 when the edge stands far from the other prices, as a list price does from a promotion.
   * The data then show the chord across that gap, which says nothing of the slope at the edge.
   */
  isolation: number;
}

function edgeOf(history: Positions, scale: Edge["scale"], side: number): Edge {
  const values = scaled(history[scale], side);
  const edge = selectQuantile(values, 1 - TUNING.thinTail);
  // Only the prices near the edge are sorted, after the highest of those short of it.
  const near: number[] = [];
  let short = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < edge - TUNING.narrowGap) short = Math.max(short, values[i]);
    else if (values[i] <= edge) near.push(values[i]);
  }
  const sorted = concat(near, short > -Infinity ? [short] : []).sort();
  const [atEdge, gap] = [sorted.length - 1, Math.max(0, extent(mix(1, sorted.subarray(1), -1, sorted))[1])];
  // A thin tail always has gaps. Only an edge that holds a fair share of the offers is a price point.
  const weight = clamp((atEdge - 2) / (TUNING.pricePoint * values.length), 0, 1);
  return {
    scale,
    side,
    at: side * edge,
    isolation: weight * clamp((gap - TUNING.narrowGap) / (TUNING.wideGap - TUNING.narrowGap), 0, 1),
  };
}

/**
 * On each side, the edge of the departures from the usual price. The edge of the prices themselves takes its place
 * if it is the more isolated and holds most of the offers, since error in the usual price blurs such a point.
 */
export function edgesOf(reference: Reference): Edge[] {
  if (!known.has(reference)) known.set(reference, findEdges(reference));
  return known.get(reference)!;
}

/** Every policy is measured against the same edges, and finding them takes several passes. */
const known = new WeakMap<Reference, Edge[]>();

function findEdges({ history: all, setting: { offerRows } }: Reference): Edge[] {
  const [logPrice, departure] = [all.logPrice, all.departure].map((values) =>
    offerRows ? pick(values, offerRows) : values,
  );
  const history = { logPrice, departure };
  const middle = selectQuantile(history.logPrice.slice(), 0.5);
  return [-1, 1].map((side) => {
    const [relative, absolute] = [edgeOf(history, "departure", side), edgeOf(history, "logPrice", side)];
    return absolute.isolation > 0 && absolute.isolation >= relative.isolation && Math.abs(absolute.at - middle) < 1e-3
      ? absolute
      : relative;
  });
}

/** How far each offer lies past an edge; 0 if it does not. */
function beyond({ scale, side, at }: Edge, offers: Positions): Vector {
  const out = offers[scale].slice();
  for (let i = 0; i < out.length; i++) out[i] = Math.max(0, side * (out[i] - at));
  return out;
}

/** How demand may drift past the tried prices. */
export interface Drift {
  /** Each with the least that the slope may change there, in units of `typical`. */
  edges: (Edge & { least: number })[];
  typical: number;
}

/** Past the prices that were tried, the slope that the data showed may not last, and they cannot say by how much. */
export function untriedPrices(reference: Reference, slopes: number): { part: KernelPart; drift: Drift } {
  const { prior, priceSlope } = reference;
  const anySlope = prior.deviations[PRICE] + Math.abs(priceSlope.mean - prior.means[PRICE]) / RANGE_REACH;
  const edges = edgesOf(reference).map((edge) => ({
    ...edge,
    least: (edge.isolation * anySlope) / (TUNING.mildChange * slopes),
  }));
  // Where the data showed no slope, the prior's own uncertainty already covers these prices.
  const typical = TUNING.mildChange * slopes * Math.sqrt(dataShareOf(reference));
  return {
    part: { name: "untried prices", doubt: "untried-prices", rank: edges.length, typical, form: { kind: "untried" } },
    drift: { edges, typical },
  };
}

/** That part's columns, one for each edge. */
export function driftsOf({ edges }: Drift, offers: Positions): Vector[] {
  return edges.map((edge) => {
    const out = beyond(edge, offers);
    for (let i = 0; i < out.length; i++) out[i] *= Math.max(1 + TUNING.bend * Math.min(out[i], 1), edge.least);
    return out;
  });
}

/**
 * The kernel is a straight line through a logistic curve, so a large plausible change takes some offers' demand
 * past 0 or 1. The box would then forbid that change for every offer. This is how far each may stray instead.
 */
export function overshootOf(drift: Drift, offers: Prediction, meanSlope: number, outcome: Outcome): Vector {
  const { price, demand, slope, posteriorDeviation } = offers;
  const [under, over] = driftsOf(drift, offers);
  return tabulate(price.length, (i) => {
    const reach = Math.hypot(
      slope[i] * posteriorDeviation[i],
      Math.sqrt(slope[i] * meanSlope) * drift.typical * (under[i] + over[i]),
    );
    return price[i] * Math.max(0, reach - Math.min(demand[i], FAMILIES[outcome].most - demand[i]) / RANGE_REACH);
  });
}
