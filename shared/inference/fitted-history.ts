import type { Dataset, Target } from "../data/dataset.js";
import { transposeTimes } from "../linalg/products.js";
import { transposeTimesBySpans } from "../linalg/spans.js";
import type { Matrix } from "../linalg/tall.js";
import { addScaled, dot, tabulate, weightedMean, type Vector } from "../linalg/vector.js";
import type { Fit } from "../model/fit.js";
import type { JointSummary } from "../model/model.js";
import { expectedRevenue } from "../model/prediction.js";
import { ellipsoidSolver } from "../solver/index.js";
import { answer, boundAlone, type Answer } from "./answer.js";
import { costEffectOf, levelOf, upliftOf, type Estimand } from "./estimand.js";
import { groupingsOf } from "./groups.js";
import { INTERVALS, type Side } from "./intervals/index.js";
import { bonferroni, jointConfidence } from "./joint-confidence.js";
import { luckIn } from "./luck.js";
import type { Estimator } from "./problem.js";
import { procedureFor, type Choices, type Procedure } from "./procedure.js";
import type { Question, WarmStarts } from "./question.js";
import { METHODS } from "./weights.js";

export interface InferenceSettings extends Choices {
  tolerance: number;
  lambda?: number;
}

/** With a fitted Γ, an estimate is made for this confidence, whatever the bounds are taken at. */
const STANDARD_CONFIDENCE = 0.9;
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
  answer(quantity: Quantity, confidence: number): Promise<Answer>;
  /** One bound on the uplift, as if the user had fixed Γ. */
  upliftBound(side: Side, confidence: number, gamma: number): Promise<number>;
}

/** A history with its model, made once and then asked about any policy. Each search starts where earlier ones ended. */
export class FittedHistory {
  readonly procedure: Procedure;
  readonly groupings: Vector[];
  private readonly warmStarts: Partial<Record<Quantity, WarmStarts>> = {};
  private readonly solvers = new Map<number, ReturnType<typeof ellipsoidSolver>>();
  private defaultLambda?: number;
  /** Many steps ask for one policy's estimands in a row, and keeping every policy's would take too much memory. */
  private latest?: { target: Target; estimands: Partial<Record<Quantity, Estimand>> };

  constructor(
    readonly past: Dataset,
    readonly fit: Fit,
    private readonly settings: InferenceSettings,
    private readonly work: Pick<Question, "run" | "threads">,
  ) {
    this.procedure = procedureFor(past, settings, fit.model.fitted !== undefined);
    this.groupings = groupingsOf(past, this.procedure.interval === "normal" && fit.reference?.setting.batched === true);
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

  async about(target: Target): Promise<Inquiry> {
    const { past, fit, settings, procedure, groupings } = this;
    const lambda = METHODS[procedure.weighting].usesLambda ? this.lambda : 0;
    const { model, reference } = fit;
    const standard = { gamma: model.gamma(STANDARD_CONFIDENCE), confidence: STANDARD_CONFIDENCE };
    const forEstimate = fit.fitted.includes("gamma") ? standard : undefined;
    const estimand = (quantity: Quantity): Estimand => this.estimandOf(quantity, target);

    const { threads } = this.work;
    const [level, uplift] = [estimand("level"), estimand("uplift")];
    const onTargets = [level.onTarget, uplift.onTarget];
    const whole = this.summarises ? undefined : await model.jointWith(target, standard.gamma);
    const project = (factor: Matrix, shares: Vector): Promise<Vector> => transposeTimesBySpans(threads, factor, shares);
    const { joint, projections } = whole
      ? {
          joint: whole,
          projections: await Promise.all(onTargets.map((shares) => project(whole.target.factor, shares))),
        }
      : await model.fitted!.summaryWith(target, onTargets);
    const directions: Partial<Record<Quantity, Vector>> = {
      level: projections[0],
      uplift: addScaled(await project(joint.history.factor, uplift.onHistory), 1, projections[1]),
    };
    // What is left lies on the history alone.
    const direction = (quantity: Quantity): Vector =>
      (directions[quantity] ??= transposeTimes(joint.history.factor, estimand(quantity).onHistory));

    const luck =
      model.fitted && past.counts.some((count) => count > 1) ? luckIn(past, model.fitted).residuals : undefined;
    const noise = { past, rows: joint.history, fit: past.reference ? undefined : reference, groupings, luck };
    const question = (quantity: Quantity, confidence: number): Question => ({
      ...settings,
      ...ESTIMANDS[quantity].form,
      run: this.work.run,
      threads,
      ...{ past, joint, whole, noise, lambda, confidence, forEstimate },
      estimand: estimand(quantity),
      direction: direction(quantity),
      gamma: model.gamma(confidence),
      ellipsoid: (gamma) => this.ellipsoid(gamma),
    });
    return {
      target,
      joint,
      estimand,
      direction,
      answer: (quantity, confidence) =>
        answer({ ...question(quantity, confidence), warmStarts: this.warmStartsFor(quantity) }, procedure),
      upliftBound: (side, confidence, gamma) =>
        boundAlone({ ...question("uplift", confidence), gamma, forEstimate: undefined }, procedure, side),
    };
  }

  /**
   * The confidence that each bound needs for `count` policies' lower bounds on uplift to hold at once. Normal bounds
   * share one critical value, from the errors' covariance τ_aᵀ(I + Γ⁻²)⁻¹τ_b; `directionsOf` gives each τ for that.
   */
  async confidencePerPolicy(confidence: number, count: number, directionsOf: () => Promise<Vector[]>): Promise<number> {
    const { model } = this.fit;
    if (count < 2 || INTERVALS[this.procedure.interval].finiteSample || !model.fitted)
      return bonferroni(confidence, count);
    const directions = await directionsOf();
    const solve = this.ellipsoid(model.gamma(STANDARD_CONFIDENCE) || 1);
    const covariance = directions
      .map(solve)
      .map(({ coefficients }) => Float64Array.from(directions, (other) => dot(coefficients, other)));
    return jointConfidence(confidence, covariance);
  }

  private estimandOf(quantity: Quantity, target: Target): Estimand {
    if (this.latest?.target !== target) this.latest = { target, estimands: {} };
    return (this.latest.estimands[quantity] ??= ESTIMANDS[quantity].of(this.past, target));
  }

  private ellipsoid(gamma: number): ReturnType<typeof ellipsoidSolver> {
    if (!this.solvers.has(gamma)) this.solvers.set(gamma, ellipsoidSolver(this.fit.model.fitted!.information, gamma));
    return this.solvers.get(gamma)!;
  }

  /** A user's own kernel is factorised afresh for each policy, so its θ cannot be carried over. */
  private warmStartsFor(quantity: Quantity): WarmStarts | undefined {
    return this.fit.model.fitted && (this.warmStarts[quantity] ??= {});
  }
}
