/**
 * Whether a column is the price, a fixed multiple of it or the price plus a fixed amount, to within rounding.
 * Being close is not enough: last year's price and a rival's price follow the price because they drove it. Nor is
 * any straight line: a price set by rule from one feature needs that feature most of all.
 */
export function copiesPrice(values: Float64Array, price: Float64Array): boolean {
  const rows = [...values.keys()].filter((row) => !Number.isNaN(values[row] + price[row]));
  if (rows.every((row) => price[row] === price[rows[0]])) return false;
  if (rows.every((row) => values[row] === price[row])) return true;
  if (rows.length < 4) return false;

  const slack = roundingSlack(rows.map((row) => values[row]));
  const priceSlack = roundingSlack(rows.map((row) => price[row]));
  const offset = (row: number): Interval => around(values[row] - price[row], Math.max(slack, priceSlack));
  const multiple = (row: number): Interval => {
    if (price[row] === 0) return Math.abs(values[row]) <= slack ? [-Infinity, Infinity] : [Infinity, -Infinity];
    const ratio = values[row] / price[row];
    return around(ratio, (slack + Math.abs(ratio) * Math.min(priceSlack, 0.005)) / Math.abs(price[row]));
  };
  return slack > 0 && (overlap(rows, offset) || overlap(rows, multiple));
}

type Interval = [lowest: number, highest: number];

function around(centre: number, radius: number): Interval {
  const widened = radius + 1e-9 * Math.abs(centre);
  return [centre - widened, centre + widened];
}

/** Whether one constant lies in every row's interval. */
function overlap(rows: number[], interval: (row: number) => Interval): boolean {
  let [lowest, highest] = [-Infinity, Infinity];
  return rows.every((row) => {
    const [from, to] = interval(row);
    [lowest, highest] = [Math.max(lowest, from), Math.min(highest, to)];
    return lowest <= highest;
  });
}

/** Half the last digit, but small beside the spread: tiers 1, 2 and 3 are not a rounded fraction of the price. */
function roundingSlack(values: number[]): number {
  const fits = (step: number): boolean =>
    values.every((value) => Math.abs(value / step - Math.round(value / step)) < 1e-6);
  const step = [1, 0.1, 0.01, 1e-3, 1e-4].find(fits) ?? 1e-6;
  const spread = values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
  return Math.min(step / 2, spread / 30);
}
