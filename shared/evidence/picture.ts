import type { Dataset } from "../data/dataset.js";
import { ascendingOrder } from "../linalg/order.js";
import { sum } from "../linalg/vector.js";
import type { Reference } from "../model/reference.js";

/** What the rows themselves show, for a reader to judge the evidence by. Both axes are changes, as shares. */
export interface Picture {
  points: { priceChange: number; estimate: number; lowerBound: number; upperBound: number }[];
}

export interface Pictured {
  past: Dataset;
  reference: Reference;
  /** How many standard errors each bound lies from its point. */
  errors: number;
}

const MOST_POINTS = 7;
/** A point needs about this many sales to say anything. */
const SALES_PER_POINT = 20;

/**
 * Sales against price among similar customers. The offers are cut into equal runs by their departure from the usual
 * price. Each point is a run's sales over what the reference expects of those customers at their usual price.
 */
export function salesByDeparture({ past, reference, errors }: Pictured): Picture | undefined {
  const { family, history, priceSlope, dispersion, rowNoise, setting } = reference;
  if (!setting.varies) return undefined;
  const { counts, demand } = past;
  const { departure } = history;
  const [order, offers] = [ascendingOrder(departure), sum(counts)];
  const sales = counts.reduce((total, count, row) => total + count * Math.min(1, demand[row]), 0);
  const perRun = offers / Math.max(2, Math.min(MOST_POINTS, Math.floor(sales / SALES_PER_POINT)));
  const points: Picture["points"] = [];
  let run = { offers: 0, departure: 0, sold: 0, usual: 0, variance: 0 };
  for (let [at, before] = [0, 0]; at < order.length; at++) {
    const [row, next] = [order[at], order[at + 1]];
    run.offers += counts[row];
    run.departure += counts[row] * departure[row];
    run.sold += counts[row] * demand[row];
    run.usual += counts[row] * family.shifted(history.demand[row], Math.exp(-priceSlope.mean * departure[row]));
    run.variance += counts[row] * dispersion * history.slope[row] * (rowNoise.inflation?.[row] ?? 1);
    before += counts[row];
    const isFull = before >= perRun * (points.length + 1) && run.offers >= perRun / 2;
    if (next !== undefined && !(isFull && departure[next] > departure[row] + 1e-9)) continue;
    const [estimate, reach] = [run.sold / run.usual - 1, (errors * Math.sqrt(run.variance)) / run.usual];
    const priceChange = Math.expm1(run.departure / run.offers);
    points.push({ priceChange, estimate, lowerBound: Math.max(-1, estimate - reach), upperBound: estimate + reach });
    run = { offers: 0, departure: 0, sold: 0, usual: 0, variance: 0 };
  }
  return points.length > 1 && points.every(({ upperBound }) => Number.isFinite(upperBound)) ? { points } : undefined;
}
