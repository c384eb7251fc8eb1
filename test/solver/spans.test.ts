import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { gramBySpans, timesBySpans, transposeTimesBySpans } from "../../shared/linalg/spans.js";
import { beside, fromColumns, getRow, pickRows } from "../../shared/linalg/tall.js";
import { createPause } from "../../shared/progress.js";
import { oneThread } from "../../shared/threads.js";
import { Random } from "../../tools/study/random.js";

const close = (values) => [...values].map((value) => expect.closeTo(value, 8));

it.each([1, 2304, 2305, 7001])("agrees with ml-matrix on stored and scaled columns in %i rows", async (rows) => {
  const [random, threads] = [new Random(rows), oneThread(createPause())];
  const vector = (length) => Float64Array.from({ length }, () => random.normal());
  const [a, b, c, unused, rowScale, y] = Array.from({ length: 6 }, () => vector(rows));
  const [columnScale, x] = [vector(2), vector(3)];
  const source = fromColumns(rows, [a, b, unused]);
  const matrix = beside({ rows, columns: 2, source, rowScale, columnScale }, fromColumns(rows, [c]));
  const scaled = [a, b].map((column, j) => column.map((value, i) => value * rowScale[i] * columnScale[j]));
  const across = new Matrix([...scaled, c]);
  const dense = across.transpose();

  expect([...(await timesBySpans(threads, matrix, x))]).toEqual(close(dense.mmul(Matrix.columnVector(x)).to1DArray()));
  expect([...(await transposeTimesBySpans(threads, matrix, y))]).toEqual(
    close(across.mmul(Matrix.columnVector(y)).to1DArray()),
  );
  expect([...(await gramBySpans(threads, matrix, y)).data]).toEqual(
    close(across.clone().mulRowVector(y).mmul(dense).to1DArray()),
  );
  expect([...getRow(pickRows(matrix, [0, rows - 1]), 1)]).toEqual(close(dense.getRow(rows - 1)));
});
