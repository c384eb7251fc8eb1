import type { Finding } from "../diagnostics/findings.js";
import { correlation, dot, extent, mix, quantile, sum, tabulate } from "../linalg/vector.js";
import { mapPausing, type Pause } from "../progress.js";
import { linearFigure } from "./bounds.js";
import { MOST_CATEGORIES } from "./covariates.js";
import { Regression, type Term } from "./equations.js";
import { excessOf, standardised, variancesOf, whitenedWeights } from "./error.js";
import { alongTerms, type PanelFit } from "./fitted.js";
import { trendsOf } from "./log-sales.js";
import type { Move } from "./moves.js";
import { FREE, lagged } from "./price-terms.js";
import type { Repriced } from "./response.js";
import { PANEL_TUNING } from "./tuning.js";

/** A feature whose changes follow the price's this closely came with them. From the second, that is a caution. */
const [CAME_WITH, HARD_TO_PART] = [0.3, 0.7];
/** Sales are set against the mean price of the next this many periods. */
const LEADS = [1, 4];
/** A price is a stray if it is this many times its series' usual one, or that much less, and this share of the evidence. */
const [STRAY_TIMES, STRAY_SHARE] = [4, 0.05];
/** The share of the new prices, by value, that must lie beyond those tried for a finding. */
const MANY = 0.5;

/**
 * How far sales answered to prices that had not yet changed, as an elasticity, or 0 if chance explains it. They do if
 * prices reacted to sales, or if buyers knew of a change.
 */
export async function leadOf(
  { panel, regression, sales, freedom, firstStage }: PanelFit,
  pause: Pause,
): Promise<number> {
  if (!panel.time || firstStage || panel.calendar!.time.length < 4) return 0;
  const { equations, priors } = regression;
  const leads = await mapPausing(LEADS, pause, (periods) => {
    const lead: Term = {
      column: lagged(panel, equations.effects.logPrice, -1, -periods),
      mean: 0,
      deviation: FREE,
      doubt: "noise",
    };
    const wider = new Regression(equations, { ...priors, terms: [...priors.terms, lead] });
    const [coefficients, gradient] = [wider.fit(sales.values), alongTerms(wider, lead)];
    const residuals = standardised(equations.noise.whiten(mix(1, sales.values, -1, wider.fitted(coefficients))));
    const { ratio } = excessOf(panel, whitenedWeights(wider, gradient), residuals, freedom);
    const { noise, ...others } = variancesOf(wider, gradient);
    const size = Math.abs(dot(gradient.dense, coefficients.dense));
    const error = Math.sqrt(ratio * noise + sum(Float64Array.from(Object.values(others))));
    return size > PANEL_TUNING.clearLead * error ? size : 0;
  });
  return Math.max(...leads);
}

/** One mistyped price would be the largest change in the history, with no answer in sales. */
export function* checkStrayPrice({ panel, regression }: PanelFit): Generator<Finding> {
  const { logPrice, starts, series, rows, row, places } = panel;
  const moves = regression.equations.effects.logPrice;
  const cell = moves.reduce((most, move, at) => (Math.abs(move) > Math.abs(moves[most]) ? at : most), 0);
  const usual = quantile(logPrice.slice(starts[series[cell]], starts[series[cell] + 1]).sort(), 0.5);
  if (Math.abs(logPrice[cell] - usual) < Math.log(STRAY_TIMES) || moves[cell] ** 2 < STRAY_SHARE * dot(moves, moves))
    return;
  const values = {
    prices: "logged",
    row: places.row(rows.used[row[cell]]),
    price: rows.price[row[cell]],
    median: Math.exp(usual),
  } as const;
  yield { code: "stray-price", severity: "serious", values };
}

/** What was done with the rows and the columns. */
export function* checkRows({ panel, features }: PanelFit): Generator<Finding> {
  const { rows, places, counts, outcome, time } = panel;
  const { skipped, used, cell } = rows;
  if (skipped.length > 0) {
    const severity = skipped.length > 0.05 * used.length ? "caution" : "note";
    yield { code: "rows-skipped", severity, values: { count: skipped.length, firstRow: skipped[0].row } };
  }
  const off = cell.reduce((count, own) => count + Number(own < 0), 0);
  if (off > 0)
    yield {
      code: "not-on-sale",
      severity: "note",
      values: { count: off, firstRow: places.row(used[cell.indexOf(-1)]) },
    };
  const shared = time && outcome === "quantity" ? cell.findIndex((own) => own >= 0 && counts[own] > 1) : -1;
  if (shared >= 0) {
    const values = { count: sum(counts.filter((count) => count > 1)), firstRow: places.row(used[shared]) };
    yield { code: "rows-share-period", severity: "caution", values };
  }
  for (const values of features.unused) yield { code: "not-held-still", severity: "note", values };
  const varying = features.held.filter(({ columns }) => columns.length > 0).map(({ feature }) => feature);
  const incomplete = varying
    .filter(({ missing }) => missing > 0)
    .map(({ name, missing }) => ({ name, count: missing }));
  if (incomplete.length > 0) yield { code: "features-imputed", severity: "note", values: { columns: incomplete } };
  const pooled = varying
    .filter(({ categories = [] }) => categories.length > MOST_CATEGORIES + 1)
    .map(({ name }) => name);
  if (pooled.length > 0) yield { code: "categories-pooled", severity: "note", values: { columns: pooled } };
}

/** What kind of changes the answer comes from, and what they could be set against. */
export function* checkChanges(fit: PanelFit, moves: Move[], promotions: number): Generator<Finding> {
  const { panel, features, controlled, firstStage, priceTerms, regression } = fit;
  const { starts, time, series, logPrice, shelf, rows } = panel;
  if (rows.product.names.length > 1) {
    const index = priceTerms.find(({ kind }) => kind === "shelf");
    const gradient = index && alongTerms(regression, index);
    const left = gradient && dot(gradient.dense, regression.solve(gradient).dense) / index.deviation ** 2;
    if (!shelf || left! > 0.5)
      yield { code: "substitution-assumed", severity: "caution", values: { allowed: Boolean(shelf) } };
  }
  if (!time || moves.length === 0) return;
  if (!controlled)
    yield { code: "no-control", severity: "caution", values: { series: starts.length - 1, products: Boolean(shelf) } };
  if (firstStage) return;
  if (trendsOf(panel).length === 0)
    yield { code: "few-periods", severity: "caution", values: { least: PANEL_TUNING.trendPeriods } };

  const steps = (values: Float64Array): Float64Array =>
    tabulate(values.length - 1, (i) => (series[i] === series[i + 1] ? values[i + 1] - values[i] : 0));
  const priceSteps = steps(logPrice);
  const companions = features.held
    .map(({ feature, columns }) => ({
      name: feature.name,
      link: Math.max(0, ...columns.map((column) => Math.abs(correlation(steps(column), priceSteps)))),
    }))
    .filter(({ link }) => link > CAME_WITH);
  if (companions.length > 0) {
    const severity = companions.some(({ link }) => link > HARD_TO_PART) ? "caution" : "note";
    yield { code: "change-came-with", severity, values: { columns: companions.map(({ name }) => name) } };
  }
  if (promotions > PANEL_TUNING.mostlyPromotions) {
    const lasting = linearFigure(fit, alongTerms(regression, priceTerms[0])).value;
    const back = sum(fit.coefficients.dense.filter((_, at) => priceTerms[at]?.kind === "lag"));
    const borrowed = Math.min(1, Math.max(0, back / (back - lasting))) || 0;
    yield { code: "mostly-promotions", severity: "caution", values: { share: promotions, borrowed } };
  }
}

/** Prices that lie further beyond those tried than those lay apart. Each is taken from its own series' mean. */
export function* checkReach(
  { panel: { rows }, regression }: PanelFit,
  { move }: Repriced,
  policy: string,
): Generator<Finding> {
  const { logPrice } = regression.equations.effects;
  const [least, most] = extent(logPrice);
  const shareBeyond = (margin: number): number => {
    let [beyond, all] = [0, 0];
    move.forEach((own, i) => {
      const [at, worth] = [logPrice[rows.cell[i]] + own, rows.price[i] * rows.sold[i]];
      all += worth;
      if (at > most + margin || at < least - margin) beyond += worth;
    });
    return beyond / all;
  };
  const [far, share] = [
    shareBeyond(Math.max(Math.log(PANEL_TUNING.far), (most - least) / 2)),
    shareBeyond((most - least) / 2 + 1e-9),
  ];
  if (far > MANY)
    yield { code: "far-extrapolation", severity: "serious", values: { share: far, amongSimilar: false }, policy };
  else if (share > MANY)
    yield { code: "extrapolation", severity: "caution", values: { share, amongSimilar: false }, policy };
}
