import { spread } from "../values/spread.js";

type Interval = [lowest: number, highest: number];

const MOST_ROUNDING = 0.5;
/** Fewer rows fit a multiple or an offset by chance. */
const FEWEST_ROWS = 4;

/**
 * Whether a column is the price, a fixed multiple of it or the price plus a fixed amount, to within rounding.
 * Being close is not enough: last year's price and a rival's price follow the price because they drove it. Nor is
 * any straight line: a price set by rule from one feature needs that feature most of all.
 */
export function copiesPrice(values: Float64Array, price: Float64Array): boolean {
  // Nearly every column fails this looser test within a few rows.
  if (!follows(values, price, MOST_ROUNDING, MOST_ROUNDING)) return false;
  const isPaired = (_: number, row: number): boolean => !Number.isNaN(values[row] + price[row]);
  const [copy, original] = [values.filter(isPaired), price.filter(isPaired)];
  if (!(spread(copy) > 0 && spread(original) > 0)) return false;
  if (copy.length < FEWEST_ROWS) return copy.every((value, row) => value === original[row]);
  return follows(copy, original, roundingSlack(copy), roundingSlack(original));
}

/** Whether one offset, or one ratio, suits every row when each value may be off by its column's slack. */
function follows(values: Float64Array, price: Float64Array, slack: number, priceSlack: number): boolean {
  const offset = (row: number): Interval => around(values[row] - price[row], Math.max(slack, priceSlack));
  const multiple = (row: number): Interval => {
    if (price[row] === 0) return Math.abs(values[row]) <= slack ? [-Infinity, Infinity] : [Infinity, -Infinity];
    const ratio = values[row] / price[row];
    // A price in whole units is exact. One in cents may have been rounded from the other column.
    return around(ratio, (slack + Math.abs(ratio) * Math.min(priceSlack, 0.005)) / Math.abs(price[row]));
  };
  return [offset, multiple].some((interval) => {
    let [lowest, highest] = [-Infinity, Infinity];
    return values.every((value, row) => {
      if (Number.isNaN(value + price[row])) return true;
      const [from, to] = interval(row);
      [lowest, highest] = [Math.max(lowest, from), Math.min(highest, to)];
      return lowest <= highest;
    });
  });
}

function around(centre: number, radius: number): Interval {
  const widened = radius + 1e-9 * Math.abs(centre);
  return [centre - widened, centre + widened];
}

/** Half the last digit, but small beside the spread: tiers 1, 2 and 3 are not a rounded fraction of the price. */
function roundingSlack(values: Float64Array): number {
  const fits = (step: number): boolean =>
    values.every((value) => Math.abs(value / step - Math.round(value / step)) < 1e-6);
  const step = [1, 0.1, 0.01, 1e-3, 1e-4].find(fits) ?? 1e-6;
  return Math.min(step / 2, spread(values) / 30);
}
