import { featuresOfRole } from "../../data/series.js";
import { CounterpriceError } from "../../errors.js";
import { dot, sum } from "../../linalg/vector.js";
import { centredBy, readPanel, type Panel } from "../../panel/read.js";
import { phrase } from "../../phrase.js";
import { withDefaults } from "../options/settings.js";
import type { ColumnarRequest } from "../request/columnar.js";

/** The history as series over time, and whether the answer rests on that or only has it beside its own. */
export interface Route {
  panel: Panel;
  isMain: boolean;
}

/** Whether most of the evidence lies between offers of one series and period, as when a test gives visitors prices. */
function variesWithinCells({ rows, series, logPrice, counts }: Panel): boolean {
  const within = rows.price.map((price, i) =>
    rows.cell[i] < 0 ? 0 : rows.counts[i] * (Math.log(price) - logPrice[rows.cell[i]]) ** 2,
  );
  const overTime = centredBy(series, logPrice, counts).map((value) => value ** 2);
  return sum(within) > dot(overTime, counts) + 1e-12 * sum(counts);
}

/**
 * A schedule and an instrument always take this way. So does any other history with a period, unless a rule set its
 * prices or they differ mostly within periods. One product whose period is a feature too keeps the answer from offers.
 */
export function routeOf({ history, options, policies = [] }: ColumnarRequest): Route | undefined {
  const { pricesSetBy, outcome } = withDefaults(options, history);
  const isDeclared = pricesSetBy === "schedule" || history.instrument !== undefined;
  if (pricesSetBy === "schedule" && !history.period && !history.instrument) {
    const message = phrase`A schedule is a matter of time, so it needs the column that says when each row was (${{ setting: "period" }}).`;
    throw new CounterpriceError("missing-column", message);
  }
  if (history.referenceRevenue || policies.some(({ features }) => features)) {
    if (!isDeclared) return undefined;
    const message =
      "Under a schedule or an instrument, prices are judged on the history's own rows. Leave out other customers and your own reference.";
    throw new CounterpriceError("invalid-request", message);
  }
  if (!isDeclared && (!history.period || pricesSetBy === "rule" || history.arm || history.usualPrice)) return undefined;
  const panel = readPanel(history, outcome);
  if (isDeclared) return { panel, isMain: true };
  if (variesWithinCells(panel)) return undefined;
  const isFeature = featuresOfRole(history, "period").length > 0 && !panel.shelf;
  return pricesSetBy === "test" && isFeature ? undefined : { panel, isMain: !isFeature };
}
