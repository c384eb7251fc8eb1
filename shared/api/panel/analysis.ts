import { todaysPrices, type HistoryColumns, type Measure, type PolicyColumns } from "../../data/columns.js";
import { readCosts, readPrices } from "../../data/money.js";
import { placesOf, type Places } from "../../data/places.js";
import { pricesOf } from "../../data/read-policy.js";
import { untriedRoundNumbers, type RoundNumbers } from "../../inference/round-numbers.js";
import { normalQuantile } from "../../linalg/probability.js";
import { deviation, product, sum, type Vector } from "../../linalg/vector.js";
import type { ElasticityRange } from "../../model/price-effect.js";
import { TUNING } from "../../model/tuning.js";
import { bounded, limited, linearFigure, type Bounded, type Doubts } from "../../panel/bounds.js";
import { leadOf } from "../../panel/checks.js";
import { ownGradient } from "../../panel/elasticities.js";
import type { Unknowns } from "../../panel/equations.js";
import { excessOf, standardised, whitenedWeights, type Excess } from "../../panel/error.js";
import { alongTerms, excessIn, type PanelFit } from "../../panel/fitted.js";
import { fitPanel } from "../../panel/fit.js";
import { strengthOf } from "../../panel/instrument.js";
import { movesOf, type Move } from "../../panel/moves.js";
import type { Panel } from "../../panel/read.js";
import {
  contrast,
  reprice,
  withinRange,
  worthAt,
  type Figure,
  type Repriced,
  type Worth,
} from "../../panel/response.js";
import { PANEL_TUNING } from "../../panel/tuning.js";
import type { Settings } from "../options/settings.js";
import { listAllowances, withShares } from "../result/policy.js";
import type { Uplift } from "../result/schema.js";
import type { Runner } from "../runner.js";

/** A change of prices, ready to be bounded at any confidence. */
export interface Change {
  worth: Worth;
  to: Repriced;
  from: Repriced;
  /** The whole, and the function that gives some rows' part of it. */
  figure: Figure;
  figureOf(rows: ArrayLike<number>): Figure;
  excess: Excess;
  roundNumbers?: RoundNumbers;
}

/** A panel that has been fitted. It bounds any change of prices. */
export class PanelAnalysis {
  readonly moves: Move[];
  readonly doubts: Doubts;
  /** The rows or offers that amounts are per. */
  readonly size: number;
  readonly today: Repriced;
  /** Whether the user has vouched for the evidence, and whether it shows the elasticity at all. */
  readonly isDeclared: boolean;
  readonly isShown: boolean;

  private constructor(
    readonly fit: PanelFit,
    readonly history: HistoryColumns,
    readonly settings: Settings,
    readonly range: ElasticityRange,
    readonly runner: Runner,
    lead: number,
  ) {
    const { panel, regression, firstStage, residuals, freedom } = fit;
    this.moves = movesOf(panel);
    this.size = sum(panel.rows.counts);
    this.isDeclared = settings.pricesSetBy !== "unknown" || firstStage !== undefined;
    this.doubts = { lead };
    if (firstStage) {
      const weights = whitenedWeights(regression, ownGradient(fit));
      const { ratio } = excessOf(panel, weights, standardised(firstStage.whitened), freedom);
      this.doubts.instrument = strengthOf(firstStage, weights, residuals, {
        excess: ratio,
        confidence: settings.confidence,
      });
    }
    // Where a market's products all changed at once, their joint elasticity is known and their own is not.
    const [own, index] = fit.priceTerms;
    const gradients = [ownGradient(fit), ...(panel.shelf ? [alongTerms(regression, own, index)] : [])];
    const isKnown = (gradient: Unknowns): boolean => {
      const { estimate, lowerBound } = bounded(fit, linearFigure(fit, gradient), {
        lead: 0,
        z: 1,
        excess: excessIn(fit, gradient),
      });
      return estimate - lowerBound < Math.max(PANEL_TUNING.unknownError, -estimate / 3);
    };
    this.isShown = fit.spare >= PANEL_TUNING.leastSpare && !this.doubts.instrument?.isIdle && gradients.some(isKnown);
    const prices = readPrices(
      todaysPrices(history),
      panel.rows.used,
      placesOf({ ...history, columnNames: { price: panel.places.column("currentPrice") } }),
    );
    this.today = this.at(prices, panel.places, "currentPrice");
  }

  /** `groupOf` gives each cell's group, if others than the products are to have slopes of their own. */
  static async of(
    panel: Panel,
    history: HistoryColumns,
    settings: Settings,
    runner: Runner,
    groupOf?: Int32Array,
  ): Promise<PanelAnalysis> {
    const [lowest, highest] = settings.elasticity ?? [TUNING.steepestElasticity, TUNING.flattestElasticity];
    const range = { lowest, highest, stated: settings.elasticity !== undefined };
    const fit = await fitPanel(
      panel,
      history,
      { range, isRandom: settings.pricesSetBy === "test", groupOf },
      runner.pause,
    );
    return new PanelAnalysis(fit, history, settings, range, runner, await leadOf(fit, runner.pause));
  }

  private at(prices: Vector, places: Places, field: string): Repriced {
    const { used, price } = this.fit.panel.rows;
    const stray = prices.findIndex((own, i) => !(own > price[i] / 1e6 && own < price[i] * 1e6));
    if (stray < 0) return reprice(this.fit, prices);
    const problem = "the price is 0, or out of all proportion to the logged one. Give a price in the same unit.";
    throw places.error("unusable-prices", used[stray], field, problem);
  }

  under(policy: PolicyColumns): Repriced {
    const places = placesOf(this.history, policy);
    return this.at(readPrices(pricesOf(policy, this.history), this.fit.panel.rows.used, places), places, "price");
  }

  worth(measure: Measure = this.settings.measure, policy?: PolicyColumns): Worth {
    if (measure !== "profit") return { measure };
    const cost = policy?.unitCost ?? this.history.unitCost!;
    return {
      measure,
      cost: readCosts(
        cost,
        this.fit.panel.rows.used,
        placesOf(this.history, policy?.unitCost === undefined ? undefined : policy),
      ),
    };
  }

  /** The mean at today's prices. */
  current(worth: Worth = this.worth()): number {
    return sum(this.earnings(worth, this.today)) / this.size;
  }

  /** What each row brings in. */
  earnings(worth: Worth, { price, factor }: Repriced): Vector {
    return product(product(worthAt(worth, price), factor), this.fit.panel.rows.sold);
  }

  /** Another measure of the same change may pass that change's `excess`, which saves a pass over the cells. */
  change(worth: Worth, to: Repriced, from: Repriced = this.today, excess?: Excess): Change {
    const figureOf = contrast(this.fit, worth, to, from);
    const [figure, { price, counts }] = [figureOf(), this.fit.panel.rows];
    const prices = { logged: price, today: from.price, target: to.price, counts, unit: 1, near: PANEL_TUNING.far };
    const roundNumbers = untriedRoundNumbers(prices, () => this.earnings(worth, to));
    return { worth, to, from, figure, figureOf, roundNumbers, excess: excess ?? excessIn(this.fit, figure.gradient) };
  }

  gradientOf(policy: PolicyColumns): Unknowns {
    return contrast(this.fit, this.worth(undefined, policy), this.under(policy), this.today)().gradient;
  }

  /** The share of the variation in log price that lies between the series. */
  priceExplained(): number {
    const [within, all] = [this.fit.regression.equations.effects.logPrice, this.fit.panel.logPrice].map(deviation);
    return all > 1e-9 ? 1 - (within / all) ** 2 : 1;
  }

  /** The range of elasticity, if the answer is no more than that. */
  assumed(isGranted = this.isDeclared): ElasticityRange | undefined {
    return isGranted && this.isShown ? undefined : this.range;
  }

  /** All products together may lose less than any one of them would. */
  private ends(): number[] {
    return [this.range.lowest, this.fit.panel.shelf ? Math.max(0, this.range.highest) : this.range.highest];
  }

  /** `limits` gives what the range of elasticity allows. `isGranted` takes the user to have vouched for the evidence. */
  private limit(answer: Bounded, limits: () => [number, number], isGranted: boolean): Bounded {
    const alone = this.assumed(isGranted) !== undefined;
    return alone || this.range.stated ? limited(answer, limits(), alone) : answer;
  }

  /** A change in all, or in some rows. */
  bound(
    change: Change,
    confidence: number,
    {
      rows,
      isGranted = this.isDeclared,
      isRough = false,
    }: { rows?: number[]; isGranted?: boolean; isRough?: boolean } = {},
  ): Bounded {
    const { worth, to, from, roundNumbers } = change;
    const figure = rows ? change.figureOf(rows) : change.figure;
    const excess = rows && !isRough ? excessIn(this.fit, figure.gradient) : change.excess;
    const answer = bounded(this.fit, figure, { ...this.doubts, z: normalQuantile(confidence), excess, isRough });
    const held = this.limit(answer, () => withinRange(this.fit, worth, to, from, this.ends(), rows), isGranted);
    const drop = ((roundNumbers?.allowance ?? 0) * figure.atStake) / change.figure.atStake || 0;
    return { ...held, lowerBound: held.lowerBound - drop, allowances: { ...held.allowances, "round-numbers": drop } };
  }

  /** An elasticity, as it is if the user vouches for the evidence. */
  elasticity(gradient: Unknowns, excess?: Excess): Bounded {
    const bounding = {
      ...this.doubts,
      z: normalQuantile(this.settings.confidence),
      excess: excess ?? excessIn(this.fit, gradient),
      isRough: excess !== undefined,
    };
    const answer = bounded(this.fit, linearFigure(this.fit, gradient), bounding);
    return gradient.dense[0] === 0 ? answer : this.limit(answer, () => this.ends() as [number, number], true);
  }

  /** A total as an amount per row or offer, and as a share of `current`. */
  uplift({ estimate, lowerBound, upperBound, allowances }: Bounded, current: number): Uplift {
    const each = (total: number): number => total / this.size + 0;
    const amounts = { estimate: each(estimate), lowerBound: each(lowerBound), upperBound: each(upperBound) };
    return withShares(
      { ...amounts, allowances: listAllowances(allowances, 1 / this.size), gap: 0, converged: true },
      current,
    );
  }
}
