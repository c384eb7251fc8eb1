import type { History } from "../../../shared/index.js";

/** Least squares on logs with a level for each series and period, written apart from the product's. */
export function fixedEffects({ price, demand, offers, market, period, instrument }: History): {
  elasticity: number;
  error: number;
} {
  const rows = [...price.keys()].filter((row) => Number(demand[row]) > 0);
  const [series, periods] = [market!, period!].map((labels) => rows.map((row) => Number(labels[row])));
  const totals = (codes: number[], values: number[]): number[] =>
    values.reduce((all: number[], value, i) => ((all[codes[i]] = (all[codes[i]] ?? 0) + value), all), []);
  const within = (values: number[], groupings: number[][]): number[] => {
    for (let round = 0; round < 10; round++) {
      for (const codes of groupings) {
        const [sums, sizes] = [
          totals(codes, values),
          totals(
            codes,
            values.map(() => 1),
          ),
        ];
        values = values.map((value, i) => value - sums[codes[i]] / sizes[codes[i]]);
      }
    }
    return values;
  };
  const dot = (a: number[], b: number[]): number => a.reduce((total, value, i) => total + value * b[i], 0);
  const logPrice = rows.map((row) => Math.log(price[row]!));
  const moving = instrument ? rows.map((row) => Number(instrument[row][0])) : logPrice;
  const twoWay = within(moving, [series, periods]);
  // Where all prices move together, the textbook drops the periods' levels and clusters by period.
  const isControlled = dot(twoWay, twoWay) > 1e-9;
  const [groupings, clusters] = isControlled ? [[series, periods], series] : [[series], periods];
  const x = within(logPrice, groupings);
  const y = within(
    rows.map((row) => Math.log(Number(demand[row]) / (offers?.[row] ?? 1))),
    groupings,
  );
  const z = within(moving, groupings);
  const elasticity = dot(z, y) / dot(z, x);
  const scores = totals(
    clusters,
    z.map((value, i) => value * (y[i] - elasticity * x[i])),
  ).filter(Number.isFinite);
  return {
    elasticity,
    error: Math.sqrt((dot(scores, scores) * scores.length) / (scores.length - 1)) / Math.abs(dot(z, x)),
  };
}
