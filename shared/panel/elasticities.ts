// The gradients of the elasticities that are reported. Each is a mean over the sales that were made.
import { dot, filled, mix, pick, product, scaled, sum, type Vector } from "../linalg/vector.js";
import type { Unknowns } from "./equations.js";
import type { PanelFit } from "./fitted.js";
import { productShares } from "./shelf-terms.js";
import { contrast, reprice } from "./response.js";
import { totalsBy } from "./read.js";

/** Each group's share of the revenue. */
export function groupShares({ panel, regression }: PanelFit): Vector {
  const { groupOf, groups } = regression.equations.effects;
  if (groups === 0) return filled(0, 0);
  const revenue = totalsBy(groupOf, product(panel.sold, panel.logPrice.map(Math.exp)), groups);
  return revenue.map((own) => own / (sum(revenue) || 1));
}

/** A move in log price that is small enough to give a slope. */
const NUDGE = 1e-5;

const centres = new WeakMap<PanelFit, Vector>();

/** For each group, the slope of the bend's column, as a mean over its sales. */
function salesCentres(fit: PanelFit): Vector {
  if (!centres.has(fit)) {
    const { panel, regression, priceTerms } = fit;
    const { groupOf, logPrice } = regression.equations.effects;
    const { at, column } = priceTerms.find(({ kind }) => kind === "bend")!;
    const slopes = mix(1 / NUDGE, at(logPrice.map((value) => value + NUDGE)), -1 / NUDGE, column);
    const [totals, sold] = [product(slopes, panel.sold), panel.sold].map((values) => totalsBy(groupOf, values));
    centres.set(
      fit,
      totals.map((total, group) => total / sold[group] || 0),
    );
  }
  return centres.get(fit)!;
}

function gradientOf(fit: PanelFit, groups: Vector, ofShelf: (from: Vector, to: Vector) => number): Unknowns {
  const { regression, priceTerms } = fit;
  const gradient = { ...regression.zero(), groups };
  gradient.dense[0] = 1;
  // More sells at the lower prices, so that is where the bend is taken.
  const bendAt = priceTerms.findIndex(({ kind }) => kind === "bend");
  gradient.dense[bendAt] = groups.length > 0 ? dot(groups, salesCentres(fit)) : salesCentres(fit)[0];
  priceTerms.forEach(({ from, to }, at) => from && (gradient.dense[at] = ofShelf(from, to ?? filled(from.length, 1))));
  return gradient;
}

/** All prices move together. */
export function jointGradient(fit: PanelFit): Unknowns {
  const { price, sold } = fit.panel.rows;
  const { dense, groups } = contrast(fit, { measure: "volume" }, reprice(fit, scaled(price, Math.exp(NUDGE))))()
    .gradient;
  const per = 1 / (NUDGE * sum(sold));
  return { dense: scaled(dense, per), groups: scaled(groups, per) };
}

/** One product's price moves alone: the mean over the products. */
export function ownGradient(fit: PanelFit): Unknowns {
  const shares = productShares(fit.panel);
  return gradientOf(fit, groupShares(fit), (from, to) => dot(product(shares, to), from));
}

/** The prices of one group move alone. `shares` says how much of each product's revenue is the group's. */
export function groupGradient(
  fit: PanelFit,
  group: number,
  ofProducts: { products: number[]; shares: Vector; weights: Vector },
): Unknowns {
  const { products, shares, weights } = ofProducts;
  const { groups } = fit.regression.zero();
  if (group < groups.length) groups[group] = 1;
  return gradientOf(fit, groups, (from, to) => dot(pick(from, products), shares) * dot(pick(to, products), weights));
}

/** What the other products' revenue gains when one's price rises, as a share of all revenue. Without `one`, summed. */
export function gainedGradient(fit: PanelFit, shares: Vector, one?: number): Unknowns {
  const gradient = gradientOf(fit, fit.regression.zero().groups, (from, to) =>
    one === undefined
      ? sum(from) * dot(shares, to) - dot(product(shares, to), from)
      : from[one] * (dot(shares, to) - shares[one] * to[one]),
  );
  gradient.dense[0] = 0;
  return gradient;
}

/** The own elasticity in the period of a change. */
export function immediateElasticity(fit: PanelFit, lasting: number): number {
  return fit.priceTerms.reduce(
    (rest, { kind }, at) => rest - (kind === "lag" ? fit.coefficients.dense[at] : 0),
    lasting,
  );
}
