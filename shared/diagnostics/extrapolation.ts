import { changesPrices, keepingPrices, type Dataset, type Target } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import { bySpans, summed } from "../linalg/spans.js";
import { extent, mix, product, sum, type Vector } from "../linalg/vector.js";
import { logPrices } from "../model/price-setting.js";
import type { Reference } from "../model/reference.js";
import { edgesOf, type Edge } from "../model/untried-prices.js";
import type { Threads } from "../threads.js";
import { gravestFirst, type Finding } from "./findings.js";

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

interface Span extends Pick<Offers, "price" | "counts"> {
  usual?: Vector;
  edges: Edge[];
  knee: number;
}

/**
 * What some offers are worth in all, then far beyond an edge, beyond one at all, and beyond an isolated one. An offer
 * counts in proportion to its price, which is the most that it can add to the answer.
 */
export function worthByPosition({ price, counts, usual, edges, knee }: Span): Vector {
  const [logPrice, worth] = [logPrices(price, knee), product(price, counts)];
  const positions = { logPrice, departure: usual ? mix(1, logPrice, -1, usual) : logPrice };
  const beyond = (margin: number, among = edges): number =>
    among.reduce((total, edge) => total + worthBeyond(edge, margin, positions[edge.scale], worth), 0);
  const isolated = edges.filter(({ isolation }) => isolation === 1);
  return Float64Array.of(sum(worth), beyond(FAR), beyond(AT_EDGE), beyond(AT_EDGE, isolated));
}

/** Finds prices beyond those that similar customers were offered or, with nothing fitted, beyond all logged ones. */
export async function checkExtrapolation(
  past: Dataset,
  target: Target,
  reference: Reference | undefined,
  threads: Threads,
): Promise<Finding[]> {
  if (!changesPrices(past, target)) return [];
  // A change is measured from today's prices, so it is only as sure as they are.
  const ofToday = past.today ? await checkPrices(past, keepingPrices(past), reference, threads) : [];
  return gravestFirst([...(await checkPrices(past, target, reference, threads)), ...ofToday]).slice(0, 1);
}

async function checkPrices(
  past: Dataset,
  target: Target,
  reference: Reference | undefined,
  threads: Threads,
): Promise<Finding[]> {
  const edges = reference
    ? edgesOf(reference)
    : extent(past.price).map((price, at): Edge => ({
        scale: "logPrice",
        side: 2 * at - 1,
        at: Math.log(price),
        isolation: 0,
      }));
  const { price, counts } = target;
  const usual = (await reference?.setting.profileOf(target))?.usual;
  const common = { edges, knee: reference?.setting.knee ?? 0 };
  const spans = await bySpans(threads, worthByPosition, price.length, { price, counts, usual }, common);
  const [all, ...parts] = summed(spans, (span) => span);
  const [far, share, isolated] = parts.map((part) => part / (all || 1));

  const amongSimilar = reference !== undefined;
  if (far > MOST_FAR) {
    // With the user's own uncertainty set, the bound holds at any price.
    const severity = reference ? "serious" : "caution";
    return [{ code: "far-extrapolation", severity, values: { share: far, amongSimilar } }];
  }
  if (!reference?.rangeStated && isolated > MOST_ISOLATED) {
    return [{ code: "isolated-price", severity: "serious", values: { share } }];
  }
  return share > MANY ? [{ code: "extrapolation", severity: "caution", values: { share, amongSimilar } }] : [];
}
