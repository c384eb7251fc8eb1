// A second version of the default bound, on n × n matrices. It takes the fitted kernel's columns as they are, and shares
// nothing else with the product.
import jStat from "jstat";
import { Matrix, solve } from "ml-matrix";
import { expect, it } from "vitest";
import { Analysis } from "../../shared/api/analysis.js";
import { withDefaults } from "../../shared/api/options/settings.js";
import { toColumnar } from "../../shared/api/request/columnar.js";
import { Runner } from "../../shared/api/runner.js";
import { readPolicy } from "../../shared/data/read-policy.js";
import { readHistory } from "../../shared/data/read.js";
import { evaluate } from "../../shared/index.js";
import { getRow, pickRows } from "../../shared/linalg/tall.js";
import { TUNING } from "../../shared/model/tuning.js";
import { draw, WORLDS } from "../../tools/study/worlds.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const Z = jStat.normal.inv(0.9, 0, 1);

/** The kernel on the history's rows and on the policy's. A search needs both, so asking for one gives both. */
async function modelOf(request) {
  const runner = new Runner({});
  const { history: columns } = await toColumnar(request, runner.pause);
  const read = await readHistory(columns, { measure: "revenue" }, runner.threads);
  const { fitted } = await Analysis.of(read, withDefaults({ method: "mse", interval: "normal" }), runner);
  const { joint } = await fitted.about(readPolicy({ name: "", ...request.policies[0] }, columns, read).target);
  const rows = [...read.past.price.keys()];
  const dense = ({ factor }) => ((own) => new Matrix(rows.map((row) => [...getRow(own, row)])))(pickRows(factor, rows));
  return { ...joint, past: read.past, fit: fitted.fit.reference, old: dense(joint.history), new: dense(joint.target) };
}

function plainBound({ past, fit, history, target, doubts, old, new: changed }, multiplier) {
  const n = past.price.length;
  const direction = Matrix.columnVector(Matrix.sub(changed, old).mean("column"));
  const gram = old.mmul(old.transpose()).add(Matrix.diag([...history.variance].map((value) => value / Z ** 2)));
  const weights = solve(gram, old.mmul(direction)).to1DArray();
  const residuals = weights.map((_, i) => past.price[i] * past.demand[i] - history.reference[i]);
  const estimate = total(weights.map((w, i) => w * residuals[i] + (target.reference[i] - history.reference[i]) / n));

  const leverage = (i) => fit.history.posteriorDeviation[i] ** 2 * fit.history.slope[i];
  const squares = weights.map((w, i) => (w * residuals[i]) ** 2 / (1 - leverage(i)));
  const variance = Math.max(total(squares), total(weights.map((w, i) => w ** 2 * history.variance[i])));
  const freedom = (3 * total(squares) ** 2) / total(squares.map((square) => square ** 2));
  const noise = jStat.studentt.inv(0.9, freedom) * Math.sqrt(variance);

  const imbalance = old.transpose().mmul(Matrix.columnVector(weights)).sub(direction).to1DArray();
  const isSystematic = (j) => ["confounding", "elasticity-range"].includes(doubts[j]);
  const bias = (kind) => Z * Math.hypot(...imbalance.filter((_, j) => isSystematic(j) === kind));

  const perSlope = total([...past.price].map((price, i) => price * uptake(i))) / n;
  function uptake(i) {
    const [before, after] = [history, target].map(({ price, reference }) => reference[i] / price[i]);
    const departure = fit.history.departure[i];
    return multiplier * after * (1 - after) * (departure + Math.log(multiplier)) - before * (1 - before) * departure;
  }
  const [prior, control] = [fit.prior.deviations[1], fit.prior.deviations[3]];
  const learnt = 1 - (fit.priceSlope.deviation / prior) ** 2;
  const slopeError = Math.sqrt(learnt * fit.priceSlope.deviation ** 2 - (learnt * control) ** 2);
  const errors = Math.max(TUNING.faintRule, TUNING.unseenRule * Math.min(1, (TUNING.shortHistory / n) ** 2));

  const width =
    bias(true) + Math.hypot(noise, TUNING.softReach * bias(false)) + Z * errors * slopeError * Math.abs(perSlope);
  return [estimate, estimate - width, estimate + width].map((amount) => past.unit * amount);
}

it.each([
  ["wide", 300, 1.05],
  ["regions", 200, 0.95],
  ["sizes", 300, 1.03],
])("gives the bounds of dense algebra in %s", async (world, rows, multiplier) => {
  const request = { history: draw(WORLDS[world], rows, "plain").history, policies: [{ multiplier }] };
  const { policies, current, assumptions } = await evaluate({ ...request, options: { uplift: true } });
  const { uplift } = policies[0];
  // No bound passes what the flat end of the range of elasticity gives.
  const flattest = current.estimate * (multiplier ** (1 + assumptions.priceEffect.assumedRange[1]) - 1);
  const expected = plainBound(await modelOf(request), multiplier).map((amount) =>
    (multiplier > 1 ? Math.min : Math.max)(amount, flattest),
  );
  [uplift.estimate, uplift.lowerBound, uplift.upperBound].forEach((amount, at) =>
    expect(Math.abs(amount - expected[at])).toBeLessThan(1e-3 * (expected[2] - expected[1])),
  );
});
