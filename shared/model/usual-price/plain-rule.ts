import { inverseNorms, times } from "../../linalg/products.js";
import { bySpans, joined, timesBySpans, vectorFor } from "../../linalg/spans.js";
import type { Cholesky } from "../../linalg/symmetric.js";
import { beside, fromColumns, type Matrix, type Tall } from "../../linalg/tall.js";
import { filled, mix, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import type { Threads } from "../../threads.js";
import type { Encoded } from "../encoding.js";
import { momentsOf, pooledMoments, tunedRidge } from "./ridge.js";
import { columnsOf, ordersOf, standoutTerm, type PlainTerm } from "./terms.js";

/** A line in the features, with the few steps, curves and products that stand out. It is fitted to every row. */
export interface PlainRule {
  fitted: Vector;
  /** Each row's residual with that row left out. */
  leftOut: Vector;
  terms: PlainTerm[];
  /** Whether terms still stood out after the last one allowed, so that the rule is not plain at all. */
  exhausted: boolean;
  coefficients: Vector;
}

const MOST_TERMS = 3;

function matrixOf(columns: Vector[], threads: Threads): Tall {
  return fromColumns(columns[0].length, columns, threads.count > 1);
}

function lineOf({ design }: Encoded, threads: Threads): Tall[] {
  return [matrixOf([filled(design.rows, 1)], threads), design];
}

export function predictPlain(
  { terms, coefficients }: Pick<PlainRule, "terms" | "coefficients">,
  encoded: Encoded,
  threads: Threads,
): Promise<Vector> {
  const parts = [...lineOf(encoded, threads), ...terms.map((term) => matrixOf(columnsOf(term, encoded), threads))];
  return timesBySpans(threads, beside(...parts), coefficients);
}

/** A second design, and a second look with more rows, start from the same plain rule as the first. */
const latest = new WeakMap<Encoded, { target: Vector; withTerms: boolean; rule: PlainRule }>();

export async function fitPlainRule(
  encoded: Encoded,
  target: Vector,
  withTerms: boolean,
  threads: Threads,
): Promise<PlainRule> {
  const known = latest.get(encoded);
  if (known?.withTerms === withTerms && known.target.every((value, i) => value === target[i])) return known.rule;
  const rule = await fitAfresh(encoded, target, withTerms, threads);
  latest.set(encoded, { target, withTerms, rule });
  return rule;
}

async function fitAfresh(encoded: Encoded, target: Vector, withTerms: boolean, threads: Threads): Promise<PlainRule> {
  const orders = withTerms && (await ordersOf(encoded, threads));
  const [parts, residuals] = [lineOf(encoded, threads), vectorFor(threads, target.length)];
  for (const terms: PlainTerm[] = []; ;) {
    const matrix = beside(...parts);
    const moments = pooledMoments(await bySpans(threads, momentsOf, matrix.rows, { matrix, outcomes: target }, {}));
    const { coefficients, factor } = await tunedRidge(
      moments,
      [1 + encoded.design.columns, matrix.columns],
      threads.pause,
    );
    await bySpans(threads, writeResiduals, matrix.rows, { matrix, target, residuals }, { coefficients });
    const term = orders ? await standoutTerm(encoded, orders, residuals, threads) : undefined;
    if (term && terms.length < MOST_TERMS) {
      terms.push(term);
      parts.push(matrixOf(columnsOf(term, encoded), threads));
      continue;
    }
    const spans = await bySpans(
      threads,
      fittedAndLeftOut,
      matrix.rows,
      { matrix, residuals },
      { coefficients, factor },
    );
    return {
      fitted: joined(spans, ({ fitted }) => fitted),
      leftOut: joined(spans, ({ leftOut }) => leftOut),
      terms,
      exhausted: term !== undefined,
      coefficients,
    };
  }
}

interface Span {
  matrix: Matrix;
  coefficients: Vector;
  residuals: Vector;
}

export function writeResiduals({ matrix, coefficients, target, residuals }: Span & { target: Vector }): void {
  residuals.set(mix(1, target, -1, times(matrix, coefficients)));
}

export async function fittedAndLeftOut(
  { matrix, coefficients, residuals, factor }: Span & { factor: Cholesky },
  pause: Pause,
): Promise<Pick<PlainRule, "fitted" | "leftOut">> {
  const leverage = await inverseNorms(matrix, factor, pause);
  return {
    fitted: times(matrix, coefficients),
    leftOut: residuals.map((residual, i) => residual / Math.max(1 - leverage[i], 1e-9)),
  };
}
