import { describe, expect, it } from "vitest";
import { withEvidence } from "../../shared/api/analysis.js";
import { fitModel } from "../../shared/model/fit.js";
import { levelOf } from "../../shared/inference/estimand.js";
import { problemOf } from "../../shared/inference/problem.js";
import { evaluate } from "../../shared/api/evaluate.js";
import { createPause } from "../../shared/progress.js";
import { readPolicy } from "../../shared/data/read-policy.js";
import { readHistory } from "../../shared/data/read.js";
import { toColumnar } from "../../shared/api/request/columnar.js";
import { withDefaults } from "../../shared/api/options/settings.js";
import { bernsteinTail, solve } from "../../shared/solver/index.js";
import { oneThread } from "../../shared/threads.js";
import { bernsteinOptimum, worstCase } from "../../tools/bench/scs.js";
import { Random } from "../../tools/study/random.js";
import { ACCURACY, denseProblem, mseAt, varianceOf, worstBernsteinOf } from "../support/dense.js";
import { explicitRequest, VARIANTS } from "../support/requests.js";

/** Runs the solver alone, with weights in input order and money in the request's unit. */
async function solverFor({ history, policies, options }) {
  const [settings, pause] = [withDefaults(options), createPause()];
  const { history: columns } = await toColumnar({ history }, pause);
  const read = await readHistory(columns, { measure: "revenue" }, oneThread(pause));
  const { past } = read;
  const { target } = readPolicy({ ...policies[0], name: "new" }, columns, read);
  const { model } = await fitModel(past, withEvidence(settings), oneThread(pause));
  const problem = problemOf(
    await model.jointWith(target, options.gamma),
    levelOf(past, target),
    options.gamma,
    settings,
    past,
  );
  return async ({ kind, weights }, accuracy) => {
    const goal = {
      kind,
      tail: bernsteinTail(0.9),
      weights: weights && Float64Array.from(past.positions, (row) => weights[row]),
    };
    const solution = await solve({ problem, goal, accuracy }, pause);
    return {
      status: solution.status,
      objective: solution.objective * past.unit ** (kind === "mse" ? 2 : 1),
      weights: history.price.map((_, row) => solution.weights[past.positions.indexOf(row)]),
    };
  };
}

/** The report's gradient of bias + √(2Λ·variance), given the adversary's revenue. */
function smoothGradient(problem, weights, revenue) {
  const { centre, price, logTerm } = problem;
  const scale = Math.sqrt(2 * logTerm) / (2 * Math.sqrt(varianceOf(problem, weights, revenue)));
  return weights.map((w, i) => revenue[i] - centre[i] + scale * 2 * w * revenue[i] * (price[i] - revenue[i]));
}

describe.each(VARIANTS)("$estimator, $weights", (variant) => {
  it("has the report's gradient, by finite differences of our worst case", async () => {
    const request = explicitRequest(7, { ...variant, tolerance: 1e-8 }, 8);
    const [problem, run, random] = [denseProblem(request), await solverFor(request), new Random(7)];
    const weights = request.history.price.map(() => (0.5 + random.unit()) / 8);
    const gradient = smoothGradient(problem, weights, (await worstBernsteinOf(problem, weights)).revenue);
    const sizes = weights.map((w, i) => w * problem.price[i]);
    const largest = sizes.indexOf(Math.max(...sizes));
    gradient[largest] += (problem.logTerm / 3) * problem.price[largest];

    const worst = async (at) =>
      (await run({ kind: "width", weights: at }, { tolerance: 1e-8 })).objective / problem.unit;
    for (const [i, weight] of weights.entries()) {
      const slope =
        ((await worst(weights.with(i, weight + 1e-4))) - (await worst(weights.with(i, weight - 1e-4)))) / 2e-4;
      expect(slope).toBeCloseTo(gradient[i], 3);
    }
  });

  it.each([8, 9])("meets the KKT conditions with the adversary's subgradient, seed %i", async (seed) => {
    const request = explicitRequest(seed, {
      ...variant,
      tolerance: 1e-8,
      gamma: 0.6,
      kernel: { on: "demand", lengthScales: [1.5, 1.5, 5] },
    });
    const problem = denseProblem(request);
    const [{ weights }] = (await evaluate(request)).policies;
    const gradient = smoothGradient(problem, weights, (await bernsteinOptimum(problem, ACCURACY)).revenue);
    const sizes = weights.map((w, i) => Math.abs(w) * problem.price[i]);
    const rows = [...weights.keys()];
    const capped = rows.filter((i) => sizes[i] > Math.max(...sizes) * (1 - 1e-4));
    const atZero = rows.filter((i) => problem.simplex && weights[i] < 1e-7);
    const inner = rows.filter((i) => !capped.includes(i) && !atZero.includes(i));

    // The capped rows share the range term's subgradient. Its shares add up to Λ/3, which fixes the multiplier ν.
    const pressure = (i, level) => (Math.sign(weights[i]) * (level - gradient[i])) / problem.price[i];
    const totalAt = (level) => capped.reduce((total, i) => total + pressure(i, level), 0);
    const level = problem.simplex ? (problem.logTerm / 3 - totalAt(0)) / (totalAt(1) - totalAt(0)) : 0;
    expect(inner.length).toBeGreaterThan(0);
    expect(totalAt(level)).toBeCloseTo(problem.logTerm / 3, 2);
    for (const i of inner) expect(gradient[i]).toBeCloseTo(level, 3);
    for (const i of capped) expect(pressure(i, level)).toBeGreaterThan(-1e-3);
    for (const i of atZero) expect(gradient[i]).toBeGreaterThan(level - 1e-3);
  });

  it("says when it has not converged, and its objective still covers the true worst case", async () => {
    const request = explicitRequest(10, {
      ...variant,
      gamma: 1,
      kernel: { on: "demand", lengthScales: [1.5, 1.5, 5] },
    });
    const [problem, run] = [denseProblem(request), await solverFor(request)];
    const cutShort = { tolerance: 1e-8, maxRounds: 1 };
    const [bernstein, mse] = [await run({ kind: "bernstein" }, cutShort), await run({ kind: "mse" }, cutShort)];
    expect([bernstein.status, mse.status]).toEqual(["round-limit", "round-limit"]);
    expect(bernstein.objective / problem.unit).toBeGreaterThan(
      (await worstBernsteinOf(problem, bernstein.weights)).value - 1e-7,
    );
    for (const onBias of [-1, -0.1, 0.1, 1]) {
      const { revenue } = await worstCase(problem, mse.weights, { onBias, onVariance: 1 }, ACCURACY);
      expect(mse.objective / problem.unit ** 2).toBeGreaterThan(mseAt(problem, mse.weights, revenue) - 1e-7);
    }
  });
});

it("reports a solve that stopped early in the result", async () => {
  const solveElsewhere = (task) => solve({ ...task, accuracy: { ...task.accuracy, maxRounds: 1 } }, createPause());
  const result = await evaluate(explicitRequest(10, { tolerance: 1e-8 }), { solveElsewhere });
  expect(result.policies[0].converged).toBe(false);
  expect(result.policies[0].gap).toBeGreaterThan(1e-8);
  expect(result.warnings.map(({ code }) => code)).toContain("not-converged");
});
