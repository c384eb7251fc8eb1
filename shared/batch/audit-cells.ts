import type { EvaluationResult } from "../api/result/schema.js";
import { auditColumns } from "../report/audit-columns.js";
import type { Column, Grid } from "../report/grids.js";

/**
 * Adds a segment's audit, if it has one, to the end of its header and of each of its rows. All segments must have the
 * same columns, so each found rule gets one name.
 */
export function* withAuditCells(rows: Iterable<Grid[number]>, result: EvaluationResult): Generator<Grid[number], void> {
  const policies = result.policies.map((policy) => (result.search ? { ...policy, name: "rule" } : policy));
  const columns: Column[] = auditColumns({ ...result, policies });
  if (columns.length === 0) return yield* rows;
  let at = -1;
  for (const row of rows) {
    yield [...row, ...columns.map(({ name, values }) => (at < 0 ? name : (values[at] ?? null)))];
    at++;
  }
}
