import { keepingPrices, type Dataset, type HeldOut, type Target } from "../data/dataset.js";
import { normalQuantile } from "../linalg/probability.js";
import { transposeTimes } from "../linalg/products.js";
import { transposeTimesBySpans } from "../linalg/spans.js";
import { addScaled, sum, tabulate, weightedMean, type Vector } from "../linalg/vector.js";
import { reachAt, type Fit } from "../model/fit.js";
import { priceScale } from "../model/fitted-kernel.js";
import type { JointSummary } from "../model/model.js";
import { posteriorOf } from "../model/posterior.js";
import { expectedRevenue } from "../model/prediction.js";
import type { PriceSetting } from "../model/price-setting.js";
import { STANDARD_CONFIDENCE } from "../model/priors.js";
import { unseenSlope } from "./allowances.js";
import { answer, boundAlone, type Answer } from "./answer.js";
import { repricingOf, salesOutlookOf, type Repricing, type SalesOutlook } from "./elasticity.js";
import { costEffectOf, levelOf, upliftOf, type Estimand } from "./estimand.js";
import { INTERVALS } from "./intervals/index.js";
import { bonferroni, jointConfidence } from "./joint-confidence.js";
import { levelLimits, settle, upliftLimits, type Limits, type Settled } from "./limits.js";
import { isFlat, optimismIn, type Optimism } from "./optimism.js";
import { PolicyModels } from "./policy-models.js";
import type { Estimator } from "./problem.js";
import { procedureFor, type Choices, type Procedure } from "./procedure.js";
import type { Question, WarmStarts } from "./question.js";
import { heldOutEstimate, learntUplift, selectionIn } from "./selection.js";
import { METHODS } from "./weights.js";

/** What a kind of evidence asks of the bounds. */
export interface Grounds {
  /** Whether the user vouches that chance moved the prices, so that a short history hides no rule. */
  declaredRandom: boolean;
  /** The ways in which rows share their noise. */
  groupings(past: Dataset, setting: Partial<PriceSetting>): Vector[];
}

export interface InferenceSettings extends Choices {
  tolerance: number;
  lambda?: number;
  evidence: Grounds;
  fixedInAdvance?: boolean;
}

/** A change has weights of both signs that may add up to 0, so it always takes free weights on the residuals. */
const CHANGE = { estimator: "residual", weights: "free" } as const;

/** The quantities that can be asked for. */
const ESTIMANDS = {
  level: { of: levelOf, form: {} },
  uplift: { of: upliftOf, form: CHANGE },
  costEffect: { of: costEffectOf, form: CHANGE },
} satisfies Record<string, { of(past: Dataset, target: Target): Estimand; form: Partial<Estimator> }>;

export type Quantity = keyof typeof ESTIMANDS;

/** What can be asked about one policy. */
export interface Inquiry {
  target: Target;
  joint: JointSummary;
  estimand(quantity: Quantity): Estimand;
  /** Fᵀt: how the quantity moves with each of the kernel's columns. */
  direction(quantity: Quantity): Vector;
  answer(quantity: Quantity, confidence: number): Promise<Settled>;
  /** The uplift's lower bound as a function of Γ, as if the user had fixed that. */
  upliftBoundByGamma(confidence: number): Promise<(gamma: number) => Promise<number>>;
  /** The uplift's error as a vector, such that the dot product of two policies' is their covariance. */
  error(quantity: Quantity): Vector;
  optimism(): Optimism | undefined;
  /** The uplift as one of so many folds of the offers shows it. */
  heldOut(held: HeldOut, folds: number): Promise<number>;
  salesOutlook(estimate: number): SalesOutlook | undefined;
}

/** A history with its model, made once and then asked about any policy. Each search starts where earlier ones ended. */
export class FittedHistory {
  readonly procedure: Procedure;
  readonly groupings: Vector[];
  private readonly warmStarts: Partial<Record<Quantity, WarmStarts>> = {};
  private readonly models: PolicyModels;
  private readonly unseenRule: number;
  private optimism?: ReturnType<typeof optimismIn>;
  private defaultLambda?: number;
  private today?: number;
  /** Many steps ask for one policy's estimands in a row, and keeping every policy's would take too much memory. */
  private latest?: { target: Target; estimands: Partial<Record<Quantity, Estimand>>; repricing?: Repricing };

  constructor(
    readonly past: Dataset,
    readonly fit: Fit,
    readonly settings: InferenceSettings,
    private readonly work: Pick<Question, "run" | "threads">,
  ) {
    this.procedure = procedureFor(past, settings, fit.model.fitted !== undefined);
    this.models = new PolicyModels(past, fit, work.threads);
    const { reference, model } = fit;
    const batched = reference?.setting.batched === true;
    this.groupings = settings.evidence.groupings(
      past,
      (this.procedure.interval === "normal" && reference?.setting) || {},
    );
    const draws = batched ? past.counts.length : sum(past.counts);
    this.unseenRule = model.fitted
      ? unseenSlope(reference!, draws, settings.evidence.declaredRandom) / priceScale(reference!)
      : 0;
  }

  /** The balanced method's λ, in squared mean prices. By default, an offer's mean variance under the reference. */
  get lambda(): number {
    const { past, fit, settings } = this;
    if (settings.lambda !== undefined) return settings.lambda / (past.unit * past.demandUnit) ** 2;
    if (this.defaultLambda !== undefined) return this.defaultLambda;
    const reference = past.reference ?? expectedRevenue(fit.reference!.history);
    const spread = (i: number): number =>
      past.outcome === "sale" ? reference[i] * (past.price[i] - reference[i]) : fit.model.fitted!.history.variance[i];
    return (this.defaultLambda = Math.max(weightedMean(tabulate(reference.length, spread), past.counts), 1e-3));
  }

  /** Whether an inquiry is light enough to hold one for every policy at once. */
  get summarises(): boolean {
    return this.procedure.weighting === "ellipsoid";
  }

  /** The estimate at today's prices, if they are not the logged ones. */
  async levelToday(): Promise<number | undefined> {
    if (!this.past.today) return undefined;
    return (this.today ??= (
      await (await this.inquire(keepingPrices(this.past))).answer("level", STANDARD_CONFIDENCE)
    ).estimate);
  }

  async about(target: Target): Promise<Inquiry> {
    await this.levelToday();
    return this.inquire(target);
  }

  private async inquire(target: Target): Promise<Inquiry> {
    const { past, fit, settings, procedure, groupings } = this;
    const lambda = METHODS[procedure.weighting].usesLambda ? this.lambda : 0;
    const { model, reference } = fit;
    const standard = { gamma: model.gamma(STANDARD_CONFIDENCE), confidence: STANDARD_CONFIDENCE };
    const forEstimate = fit.fitted.includes("gamma") ? standard : undefined;
    const estimand = (quantity: Quantity): Estimand => this.estimandOf(quantity, target);

    const { threads } = this.work;
    const [level, uplift] = [estimand("level"), estimand("uplift")];
    const { joint, whole, own, projections } = await this.models.of(
      target,
      [level.onTarget, uplift.onTarget, ...(past.today ? [estimand("costEffect").onTarget] : [])],
      !this.summarises,
    );
    const directions: Partial<Record<Quantity, Vector>> = {
      level: projections[0],
      uplift: addScaled(
        await transposeTimesBySpans(threads, joint.history.factor, uplift.onHistory),
        1,
        projections[1],
      ),
    };
    const direction = (quantity: Quantity): Vector =>
      (directions[quantity] ??= projections[2] ?? transposeTimes(joint.history.factor, estimand(quantity).onHistory));

    const residuals =
      model.fitted && past.counts.some((count) => count > 1) ? posteriorOf(past, model.fitted).residuals : undefined;
    const noise = { past, rows: joint.history, fit: past.reference ? undefined : reference, groupings, residuals };
    const ellipsoid: Question["ellipsoid"] = (gamma) => this.models.solver(joint.information, gamma);
    const question = (quantity: Quantity, confidence: number): Question => ({
      ...settings,
      ...ESTIMANDS[quantity].form,
      run: this.work.run,
      threads,
      ...{ past, joint, whole, noise, lambda, confidence, forEstimate, ellipsoid },
      unseenRule: this.unseenRule,
      estimand: estimand(quantity),
      direction: direction(quantity),
      gamma: model.gamma(confidence),
    });
    const mayBeTuned = own && !past.reference && target.sameCustomers && !target.searched && !settings.fixedInAdvance;
    let optimism: Optimism | undefined;
    const optimismOf = (): Optimism | undefined => {
      if (optimism || !mayBeTuned || isFlat(past, target)) return optimism;
      const along = direction("uplift");
      return (optimism = (this.optimism ??= optimismIn(past, model.fitted!))(target, along, own, ellipsoid(1)(along)));
    };
    const solved = (quantity: Quantity, confidence: number): Promise<Answer> =>
      answer({ ...question(quantity, confidence), warmStarts: this.warmStartsFor(quantity) }, procedure);
    let crossFitted: Promise<number> | undefined;
    const settled = async (found: Answer, quantity: Quantity, confidence: number, gamma: number): Promise<Settled> => {
      const limits = this.limitsOf(quantity, target, confidence, gamma, found.lower.noise);
      if (quantity === "costEffect") return settle(found, limits);
      if (!target.learnt) return settle(found, limits, optimismOf()?.allowance(normalQuantile(confidence)));
      const seen = quantity === "uplift" ? found : await solved("uplift", confidence);
      const [unseen, expected] = [await (crossFitted ??= this.crossFitted(target)), learntUplift(past, target, uplift)];
      const { bias, allowance } = selectionIn(seen, unseen, expected);
      return settle(
        { ...found, estimate: found.estimate - bias, lowerBound: found.lowerBound - bias },
        limits,
        allowance,
        "selection",
      );
    };
    return {
      target,
      joint,
      estimand,
      direction,
      answer: async (quantity, confidence) =>
        settled(await solved(quantity, confidence), quantity, confidence, model.gamma(confidence)),
      async upliftBoundByGamma(confidence) {
        const [found, asked] = [
          await solved("uplift", confidence),
          { ...question("uplift", confidence), forEstimate: undefined },
        ];
        return async (gamma) => {
          const lowerBound = await boundAlone({ ...asked, gamma }, procedure, "lower");
          return (await settled({ ...found, lowerBound }, "uplift", confidence, gamma)).lowerBound;
        };
      },
      error: (quantity) => this.models.errorOf(direction(quantity), own!),
      optimism: optimismOf,
      heldOut: (held, folds) => heldOutEstimate(question("uplift", STANDARD_CONFIDENCE), procedure, held, folds),
      salesOutlook: (estimate) =>
        reference && target.sameCustomers
          ? salesOutlookOf(this.repricing(target), estimand("uplift"), estimate)
          : undefined,
    };
  }

  /** The mean uplift of the rules that were learnt without each fold, each as that fold shows it. */
  private async crossFitted({ learnt, ...target }: Target): Promise<number> {
    const { folds } = learnt!;
    let total = 0;
    for (const { price, held } of folds)
      total += await (await this.inquire({ ...target, price })).heldOut(held, folds.length);
    return total / folds.length;
  }

  /**
   * The confidence that each bound needs for `count` policies' lower bounds on uplift to hold at once. Normal bounds
   * share one critical value, from each one's `Inquiry.error`.
   */
  async confidencePerPolicy(confidence: number, count: number, errorsOf: () => Promise<Vector[]>): Promise<number> {
    return count < 2 || INTERVALS[this.procedure.interval].finiteSample || !this.fit.model.fitted
      ? bonferroni(confidence, count)
      : jointConfidence(confidence, await errorsOf());
  }

  private limitsOf(
    quantity: Quantity,
    target: Target,
    confidence: number,
    gamma: number,
    noise: number,
  ): Limits | undefined {
    if (this.past.reference) return undefined;
    if (!target.sameCustomers || quantity === "costEffect" || (quantity === "level" && this.past.today))
      return { bounds: [-Infinity, Infinity] };
    const stretch = this.fit.model.fitted ? Math.max(1, gamma / reachAt(confidence)) : Infinity;
    const asked = [
      this.repricing(target),
      this.estimandOf(quantity, target),
      stretch,
      normalQuantile(confidence),
    ] as const;
    return quantity === "uplift" ? upliftLimits(...asked) : levelLimits(...asked, noise);
  }

  private repricing(target: Target): Repricing {
    if (this.latest?.target !== target) this.latest = { target, estimands: {} };
    return (this.latest.repricing ??= repricingOf(this.past, target, this.fit.reference!, this.today));
  }

  private estimandOf(quantity: Quantity, target: Target): Estimand {
    if (this.latest?.target !== target) this.latest = { target, estimands: {} };
    return (this.latest.estimands[quantity] ??= ESTIMANDS[quantity].of(this.past, target));
  }

  /** A user's own kernel is factorised afresh for each policy, so its θ cannot be carried over. */
  private warmStartsFor(quantity: Quantity): WarmStarts | undefined {
    return this.fit.model.fitted && (this.warmStarts[quantity] ??= {});
  }
}
