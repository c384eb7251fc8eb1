import type { Measure } from "../data/columns.js";
import { addScaled, dot, filled, mix, product, sum, tabulate, type Vector } from "../linalg/vector.js";
import type { Unknowns } from "./equations.js";
import type { PanelFit } from "./fitted.js";
import { cellMeans, totalsBy } from "./read.js";

/** The history's rows at other prices. Everything else about each series and period stays as it was. */
export interface Repriced {
  /** For each row: the price, its log over the logged one, and what its sales are multiplied by. */
  price: Vector;
  move: Vector;
  factor: Vector;
  /** For each price term, how far its column moves in each cell. There are none at the logged prices. */
  termMoves: Vector[];
  /** Each product's move, as a mean over its revenue. */
  productMoves: Vector;
}

/** A total under some prices, or the difference of two, and what its error is made of. */
export interface Figure {
  value: number;
  gradient: Unknowns;
  /** The variance from the rows' own sales, which it scales. */
  rowVariance: number;
  /** The variance from a pattern of substitution that no term can follow. */
  unevenVariance: number;
  /** What the rows whose sales move would bring in. */
  atStake: number;
}

/** What is added up: each unit sold, less its cost, or simply as a unit. */
export interface Worth {
  measure: Measure;
  cost?: Vector;
}

export function worthAt({ measure, cost }: Worth, price: Vector): Vector {
  if (measure === "revenue") return price;
  return measure === "profit" ? mix(1, price, -1, cost!) : filled(price.length, 1);
}

/** The sales that the first fit expects of each row. */
export function expectedSales({ panel: { rows, counts }, sales }: PanelFit, byCell = sales.expected): Vector {
  return tabulate(rows.cell.length, (i) =>
    rows.cell[i] < 0 ? 0 : (byCell[rows.cell[i]] * rows.counts[i]) / counts[rows.cell[i]],
  );
}

export function reprice(fit: PanelFit, price: Vector): Repriced {
  const { panel, priceTerms, coefficients, regression, sales } = fit;
  const { rows } = panel;
  const move = price.map((own, i) => Math.log(own / rows.price[i]));
  const revenue = product(rows.price, rows.sold);
  const sizes = totalsBy(rows.product.of, revenue);
  const productMoves = totalsBy(rows.product.of, product(revenue, move)).map((total, one) => total / sizes[one] || 0);
  if (move.every((own) => own === 0))
    return { price, move, factor: filled(move.length, 1), termMoves: [], productMoves };

  const { logPrice, groupOf } = regression.equations.effects;
  const moved = mix(1, logPrice, 1, cellMeans(panel, move));
  const termMoves = priceTerms.map((term) => addScaled(term.at(moved).slice(), -1, term.column));
  const others = filled(logPrice.length, 0);
  termMoves.forEach((own, at) => at > 0 && addScaled(others, coefficients.dense[at], own));
  const factor = move.map((own, i) => {
    const cell = rows.cell[i];
    if (cell < 0) return 1;
    const times = Math.exp((coefficients.dense[0] + (coefficients.groups[groupOf[cell]] ?? 0)) * own + others[cell]);
    // No more can sell than were offered.
    return panel.outcome === "sale" ? Math.min(times, Math.max(1, panel.counts[cell] / sales.expected[cell])) : times;
  });
  return { price, move, factor, termMoves, productMoves };
}

/**
 * Prepares the total under `to`, less that under `from`. The function that it returns gives the figure of some rows, or
 * of all. Each row's logged sales are scaled, so nothing is estimated where nothing changes.
 */
export function contrast(
  fit: PanelFit,
  worth: Worth,
  to: Repriced,
  from?: Repriced,
): (rows?: ArrayLike<number>) => Figure {
  const { cell, sold, product: products } = fit.panel.rows;
  const { groupOf, groups } = fit.regression.equations.effects;
  const sides = [to, ...(from ? [from] : [])].map((side, at) => ({
    ...side,
    perUnit: product(worthAt(worth, side.price), side.factor).map((value) => (at === 0 ? value : -value)),
  }));
  const expected = expectedSales(fit);
  const productMoves = from ? mix(1, to.productMoves, -1, from.productMoves) : to.productMoves;
  const uneven = unevenness(fit, productMoves);

  return (some) => {
    const rows = some ?? Int32Array.from(cell.keys());
    const figure = { value: 0, gradient: fit.regression.zero(), rowVariance: 0, unevenVariance: 0, atStake: 0 };
    const byProduct = filled(products.names.length, 0);
    for (let at = 0; at < rows.length; at++) {
      const i = rows[at];
      const change = sides[0].perUnit[i] + (from ? sides[1].perUnit[i] : 0);
      figure.value += sold[i] * change;
      figure.rowVariance += (change * (sold[i] - expected[i])) ** 2;
      if (change !== 0) figure.atStake += Math.abs(sold[i] * sides[0].perUnit[i]);
      byProduct[products.of[i]] += sold[i] * sides[0].perUnit[i];
    }
    for (const { perUnit, move, termMoves } of sides) {
      termMoves.forEach((termMove, term) => {
        let total = 0;
        for (let at = 0; at < rows.length; at++) {
          const i = rows[at];
          if (cell[i] < 0) continue;
          const slope = sold[i] * perUnit[i] * (term === 0 ? move[i] : termMove[cell[i]]);
          total += slope;
          if (term === 0 && groups > 0) figure.gradient.groups[groupOf[cell[i]]] += slope;
        }
        figure.gradient.dense[term] += total;
      });
    }
    const all = sum(byProduct);
    figure.unevenVariance =
      uneven.pairs * Math.max(0, dot(byProduct, byProduct) - all ** 2 / byProduct.length) + uneven.sources * all ** 2;
    return figure;
  };
}

/**
 * Where products move by different amounts, it matters which of them take each other's sales. That is the variance of
 * the error in one product's log sales: from each pair, and from the products that have no term of their own.
 */
function unevenness({ priceTerms }: PanelFit, moves: Vector): { pairs: number; sources: number } {
  const [index, tilt] = priceTerms.filter(({ kind }) => kind === "shelf");
  if (!tilt) return { pairs: 0, sources: 0 };
  const together = dot(index.from!, moves);
  const squares = moves.map(
    (move, one) => tilt.understated! * (tilt.deviation * index.from![one] * (move - together)) ** 2,
  );
  const learnt = new Set(priceTerms.map(({ source }) => source));
  return { pairs: sum(squares), sources: sum(squares.filter((_, one) => !learnt.has(one))) };
}

/** The least and the most that a change could bring, if all that is known of each row is a range of elasticity. */
export function withinRange(
  { panel: { rows } }: PanelFit,
  worth: Worth,
  to: Repriced,
  from: Repriced,
  ends: number[],
  some?: ArrayLike<number>,
): [number, number] {
  const [after, before] = [to, from].map(({ price }) => worthAt(worth, price));
  const out: [number, number] = [0, 0];
  for (let at = 0; at < (some ?? rows.sold).length; at++) {
    const i = some ? some[at] : at;
    const move = to.move[i] - from.move[i];
    const first = rows.sold[i] * from.factor[i] * (after[i] * Math.exp(ends[0] * move) - before[i]);
    const second = rows.sold[i] * from.factor[i] * (after[i] * Math.exp(ends[1] * move) - before[i]);
    out[0] += Math.min(first, second);
    out[1] += Math.max(first, second);
  }
  return out;
}
