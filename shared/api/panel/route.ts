import { featuresOfRole } from "../../data/series.js";
import { gravestFirst, hasCode } from "../../diagnostics/findings.js";
import { CounterpriceError } from "../../errors.js";
import { dot, sum } from "../../linalg/vector.js";
import { centredBy, readPanel, type Panel } from "../../panel/read.js";
import { phrase } from "../../phrase.js";
import { mapPausing } from "../../progress.js";
import { withDefaults } from "../options/settings.js";
import type { ColumnarRequest } from "../request/columnar.js";
import { listPolicies } from "../request/policies.js";
import { warningOf } from "../result/result.js";
import type { EvaluationResult } from "../result/schema.js";
import { Runner, type SolveControl } from "../runner.js";
import { PanelAnalysis } from "./analysis.js";
import { conditionalOf } from "./policy.js";
import { askForSchedule } from "./result.js";

/** The history as series over time, and whether the answer rests on that or only has it beside its own. */
interface Route {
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
function routeOf({ history, options, policies = [] }: ColumnarRequest): Route | undefined {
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

/** Answers a request, whose rules have been applied, as series over time or as separate offers. */
export async function byRoute<Result extends EvaluationResult>(
  request: ColumnarRequest,
  control: SolveControl,
  ways: { asPanel(panel: Panel, runner: Runner): Promise<Result>; asOffers(): Promise<Result> },
): Promise<Result> {
  const route = routeOf(request);
  if (route?.isMain) return ways.asPanel(route.panel, new Runner(control));
  const result = await ways.asOffers();
  if (!route) return result;
  // The progress bar is full already, and the rest takes a small part of the time.
  const runner = new Runner({ signal: control.signal });
  const saysNothing = result.warnings.some(
    (warning) => hasCode(warning, "price-effect-assumed") && warning.severity === "serious",
  );
  return saysNothing ? ways.asPanel(route.panel, runner) : withScheduleBeside(result, route.panel, request, runner);
}

/** Sets the answer under a schedule beside one that took the rows for separate offers, and asks which applies. */
async function withScheduleBeside<Result extends EvaluationResult>(
  result: Result,
  panel: Panel,
  request: ColumnarRequest,
  runner: Runner,
): Promise<Result> {
  const analysis = await PanelAnalysis.of(
    panel,
    request.history,
    withDefaults(request.options, request.history),
    runner,
  );
  if (!analysis.isShown) return result;
  const asked = result.search ? [{ name: result.policies[0].name, price: result.search.price }] : listPolicies(request);
  const confidence = result.comparison?.confidencePerPolicy ?? analysis.settings.confidence;
  const policies = await mapPausing(result.policies, runner.pause, (policy, at) => {
    const change = analysis.change(analysis.worth(undefined, asked[at]), analysis.under(asked[at]));
    if (change.figure.atStake === 0) return policy;
    const own = conditionalOf(analysis, { policy: asked[at], change, confidence });
    return { ...policy, conditional: [own, ...(policy.conditional ?? [])] };
  });
  const question = warningOf(askForSchedule(policies, "caution"));
  return { ...result, policies, warnings: gravestFirst([question, ...result.warnings]) };
}
