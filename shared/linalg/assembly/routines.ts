// AssemblyScript source of the hot loops, in 128-bit SIMD. `Routines` in ../panel.ts says what each one does.
// Arguments are offsets into memory, counted in doubles. A panel holds ROWS rows, one column after another.

const ROWS: i32 = 144;
const COLUMN: usize = ROWS * 8;

function address(offset: i32): usize {
  return (offset as usize) << 3;
}

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** The lane totals of `a` and of `b`, side by side. */
function totals(a: v128, b: v128): v128 {
  return f64x2.add(v128.shuffle<f64>(a, b, 0, 2), v128.shuffle<f64>(a, b, 1, 3));
}

function total(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

function accumulate(at: usize, value: v128): void {
  v128.store(at, f64x2.add(v128.load(at), value));
}

/** out = keep · out + scale · (panel × coefficients), for sixteen rows held in registers. */
function combineStrip(strip: usize, columns: i32, coefficients: usize, out: usize, keep: f64, scale: f64): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  for (let j = 0; j < columns; j++, strip += COLUMN) {
    const c = v128.load64_splat(coefficients + address(j));
    s0 = addProduct(s0, c, v128.load(strip));
    s1 = addProduct(s1, c, v128.load(strip, 16));
    s2 = addProduct(s2, c, v128.load(strip, 32));
    s3 = addProduct(s3, c, v128.load(strip, 48));
    s4 = addProduct(s4, c, v128.load(strip, 64));
    s5 = addProduct(s5, c, v128.load(strip, 80));
    s6 = addProduct(s6, c, v128.load(strip, 96));
    s7 = addProduct(s7, c, v128.load(strip, 112));
  }
  blend(out, s0, keep, scale);
  blend(out + 16, s1, keep, scale);
  blend(out + 32, s2, keep, scale);
  blend(out + 48, s3, keep, scale);
  blend(out + 64, s4, keep, scale);
  blend(out + 80, s5, keep, scale);
  blend(out + 96, s6, keep, scale);
  blend(out + 112, s7, keep, scale);
}

function blend(at: usize, sum: v128, keep: f64, scale: f64): void {
  v128.store(at, addProduct(f64x2.mul(v128.load(at), f64x2.splat(keep)), sum, f64x2.splat(scale)));
}

export function combine(panel: i32, columns: i32, coefficients: i32, out: i32): void {
  for (let row = 0; row < ROWS; row += 16) {
    combineStrip(address(panel + row), columns, address(coefficients), address(out + row), 1, 1);
  }
}

export function substitute(panel: i32, columns: i32, lower: i32): void {
  for (let row = 0; row < ROWS; row += 16) {
    const strip = address(panel + row);
    for (let j = 0; j < columns; j++) {
      const coefficients = address(lower + j * columns);
      const inverse = 1 / load<f64>(coefficients + address(j));
      combineStrip(strip, j, coefficients, strip + j * COLUMN, inverse, -inverse);
    }
  }
}

function dot(a: usize, b: usize, length: i32): f64 {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; length >= 8; length -= 8, a += 64, b += 64) {
    s0 = addProduct(s0, v128.load(a), v128.load(b));
    s1 = addProduct(s1, v128.load(a, 16), v128.load(b, 16));
    s2 = addProduct(s2, v128.load(a, 32), v128.load(b, 32));
    s3 = addProduct(s3, v128.load(a, 48), v128.load(b, 48));
  }
  let sum = total(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (; length > 0; length--, a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

export function correlate(panel: i32, columns: i32, vector: i32, out: i32): void {
  for (let j = 0; j < columns; j++) {
    const at = address(out + j);
    store<f64>(at, load<f64>(at) + dot(address(panel + j * ROWS), address(vector), ROWS));
  }
}

export function scaleColumn(from: i32, isSingle: bool, weights: i32, scale: f64, out: i32): void {
  const factor = f64x2.splat(scale);
  for (let row: usize = 0; row < COLUMN; row += 16) {
    const stored = isSingle
      ? f64x2.promote_low_f32x4(v128.load64_zero(address(from) + (row >> 1)))
      : v128.load(address(from) + row);
    v128.store(address(out) + row, f64x2.mul(f64x2.mul(stored, v128.load(address(weights) + row)), factor));
  }
}

export function scaleRows(panel: i32, columns: i32, weights: i32, out: i32): void {
  for (let j = 0; j < columns; j++) {
    const from = address(panel + j * ROWS);
    const to = address(out + j * ROWS);
    for (let row: usize = 0; row < COLUMN; row += 16) {
      v128.store(to + row, f64x2.mul(v128.load(from + row), v128.load(address(weights) + row)));
    }
  }
}

export function distances(points: i32, dimensions: i32, caps: i32, centre: i32, out: i32): void {
  for (let row: usize = 0; row < COLUMN; row += 64) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let d = 0; d < dimensions; d++) {
      const own = v128.load64_splat(address(centre + d));
      const cap = v128.load64_splat(address(caps + d));
      const at = address(points + d * ROWS) + row;
      s0 = addDistance(s0, v128.load(at), own, cap);
      s1 = addDistance(s1, v128.load(at, 16), own, cap);
      s2 = addDistance(s2, v128.load(at, 32), own, cap);
      s3 = addDistance(s3, v128.load(at, 48), own, cap);
    }
    v128.store(address(out) + row, s0);
    v128.store(address(out) + row, s1, 16);
    v128.store(address(out) + row, s2, 32);
    v128.store(address(out) + row, s3, 48);
  }
}

function addDistance(sum: v128, a: v128, b: v128, cap: v128): v128 {
  return f64x2.add(sum, f64x2.pmin(f64x2.abs(f64x2.sub(a, b)), cap));
}

export function squares(panel: i32, columns: i32, out: i32): void {
  memory.fill(address(out), 0, COLUMN);
  for (let j = 0; j < columns; j++) {
    for (let row: usize = 0; row < COLUMN; row += 16) {
      const value = v128.load(address(panel + j * ROWS) + row);
      accumulate(address(out) + row, f64x2.mul(value, value));
    }
  }
}

export function tally(table: i32, columns: i32, rows: i32, values: i32, count: i32, out: i32): void {
  const width = (columns as usize) << 2;
  const bins = address(out);
  for (let i = 0; i < count; i++) {
    const pair = f64x2.replace_lane(f64x2.splat(1), 0, load<f64>(address(values + i)));
    let at = address(table) + width * (load<i32>(address(rows) + ((i as usize) << 2)) as usize);
    const end = at + width;
    for (; at + 16 <= end; at += 16) {
      const first = bins + address(load<i32>(at));
      const second = bins + address(load<i32>(at, 4));
      const third = bins + address(load<i32>(at, 8));
      const fourth = bins + address(load<i32>(at, 12));
      // A row's entries differ, so all four can be read before any is written.
      const a = v128.load(first);
      const b = v128.load(second);
      const c = v128.load(third);
      const d = v128.load(fourth);
      v128.store(first, f64x2.add(a, pair));
      v128.store(second, f64x2.add(b, pair));
      v128.store(third, f64x2.add(c, pair));
      v128.store(fourth, f64x2.add(d, pair));
    }
    for (; at < end; at += 4) accumulate(bins + address(load<i32>(at)), pair);
  }
}

export function addBins(part: i32, bins: i32, scale: f64, shift: f64, out: i32): void {
  const scales = f64x2.splat(scale);
  const shifts = f64x2.replace_lane(f64x2.splat(0), 0, shift);
  let to = address(out);
  for (let at = address(part), end = at + address(2 * bins); at < end; at += 16, to += 16) {
    accumulate(to, addProduct(f64x2.mul(v128.load(at), scales), v128.load64_splat(at, 8), shifts));
  }
}

export function scanBins(bins: i32, size: i32, count: f64, mean: f64, least: f64, margin: f64, state: i32): i32 {
  let sum = load<f64>(address(state));
  let left = load<f64>(address(state), 8);
  let strength = load<f64>(address(state), 16);
  let toBeat = ((strength + margin) * (strength + margin)) / count;
  let position = 0;
  for (let bin = 1, at = address(bins + 2); bin < size; bin++, at += 16) {
    // An empty bin repeats the last candidate, which the margin refuses: cheaper than a branch that skips it.
    sum += load<f64>(at);
    left += load<f64>(at, 8);
    if (left < least) continue;
    if (count - left < least) break;
    const excess = sum - left * mean;
    const pairs = left * (count - left);
    if (excess * excess <= toBeat * pairs) continue;
    strength = Math.abs(excess) * Math.sqrt(count / pairs);
    toBeat = ((strength + margin) * (strength + margin)) / count;
    position = bin;
    store<f64>(address(state), left, 8);
  }
  store<f64>(address(state), strength, 16);
  return position;
}

/** Adds the inner products of four columns of one panel with two of another to a 4 × 2 tile. */
function gramTile(left: usize, right: usize, tile: usize, stride: usize): void {
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  for (const end = left + COLUMN; left < end; left += 16, right += 16) {
    const first = v128.load(right);
    const second = v128.load(right, COLUMN);
    let value = v128.load(left);
    s0 = addProduct(s0, value, first);
    s1 = addProduct(s1, value, second);
    value = v128.load(left, COLUMN);
    s2 = addProduct(s2, value, first);
    s3 = addProduct(s3, value, second);
    value = v128.load(left, 2 * COLUMN);
    s4 = addProduct(s4, value, first);
    s5 = addProduct(s5, value, second);
    value = v128.load(left, 3 * COLUMN);
    s6 = addProduct(s6, value, first);
    s7 = addProduct(s7, value, second);
  }
  accumulate(tile, totals(s0, s1));
  accumulate(tile + stride, totals(s2, s3));
  accumulate(tile + 2 * stride, totals(s4, s5));
  accumulate(tile + 3 * stride, totals(s6, s7));
}

export function gram(left: i32, right: i32, columns: i32, out: i32): void {
  for (let i = 0; i < columns; i += 4) {
    for (let j = 0; j < i + 4; j += 2) {
      gramTile(address(left + i * ROWS), address(right + j * ROWS), address(out + i * columns + j), address(columns));
    }
  }
}

/** e^x for x ≤ 0, to about one unit in the last place: 2^n times a Taylor series in the remainder. */
function exponential(x: v128): v128 {
  // Adding 1.5 · 2^52 rounds to a whole number and leaves it in the low bits.
  const rounder = f64x2.splat(6755399441055744.0);
  const shifted = addProduct(rounder, x, f64x2.splat(Math.LOG2E));
  const n = f64x2.sub(shifted, rounder);
  const r = addProduct(addProduct(x, n, f64x2.splat(-0.6931471803691238)), n, f64x2.splat(-1.9082149292705877e-10));
  const r2 = f64x2.mul(r, r);
  const r4 = f64x2.mul(r2, r2);
  const low = addProduct(line(1, 1, r), r2, line(1.0 / 2, 1.0 / 6, r));
  const middle = addProduct(line(1.0 / 24, 1.0 / 120, r), r2, line(1.0 / 720, 1.0 / 5040, r));
  const high = addProduct(line(1.0 / 40320, 1.0 / 362880, r), r2, line(1.0 / 3628800, 1.0 / 39916800, r));
  const top = addProduct(high, r4, line(1.0 / 479001600, 1.0 / 6227020800, r));
  return i64x2.add(addProduct(low, r4, addProduct(middle, r4, top)), i64x2.shl(shifted, 52));
}

function line(intercept: f64, slope: f64, x: v128): v128 {
  return addProduct(f64x2.splat(intercept), f64x2.splat(slope), x);
}

export function gaussian(points: i32, dimensions: i32, caps: i32, centres: i32, count: i32, out: i32): void {
  for (let j = 0; j < count; j++) {
    const column = address(out + j * ROWS);
    memory.fill(column, 0, COLUMN);
    for (let d = 0; d < dimensions; d++) {
      const centre = v128.load64_splat(address(centres + j * dimensions + d));
      const cap = v128.load64_splat(address(caps + d));
      const coordinates = address(points + d * ROWS);
      for (let row: usize = 0; row < COLUMN; row += 16) {
        const difference = f64x2.sub(v128.load(coordinates + row), centre);
        accumulate(column + row, f64x2.pmin(f64x2.mul(difference, difference), cap));
      }
    }
    for (let at = column; at < column + COLUMN; at += 16) {
      // Stopping at e^-100 keeps later products clear of subnormal numbers, which are slow.
      v128.store(at, exponential(f64x2.mul(f64x2.pmin(v128.load(at), f64x2.splat(200)), f64x2.splat(-0.5))));
    }
  }
}

export function cholesky(matrix: i32, size: i32): i32 {
  for (let j = 0; j < size; j++) {
    const pivotRow = address(matrix + j * size);
    const pivot = load<f64>(pivotRow + address(j)) - dot(pivotRow, pivotRow, j);
    if (!(pivot > 0)) return 0;
    const root = Math.sqrt(pivot);
    store<f64>(pivotRow + address(j), root);
    for (let i = j + 1; i < size; i++) {
      const row = address(matrix + i * size);
      store<f64>(row + address(j), (load<f64>(row + address(j)) - dot(row, pivotRow, j)) / root);
    }
  }
  return 1;
}
