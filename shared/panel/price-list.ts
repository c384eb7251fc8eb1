// Chooses a multiplier for each product. It works on totals by product, so it is quick enough to run again and again.
import { standardNormals } from "../linalg/probability.js";
import { addScaled, dot, filled, mix, spread, sum, type Vector } from "../linalg/vector.js";
import type { Unknowns } from "./equations.js";
import type { PanelFit } from "./fitted.js";
import { productShares } from "./shelf-terms.js";
import { rowsByCode } from "./read.js";
import { worthAt, type Repriced, type Worth } from "./response.js";

/** One product under each multiplier, with the other products' prices as they are today. */
interface Options {
  worth: Vector;
  sales: Vector;
  salesToday: number;
  /** The mean move of its log price, and of the bend's column. */
  move: Vector;
  bend: Vector;
}

export interface Menu {
  fit: PanelFit;
  multipliers: number[];
  products: Options[];
  shares: Vector;
  /** The choice that changes least. */
  least: number;
}

export interface Outcome {
  worth: number;
  sales: number;
}

/** What is asked of a list: how much one more sale is worth besides its margin, and whether all must change alike. */
export interface Goal {
  saleValue: number;
  isFlat: boolean;
  /** A floor on the sales in all. */
  leastSales?: number;
}

/** A product's totals come from at most this many of its rows. */
const MOST_ROWS = 300;
const [SWEEPS, DRAWS] = [4, 24];
/** A sale that is short of the floor costs this many times a sale's value. */
const SHORTFALL = 1e3;

/** `priceAt` gives a row's price at a multiplier, within the guardrails. */
export function menuOf(
  fit: PanelFit,
  worth: Worth,
  today: Repriced,
  multipliers: number[],
  priceAt: (row: number, multiplier: number) => number,
): Menu {
  const { panel, priceTerms, coefficients, regression } = fit;
  const { rows } = panel;
  const bendAt = priceTerms.findIndex(({ kind }) => kind === "bend");
  const [{ logPrice }, { shape }] = [regression.equations.effects, priceTerms[bendAt]];
  const products = rowsByCode(rows.product.of, rows.product.names.length).map((all, one): Options => {
    const selling = all.filter((i) => rows.cell[i] >= 0 && rows.sold[i] > 0);
    const some = spread(selling.length, MOST_ROWS).map((at) => selling[at]);
    const soldToday = (i: number): number => rows.sold[i] * today.factor[i];
    const salesToday = sum(Float64Array.from(selling, soldToday));
    const scale = salesToday / sum(Float64Array.from(some, soldToday));
    const slope = coefficients.dense[0] + (coefficients.groups[one] ?? 0);
    const cost = worth.cost && Float64Array.from(some, (i) => worth.cost![i]);
    const [totals, sales, move, bend] = [0, 1, 2, 3].map(() => filled(multipliers.length, 0));
    multipliers.forEach((multiplier, at) => {
      const price = Float64Array.from(some, (i) => priceAt(i, multiplier));
      const perUnit = worthAt({ ...worth, cost }, price);
      let weight = 0;
      some.forEach((i, row) => {
        const own = Math.log(price[row] / today.price[i]);
        const from = logPrice[rows.cell[i]] + today.move[i];
        const bent = shape!(one, from + own) - shape!(one, from);
        const sold = scale * soldToday(i) * Math.exp(slope * own + coefficients.dense[bendAt] * bent);
        totals[at] += sold * perUnit[row];
        sales[at] += sold;
        move[at] += soldToday(i) * own;
        bend[at] += soldToday(i) * bent;
        weight += soldToday(i);
      });
      [move[at], bend[at]] = [move[at] / weight || 0, bend[at] / weight || 0];
    });
    return { worth: totals, sales, salesToday, move, bend };
  });
  const distances = multipliers.map((multiplier) => Math.abs(multiplier - 1));
  return { fit, multipliers, products, shares: productShares(panel), least: distances.indexOf(Math.min(...distances)) };
}

/** What some products bring by themselves, their part in what the shelf draws, of 1 today, and their pull on all. */
interface Totals extends Outcome {
  drawn: number;
  index: number;
}

function added(a: Totals, sign: number, b: Totals): Totals {
  return {
    worth: a.worth + sign * b.worth,
    sales: a.sales + sign * b.sales,
    drawn: a.drawn + sign * b.drawn,
    index: a.index + sign * b.index,
  };
}

/** The menu under coefficients that differ from the fitted ones by `error`. */
class Market {
  private readonly products: Options[];
  private readonly times: (one: number, at: number) => number;
  /** How far all products' log sales move with each one's log price. */
  private readonly pull: Vector;
  /** How far they fall with the log of what the shelf draws. */
  private readonly crowding: number;

  constructor(
    private readonly menu: Menu,
    error: Unknowns = menu.fit.regression.zero(),
  ) {
    const { priceTerms, coefficients } = menu.fit;
    const bendError = error.dense[priceTerms.findIndex(({ kind }) => kind === "bend")];
    this.products = menu.products;
    this.times = (one, at) => {
      const { move, bend } = this.products[one];
      return Math.exp((error.dense[0] + (error.groups[one] ?? 0)) * move[at] + bendError * bend[at]);
    };
    const { shares } = menu;
    const inPlay = priceTerms.find(({ from }) => from)?.from;
    [this.pull, this.crowding] = [filled(shares.length, 0), 0];
    for (const [at, { from, to, curved }] of priceTerms.entries()) {
      const coefficient = (coefficients.dense[at] + error.dense[at]) * (to ? dot(shares, to) : 1);
      if (from) addScaled(this.pull, coefficient, curved ? mix(1, from, -1, inPlay!) : from);
      this.crowding += coefficient * (curved ?? 0);
    }
  }

  private own(one: number, at: number): Totals {
    const [{ worth, sales, salesToday, move }, times] = [this.products[one], this.times(one, at)];
    const sold = times * sales[at];
    return {
      worth: times * worth[at],
      sales: sold,
      drawn: (this.menu.shares[one] * sold) / salesToday || 0,
      index: this.pull[one] * move[at],
    };
  }

  private totalsOf(choices: number[]): Totals {
    return choices.map((at, one) => this.own(one, at)).reduce((all, own) => added(all, 1, own));
  }

  private together({ worth, sales, drawn, index }: Totals): Outcome {
    const times = Math.exp(index - this.crowding * Math.log(drawn));
    return { worth: worth * times, sales: sales * times };
  }

  outcomeOf(choices: number[]): Outcome {
    return this.together(this.totalsOf(choices));
  }

  /** The best change for all alike, and from there the best for each product in turn. */
  best({ saleValue, leastSales, isFlat }: Goal): number[] {
    const priced = ({ worth, sales }: Outcome): number => worth + saleValue * sales;
    const held = ({ worth, sales }: Outcome): number =>
      worth - SHORTFALL * saleValue * Math.max(0, leastSales! - sales);
    const first = isFlat && leastSales !== undefined ? held : priced;
    const everyone = (at: number): number[] => this.products.map(() => at);
    const choices = everyone(this.highest((at) => first(this.outcomeOf(everyone(at)))));
    if (!isFlat) this.improve(choices, priced);
    // A value on sales moves a product from one end of its range to the other, so it can pass the floor by far.
    if (!isFlat && leastSales !== undefined) this.improve(choices, held);
    return choices;
  }

  private highest(value: (at: number) => number): number {
    const values = this.menu.multipliers.map((_, at) => value(at));
    return values.reduce((best, own, at) => (own > values[best] ? at : best), this.menu.least);
  }

  private improve(choices: number[], valueOf: (outcome: Outcome) => number): void {
    let totals = this.totalsOf(choices);
    for (let sweep = 0, isMoving = true; isMoving && sweep < SWEEPS; sweep++) {
      isMoving = false;
      this.products.forEach((_, one) => {
        const others = added(totals, -1, this.own(one, choices[one]));
        const best = this.highest((at) => valueOf(this.together(added(others, 1, this.own(one, at)))));
        isMoving ||= best !== choices[one];
        [choices[one], totals] = [best, added(others, 1, this.own(one, best))];
      });
    }
  }
}

/** The best list for a goal, as positions among the multipliers, and what it is expected to bring in all. */
export function bestList(menu: Menu, goal: Goal): Outcome & { choices: number[] } {
  const market = new Market(menu);
  const choices = market.best(goal);
  return { choices, ...market.outcomeOf(choices) };
}

/** What each change would bring, if it were the same for all. */
export function flatOutcomes(menu: Menu): Outcome[] {
  const market = new Market(menu);
  return menu.multipliers.map((_, at) => market.outcomeOf(menu.products.map(() => at)));
}

/**
 * How much the fit flatters the list that it chose, by a parametric bootstrap: the mean of what an error in the
 * coefficients adds to the list that this error would have led to. `excess` multiplies the fitted variance.
 */
export function optimismOf(menu: Menu, goal: Goal, excess: number): Outcome {
  const { regression, panel } = menu.fit;
  const size = regression.size + regression.groupVariances.length;
  const normals = standardNormals((DRAWS / 2) * size);
  const [fitted, total] = [new Market(menu), { worth: 0, sales: 0 }];
  const chosen = fitted.best(goal);
  for (let draw = 0; draw < DRAWS; draw++) {
    const own = normals.subarray((draw >> 1) * size, ((draw >> 1) + 1) * size);
    const { whole, ofNoise } = regression.draw(
      own.map((value) => (draw % 2 ? -value : value)),
      excess,
    );
    // Whether all prices should go up or down hangs on the index, and the bound allows for that choice by itself.
    if (panel.shelf) ofNoise.dense[1] = 0;
    const [misled, seen] = [new Market(menu, ofNoise).best(goal), new Market(menu, whole)];
    // What the error adds to a list that it did not choose is no optimism.
    for (const [choices, sign] of [
      [misled, 1],
      [chosen, -1],
    ] as const) {
      const [flattered, real] = [seen.outcomeOf(choices), fitted.outcomeOf(choices)];
      total.worth += (sign * (flattered.worth - real.worth)) / DRAWS;
      total.sales += (sign * (flattered.sales - real.sales)) / DRAWS;
    }
  }
  return { worth: Math.max(0, total.worth), sales: Math.max(0, total.sales) };
}
