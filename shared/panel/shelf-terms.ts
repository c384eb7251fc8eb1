// Substitution: the columns through which the other products' prices act on a product's log sales.
import { dot, filled, mix, pick, product, scaled, sum, tabulate, type Vector } from "../linalg/vector.js";
import { termOf, type PriceTerm, type Prior } from "./price-terms.js";
import { totalsBy, type Panel } from "./read.js";
import { PANEL_TUNING } from "./tuning.js";

/** A product's own response to its log price x is steepness · (−scale · x + bend · x² / 2). */
export interface Response {
  scale: number;
  bend: number;
  steepness: Vector;
  /** For each cell, what its features multiply its sales by, and so its share of the shelf. */
  appeal: Vector;
}

/** A product needs this share of the revenue for its effect on the others to be learnt by itself, within so many entries. */
const [LEAST_SOURCE_SHARE, SOURCE_ENTRIES] = [0.04, 3e6];

function asShares(amounts: Vector): Vector {
  return scaled(amounts, 1 / (sum(amounts) || 1));
}

/** Each product's share of the revenue. */
export function productShares({ rows }: Panel): Vector {
  return asShares(totalsBy(rows.product.of, product(rows.price, rows.sold)));
}

/** A share for each cell that a product has, so that one that is seldom stocked counts in full where it is. */
function whereStocked(panel: Panel, totals: Vector): Vector {
  const cells = totalsBy(panel.product, filled(panel.product.length, 1), totals.length);
  return asShares(totals.map((total, one) => (cells[one] > 0 ? total / cells[one] : 0)));
}

/** Gives each cell its shelf's mean of something, in which each product counts by `weights`. */
function shelfMeans(
  panel: Panel,
  shares: Vector,
  appeal: Vector,
): (weights: Vector, valueOf: (cell: number) => number) => Vector {
  const [shelf, products] = [panel.shelf!, panel.product];
  const stocked = totalsBy(shelf, product(pick(shares, products), appeal));
  return (weights, valueOf) => {
    const totals = filled(stocked.length, 0);
    for (let i = 0; i < shelf.length; i++) totals[shelf[i]] += weights[products[i]] * appeal[i] * valueOf(i);
    return pick(
      totals.map((total, at) => total / (stocked[at] || 1)),
      shelf,
    );
  };
}

/**
 * The shelf's price index, in a logit's form: −log Σ shareₖ · exp(responseₖ), scaled so that it moves with a price that
 * all share. A product counts by the sales that its price puts in play, and a cut draws more than a rise lets go.
 */
export function indexTerm(
  panel: Panel,
  logPrice: Vector,
  { scale, bend, steepness, appeal }: Response,
): PriceTerm | undefined {
  if (!panel.shelf) return undefined;
  const shares = whereStocked(panel, productShares(panel));
  const [meansOf, unit] = [shelfMeans(panel, shares, appeal), scale * dot(shares, steepness)];
  const at = (values: Vector): Vector =>
    meansOf(shares, (i) => Math.exp(steepness[panel.product[i]] * values[i] * ((bend * values[i]) / 2 - scale))).map(
      (drawn) => -Math.log(drawn || 1) / unit,
    );
  const { diverted, divertedSpread } = PANEL_TUNING;
  const prior = { mean: diverted * scale, deviation: divertedSpread * scale, doubt: "substitution" } as const;
  return { ...termOf("shelf", logPrice, at, prior), from: asShares(product(shares, steepness)), curved: 1 / unit };
}

/**
 * The ways in which the data may depart from that index, whose coefficient is about `pull`: toward plain shares of the
 * revenue or of the units, toward a straight line or a bend, toward large products gaining more, and for each large product.
 */
export function departureTerms(
  panel: Panel,
  logPrice: Vector,
  index: PriceTerm,
  { appeal, scale }: Response,
  pull: number,
): PriceTerm[] {
  const [shares, inPlay] = [whereStocked(panel, productShares(panel)), index.from!];
  const units = whereStocked(panel, totalsBy(panel.rows.product.of, panel.rows.sold));
  const meansOf = shelfMeans(panel, shares, appeal);
  const prior: Prior = { mean: 0, deviation: PANEL_TUNING.unevenDiversion * pull, doubt: "substitution" };
  const straight = (from: Vector, values: Vector): Vector => meansOf(from, (i) => values[i]);
  const linear = (from: Vector, to?: Vector): PriceTerm => {
    const at = (values: Vector): Vector =>
      to ? product(straight(from, values), pick(to, panel.product)) : straight(from, values);
    return { ...termOf("shelf", logPrice, at, prior), from, to };
  };
  const curve = termOf("shelf", logPrice, (values) => mix(1, index.at(values), -1, straight(inPlay, values)), prior);
  // As a whole shelf grows dear, more of its buyers leave it. In a logit the pull then falls by up to this for each unit of the index.
  const fading = { ...prior, deviation: (pull * scale) / 2 };
  const squared = termOf("shelf", logPrice, (values) => index.at(values).map((own) => (own * own) / 2), fading);
  const larger = tabulate(shares.length, (one) => shares[one] - 1 / shares.length);
  const sources = [...shares.keys()]
    .filter((one) => shares[one] >= LEAST_SOURCE_SHARE)
    .sort((a, b) => shares[b] - shares[a])
    .slice(0, SOURCE_ENTRIES / logPrice.length);
  // Each is taken against the index, so that a change of all prices together leaves it at 0.
  const bySource = (source: number): Vector =>
    inPlay.map((share, one) => inPlay[source] * (Number(one === source) - share));
  return [
    linear(mix(1, shares, -1, inPlay)),
    linear(
      mix(
        1,
        asShares(
          product(
            units,
            inPlay.map((share, one) => share / shares[one] || 0),
          ),
        ),
        -1,
        inPlay,
      ),
    ),
    squared,
    { ...curve, from: filled(shares.length, 0), curved: index.curved },
    linear(inPlay, scaled(larger, 1 / (Math.sqrt(dot(larger, larger)) || 1))),
    ...sources.map((source) => ({ ...linear(bySource(source)), source })),
  ];
}
