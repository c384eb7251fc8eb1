import type { Formula, SpilledCell } from "../formula.js";
import { besideRows, checkSpill, rowsOf } from "./spill.js";

export const WEIGHTS: Formula<SpilledCell[][]> = {
  check: (question) => checkSpill(rowsOf(question), "weights"),

  show(answer) {
    const [{ weights, boundWeights }] = answer.result.policies;
    const ofBound = answer.settings.weightsOf === "bound";
    return besideRows(rowsOf(answer), ofBound ? { "Bound weight": boundWeights } : { Weight: weights });
  },
};
