import { changesCosts, changesPrices, type Dataset, type Target } from "../data/dataset.js";
import type { ReadPolicy } from "../data/read-policy.js";
import type { ReadHistory } from "../data/read.js";
import { checkConsistency, checkFallingDemand, checkHindsight, checkSolves } from "../diagnostics/answer.js";
import { checkExtrapolation } from "../diagnostics/extrapolation.js";
import type { Finding } from "../diagnostics/findings.js";
import { checkStrayPrice, listsOnlySales } from "../diagnostics/history.js";
import { checkCosts, checkCustomers } from "../diagnostics/target.js";
import type { Answer } from "../inference/answer.js";
import { boundByShare } from "../inference/confounding.js";
import { fallingDemandRange, heldWithin } from "../inference/falling-demand.js";
import { FittedHistory, type Inquiry, type Quantity } from "../inference/fitted-history.js";
import { hindsightIn, isFlat, type Hindsight } from "../inference/hindsight.js";
import type { Side } from "../inference/intervals/index.js";
import { weightedMean, type Vector } from "../linalg/vector.js";
import { fitModel } from "../model/fit.js";
import { priceEffectOf, type PriceEffect } from "../model/price-effect.js";
import { settingWithRows } from "../model/setting-rows.js";
import type { Settings } from "./options/settings.js";
import { workingsOf, type Workings } from "./result/audit.js";
import { policyFigures, upliftFigures, type PolicyFigures } from "./result/policy.js";
import type { Uplift } from "./result/schema.js";
import type { Runner } from "./runner.js";

/** One policy's answer, before it is ranked or put into words. */
export interface Evaluated {
  target: Target;
  confidence: number;
  figures: PolicyFigures;
  findings: Finding[];
  /** Roughly, the bounds on uplift if another share of the departures were confounded. Only the fitted kernel has them. */
  boundByShare?: Record<Side, (share: number) => number>;
  /** Kept where it is light, so that a later question about this policy needs no new pass over the rows. */
  inquiry?: Inquiry;
  /** Kept for an audit. */
  workings?: Workings;
  rank: number;
  truncatedShare: number;
}

/** A history that has been fitted under some settings. It evaluates any number of policies. */
export class Analysis {
  readonly priceEffect?: PriceEffect;
  private bySales?: FittedHistory;
  private hindsight?: ReturnType<typeof hindsightIn>;

  private constructor(
    readonly history: ReadHistory,
    readonly fitted: FittedHistory,
    readonly settings: Settings,
    readonly runner: Runner,
  ) {
    const { reference } = fitted.fit;
    this.priceEffect = reference && priceEffectOf(reference, settings.pricesSetBy);
  }

  /** `like` is an earlier analysis. If it is of the same rows, what it learnt of the prices is used again. */
  static async of(history: ReadHistory, settings: Settings, runner: Runner, like?: Analysis): Promise<Analysis> {
    const known = like?.history.past === history.past ? like.fitted.fit.reference?.setting : undefined;
    const fit = await runner.fitModel(history.past, settings, runner.threads, () => runner.advance(0.7), known);
    runner.advance(0.8);
    return new Analysis(history, new FittedHistory(history.past, fit, settings, runner), settings, runner);
  }

  /** The same with other columns or other settings. */
  variant({ past = this.history.past, ...changes }: Partial<Settings> & { past?: Dataset }): Promise<Analysis> {
    return Analysis.of({ ...this.history, past }, { ...this.settings, ...changes }, this.runner, this);
  }

  /** The same on some of the offers, for policies on those alone. `rows` says which row of this history each came from. */
  async part(past: Dataset, rows: number[], groups: Vector[]): Promise<Analysis> {
    const { history, fitted, settings, runner } = this;
    const setting = settingWithRows(fitted.fit.reference!.setting, past, rows, groups);
    const fit = await fitModel(past, settings, runner.threads, undefined, setting);
    return new Analysis({ ...history, past }, new FittedHistory(past, fit, settings, runner), settings, runner);
  }

  /** The estimated change in what is sold, as a share of today's, whatever the measure is. */
  async salesChangeOf(target: Target): Promise<number> {
    const { past, fit } = this.fitted;
    if (!changesPrices(past, target)) return 0;
    const bySales = (this.bySales ??= new FittedHistory(
      { ...past, measure: "volume" },
      fit,
      this.settings,
      this.runner,
    ));
    const inquiry = await bySales.about(target);
    const answer = await inquiry.answer("uplift", this.settings.confidence);
    const { estimate } = heldWithin(answer, fallingDemandRange(bySales.past, target, inquiry.estimand("uplift")));
    return estimate / weightedMean(past.demand, past.counts) || 0;
  }

  async upliftOf(target: Target, confidence: number): Promise<Uplift> {
    const inquiry = await this.fitted.about(target);
    return upliftFigures(
      this.plausible(await inquiry.answer("uplift", confidence), inquiry, "uplift", this.hindsightOf(inquiry)),
      this.history,
      this.settings,
    );
  }

  /** `asked` saves asking the fit about the policy a second time. */
  async evaluate(policy: ReadPolicy, confidence: number, asked?: Inquiry): Promise<Evaluated> {
    const { history, fitted, settings, runner, priceEffect } = this;
    const { past } = history;
    const { target } = policy;
    const { reference, model } = fitted.fit;
    const inquiry = asked ?? (await fitted.about(target));
    const solved = await Promise.all([
      inquiry.answer("level", confidence),
      settings.uplift ? inquiry.answer("uplift", confidence) : undefined,
      settings.uplift && changesCosts(past, target) ? inquiry.answer("costEffect", confidence) : undefined,
    ]);
    runner.advance(0.5);
    const answers = solved.filter((answer) => answer !== undefined);
    await runner.pause();
    const hindsight = this.hindsightOf(inquiry);
    await runner.pause();
    const level = this.plausible(solved[0], inquiry, "level", hindsight);
    const [uplift, costEffect] = [solved[1] && this.plausible(solved[1], inquiry, "uplift", hindsight), solved[2]];
    const held = level.estimate !== solved[0].estimate || uplift?.estimate !== solved[1]?.estimate;
    const gamma = model.gamma(confidence);
    const [figures, extrapolation] = await Promise.all([
      policyFigures(level, inquiry, history, { ...settings, ...fitted.procedure }, runner.threads),
      checkExtrapolation(past, target, reference, runner.threads),
    ]);
    const findings: Finding[] = [
      ...checkConsistency(past, inquiry.joint, gamma, answers),
      ...checkFallingDemand(past, target, { held, uplift, elasticity: priceEffect?.elasticity }),
      ...checkHindsight(hindsight),
      ...checkStrayPrice(target, past.unit, "new"),
      ...checkCustomers(past, policy, settings.uplift),
      ...checkCosts(past, target),
      ...checkSolves(answers, settings.tolerance),
      ...extrapolation,
    ];
    await runner.pause();
    const byShare = (side: Side): ((share: number) => number) =>
      boundByShare(reference!, { direction: inquiry.direction("uplift"), gamma, ...fitted.procedure }, uplift!, side);
    return {
      target,
      confidence,
      figures: {
        ...figures,
        ...(uplift && { uplift: upliftFigures(uplift, history, settings) }),
        ...(costEffect && { costEffect: upliftFigures(costEffect, history, settings) }),
      },
      findings: findings.map((finding) => ({ ...finding, policy: target.name })),
      boundByShare: uplift && model.fitted && { lower: byShare("lower"), upper: byShare("upper") },
      inquiry: fitted.summarises ? inquiry : undefined,
      workings: settings.audit ? workingsOf(past, policy, inquiry, solved[1]) : undefined,
      rank: inquiry.joint.history.factor.columns,
      truncatedShare: inquiry.joint.truncatedShare,
    };
  }

  private hindsightOf({ target, direction }: Inquiry): Hindsight | undefined {
    const { past, fit } = this.fitted;
    if (!fit.model.fitted || past.reference || !target.sameCustomers || target.chosenBlind || isFlat(past, target))
      return undefined;
    return (this.hindsight ??= hindsightIn(past, fit.model.fitted))(target, direction("uplift"));
  }

  /**
   * With a fitted reference, no figure claims what only rising demand could give, nor what a history with no lost
   * offers seems to show, nor what a policy owes to hindsight.
   */
  private plausible(answer: Answer, inquiry: Inquiry, quantity: Quantity, hindsight: Hindsight | undefined): Answer {
    const { past } = this.history;
    const { target } = inquiry;
    if (past.reference || !target.sameCustomers) return answer;
    const range = fallingDemandRange(past, target, inquiry.estimand(quantity));
    // A level also carries the doubt about today's, so it may stray a little past the range with no fault in the slope.
    const held = quantity === "uplift" || this.priceEffect!.elasticity > 0 ? heldWithin(answer, range) : answer;
    const lowerBound = Math.max(answer.range[0], held.lowerBound - (hindsight?.allowance ?? 0));
    return { ...held, lowerBound: listsOnlySales(past) ? Math.min(lowerBound, range[0]) : lowerBound };
  }
}
