import type { AllowanceName } from "../inference/allowances.js";
import { addOuter, cholesky, solve, solveLower, zeroMatrix, type Cholesky } from "../linalg/symmetric.js";
import { addScaled, concat, dot, filled, mix, scaled, tabulate, type Vector } from "../linalg/vector.js";
import type { Noise } from "./noise.js";
import { totalsBy } from "./read.js";

/** One column of the regression, and what its coefficient may be. */
export interface Term {
  column: Vector;
  mean: number;
  deviation: number;
  /** The prior's real variance is this many times the square of `deviation`. */
  understated?: number;
  /** Under which name the doubt that the data leave in it is allowed for. */
  doubt: AllowanceName;
}

/** A level for each period, which all series share, and a slope on the log price for each group of series. */
export interface Effects {
  periodOf: Int32Array;
  periods: number;
  groupOf: Int32Array;
  groups: number;
  logPrice: Vector;
}

export interface Priors {
  terms: Term[];
  /** How far a group's slope may lie from the common one. */
  groupDeviation: number;
  /** The periods' precision, row by row. Without it they may be anything, and weights balance them exactly. */
  periodPrecision?: Float64Array;
}

/** Something for each unknown: a solution, or the gradient of a figure. The periods follow the terms in `dense`. */
export interface Unknowns {
  dense: Vector;
  groups: Vector;
}

/** The periods' levels share a constant with the series' own. This share of their information pins it. */
const PINNED = 1e-10;

interface Crossed {
  column: Vector;
  /** With each column that came before it, and with itself. */
  columns: Map<Vector, number>;
  periods: Vector;
  groups: Vector;
}

/** The normal equations of generalised least squares. Each column is crossed with the others once, however it is used. */
export class Equations {
  private readonly crossed = new Map<Vector, Crossed>();
  readonly periodBlock: Float64Array;
  /** For each group: its slope's information, and that slope crossed with each period. */
  readonly groupInformation: Vector;
  readonly groupPeriods: Vector;

  constructor(
    readonly noise: Noise,
    readonly effects: Effects,
  ) {
    const { periodOf, periods, groupOf, groups, logPrice } = effects;
    this.periodBlock = periods > 0 ? noise.between(periodOf, periods) : new Float64Array(0);
    [this.groupInformation, this.groupPeriods] = [filled(groups, 0), filled(groups * periods, 0)];
    if (groups === 0) return;
    noise.precise(logPrice).forEach((value, i) => {
      this.groupInformation[groupOf[i]] += value * logPrice[i];
      if (periods > 0) this.groupPeriods[groupOf[i] * periods + periodOf[i]] += value;
    });
  }

  cross(column: Vector): Crossed {
    if (!this.crossed.has(column)) {
      const { periodOf, periods, groupOf, groups, logPrice } = this.effects;
      const precise = this.noise.precise(column);
      const byGroup = filled(groups, 0);
      for (let i = 0; groups > 0 && i < precise.length; i++) byGroup[groupOf[i]] += precise[i] * logPrice[i];
      this.crossed.set(column, {
        column,
        columns: new Map([...this.crossed.keys(), column].map((other) => [other, dot(precise, other)])),
        periods: periods > 0 ? totalsBy(periodOf, precise, periods) : filled(0, 0),
        groups: byGroup,
      });
    }
    return this.crossed.get(column)!;
  }

  /** aᵀΣ⁻¹b. */
  between(a: Vector, b: Vector): number {
    const [first, second] = [this.cross(a), this.cross(b)];
    return first.columns.get(b) ?? second.columns.get(a)!;
  }
}

/** The equations under some priors, factorised. The groups' slopes are eliminated first, as their block is diagonal. */
export class Regression {
  readonly size: number;
  private readonly factor: Cholesky;
  /** For each group: its posterior variance given the rest, and its row of the equations. */
  readonly groupVariances: Vector;
  private readonly groupRows: Vector[];

  constructor(
    readonly equations: Equations,
    readonly priors: Priors,
  ) {
    const [{ terms, groupDeviation, periodPrecision }, { periods }] = [priors, equations.effects];
    const [count, size] = [terms.length, terms.length + periods];
    const crossed = terms.map(({ column }) => equations.cross(column));
    const matrix = zeroMatrix(size);
    crossed.forEach((own, a) => {
      crossed.forEach((other, b) => (matrix.data[a * size + b] = equations.between(own.column, other.column)));
      own.periods.forEach(
        (value, t) => (matrix.data[a * size + count + t] = matrix.data[(count + t) * size + a] = value),
      );
    });
    let information = 0;
    for (let s = 0; s < periods; s++) {
      information += equations.periodBlock[s * periods + s] / periods;
      for (let t = 0, at = s * periods; t < periods; t++, at++)
        matrix.data[(count + s) * size + count + t] = equations.periodBlock[at] + (periodPrecision?.[at] ?? 0);
    }
    this.groupVariances = equations.groupInformation.map((own) => 1 / (own + groupDeviation ** -2));
    this.groupRows = Array.from(this.groupVariances, (variance, group) => {
      const row = filled(size, 0);
      crossed.forEach(({ groups }, a) => (row[a] = groups[group]));
      row.set(equations.groupPeriods.subarray(group * periods, (group + 1) * periods), count);
      if (variance > 0) addOuter(matrix, -variance, row);
      return row;
    });
    this.size = size;
    this.factor = cholesky(matrix, (at) => (at < count ? terms[at].deviation ** -2 : PINNED * (information + 1)));
  }

  zero(): Unknowns {
    return { dense: filled(this.size, 0), groups: filled(this.groupRows.length, 0) };
  }

  private reduced({ dense, groups }: Unknowns): Vector {
    const out = dense.slice();
    groups.forEach((value, g) => value !== 0 && addScaled(out, -value * this.groupVariances[g], this.groupRows[g]));
    return out;
  }

  /** A vector for each gradient, such that the dot product of two is the covariance of their figures. */
  root(gradient: Unknowns): Vector {
    const ofGroups = gradient.groups.map((value, g) => value * Math.sqrt(this.groupVariances[g]));
    return concat(solveLower(this.factor, this.reduced(gradient)), ofGroups);
  }

  /** A⁻¹g. */
  solve(gradient: Unknowns): Unknowns {
    const solved = solve(this.factor, this.reduced(gradient));
    return {
      dense: solved,
      groups: gradient.groups.map((value, g) => this.groupVariances[g] * (value - dot(this.groupRows[g], solved))),
    };
  }

  /**
   * An error in the coefficients, from one standard normal for each, and the part of it that the data's noise causes and
   * not the priors. `excess` multiplies the variance of that part.
   */
  draw(normals: Vector, excess: number): { whole: Unknowns; ofNoise: Unknowns } {
    const [{ size, lower }, { terms, groupDeviation }] = [this.factor, this.priors];
    const dense = solve(
      this.factor,
      tabulate(size, (i) => dot(lower.subarray(i * size, i * size + i + 1), normals)),
    );
    const groups = this.groupVariances.map(
      (variance, g) => Math.sqrt(variance) * normals[size + g] - variance * dot(this.groupRows[g], dense),
    );
    const ofPriors = this.solve({
      dense: dense.map((value, at) => (at < terms.length ? value / terms[at].deviation ** 2 : 0)),
      groups: scaled(groups, groupDeviation ** -2),
    });
    const including = (priors: number): Unknowns => ({
      dense: mix(Math.sqrt(excess), dense, priors - Math.sqrt(excess), ofPriors.dense),
      groups: mix(Math.sqrt(excess), groups, priors - Math.sqrt(excess), ofPriors.groups),
    });
    return { whole: including(1), ofNoise: including(0) };
  }

  /** The coefficients for an outcome. */
  fit(outcome: Vector): Unknowns {
    const [{ equations }, { terms }] = [this, this.priors];
    const [{ periods, groups }, dense] = [equations.cross(outcome), filled(this.size, 0)];
    terms.forEach(
      ({ column, mean, deviation }, a) => (dense[a] = equations.between(column, outcome) + mean / deviation ** 2),
    );
    dense.set(periods, terms.length);
    return this.solve({ dense, groups });
  }

  /** What these coefficients give each cell, apart from its series' own patterns. */
  fitted({ dense, groups }: Unknowns): Vector {
    const [{ terms }, { periodOf, periods, groupOf, logPrice }] = [this.priors, this.equations.effects];
    const out = filled(logPrice.length, 0);
    terms.forEach(({ column }, a) => addScaled(out, dense[a], column));
    for (let i = 0; periods > 0 && i < out.length; i++) out[i] += dense[terms.length + periodOf[i]];
    for (let i = 0; groups.length > 0 && i < out.length; i++) out[i] += groups[groupOf[i]] * logPrice[i];
    return out;
  }
}

export function inner(a: Unknowns, b: Unknowns): number {
  return dot(a.dense, b.dense) + dot(a.groups, b.groups);
}
