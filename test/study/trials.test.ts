import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished, vi } from "vitest";
import { summarise } from "../../tools/study/cell.js";
import { cellsOf, missingJobs } from "../../tools/study/plan.js";
import { exceeds, worldsReport } from "../../tools/study/report.js";
import { TrialLog } from "../../tools/study/trial-log.js";
import { drawNamed, requestFor } from "../../tools/study/trial.js";

function trial(uplift, lowerBound, upperBound, serious = []) {
  const bounds = { estimate: 0, lowerBound, upperBound };
  const answer = { revenue: bounds, uplift: bounds, converged: true, serious };
  return { truth: { revenue: 100 + uplift, uplift }, seconds: 1, answer };
}

it("counts each bound's failures and false gains, with and without a warning", () => {
  const trials = [trial(-5, 1, 3), trial(-5, 1, 3, ["warned"]), trial(-5, -1, 1), trial(5, 1, 3), trial(5, 4, 6)];
  const draws = trials.map((ours) => ({ ours, other: trial(0, -2, 2) }));
  const cell = summarise({ world: "trees", rows: 50 }, [...draws, { ours: { error: "Refused." } }]);
  expect(cell).toMatchObject({
    draws: 5,
    failed: { lower: 0.6, upper: 0.2, falseGain: 0.4 },
    misled: { lower: 0.4, upper: 0.2, falseGain: 0.2 },
    warned: 0.2,
    other: { upliftWidth: 0.5 },
  });
  expect(cell.uplift.truth).toBeCloseTo(-0.01, 12);
  expect(worldsReport([cell])).toContain("No answer in 1 of the draws of trees at 50. Refused.");
});

it("marks a share only beyond sampling error", () => {
  // Of 100 draws at 10%, 15 or more fail with chance 0.073, and 16 or more with chance 0.040.
  expect([0, 0.15, 0.16].map((share) => exceeds(share, 100, 0.1))).toEqual([false, false, true]);
});

it("tells the library only what was asked, and only the truth", async () => {
  const drawn = await drawNamed({ world: "weekend", rows: 5, seed: "told", index: 0 });
  const request = (told, pricing) => requestFor(drawn, { pricing }, { told, options: { gamma: 2 } });
  expect(request("nothing", "small-test")).toMatchObject({ history: drawn.history, options: { gamma: 2 } });
  expect(JSON.stringify(request("nothing", "small-test"))).not.toMatch(/usualPrice|pricesSetBy/);
  expect(request("usualPrice", "small-test").history.usualPrice).toEqual(drawn.usualPrice);
  expect(["rule", "wide-test"].map((kind) => request("pricesSetBy", kind).options.pricesSetBy)).toEqual([
    "rule",
    "test",
  ]);
});

it("resumes after a torn line, extends, and runs a changed build afresh", () => {
  const folder = mkdtempSync(join(tmpdir(), "study-"));
  const complaint = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => (rmSync(folder, { recursive: true }), complaint.mockRestore()));
  const path = join(folder, "trials.jsonl");
  const plan = {
    worlds: ["trees", "smooth"],
    sizes: [{ rows: 50, draws: 2 }],
    seed: "s",
    told: ["nothing", "usualPrice"],
    options: {},
    build: "new",
    otherBuild: "old",
    shares: { doubleMl: 0.5, lasso: 0, balanced: 0 },
  };
  const missing = (changes = {}) =>
    missingJobs({ ...plan, ...changes }, new TrialLog(path)).flatMap(({ name, runs }) =>
      runs.map((run) => ({ ...name, run })),
    );
  const finish = (some) => some.forEach((named) => new TrialLog(path).add({ ...named, ...trial(1, 0, 2) }));

  expect(missing()).toHaveLength(16);
  finish(missing().slice(0, 5));
  appendFileSync(path, '{"world":"tr');
  expect(missing()).toHaveLength(11);
  expect(complaint).toHaveBeenCalled();
  finish(missing());
  expect(missing()).toEqual([]);
  expect(cellsOf(plan, new TrialLog(path)).map(({ draws }) => draws)).toEqual([2, 2, 2]);
  expect(missing({ sizes: [{ rows: 50, draws: 4 }] })).toHaveLength(16);
  expect(missing({ build: "newer" }).map(({ run }) => run.build)).toEqual(Array(6).fill("newer"));
});
