import type { Vector } from "../linalg/vector.js";
import type { Covariate, Features } from "./covariates.js";
import type { Regression, Term, Unknowns } from "./equations.js";
import { excessOf, whitenedWeights, type Excess } from "./error.js";
import type { FirstStage } from "./instrument.js";
import type { LogSales } from "./log-sales.js";
import type { PriceTerm } from "./price-terms.js";
import type { Panel } from "./read.js";

/** log sales = series' patterns + period + features + price terms + group's slope · log price + noise. */
export interface PanelFit {
  panel: Panel;
  sales: LogSales;
  /** The price terms come first among the regression's, and the own price first among those. */
  priceTerms: PriceTerm[];
  regression: Regression;
  coefficients: Unknowns;
  /** The residuals, whitened; and those at a mean square of 1. */
  whitened: Vector;
  residuals: Vector;
  freedom: number;
  /** The cells that are left to show the noise, once every level, trend and term has taken one. */
  spare: number;
  /** Their variance over the fitted one, if that is more. The covariance was fitted with no regard to an instrument. */
  misfit: number;
  /** Whether other series show what each period would have been. */
  controlled: boolean;
  features: Features;
  instruments: Covariate[];
  firstStage?: FirstStage;
}

/** The gradient of one term's coefficient, or of the sum of several. */
export function alongTerms(regression: Regression, ...terms: Term[]): Unknowns {
  const gradient = regression.zero();
  for (const term of terms) gradient.dense[regression.priors.terms.indexOf(term)] = 1;
  return gradient;
}

/** The slope of the group that the data know best, or else the common one. */
export function largestGroup({ regression }: PanelFit): Unknowns {
  const information = regression.equations.groupInformation;
  const gradient = regression.zero();
  gradient.dense[0] = 1;
  if (information.length > 0)
    gradient.groups[information.indexOf(information.reduce((most, own) => Math.max(most, own)))] = 1;
  return gradient;
}

export function excessIn({ panel, regression, residuals, freedom, misfit }: PanelFit, gradient: Unknowns): Excess {
  const excess = excessOf(panel, whitenedWeights(regression, gradient), residuals, freedom);
  return { ...excess, ratio: misfit * excess.ratio };
}
