import { changesCosts, changesPrices, type Dataset, type Target } from "../data/dataset.js";
import type { ReadPolicy } from "../data/read-policy.js";
import type { ReadHistory } from "../data/read.js";
import {
  checkConsistency,
  checkFallingDemand,
  checkOptimism,
  checkRoundNumbers,
  checkSolves,
} from "../diagnostics/answer.js";
import { checkExtrapolation } from "../diagnostics/extrapolation.js";
import type { Finding } from "../diagnostics/findings.js";
import { checkStrayPrice } from "../diagnostics/history.js";
import { checkCosts, checkCustomers } from "../diagnostics/target.js";
import { EVIDENCE, type EvidenceKind } from "../evidence/index.js";
import { boundByShare } from "../inference/confounding.js";
import { FittedHistory, type Inquiry } from "../inference/fitted-history.js";
import type { Side } from "../inference/intervals/index.js";
import { weightedMean } from "../linalg/vector.js";
import type { Fit } from "../model/fit.js";
import { priceEffectOf, type ElasticityRange, type PriceEffect } from "../model/price-effect.js";
import type { Settings } from "./options/settings.js";
import { workingsOf, type Workings } from "./result/audit.js";
import { NO_CHANGE, policyFigures, unitOf, upliftFigures, withShares, type PolicyFigures } from "./result/policy.js";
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

/** Offers by themselves make no use of a schedule, which is a matter of time. */
function evidenceOf({ pricesSetBy }: Settings): EvidenceKind {
  return EVIDENCE[pricesSetBy === "schedule" ? "unknown" : pricesSetBy];
}

export function withEvidence(settings: Settings): Settings & { evidence: EvidenceKind } {
  return { ...settings, evidence: evidenceOf(settings) };
}

/** A history that has been fitted under some settings. It evaluates any number of policies. */
export class Analysis {
  readonly priceEffect?: PriceEffect;
  readonly evidence: EvidenceKind;
  private bySales?: FittedHistory;

  private constructor(
    readonly history: ReadHistory,
    readonly fitted: FittedHistory,
    readonly settings: Settings,
    readonly runner: Runner,
  ) {
    const { reference } = fitted.fit;
    this.evidence = evidenceOf(settings);
    this.priceEffect = reference && priceEffectOf(reference, this.evidence);
  }

  /** `like` is an earlier analysis. If it is of the same rows, what it learnt of the prices is used again. */
  static async of(history: ReadHistory, settings: Settings, runner: Runner, like?: Analysis): Promise<Analysis> {
    const known = like?.history.past === history.past ? like.fitted.fit.reference?.setting : undefined;
    const fit = await runner.fitModel(
      history.past,
      withEvidence(settings),
      runner.threads,
      () => runner.advance(0.7),
      known,
    );
    runner.advance(0.8);
    return Analysis.from(history, fit, settings, runner);
  }

  private static async from(history: ReadHistory, fit: Fit, settings: Settings, runner: Runner): Promise<Analysis> {
    const fitted = new FittedHistory(history.past, fit, withEvidence(settings), runner);
    const today = await fitted.levelToday();
    const observed = today === undefined ? history.observed : unitOf(history.past) * today;
    return new Analysis({ ...history, observed }, fitted, settings, runner);
  }

  /** The same as another kind of evidence. Where the learners found no rule, that changes nothing in the fit. */
  async under(kind: EvidenceKind): Promise<Analysis> {
    const { history, fitted, settings, runner } = this;
    const { unlearnt, withinCustomers, repeats } = fitted.fit.reference!.setting;
    return unlearnt.likely + kind.unlearntShare(unlearnt) === 0 && !withinCustomers && repeats !== "unclear"
      ? Analysis.from(history, fitted.fit, { ...settings, pricesSetBy: kind.name }, runner)
      : this.variant({ pricesSetBy: kind.name });
  }

  /** The range of elasticity, if the answer to a change of price is no more than that. */
  assumedFor(target: Target): ElasticityRange | undefined {
    const { past } = this.history;
    const isAssumed = this.priceEffect?.source === "assumption" && !past.reference && changesPrices(past, target);
    return isAssumed ? this.priceEffect!.range : undefined;
  }

  /** The same with other columns or other settings. */
  variant({ past = this.history.past, ...changes }: Partial<Settings> & { past?: Dataset }): Promise<Analysis> {
    return Analysis.of({ ...this.history, past }, { ...this.settings, ...changes }, this.runner, this);
  }

  /** The change in what is sold, whatever the measure is, and what is sold today. */
  async salesOf(target: Target): Promise<{ uplift: Uplift; current: number }> {
    const { past, fit, settings } = this.fitted;
    const bySales = (this.bySales ??= new FittedHistory({ ...past, measure: "volume" }, fit, settings, this.runner));
    const current = past.demandUnit * ((await bySales.levelToday()) ?? weightedMean(past.demand, past.counts));
    if (!changesPrices(past, target)) return { uplift: withShares(NO_CHANGE, current), current };
    const answer = await (await bySales.about(target)).answer("uplift", this.settings.confidence);
    return {
      uplift: upliftFigures(answer, { ...this.history, past: bySales.past, observed: current }, this.settings),
      current,
    };
  }

  async upliftOf(target: Target, confidence: number): Promise<Uplift> {
    const inquiry = await this.fitted.about(target);
    return upliftFigures(await inquiry.answer("uplift", confidence), this.history, this.settings);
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
    const [level, uplift, costEffect] = solved;
    await runner.pause();
    const outlook = uplift && inquiry.salesOutlook(uplift.estimate);
    const held = answers.some((answer) => answer.neededRisingDemand);
    const gamma = model.gamma(confidence);
    const [figures, extrapolation] = await Promise.all([
      policyFigures(level, inquiry, history, { ...settings, ...fitted.procedure }, runner.threads),
      checkExtrapolation(past, target, reference, runner.threads),
    ]);
    const findings: Finding[] = [
      ...checkConsistency(past, inquiry.joint, gamma, answers),
      ...checkFallingDemand(past, target, { held, uplift, elasticity: priceEffect?.elasticity }),
      ...checkOptimism(inquiry.optimism(), uplift),
      ...checkRoundNumbers(uplift ?? level),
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
        ...(outlook && { breakEvenSalesChange: outlook.breakEven }),
        ...(outlook?.elasticity !== undefined && { elasticity: outlook.elasticity }),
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
}
