import type { Finding, WhyDifferent } from "../../diagnostics/findings.js";
import { checkChanges, checkRows, checkStrayPrice } from "../../panel/checks.js";
import { PANEL_TUNING } from "../../panel/tuning.js";
import type { OptionName } from "../options/table.js";
import type { Options } from "../request/schema.js";
import type { PanelResult } from "../result/panel.js";
import type { PanelAnalysis } from "./analysis.js";

/** These shape the kernel and its weights, or belong to a test's arms. */
const UNUSED = [
  "method",
  "interval",
  "estimator",
  "weights",
  "gamma",
  "lambda",
  "hiddenShare",
  "ongoing",
  "plannedShares",
] satisfies OptionName[];

/** What concerns every policy. `given` holds the options that the user stated. */
export function* checkPanel(analysis: PanelAnalysis, described: PanelResult, given: Options = {}): Generator<Finding> {
  const { fit, moves, doubts, range, isShown, history, settings } = analysis;
  const { changed, instrument, promotionShare, elasticity, ownElasticity: own = elasticity } = described;
  yield* checkStrayPrice(fit);
  const ifAssumed = range.stated ? "caution" : "serious";
  if (instrument && instrument.strength < PANEL_TUNING.weakInstrument) {
    const values = { columns: instrument.names, strength: instrument.strength, ...(!isShown && { range }) };
    yield { code: "weak-instrument", severity: isShown ? "caution" : ifAssumed, values };
  } else if (!isShown) {
    yield { code: "changes-show-nothing", severity: ifAssumed, values: { changed, range } };
  }
  if (isShown) {
    yield* checkElasticity(analysis, own);
    yield* checkTextbook(analysis, described);
    const share = doubts.lead / Math.abs(own.estimate);
    if (share > 0)
      yield {
        code: "sales-moved-before",
        severity: share > PANEL_TUNING.graveLead ? "serious" : "caution",
        values: { share },
      };
  }
  yield* checkChanges(fit, moves, settings.pricesSetBy === "test" ? 0 : promotionShare);
  yield* checkRows(fit);
  const names: string[] = UNUSED.filter(
    (name) => given[name] && !["auto", "normal", "residual", "free"].includes(`${given[name]}`),
  );
  if (given.kernel) names.push("lengthScales");
  if (names.length > 0) yield { code: "options-unused", severity: "caution", values: { names } };
  if (history.unitCost !== undefined && given.measure === undefined)
    yield { code: "cost-unused", severity: "caution", values: { measure: settings.measure } };
}

function* checkElasticity(
  { fit: { panel }, range }: PanelAnalysis,
  { estimate: elasticity, lowerBound, upperBound }: PanelResult["elasticity"],
): Generator<Finding> {
  if (lowerBound > 0) {
    const values = {
      elasticity,
      price: panel.places.column("price"),
      demand: panel.places.column("demand"),
      namedForLoss: false,
    };
    yield { code: "demand-rises-with-price", severity: "serious", values };
  } else if (range.stated && (upperBound < range.lowest || lowerBound > range.highest)) {
    yield { code: "elasticity-conflicts-with-data", severity: "serious", values: { elasticity, range } };
  } else if (elasticity > 0) {
    yield { code: "demand-may-rise-with-price", severity: "caution", values: { elasticity } };
  }
}

/** An analyst who checks the answer by a plain regression should hear why that differs. */
function* checkTextbook(
  { fit }: PanelAnalysis,
  { textbook, elasticity, ownElasticity: own = elasticity, immediateElasticity }: PanelResult,
): Generator<Finding> {
  const width = (own.upperBound - own.lowerBound) / 2;
  if (!textbook || Math.abs(textbook.elasticity - own.estimate) < Math.max(2 * textbook.standardError, 1.5 * width))
    return;
  const why: WhyDifferent[] = [
    ...(fit.panel.time ? (["drift"] as const) : []),
    ...(Math.abs(immediateElasticity - own.estimate) > textbook.standardError ? (["later-periods"] as const) : []),
    ...(fit.panel.shelf ? (["products"] as const) : []),
  ];
  if (why.length > 0)
    yield {
      code: "differs-from-textbook",
      severity: "note",
      values: { textbook: textbook.elasticity, ours: own.estimate, why },
    };
}
