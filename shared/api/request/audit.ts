import type { AnyRequest, ColumnarPolicy } from "./columnar.js";
import { listedPrices, listPolicies } from "./policies.js";

/** Rows times policies, as an audit counts them. */
export function auditedRows(request: AnyRequest): number {
  const rows = request.history.price.length;
  if (request.search) return rows;
  const policies = listPolicies<Omit<ColumnarPolicy, "features">>(request);
  return policies.reduce((total, policy) => total + Math.max(rows, listedPrices(policy)), 0);
}
