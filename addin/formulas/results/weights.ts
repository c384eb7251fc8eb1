import type { Audit } from "../../../shared/api/result/audit-schema.js";
import type { Formula, SpilledCell } from "../formula.js";
import { besideRows, checkSpill, rowsOf } from "./spill.js";

/** Seven columns of this many stay within the 5 MB that Excel on the web carries at once. */
const MOST_AUDITED_ROWS = 25_000;

export const WEIGHTS: Formula<SpilledCell[][]> = {
  check(question) {
    if (question.settings.audit) checkSpill(rowsOf(question), "rows of an audit", MOST_AUDITED_ROWS);
    else checkSpill(rowsOf(question), "weights");
  },

  show(answer) {
    const [{ weights, boundWeights, audit }] = answer.result.policies;
    const [name, values] = answer.settings.weightsOf === "bound" ? ["Bound weight", boundWeights] : ["Weight", weights];
    return besideRows(rowsOf(answer), { [name]: values, ...(audit && columnsOf(audit)) });
  },
};

/** Saved workbooks hold these by position. */
function columnsOf(audit: Audit): Record<string, number[]> {
  return {
    Offers: audit.offers,
    Revenue: audit.revenue,
    Reference: audit.reference,
    "New reference": audit.newReference,
    Baseline: audit.baseline,
    "Uplift weight": audit.upliftWeights,
  };
}
