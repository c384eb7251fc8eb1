import { outcomesOf, type Dataset } from "../data/dataset.js";
import type { ReadHistory } from "../data/read.js";
import { FEW_OUTCOMES, NEXT_TO_NONE } from "../data/refusals.js";
import type { Unpriced } from "../data/unpriced.js";
import { dot, extent, quantile, sum } from "../linalg/vector.js";
import type { Finding } from "./findings.js";

/** Lost offers lack a price more often than sales do if the gap is this share of them, and this many standard errors. */
const LOPSIDED = { share: 0.1, errors: 4 };
/** A price is a stray if it is this many times the median, and this share of all prices together. */
const [STRAY_TIMES, STRAY_SHARE] = [20, 0.1];

/** Prices that go missing with the outcome leave a history in which the rest sold too often. */
function* checkUnpriced({ lost, sold }: Unpriced): Generator<Finding> {
  const [ofLost, ofSold] = [lost, sold].map(({ offers, unpriced }) => unpriced / offers);
  const pooled = (lost.unpriced + sold.unpriced) / (lost.offers + sold.offers);
  const error = Math.sqrt(pooled * (1 - pooled) * (1 / lost.offers + 1 / sold.offers));
  if (ofLost - ofSold > Math.max(LOPSIDED.share, LOPSIDED.errors * error)) {
    yield { code: "lost-offers-unpriced", severity: "serious", values: { ofLost, ofSold } };
  }
}

/** What is missing or odd in the history as it was given. */
export function* checkHistory({ past, skipped, unpriced, used }: ReadHistory): Generator<Finding> {
  const { columns, price, counts } = past;
  yield* checkUnpriced(unpriced);
  if (skipped.length > 0) {
    const severity = skipped.length > 0.05 * used.length ? "caution" : "note";
    yield { code: "rows-skipped", severity, values: { count: skipped.length, firstRow: skipped[0].row } };
  }
  const incomplete = columns
    .filter(({ missing }) => missing > 0)
    .map(({ name, missing }) => ({ name, count: missing }));
  if (incomplete.length > 0) yield { code: "features-imputed", severity: "note", values: { columns: incomplete } };

  const free = sum(counts.filter((_, row) => price[row] === 0));
  if (free > 0) yield { code: "zero-prices", severity: "caution", values: { count: free } };

  const { sales, refusals } = outcomesOf(past);
  const rarer = past.outcome === "sale" ? Math.min(sales, refusals) : sales;
  if (rarer < FEW_OUTCOMES) {
    // A history of sales alone would say that nobody minds the price.
    const severity = rarer < NEXT_TO_NONE * (sales + refusals) ? "serious" : "caution";
    yield { code: "few-outcomes", severity, values: { sales, refusals } };
  }
}

/** One mistyped price can outweigh every other row. */
export function* checkStrayPrice(
  { price, counts, rowNumbers }: Pick<Dataset, "price" | "counts" | "rowNumbers">,
  unit: number,
  prices: "logged" | "new",
): Generator<Finding> {
  const highest = extent(price)[1];
  if (highest * counts[price.indexOf(highest)] < STRAY_SHARE * dot(price, counts)) return;
  const middle = quantile(price.slice().sort(), 0.5);
  if (middle === 0 || highest < STRAY_TIMES * middle) return;
  // Among prices that range widely anyway, the highest has company.
  if (sum(counts.filter((_, row) => price[row] >= highest / 5)) > 2) return;
  const row = rowNumbers[price.indexOf(highest)];
  yield {
    code: "stray-price",
    severity: "serious",
    values: { prices, row, price: highest * unit, median: middle * unit },
  };
}
