import { type Grid, SUMMARY_HEADER, summaryGrid, weightsGrid } from "../report/grids.js";
import type { EvaluationResult } from "../api/result/schema.js";
import { NEW_PRICE, testColumns } from "../report/price-grids.js";
import { toCsv } from "../report/render/csv.js";
import { withAuditCells } from "./audit-cells.js";
import { toJsonBytes } from "./json.js";
import type { BatchResult, SegmentResult } from "./result.js";

export const OUTPUT_NAMES = { result: "result.json", summary: "summary.csv", weights: "weights.csv" } as const;

/** A batch run's files, by name. */
export type Outputs = Record<(typeof OUTPUT_NAMES)[keyof typeof OUTPUT_NAMES], Uint8Array>;

export function renderOutputs(batch: BatchResult): Outputs {
  const csv = (grid: Grid): Uint8Array => new TextEncoder().encode(toCsv(grid));
  return {
    [OUTPUT_NAMES.result]: toJsonBytes(batch),
    [OUTPUT_NAMES.summary]: csv(summary(batch)),
    [OUTPUT_NAMES.weights]: csv(weights(batch)),
  };
}

/** What the reader doubted, which may change the segment's answer. */
export function readingCautions({ reading }: SegmentResult): string[] {
  return (reading?.notes ?? []).filter(({ severity }) => severity === "caution").map(({ message }) => message);
}

/** A row for each segment and policy. A failed segment has one row, with its error. */
function summary({ segments }: BatchResult): Grid {
  const rows = segments.flatMap((segment) => {
    const policies = segment.result ? summaryGrid(segment.result).slice(1) : [SUMMARY_HEADER.map(() => null)];
    const start = [segment.name, segment.error?.message ?? null, readingCautions(segment).join(" ")];
    return policies.map((policy) => [...start, ...policy]);
  });
  return [["segment", "error", "reading_cautions", ...SUMMARY_HEADER], ...rows];
}

/** A search or a plan adds its prices to the weights. Each segment finds its own rule, so their columns get one name. */
function rowsOf(result: EvaluationResult, rowNumbers: number[]): Grid {
  const { search, plan } = result;
  if (!search && !plan) return weightsGrid(result, rowNumbers);
  const policies = result.policies.map((policy) => (search ? { ...policy, name: "rule" } : policy));
  const [header, ...rows] = weightsGrid({ ...result, policies }, rowNumbers);
  const added = search
    ? { [NEW_PRICE]: search.price, recommended: search.price.map(() => search.recommended) }
    : testColumns(plan!);
  return [
    [...header, ...Object.keys(added)],
    ...rowNumbers.map((row, at) => [
      ...(rows[at] ?? [row, null, null]),
      ...Object.values(added).map((values) => values[at]),
    ]),
  ];
}

/** A row for each offer, in the file's order. A failed segment's rows are there, without weights. */
function weights({ segments }: BatchResult): Grid {
  const grids = segments.map(
    ({ result, rowNumbers }) => result && [...withAuditCells(rowsOf(result, rowNumbers), result)],
  );
  const [header] = grids.find((grid) => grid !== undefined)!;
  const blanks = header.slice(1).map(() => null);
  const rows = segments.flatMap(({ name, rowNumbers }, index) =>
    (grids[index]?.slice(1) ?? rowNumbers.map((row) => [row, ...blanks])).map((row) => [name, ...row]),
  );
  return [["segment", ...header], ...rows.sort((a, b) => Number(a[1]) - Number(b[1]))];
}
