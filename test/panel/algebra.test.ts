import fc from "fast-check";
import { inverse, Matrix } from "ml-matrix";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Equations, Regression } from "../../shared/panel/equations.js";
import { logSalesOf } from "../../shared/panel/log-sales.js";
import { Noise } from "../../shared/panel/noise.js";
import { readPanel } from "../../shared/panel/read.js";
import { createPause } from "../../shared/progress.js";
import { Random } from "../../tools/study/random.js";
import { answer } from "./support.js";

/** Three series with gaps, and the covariance that the filter stands for, written out. */
function drawn(seed) {
  const random = new Random(seed);
  const cells = [0, 1, 2].flatMap((series) =>
    [0, 1, 2, 3, 4, 5, 6, 7].filter((t) => t < 3 || random.unit() < 0.7).map((t) => ({ series, t })),
  );
  const vector = (entry) => Float64Array.from(cells, entry);
  const starts = Int32Array.from([0, 1, 2, 3], (series) => cells.filter((cell) => cell.series < series).length);
  const layout = { starts, period: Int32Array.from(cells, ({ t }) => t), time: vector(({ t }) => t) };
  const [ar, persistence, walk] = [random.unit(), random.unit(), 0.3 * random.unit()];
  const [white, scales] = [vector(() => 0.1 + random.unit()), Float64Array.of(1, 2, 0.5)];
  const patterns = [{ shape: vector(() => 1) }, { shape: layout.time, variances: Float64Array.of(0.1, 0.2, 0.3) }];
  const sigma = new Matrix(
    cells.map((a, i) =>
      cells.map((b, j) => {
        const own = ar * persistence ** Math.abs(a.t - b.t) + walk * Math.min(a.t, b.t) + (i === j ? white[i] : 0);
        return a.series === b.series ? scales[a.series] * own + 1e7 + patterns[1].variances[a.series] * a.t * b.t : 0;
      }),
    ),
  );
  const noise = new Noise(layout, { white, ar, persistence, walk, scales }, patterns);
  return { cells, layout, noise, precision: inverse(sigma), column: () => vector(() => random.normal()) };
}

const expectNear = (ours, theirs) => theirs.forEach((value, at) => expect(ours[at]).toBeCloseTo(value, 4));
const holds = (property) => fc.assert(fc.property(fc.integer(), property), { seed: 5, numRuns: 15 });

describe("beside dense algebra", () => {
  it("the filter applies the inverse of the covariance, and can be undone", () => {
    holds((seed) => {
      const { noise, precision, column } = drawn(seed);
      const values = column();
      expectNear(noise.precise(values), precision.mmul(Matrix.columnVector([...values])).to1DArray());
      expectNear(noise.unfilter(noise.filter(values)), values);
    });
  });

  it("the equations give the coefficients and their variances", () => {
    holds((seed) => {
      const { cells, layout, noise, precision, column } = drawn(seed);
      const [logPrice, feature, outcome] = [column(), column(), column()];
      const groupOf = Int32Array.from(cells, ({ series }) => Number(series > 0));
      const periodPrecision = Matrix.eye(8).mul(2);
      const regression = new Regression(
        new Equations(noise, { periodOf: layout.period, periods: 8, groupOf, groups: 2, logPrice }),
        {
          terms: [logPrice, feature].map((own) => ({ column: own, mean: -1, deviation: 2, doubt: "noise" })),
          groupDeviation: 0.5,
          periodPrecision: Float64Array.from(periodPrecision.to1DArray()),
        },
      );
      const design = new Matrix(
        cells.map(({ t }, i) => [
          logPrice[i],
          feature[i],
          ...Matrix.eye(8).getRow(t),
          ...[0, 1].map((group) => logPrice[i] * Number(groupOf[i] === group)),
        ]),
      );
      const weighed = design.transpose().mmul(precision);
      const covariance = inverse(weighed.mmul(design).add(Matrix.diag([0.25, 0.25, ...Array(8).fill(2), 4, 4])));
      const pull = Matrix.columnVector([-0.25, -0.25, ...Array(10).fill(0)]);
      const { dense, groups } = regression.fit(outcome);
      expectNear(
        [...dense, ...groups],
        covariance.mmul(weighed.mmul(Matrix.columnVector([...outcome])).add(pull)).to1DArray(),
      );
      const gradient = regression.zero();
      gradient.dense[0] = gradient.groups[1] = 1;
      const variance = covariance.get(0, 0) + 2 * covariance.get(0, 11) + covariance.get(11, 11);
      expect(Math.hypot(...regression.root(gradient)) ** 2).toBeCloseTo(variance, 4);
    });
  });
});

describe("beside statsmodels", () => {
  const given = JSON.parse(readFileSync("test/fixtures/statsmodels-panel.json", "utf8"));
  const columns = { price: given.price, demand: given.units, market: given.store, period: given.week };
  const history = { ...columns, features: given.feature.map((value) => [value]) };
  const modelOf = (panel) => ({
    effects: { periodOf: panel.period, periods: 14, groupOf: panel.product, groups: 0, logPrice: panel.logPrice },
    priors: {
      terms: [panel.logPrice, Float64Array.from(given.feature)].map((column) => ({
        column,
        mean: 0,
        deviation: 1e6,
        doubt: "noise",
      })),
      groupDeviation: 0,
    },
  });

  it("the textbook's fixed effects, their clustered error and two-stage least squares agree", async () => {
    const { textbook } = (await answer(history)).panel;
    expect(textbook.elasticity).toBeCloseTo(given.ols.elasticity, 6);
    expect(textbook.standardError).toBeCloseTo(given.ols.standardError, 6);
    const instrumented = await answer({ ...history, instrument: given.cost.map((value) => [value]) });
    expect(instrumented.panel.textbook.elasticity).toBeCloseTo(given.iv, 3);
  });

  it("generalised least squares with a trend for each store agrees", () => {
    const panel = readPanel(columns, "quantity");
    const [{ effects, priors }, { covariance, elasticity, variance }] = [modelOf(panel), given.gls];
    const patterns = [{ shape: panel.time.map(() => 1) }, { shape: panel.time }];
    const noise = new Noise(panel, { ...covariance, white: panel.time.map(() => covariance.white) }, patterns);
    const regression = new Regression(new Equations(noise, effects), priors);
    expect(regression.fit(panel.sold.map(Math.log)).dense[0]).toBeCloseTo(elasticity, 6);
    const gradient = regression.zero();
    gradient.dense[0] = 1;
    expect(regression.solve(gradient).dense[0]).toBeCloseTo(variance, 6);
  });

  it("the first fit of small counts is the Poisson regression", async () => {
    const panel = readPanel({ ...columns, demand: given.few, offers: given.few.map(() => 1e6) }, "sale");
    const { effects, priors } = modelOf(panel);
    const { coefficients, isSparse } = await logSalesOf(panel, effects, priors, createPause());
    expect(isSparse).toBe(true);
    expect(coefficients.dense[0]).toBeCloseTo(given.poisson, 1);
  });
});
