import { auditedRows } from "../api/request/audit.js";
import type { AnyRequest } from "../api/request/columnar.js";
import type { Ledger } from "../api/result/audit-schema.js";
import type { Lists } from "../api/result/audit-sums.js";
import type { EvaluationResult, PolicyResult } from "../api/result/schema.js";

export interface AuditColumn {
  name: string;
  /** One for each row of the history, or of a policy's other customers. */
  values: number[];
  ofOtherCustomers: boolean;
}

/** More cells than this take minutes to write, and leave a workbook slow. */
export const MOST_SHEET_CELLS = 1_000_000;

/** An audit that nobody asked for leaves room for the rows that are blank or filtered out, which take cells too. */
const MOST_UNASKED_CELLS = 0.8 * MOST_SHEET_CELLS;

export const AUDIT_LEFT_OUT =
  "The formulas that recalculate the figures would need too many cells. To get them, compare fewer options or use fewer rows.";

/** The headers of a policy's lists. Every policy has the same offers, revenue and reference, so those stand once. */
export function listNames({ name, audit }: PolicyResult): Lists<string> {
  return {
    offers: "offers",
    revenue: "revenue",
    reference: "reference",
    newReference: `new reference: ${name}`,
    baseline: `baseline: ${name}`,
    upliftWeights: `uplift weight: ${name}`,
    ...(audit?.newOffers && { newOffers: `new offers: ${name}` }),
  };
}

/** The columns that an audit adds to the weights, or none if the result has no audit. */
export function auditColumns({ policies }: EvaluationResult): AuditColumn[] {
  const columns = policies.flatMap((policy) => {
    const { audit } = policy;
    if (!audit) return [];
    return columnsOf(listNames(policy), audit);
  });
  const distinct = new Map(columns.map((column) => [column.name, column]));
  return [...distinct.values()].filter(({ values }) => values.length > 0);
}

function columnsOf(names: Lists<string>, ledger: Ledger): AuditColumn[] {
  return (Object.keys(names) as (keyof Ledger)[]).map((list) => ({
    name: names[list]!,
    values: ledger[list]!,
    ofOtherCustomers: ledger.newOffers !== undefined && (list === "newReference" || list === "newOffers"),
  }));
}

/** Beside the row's number and the three shared columns, a policy has at most six. */
function fitsOnSheet(rows: number, rowsTimesPolicies: number): boolean {
  return 4 * rows + 6 * rowsTimesPolicies <= MOST_UNASKED_CELLS;
}

/** For a request whose answer goes into a workbook. It adds no uplift that was not asked for. */
export function withAuditIfItFits<Request extends AnyRequest>(request: Request): Request {
  if (!fitsOnSheet(request.history.price.length, auditedRows(request))) return request;
  const { options, search, plan } = request;
  const hasUplift = options?.uplift || options?.compare || options?.audit || search || plan;
  return { ...request, options: { ...options, ...(!hasUplift && { uplift: false }), audit: true } };
}

/** Whether the size of a result explains why it has no audit. */
export function isTooLargeToAudit({ policies, search }: EvaluationResult): boolean {
  const rows = policies[0].weights.length;
  return !fitsOnSheet(rows, rows * (search ? 2 : policies.length));
}

/** The result as it would be had no audit been asked for. */
export function withoutAudit(result: EvaluationResult): EvaluationResult {
  const policies = result.policies.map((policy) => ({ ...policy, audit: undefined }));
  return { ...result, policies, options: { ...result.options, audit: undefined } };
}
