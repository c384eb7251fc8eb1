import { dot, mix, product, type Vector } from "../linalg/vector.js";
import { freeTerms } from "./covariates.js";
import { Equations, Regression } from "./equations.js";
import { whitenedWeights } from "./error.js";
import { alongTerms, type PanelFit } from "./fitted.js";
import { controlFor } from "./instrument.js";
import { whiteNoise } from "./noise.js";
import { ownTerm } from "./price-terms.js";
import { countOf, totalsBy } from "./read.js";

/** The variance that leaves a cell with no sales, which has no log, out of the fit. */
const LEFT_OUT = 1e12;

/**
 * What an economist would run first: least squares of log sales on log price and the features, with a level for each
 * series and, where they are a control, each period. Its error is clustered by series or by period, whichever is larger.
 */
export function textbookOf(fit: PanelFit): { elasticity: number; standardError: number } | undefined {
  const { panel, sales, controlled, features, instruments, regression: ours } = fit;
  if (sales.isSparse) return undefined;
  const { effects } = ours.equations;
  const noise = whiteNoise(
    panel,
    panel.sold.map((sold) => (sold > 0 ? 1 : LEFT_OUT)),
  );
  const equations = new Equations(noise, { ...effects, groups: 0, periods: controlled ? effects.periods : 0 });
  const [own, held] = [ownTerm(effects.logPrice, 0), freeTerms(features.held)];
  const control = instruments.length > 0 ? [controlFor(equations, freeTerms(instruments), held).control] : [];
  const terms = [own, ...control, ...held].map((term) => ({ ...term, deviation: 1e6 }));
  const regression = new Regression(equations, { terms, groupDeviation: 0 });
  const logs = panel.sold.map((sold, i) => (sold > 0 ? Math.log(sold / panel.counts[i]) : 0));
  const coefficients = regression.fit(logs);
  coefficients.dense.fill(0, 1, 1 + control.length);
  const residuals = noise.whiten(mix(1, logs, -1, regression.fitted(coefficients)));
  const scores = product(whitenedWeights(regression, alongTerms(regression, terms[0])), residuals);
  const squares = (values: Vector): number => dot(values, values);
  const clustered = [panel.series, panel.time ? panel.period : panel.row].filter((codes) => countOf(codes) > 1);
  const standardError = Math.sqrt(Math.max(0, ...clustered.map((codes) => squares(totalsBy(codes, scores)))));
  return { elasticity: coefficients.dense[0], standardError };
}
