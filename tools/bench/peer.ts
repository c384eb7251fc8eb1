import { withEvidence } from "../../shared/api/analysis.js";
import { fitModel } from "../../shared/model/fit.js";
import { levelOf } from "../../shared/inference/estimand.js";
import { problemOf } from "../../shared/inference/problem.js";
import { getRow, pickRows } from "../../shared/linalg/tall.js";
import { scaled } from "../../shared/linalg/vector.js";
import { createPause } from "../../shared/progress.js";
import { readPolicy } from "../../shared/data/read-policy.js";
import { readHistory } from "../../shared/data/read.js";
import { toColumnar } from "../../shared/api/request/columnar.js";
import { withDefaults } from "../../shared/api/options/settings.js";
import { bernsteinTail, solve } from "../../shared/solver/index.js";
import { oneThread } from "../../shared/threads.js";
import { draw, fiveFeatures } from "../study/worlds.js";
import { bernsteinOptimum } from "./scs.js";

export interface PeerResult {
  rank: number;
  ourSeconds: number;
  scsSeconds: number;
  gap: number;
  /** SCS's objective over ours, minus 1. */
  difference: number;
}

const ACCURACY = 1e-6;

/** Solves one Bernstein problem, with the default model's factor, by our solver and by SCS. */
export async function besideScs(rows: number): Promise<PeerResult> {
  const pause = createPause();
  const settings = withDefaults();
  const { history, policy } = draw(fiveFeatures, rows, "bench");
  const { history: columns } = await toColumnar({ history }, pause);
  const read = await readHistory(columns, { measure: "revenue" }, oneThread(pause));
  const { past } = read;
  const { target } = readPolicy({ price: policy.price, name: "up 5%" }, columns, read);
  const { model } = await fitModel(past, withEvidence(settings), oneThread(pause));
  const gamma = model.gamma(settings.confidence);
  const fitted = await model.jointWith(target, gamma);
  // The cone program has the plain box, so both solvers are given that.
  const scene = { ...fitted, target: { ...fitted.target, slack: undefined } };
  const functional = levelOf(past, target);
  const tail = bernsteinTail(settings.confidence);

  const problem = problemOf(scene, functional, gamma, settings, past);
  const started = performance.now();
  const ours = await solve(
    { problem, goal: { kind: "bernstein", tail }, accuracy: { tolerance: ACCURACY, maxRounds: 60 } },
    pause,
  );
  const ourSeconds = (performance.now() - started) / 1000;

  const sides = [scene.history, scene.target];
  const reference = sides.flatMap((side) => [...side.reference]);
  const peer = await bernsteinOptimum(
    {
      historyRows: rows,
      price: sides.flatMap(({ price }) => [...price]),
      reference,
      centre: reference,
      factor: sides.flatMap(({ factor }) =>
        Array.from({ length: factor.rows }, (_, row) => scaled(getRow(pickRows(factor, [row]), 0), gamma)),
      ),
      target: [...functional.onHistory, ...functional.onTarget],
      simplex: false,
      logTerm: tail.logTerm,
    },
    ACCURACY,
  );
  return {
    rank: scene.history.factor.columns,
    ourSeconds,
    scsSeconds: peer.seconds,
    gap: 1 - ours.dualBound / ours.objective,
    difference: peer.value / ours.objective - 1,
  };
}
