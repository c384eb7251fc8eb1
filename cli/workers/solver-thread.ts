import { createPause } from "../../shared/progress.js";
import type { Solution } from "../../shared/solver/problem.js";
import { solve, type Task } from "../../shared/solver/solve.js";

/** What each thread of the pool runs. It needs no signal, since a cancelled run ends the thread itself. */
export default function solveTask(task: Task): Promise<Solution> {
  return solve(task, createPause());
}
