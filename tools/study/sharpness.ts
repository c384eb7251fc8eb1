/** Measures the uplift's bound against the best that a correctly specified fit could do, and what a fine sweep costs. */
import { Command } from "commander";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { evaluate as Evaluate } from "../../shared/api/evaluate.js";
import { logistic, normalQuantile } from "../../shared/linalg/probability.js";
import { cholesky, solve } from "../../shared/linalg/symmetric.js";
import { gram, times, transposeTimes } from "../../shared/linalg/products.js";
import { fromColumns, type Tall } from "../../shared/linalg/tall.js";
import { dot, filled, mean, mix, tabulate, type Vector } from "../../shared/linalg/vector.js";
import { table } from "../markdown.js";
import { Random } from "./random.js";
import { neverPause } from "../../shared/progress.js";

interface Market {
  /** Of an intercept, log price and the features, in the log odds of a sale. */
  coefficients: number[];
  /** The deviation of the random test, in log price. */
  test: number;
  multiplier: number;
}

const MARKETS: Record<string, Market> = {
  inelastic: { coefficients: [0, -1, 0.8, 0, 0.5], test: 0.12, multiplier: 1.05 },
  elastic: { coefficients: [-0.5, -4, 0.6, -0.4, 0, 0, 0.3], test: 0.2, multiplier: 0.95 },
};
/** The sweeps are compared on this many of the draws. */
const SWEEP_DRAWS = 10;

const flags = new Command("npm run study:sharpness --")
  .option("--rows <counts>", "history sizes", (text) => text.split(",").map(Number), [400, 2000])
  .option("--draws <count>", "draws for each", Number, 400)
  .option("--library <path>", "the built checkout to measure", ".")
  .option("--declared", "say that the prices were a test")
  .parse()
  .opts<{ rows: number[]; draws: number; library: string; declared?: boolean }>();
const { evaluate } = (await import(pathToFileURL(resolve(flags.library, "dist/library/index.js")).href)) as {
  evaluate: typeof Evaluate;
};

/** One history, with the true uplift and the standard error of the true model's fit, by the delta method. */
async function drawFrom(
  { coefficients, test, multiplier }: Market,
  rows: number,
  random: Random,
): Promise<{ history: Parameters<typeof evaluate>[0]["history"]; truth: number; error: number }> {
  const features = Array.from({ length: rows }, () => random.cube(coefficients.length - 2));
  const price = tabulate(rows, (row) => Math.exp(0.2 * features[row][0] + random.normal(test)));
  const at = (factor: number): { regressors: Tall; revenue: Vector; slope: Vector; chance: Vector } => {
    const columns = features[0].map((_, j) => tabulate(rows, (row) => features[row][j]));
    const regressors = fromColumns(rows, [filled(rows, 1), price.map((value) => Math.log(factor * value)), ...columns]);
    const chance = times(regressors, Float64Array.from(coefficients)).map(logistic);
    const revenue = chance.map((value, row) => factor * price[row] * value);
    return { regressors, chance, revenue, slope: revenue.map((value, row) => (value * (1 - chance[row])) / rows) };
  };
  const [old, changed] = [at(1), at(multiplier)];
  const gradient = mix(
    1,
    transposeTimes(changed.regressors, changed.slope),
    -1,
    transposeTimes(old.regressors, old.slope),
  );
  const information = await gram(
    old.regressors,
    old.chance.map((value) => value * (1 - value)),
    neverPause,
  );
  return {
    history: {
      features,
      price: [...price],
      demand: Array.from(old.chance, (chance) => Number(random.unit() < chance)),
    },
    truth: mean(changed.revenue) - mean(old.revenue),
    error: Math.sqrt(
      dot(
        gradient,
        solve(
          cholesky(information, () => 0),
          gradient,
        ),
      ),
    ),
  };
}

const lines: (string | number)[][] = [];
for (const [name, market] of Object.entries(MARKETS)) {
  for (const rows of flags.rows) {
    const random = new Random(`sharpness ${name} ${rows}`);
    const totals = { distance: 0, limit: 0, held: 0, coarse: 0, fine: 0 };
    for (let draw = 0; draw < flags.draws; draw++) {
      const { history, truth, error } = await drawFrom(market, rows, random);
      const { policies } = await evaluate({
        history,
        policies: [{ multiplier: market.multiplier }],
        options: { uplift: true, ...(flags.declared && { pricesSetBy: "test" }) },
      });
      totals.distance += truth - policies[0].uplift!.lowerBound;
      totals.limit += normalQuantile(0.9) * error;
      totals.held += Number(policies[0].uplift!.lowerBound <= truth);
      if (draw >= SWEEP_DRAWS) continue;
      for (const [sweep, step] of [
        ["coarse", 0.05],
        ["fine", 0.01],
      ] as const) {
        const { uplift } = (
          await evaluate({ history, sweep: { from: 0.9, to: 1.1, step }, options: { compare: true } })
        ).policies[0];
        totals[sweep] += uplift!.upperBound - uplift!.lowerBound;
      }
    }
    const { distance, limit, held, coarse, fine } = totals;
    lines.push([
      name,
      rows,
      ((100 * held) / flags.draws).toFixed(1),
      (distance / limit).toFixed(2),
      (fine / coarse).toFixed(2),
    ]);
  }
}
console.log(table(["Market", "Rows", "Held %", "(Truth − bound) ÷ limit", "Width, 21 policies ÷ 5"], lines));
