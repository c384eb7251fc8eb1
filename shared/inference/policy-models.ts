import { keepingPrices, type Dataset, type Target } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import { transposeTimesBySpans } from "../linalg/spans.js";
import { cholesky, solveLower, type Cholesky, type Symmetric } from "../linalg/symmetric.js";
import { getColumn, pickRows, setColumn, zeroTall } from "../linalg/tall.js";
import { concat, dot, mix, norm, pick, scaled, spread, type Vector } from "../linalg/vector.js";
import type { Fit } from "../model/fit.js";
import type { JointModel, JointSummary, Rows } from "../model/model.js";
import { STANDARD_CONFIDENCE } from "../model/priors.js";
import { ellipsoidSolver } from "../solver/index.js";
import type { Threads } from "../threads.js";
import { columnsOnTarget, ownResponseOf, withColumns, type OwnResponse } from "./own-response.js";

/** The model for the history together with one policy. */
export interface PolicyModel {
  joint: JointSummary;
  /** The same with the policy's rows of the factor, if they were asked for. */
  whole?: JointModel;
  /** Only the fitted kernel has one. */
  own?: OwnResponse;
  /** Fᵀt over the policy's rows, for each t that was asked for. */
  projections: Vector[];
}

type Solver = ReturnType<typeof ellipsoidSolver>;

/** Two policies' exposures are compared on this many rows. */
const COMPARED_ROWS = 256;

function stackedOffers(a: Offers, b: Offers): Offers {
  const features = a.features.map((values, j) => concat(values, b.features[j]));
  return { features, price: concat(a.price, b.price), counts: concat(a.counts, b.counts) };
}

function stackedRows(a: Rows, b: Rows): Rows {
  const [price, reference, variance, rowNorms, slack] = (
    ["price", "reference", "variance", "rowNorms", "slack"] as const
  ).map((field) => concat(a[field]!, b[field]!));
  const [upper, lower] = [a, b].map(({ factor }) => pickRows(factor, [...Array(factor.rows).keys()]));
  const factor = zeroTall(price.length, upper.columns);
  for (let j = 0; j < factor.columns; j++) setColumn(factor, j, concat(getColumn(upper, j), getColumn(lower, j)));
  return { price, reference, variance, rowNorms, slack, factor };
}

/** Joins each policy to one fit. Policies that expose the same customers, as a sweep's do, share a factorisation. */
export class PolicyModels {
  private readonly solvers = new WeakMap<Symmetric, Map<number, Solver>>();
  private latest?: OwnResponse;
  private shared?: Cholesky;

  constructor(
    private readonly past: Dataset,
    private readonly fit: Fit,
    private readonly threads: Threads,
  ) {}

  private get gamma(): number {
    return this.fit.model.gamma(STANDARD_CONFIDENCE);
  }

  /** Where today's prices are not the logged ones, their rows follow the policy's. */
  async of(target: Target, onTargets: Vector[], withRows: boolean): Promise<PolicyModel> {
    if (!this.past.today) return this.alone(target, onTargets, withRows);
    const today = keepingPrices(this.past);
    // A user's own kernel is factorised for all the rows at once.
    if (!this.fit.model.fitted) return this.alone({ ...target, ...stackedOffers(target, today) }, onTargets, withRows);
    const rows = target.price.length;
    const first = await this.alone(
      target,
      onTargets.map((shares) => shares.subarray(0, rows)),
      withRows,
    );
    const second = await this.alone(
      today,
      onTargets.map((shares) => shares.subarray(rows)),
      withRows,
      first.own,
    );
    const whole = first.whole && { ...first.whole, target: stackedRows(first.whole.target, second.whole!.target) };
    const [price, reference] = (["price", "reference"] as const).map((field) =>
      concat(first.joint.target[field], second.joint.target[field]),
    );
    return {
      joint: whole ?? { ...first.joint, target: { price, reference } },
      whole,
      own: first.own,
      projections: first.projections.map((sums, at) => mix(1, sums, 1, second.projections[at])),
    };
  }

  private async alone(
    target: Target,
    onTargets: Vector[],
    withRows: boolean,
    given?: OwnResponse,
  ): Promise<PolicyModel> {
    const { past, threads } = this;
    const { model, reference } = this.fit;
    const whole = withRows ? await model.jointWith(target, this.gamma) : undefined;
    const project = (shares: Vector): Promise<Vector> => transposeTimesBySpans(threads, whole!.target.factor, shares);
    const { joint, projections } = whole
      ? { joint: whole, projections: await Promise.all(onTargets.map(project)) }
      : await model.fitted!.summaryWith(target, onTargets);
    if (!model.fitted) return { joint, whole, projections };

    await threads.pause();
    const fitted = { past, reference: reference!, threads };
    const own = (this.latest = given ?? (await ownResponseOf(fitted, target, joint, this.latest)));
    await threads.pause();
    const columns = await columnsOnTarget(fitted, target, joint.target, own);
    const wider = whole && { ...whole, ...own.joint, target: withColumns(whole.target, columns, threads) };
    const alongOwn = (shares: Vector): number[] => columns.map((column) => dot(column, shares));
    return {
      joint: wider ?? { ...joint, ...own.joint },
      whole: wider,
      own,
      projections: projections.map((sums, at) => concat(sums, alongOwn(onTargets[at]))),
    };
  }

  solver(information: Symmetric, gamma: number): Solver {
    if (!this.solvers.has(information)) this.solvers.set(information, new Map());
    const byGamma = this.solvers.get(information)!;
    if (!byGamma.has(gamma)) byGamma.set(gamma, ellipsoidSolver(information, gamma));
    return byGamma.get(gamma)!;
  }

  /**
   * The error of an estimate along τ, as a vector whose dot product with another's is their covariance. The shared
   * kernel's part is L⁻¹τ, where LLᵀ = I + Γ⁻². What the policy's own columns add lies along its exposure.
   */
  errorOf(direction: Vector, own: OwnResponse): Vector {
    const [{ information }, gamma] = [this.fit.model.fitted!, this.gamma || 1];
    this.shared ??= cholesky(information, () => gamma ** -2);
    const shared = solveLower(this.shared, direction.slice(0, information.size));
    const { coefficients, dualBound } = this.solver(own.joint.information, gamma)(direction);
    const added = Math.sign(coefficients[information.size]) * Math.sqrt(Math.max(0, dualBound - dot(shared, shared)));
    const exposure = pick(own.exposure.values, spread(this.past.price.length, COMPARED_ROWS));
    return concat(shared, scaled(exposure, added / (norm(exposure) || 1)));
  }
}
