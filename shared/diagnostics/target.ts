import { changesCosts, type Dataset, type Target } from "../data/dataset.js";
import type { ReadPolicy } from "../data/read-policy.js";
import { extent, weightedMean } from "../linalg/vector.js";
import type { Finding } from "./findings.js";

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
