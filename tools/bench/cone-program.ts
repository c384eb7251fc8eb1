import { createRequire } from "node:module";

/** A constant plus a sum of coefficients times variables. A variable may appear more than once. */
export interface Affine {
  constant: number;
  terms: [variable: number, coefficient: number][];
}

interface Scs {
  ScsSettings: new () => Record<string, number>;
  setDefaultSettings(settings: Record<string, number>): void;
  solve(data: object, cone: object, settings: object): { x: number[]; status: string };
}

let loading: Promise<Scs> | undefined;

export function constant(value: number): Affine {
  return { constant: value, terms: [] };
}

/** Σ scale · expression. A plain number is a constant. */
export function sum(...parts: (number | [scale: number, expression: Affine])[]): Affine {
  const out = constant(0);
  for (const part of parts) {
    const [scale, expression] = typeof part === "number" ? [1, constant(part)] : part;
    out.constant += scale * expression.constant;
    for (const [variable, coefficient] of expression.terms) out.terms.push([variable, scale * coefficient]);
  }
  return out;
}

export function total(expressions: Affine[], scales: ArrayLike<number>): Affine {
  return {
    constant: expressions.reduce((all, { constant }, i) => all + scales[i] * constant, 0),
    terms: expressions.flatMap(({ terms }, i) =>
      terms.map(([variable, value]): [number, number] => [variable, scales[i] * value]),
    ),
  };
}

/** A second-order cone program, solved by SCS: the independent check in tests, and the benchmark's peer. */
export class ConeProgram {
  private size = 0;
  readonly zero: Affine[] = [];
  readonly nonnegative: Affine[] = [];
  /** In each, the first entry is at least the length of the rest. */
  readonly cones: Affine[][] = [];

  variables(count: number): Affine[] {
    return Array.from({ length: count }, () => ({ constant: 0, terms: [[this.size++, 1]] }));
  }

  /** x² ≤ a · b. */
  squareAtMost(x: Affine, a: Affine, b: Affine): void {
    this.cones.push([sum([1, a], [1, b]), sum([2, x]), sum([1, a], [-1, b])]);
  }

  /** Returns a way to read any expression at the maximum, and the seconds that SCS itself took. */
  async maximise(objective: Affine, accuracy: number): Promise<{ at(expression: Affine): number; seconds: number }> {
    const scs = await (loading ??= (createRequire(import.meta.url)("scs-solver") as () => Promise<Scs>)());
    const rows = [...this.zero, ...this.nonnegative, ...this.cones.flat()];
    const columns = Array.from({ length: this.size }, () => new Map<number, number>());
    rows.forEach(({ terms }, row) =>
      terms.forEach(([j, value]) => columns[j].set(row, (columns[j].get(row) ?? 0) - value)),
    );
    const c = new Array<number>(this.size).fill(0);
    for (const [j, value] of objective.terms) c[j] -= value;
    let entries = 0;
    const data = {
      m: rows.length,
      n: this.size,
      A_x: columns.flatMap((column) => [...column.values()]),
      A_i: columns.flatMap((column) => [...column.keys()]),
      A_p: [0, ...columns.map(({ size }) => (entries += size))],
      b: rows.map((row) => row.constant),
      c,
    };
    const q = this.cones.map(({ length }) => length);
    const settings = new scs.ScsSettings();
    scs.setDefaultSettings(settings);
    Object.assign(settings, { epsAbs: accuracy, epsRel: accuracy, maxIters: 1_000_000, verbose: 0 });

    const started = performance.now();
    const { x, status } = scs.solve(
      data,
      { z: this.zero.length, l: this.nonnegative.length, q, qsize: q.length },
      settings,
    );
    const seconds = (performance.now() - started) / 1000;
    if (status !== "SOLVED") throw new Error(`SCS stopped with status ${status}.`);
    return {
      seconds,
      at: ({ constant, terms }) => terms.reduce((value, [j, coefficient]) => value + coefficient * x[j], constant),
    };
  }
}
