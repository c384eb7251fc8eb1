import { PANEL_ROWS as ROWS, type Routines } from "./panel.js";

/** The routines in plain loops, for engines without WebAssembly SIMD. */
export function plainRoutines(): Routines {
  let heap = new Float64Array(0);

  const dot = (a: number, b: number, length: number): number => {
    let sum = 0;
    for (let i = 0; i < length; i++) sum += heap[a + i] * heap[b + i];
    return sum;
  };
  const addColumn = (from: number, scale: number, to: number): void => {
    for (let row = 0; row < ROWS; row++) heap[to + row] += scale * heap[from + row];
  };

  return {
    reserve(doubles) {
      if (doubles + ROWS > heap.length) heap = new Float64Array(doubles + ROWS);
      return heap;
    },
    combine(panel, columns, coefficients, out) {
      for (let j = 0; j < columns; j++) addColumn(panel + j * ROWS, heap[coefficients + j], out);
    },
    correlate(panel, columns, vector, out) {
      for (let j = 0; j < columns; j++) heap[out + j] += dot(panel + j * ROWS, vector, ROWS);
    },
    scaleRows(panel, columns, weights, out) {
      for (let at = 0; at < columns * ROWS; at++) heap[out + at] = heap[panel + at] * heap[weights + (at % ROWS)];
    },
    scaleColumn(column, isSingle, weights, scale, out) {
      const stored = isSingle ? new Float32Array(heap.buffer, 8 * column, ROWS) : heap.subarray(column);
      for (let row = 0; row < ROWS; row++) heap[out + row] = stored[row] * heap[weights + row] * scale;
    },
    distances(points, dimensions, caps, centre, out) {
      heap.fill(0, out, out + ROWS);
      for (let d = 0; d < dimensions; d++) {
        for (let row = 0; row < ROWS; row++)
          heap[out + row] += Math.min(Math.abs(heap[points + d * ROWS + row] - heap[centre + d]), heap[caps + d]);
      }
    },
    squares(panel, columns, out) {
      heap.fill(0, out, out + ROWS);
      for (let at = 0; at < columns * ROWS; at++) heap[out + (at % ROWS)] += heap[panel + at] ** 2;
    },
    tally(table, columns, rows, values, count, out) {
      const integers = new Int32Array(heap.buffer);
      for (let i = 0; i < count; i++) {
        const first = 2 * table + columns * integers[2 * rows + i];
        for (let at = first; at < first + columns; at++) {
          heap[out + integers[at]] += heap[values + i];
          heap[out + integers[at] + 1] += 1;
        }
      }
    },
    addBins(part, bins, scale, shift, out) {
      for (let at = 0; at < 2 * bins; at += 2) {
        heap[out + at] += scale * heap[part + at] + shift * heap[part + at + 1];
        heap[out + at + 1] += scale * heap[part + at + 1];
      }
    },
    scanBins(bins, size, count, mean, least, margin, state) {
      let position = 0;
      for (let bin = 1, sum = heap[state], left = heap[state + 1]; bin < size; bin++) {
        sum += heap[bins + 2 * bin];
        left += heap[bins + 2 * bin + 1];
        const strength = Math.abs(sum - left * mean) * Math.sqrt(count / (left * (count - left)));
        if (Math.min(left, count - left) < least || strength <= heap[state + 2] + margin) continue;
        [position, heap[state + 1], heap[state + 2]] = [bin, left, strength];
      }
      return position;
    },
    gram(left, right, columns, out) {
      for (let i = 0; i < columns; i++) {
        for (let j = 0; j <= i; j++) heap[out + i * columns + j] += dot(left + i * ROWS, right + j * ROWS, ROWS);
      }
    },
    substitute(panel, columns, lower) {
      for (let j = 0; j < columns; j++) {
        const column = panel + j * ROWS;
        for (let l = 0; l < j; l++) addColumn(panel + l * ROWS, -heap[lower + j * columns + l], column);
        for (let row = 0; row < ROWS; row++) heap[column + row] /= heap[lower + j * columns + j];
      }
    },
    gaussian(points, dimensions, caps, centres, count, out) {
      for (let j = 0; j < count; j++) {
        for (let row = 0; row < ROWS; row++) {
          let distance = 0;
          for (let d = 0; d < dimensions; d++) {
            distance += Math.min(
              (heap[points + d * ROWS + row] - heap[centres + j * dimensions + d]) ** 2,
              heap[caps + d],
            );
          }
          heap[out + j * ROWS + row] = Math.exp(-0.5 * Math.min(distance, 200));
        }
      }
    },
    cholesky(matrix, size) {
      for (let i = 0; i < size; i++) {
        const row = matrix + i * size;
        for (let j = 0; j < i; j++) {
          const pivotRow = matrix + j * size;
          heap[row + j] = (heap[row + j] - dot(row, pivotRow, j)) / heap[pivotRow + j];
        }
        const pivot = heap[row + i] - dot(row, row, i);
        if (!(pivot > 0)) return 0;
        heap[row + i] = Math.sqrt(pivot);
      }
      return 1;
    },
  };
}
