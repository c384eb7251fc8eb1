import { changesCosts, changesPrices, type Dataset, type Target } from "../data/dataset.js";
import type { ReadPolicy } from "../data/read-policy.js";
import { extent, product, sum, weightedMean, type Vector } from "../linalg/vector.js";
import type { Reference } from "../model/reference.js";
import { edgesOf, positionsOf, type Edge, type Positions } from "../model/untried-prices.js";
import type { Finding } from "./findings.js";

/** A price is far from those tried when it lies this far beyond them, in log price: about a quarter. */
const FAR = Math.log(1.25);
/** A price this near an edge, in log price, is at it. */
const AT_EDGE = 1e-3;
/** The shares of the new prices, by value, that are worth a finding when they lie beyond, far, or past a lone price. */
const [MANY, MOST_FAR, MOST_ISOLATED] = [0.25, 0.5, 0.6];

function worthBeyond({ side, at }: Edge, margin: number, positions: Vector, worth: Vector): number {
  let total = 0;
  for (let i = 0; i < worth.length; i++) if (side * (positions[i] - at) > margin) total += worth[i];
  return total;
}

/** Finds prices beyond those that similar customers were offered or, with nothing fitted, beyond all logged ones. */
export async function checkExtrapolation(
  past: Dataset,
  target: Target,
  reference: Reference | undefined,
): Promise<Finding[]> {
  if (!changesPrices(past, target)) return [];
  const edges = reference
    ? edgesOf(reference)
    : extent(past.price).map((price, at): Edge => ({
        scale: "logPrice",
        side: 2 * at - 1,
        at: Math.log(price),
        isolation: 0,
      }));
  const logs = (logPrice: Vector): Positions => ({ logPrice, departure: logPrice });
  const positions = reference ? await positionsOf(reference.setting, target) : logs(target.price.map(Math.log));
  // An offer counts in proportion to its price, which is the most that it can add to the answer.
  const worth = product(target.price, target.counts);
  const shareBeyond = (margin: number, among = edges): number =>
    among.reduce((total, edge) => total + worthBeyond(edge, margin, positions[edge.scale], worth), 0) /
    (sum(worth) || 1);

  const amongSimilar = reference !== undefined;
  const [far, share] = [shareBeyond(FAR), shareBeyond(AT_EDGE)];
  if (far > MOST_FAR) {
    // With the user's own uncertainty set, the bound holds at any price.
    const severity = reference ? "serious" : "caution";
    return [{ code: "far-extrapolation", severity, values: { share: far, amongSimilar } }];
  }
  const isolated = edges.filter(({ isolation }) => isolation === 1);
  if (!reference?.rangeStated && shareBeyond(AT_EDGE, isolated) > MOST_ISOLATED) {
    return [{ code: "isolated-price", severity: "serious", values: { share } }];
  }
  return share > MANY ? [{ code: "extrapolation", severity: "caution", values: { share, amongSimilar } }] : [];
}

/** How a policy's other customers differ from the history's. */
export function* checkCustomers(past: Dataset, { target, skipped }: ReadPolicy, uplift: boolean): Generator<Finding> {
  if (target.sameCustomers) return;
  const { features, price } = target;
  if (skipped.length > 0) {
    const values = { count: skipped.length, firstRow: skipped[0].row };
    yield { code: "target-rows-skipped", severity: "caution", values };
  }
  for (const [j, { name: column, categories }] of past.columns.entries()) {
    const count = features[j].filter(Number.isNaN).length;
    if (count > 0) yield { code: "target-features-imputed", severity: "note", values: { column, count } };
    const [least, most] = categories ? [0, categories.length - 1] : extent(past.features[j]);
    const margin = categories ? 0 : (most - least) / 4;
    const share = features[j].filter((value) => value < least - margin || value > most + margin).length / price.length;
    if (share > 0)
      yield { code: "unfamiliar-customers", severity: share > 0.5 ? "serious" : "caution", values: { column, share } };
  }
  if (uplift) yield { code: "uplift-across-customers", severity: "caution", values: {} };
}

/** A policy's own costs change its profit whatever its prices do. */
export function* checkCosts(past: Dataset, target: Target): Generator<Finding> {
  if (!changesCosts(past, target)) return;
  const [logged, own] = [past, target].map(({ cost }) => past.unit * weightedMean(cost!, past.counts));
  yield { code: "cost-changes", severity: "caution", values: { logged, own } };
}
