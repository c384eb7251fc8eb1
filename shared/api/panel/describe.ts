import { periodNumber } from "../../data/series.js";
import { CounterpriceError } from "../../errors.js";
import { normalQuantile } from "../../linalg/probability.js";
import { dot, mean, product } from "../../linalg/vector.js";
import { summariseChange, summarisePanel } from "../../messages/panel.js";
import type { Bounded } from "../../panel/bounds.js";
import { gainedGradient, immediateElasticity, jointGradient, ownGradient } from "../../panel/elasticities.js";
import { placebos, whitenedWeights } from "../../panel/error.js";
import { promotionShare } from "../../panel/moves.js";
import { oldPrices } from "../../panel/old-prices.js";
import { pictureOf } from "../../panel/picture.js";
import { productShares } from "../../panel/shelf-terms.js";
import { reprice } from "../../panel/response.js";
import { textbookOf } from "../../panel/textbook.js";
import { phrase } from "../../phrase.js";
import { forecastOf } from "../../policy/rule/forecast.js";
import type { Range } from "../../policy/verdict.js";
import type { ColumnarPolicy } from "../request/columnar.js";
import type { PanelResult } from "../result/panel.js";
import type { PanelAnalysis } from "./analysis.js";

export function rangeOf({ estimate, lowerBound, upperBound }: Bounded, times = 1): Range {
  return { estimate: times * estimate + 0, lowerBound: times * lowerBound + 0, upperBound: times * upperBound + 0 };
}

/** What the history shows, whatever the policy. */
export async function describePanel(analysis: PanelAnalysis): Promise<PanelResult> {
  const { fit, moves, doubts, settings, isShown, runner } = analysis;
  const { panel, controlled, regression, instruments } = fit;
  const own = analysis.elasticity(ownGradient(fit));
  const gained = panel.shelf && own.upperBound < 0 && analysis.elasticity(gainedGradient(fit, productShares(panel)));
  await runner.pause();
  const moved = placebos(panel, whitenedWeights(regression, ownGradient(fit)), fit.whitened);
  const textbook = isShown && textbookOf(fit);
  await runner.pause();
  const picture = isShown && instruments.length === 0 && pictureOf(fit, moves, normalQuantile(settings.confidence));
  const described = {
    series: panel.starts.length - 1,
    periods: panel.time ? panel.calendar!.time.length : 1,
    changed: new Set(moves.map(({ cell }) => panel.series[cell])).size,
    controlled,
    promotionShare: promotionShare(moves),
    elasticity: rangeOf(panel.shelf ? analysis.elasticity(jointGradient(fit)) : own),
    ...(panel.shelf && { ownElasticity: rangeOf(own) }),
    immediateElasticity: isShown ? immediateElasticity(fit, own.estimate) : own.estimate,
    ...(gained && { diverted: rangeOf(gained, -1 / own.estimate) }),
    ...(textbook && { textbook }),
    ...(doubts.instrument && {
      instrument: { names: instruments.map(({ feature }) => feature.name), strength: doubts.instrument.strength },
    }),
    ...(isShown &&
      moved.length > 0 && {
        placebo: {
          count: moved.length,
          typical: Math.sqrt(mean(product(moved, moved))),
          asLarge: mean(moved.map((one) => Number(Math.abs(one) >= Math.abs(own.estimate)))),
        },
      }),
    ...(picture && { picture }),
  };
  return { summary: summarisePanel(described, isShown), ...described };
}

function firstPeriod({ settings: { changedFrom }, fit: { panel } }: PanelAnalysis): number | undefined {
  if (changedFrom === undefined) return undefined;
  const [from, periods] = [periodNumber(changedFrom), panel.time ? panel.calendar!.values : []];
  if (from > periods[0] && from <= periods[periods.length - 1]) return from;
  const message = phrase`Change ${{ setting: "changedFrom" }}. Give a period after the history's first and no later than its last, as a date such as 2024-03-31 or as the period's number.`;
  throw new CounterpriceError("invalid-option", message);
}

/** Did it work? It is the reverse of going back to the old prices, in all the rows that the change could touch. */
export function changeMade(
  analysis: PanelAnalysis,
  policies: ColumnarPolicy[],
  isDoubted: boolean,
): PanelResult["change"] {
  const { fit, moves, settings, isShown } = analysis;
  const { rows, shelf, series, time } = fit.panel;
  const from = firstPeriod(analysis);
  const old = time && isShown && oldPrices(fit.panel, moves, from);
  if (!old) return undefined;
  const worth = analysis.worth();
  const [logged, kept] = [rows.price, old].map((prices) => reprice(fit, prices));
  const totals = rangeOf(
    analysis.bound(analysis.change(worth, logged, kept), settings.confidence, { isGranted: true }),
  );
  const cells = rows.cell.filter((_, i) => kept.move[i] !== 0);
  const touched = new Set(cells.map((cell) => shelf?.[cell] ?? cell));
  const base = dot(
    analysis.earnings(worth, kept),
    Float64Array.from(rows.cell, (cell) => Number(touched.has(shelf?.[cell] ?? cell))),
  );
  const share = (total: number): number => (base > 0 ? total / base : 0);
  const [forecast] = policies.flatMap(({ name = "rule", rule }) => {
    const found = rule && forecastOf(rule);
    if (found?.measure !== settings.measure) return [];
    const { relativeEstimate, relativeLowerBound, relativeUpperBound } = found;
    return [{ policy: name, relativeEstimate, relativeLowerBound, relativeUpperBound }];
  });
  const made = {
    series: new Set(cells.map((cell) => series[cell])).size,
    rows: cells.length,
    ...totals,
    relativeEstimate: share(totals.estimate),
    relativeLowerBound: share(totals.lowerBound),
    relativeUpperBound: share(totals.upperBound),
    ...(forecast && { forecast }),
  };
  return {
    summary: summariseChange(
      made,
      ["volume", "conversion"].includes(settings.measure) ? "sales" : settings.measure,
      isDoubted,
    ),
    ...made,
  };
}
