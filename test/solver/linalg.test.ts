import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { afterEach, describe, expect, it, vi } from "vitest";
import { ascendingOrder, select } from "../../shared/linalg/order.js";
import { simdRoutines } from "../../shared/linalg/routines.js";
import { Random } from "../../tools/study/random.js";
import { CASES, withOptions } from "../support/requests.js";

const pause = async () => {};
afterEach(() => vi.unstubAllGlobals());

function expectClose(actual, expected, digits = 10) {
  expect(actual.length).toBe(expected.length);
  expected.forEach((value, i) => expect(actual[i]).toBeCloseTo(value, digits));
}

it("has SIMD on this engine", () => expect(simdRoutines()).toBeDefined());

it("orders and selects as a plain sort does, with ties, both zeros and both infinities", () => {
  const random = new Random(7);
  const odd = [0, -0, Infinity, -Infinity, 5e-324, -5e-324, 1 + 2 ** -52, 1, -1 - 2 ** -52];
  for (const length of [1, 2, 3, 50, 3000]) {
    const values = Float64Array.from({ length }, (_, i) =>
      i % 3 ? random.normal() * 10 ** (i % 7) : odd[(i / 3) % 9],
    );
    const order = [...values.keys()].sort((a, b) => Number(values[a] > values[b]) - Number(values[a] < values[b]));
    expect([...ascendingOrder(values)]).toEqual(order);
    for (let at = 0; at < length; at += Math.ceil(length / 60))
      expect(select(values.slice(), at) + 0).toBe(values[order[at]] + 0);
  }
});

describe.each([
  ["WebAssembly SIMD", WebAssembly],
  ["plain loops, where WebAssembly is missing", undefined],
])("%s", (_, engine) => {
  /** Loads a module afresh, so that it chooses its routines under this engine. */
  async function load(...paths) {
    vi.resetModules();
    vi.stubGlobal("WebAssembly", engine);
    return Object.assign(
      {},
      ...(await Promise.all(paths.map((path) => import(/* @vite-ignore */ `../../shared/` + path + ".ts")))),
    );
  }

  it("reads scaled parts of either precision exactly, and sums rows by group", async () => {
    const { beside, getColumn, pickRows, setColumn, sumsByGroup, zeroTall } = await load("linalg/tall");
    const [random, rows] = [new Random(5), [...Array(300).keys()]];
    const draw = (length = rows.length) => Float64Array.from({ length }, () => random.normal());
    const [single, double] = [true, false].map((isSingle) => zeroTall(rows.length, 3, { single: isSingle }));
    for (const j of [0, 1, 2]) for (const tall of [single, double]) setColumn(tall, j, draw());
    const [rowScale, columnScale] = [draw(), draw(3)];
    const scaled = (source, columns) => ({ rows: rows.length, columns, source, rowScale, columnScale });
    const read = pickRows(beside(scaled(single, 3), scaled(double, 2)), rows);
    const groups = Float64Array.from(rows, (row) => (7 * row) % 150);
    const sums = sumsByGroup(beside(single, double), rowScale, groups, 150);
    for (const j of [0, 1, 2, 3, 4]) {
      const stored = getColumn(beside(single, double), j);
      expect(getColumn(read, j)).toEqual(stored.map((value, i) => value * rowScale[i] * columnScale[j % 3]));
      const inGroup = (group) => rows.reduce((total, i) => total + (groups[i] === group) * rowScale[i] * stored[i], 0);
      expectClose(getColumn(sums, j), rows.slice(0, 150).map(inGroup));
    }
  });

  it("sums over leading, squared and single-precision columns as plain loops do", async () => {
    const { gram, setColumn, squaredRowNorms, zeroTall } = await load("linalg/tall", "linalg/products");
    const random = new Random(3);
    const [weights, ...entries] = [0, 1, 2, 3].map(() => Float64Array.from({ length: 200 }, () => random.normal()));
    const tall = zeroTall(200, 3, { single: true });
    entries.forEach((values, j) => setColumn(tall, j, values));
    const square = (i, j) => Math.fround(entries[j][i]) ** 2;
    const product = (a, b) => weights.reduce((total, weight, i) => total + weight * square(i, a) * square(i, b), 0);
    const { data } = await gram(tall, weights, pause, { columns: 2, squared: true });
    expectClose(data, [product(0, 0), product(0, 1), product(1, 0), product(1, 1)]);
    expectClose(
      squaredRowNorms(tall),
      weights.map((_, i) => square(i, 0) + square(i, 1) + square(i, 2)),
    );
  });

  it("finds the nearest rows that a plain search finds, with ties going to the next row round", async () => {
    const { nearestRows, fromColumns } = await load("linalg/nearest", "linalg/tall");
    const random = new Random(5);
    const [rows, caps] = [300, Float64Array.of(Infinity, 1, Infinity)];
    const columns = [9, 4, 6].map((values) => Float64Array.from({ length: rows }, () => random.below(values)));
    const between = (a, b) => columns.reduce((sum, x, j) => sum + Math.min(caps[j], Math.abs(x[a] - x[b])), 0);
    const expected = Array.from({ length: 200 }, (_, row) =>
      Array.from({ length: rows - 1 }, (_, step) => (row + 1 + step) % rows)
        .map((nearest) => ({ nearest, distance: between(row, nearest) }))
        .reduce((best, other) => (other.distance < best.distance ? other : best)),
    );
    expect(await nearestRows({ coordinates: fromColumns(rows, columns), caps }, 200, pause)).toEqual(expected);
  });

  it("tallies the histograms of two fits that take turns", async () => {
    const { Histograms, binColumns } = await load("model/trees/histogram", "model/trees/bins");
    const [residuals, order] = [Float64Array.of(1, 2, 4), Int32Array.of(1, 2, 0)];
    const fitOn = async (codes) => new Histograms(await binColumns(Array(5).fill({ codes }), pause), 2);
    const [first, second] = [await fitOn([0, 1, 1]), await fitOn([1, 0, 1])];
    const everyColumn = (bins) =>
      Array(5)
        .fill([0, 0, ...bins, 0, 0])
        .flat();
    const binsOf = ({ heap, length }, at) => [...heap.subarray(at, at + length)];
    const [all, other] = [first, second].map((fit) => fit.build(residuals, order, 0, 3));
    const part = first.build(residuals, order, 1, 3);
    expect(binsOf(first, all)).toEqual(everyColumn([1, 1, 6, 2]));
    expect(binsOf(second, other)).toEqual(everyColumn([2, 1, 5, 2]));
    expect(binsOf(first, part)).toEqual(everyColumn([1, 1, 4, 1]));
    expect(binsOf(first, first.subtract(all, part))).toEqual(everyColumn([0, 0, 2, 1]));
    first.addShifted(all, part, 10);
    expect(binsOf(first, all)).toEqual(everyColumn([11, 1, 16, 2]));
  });

  it("finds the cut of some bins that lowers the squared error most", async () => {
    const { routines } = await load("linalg/routines");
    const heap = routines().reserve(16);
    // After the gaps come one row of −9, two of −1, none, two of 2 and one of 7.
    heap.set([0, 0, -9, 1, -2, 2, 0, 0, 4, 2, 7, 1], 4);
    const scan = (least, toBeat) => {
      heap.set([0, 0, toBeat]);
      return [routines().scanBins(4, 6, 6, 0, least, 1e-9, 0), heap[1], heap[2] ** 2];
    };
    expect(scan(1, 0)).toEqual([1, 1, expect.closeTo(81 + 81 / 5)]);
    expect(scan(2, 0)).toEqual([2, 3, expect.closeTo((2 * 121) / 3)]);
    expect(scan(1, 10)[0]).toBe(0);
  });

  it.each([
    [1, 1],
    [143, 5],
    [144, 8],
    [301, 19],
  ])("agrees with ml-matrix on %i × %i", async (rows, columns) => {
    const algebra = await load("linalg/tall", "linalg/products", "linalg/symmetric");
    const random = new Random(rows);
    const vector = (length) => Float64Array.from({ length }, () => random.normal());
    const entries = Array.from({ length: columns }, () => vector(rows));
    const [tall, dense] = [
      algebra.fromColumns(rows, entries),
      new Matrix(entries.map((column) => [...column])).transpose(),
    ];
    const [x, y] = [vector(columns), vector(rows)];
    expectClose(algebra.times(tall, x), dense.mmul(Matrix.columnVector([...x])).to1DArray());
    const { there, back } = algebra.thereAndBack(tall, y, x);
    const scaled = Matrix.diag(y).mmul(dense).mmul(Matrix.columnVector(x));
    expectClose(there, scaled.to1DArray());
    expectClose(back, dense.transpose().mmul(scaled).to1DArray());
    expectClose(
      algebra.transposeTimes(tall, y),
      dense
        .transpose()
        .mmul(Matrix.columnVector([...y]))
        .to1DArray(),
    );
    expectClose(
      (await algebra.gram(tall, y, pause)).data,
      dense
        .transpose()
        .mmul(Matrix.diag([...y]))
        .mmul(dense)
        .to1DArray(),
    );

    const factor = algebra.cholesky(
      await algebra.gram(
        tall,
        y.map(() => 1),
        pause,
      ),
      () => 1,
    );
    const peer = new CholeskyDecomposition(dense.transpose().mmul(dense).add(Matrix.eye(columns)));
    expectClose(algebra.solve(factor, x), peer.solve(Matrix.columnVector([...x])).to1DArray());
    expectClose(await algebra.inverseNorms(tall, factor, pause), dense.mmul(peer.solve(dense.transpose())).diag());
    expect(algebra.tryCholesky({ size: 2, data: Float64Array.of(1, 2, 2, 1) }, () => 0)).toBeUndefined();
  });

  it("computes the Gaussian kernel to the last digits", async () => {
    const { fromColumns, projectOnto, zeroTall, getColumn } = await load(
      "linalg/tall",
      "linalg/products",
      "linalg/gaussian-basis",
    );
    const distances = Float64Array.from({ length: 500 }, (_, i) => i / 36);
    const out = zeroTall(500, 1);
    const points = { coordinates: fromColumns(500, [distances]), caps: Float64Array.of(Infinity) };
    await projectOnto(
      { rank: 1, centres: Float64Array.of(0), lower: Float64Array.of(1) },
      points,
      distances.map(() => 1),
      out,
      0,
      pause,
    );
    getColumn(out, 0).forEach((value, i) => expect(value / Math.exp(-(distances[i] ** 2) / 2)).toBeCloseTo(1, 14));
  });

  it("reaches a known optimum", async () => {
    const { evaluate } = await load("index");
    const { request, expected } = CASES.find(({ name }) => name === "tight-box-mse-residual-free");
    const [{ objective }] = (await evaluate(withOptions(request, { tolerance: 1e-5 }))).policies;
    expect(Math.abs(objective / expected.objectiveAtLeast - 1)).toBeLessThan(1e-4);
  });
});
