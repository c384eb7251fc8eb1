import { type Grid, SUMMARY_HEADER, summaryGrid, weightsRows } from "../report/grids.js";
import type { EvaluationResult } from "../api/result/schema.js";
import { NEW_PRICE, testColumns } from "../report/price-grids.js";
import { csvPieces } from "../report/render/csv.js";
import { withAuditCells } from "./audit-cells.js";
import { toJsonBytes } from "./json.js";
import type { BatchResult, SegmentResult } from "./result.js";

export const OUTPUT_NAMES = { result: "result.json", summary: "summary.csv", weights: "weights.csv" } as const;

type Row = Grid[number];

/** A batch run's files, by name. */
export type Outputs = Record<(typeof OUTPUT_NAMES)[keyof typeof OUTPUT_NAMES], Uint8Array>;

export function renderOutputs(batch: BatchResult): Outputs {
  return {
    [OUTPUT_NAMES.result]: toJsonBytes(batch),
    [OUTPUT_NAMES.summary]: csv(summary(batch)),
    [OUTPUT_NAMES.weights]: csv(weights(batch)),
  };
}

/** A piece at a time: a full sheet's weights, held as rows and then as text, take gigabytes. */
function csv(rows: Iterable<Row>): Uint8Array {
  const encoder = new TextEncoder();
  const pieces = Array.from(csvPieces(rows), (piece) => encoder.encode(piece));
  const bytes = new Uint8Array(pieces.reduce((total, { length }) => total + length, 0));
  let filled = 0;
  for (const piece of pieces) {
    bytes.set(piece, filled);
    filled += piece.length;
  }
  return bytes;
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
function* rowsOf(result: EvaluationResult, rowNumbers: number[]): Generator<Row, void> {
  const { search, plan } = result;
  if (!search && !plan) return yield* weightsRows(result, rowNumbers);
  const policies = result.policies.map((policy) => (search ? { ...policy, name: "rule" } : policy));
  const rows = weightsRows({ ...result, policies }, rowNumbers);
  const added = search
    ? { [NEW_PRICE]: search.price, recommended: search.price.map(() => search.recommended) }
    : testColumns(plan!);
  const columns = Object.values(added);
  yield [...rows.next().value, ...Object.keys(added)];
  for (const [at, row] of rowNumbers.entries()) {
    yield [...(rows.next().value ?? [row, null, null]), ...columns.map((values) => values[at])];
  }
}

/** A row for each offer, in the file's order. A failed segment's rows are there, without weights. */
function* weights({ segments }: BatchResult): Generator<Row> {
  const sources = segments.map(
    ({ result, rowNumbers }) => result && withAuditCells(rowsOf(result, rowNumbers), result),
  );
  // Segments may have different policies, as when only some are tests, so each cell goes under its own column's name.
  const headers = sources.map((rows) => rows?.next().value ?? []);
  const header = [...new Set(headers.flat())];
  const places = headers.map((own) => header.map((name) => own.indexOf(name)));
  yield ["segment", ...header];

  // Each segment's rows are in the file's order already, so it is enough to know whose turn it is.
  const count = segments.length;
  const turns = segments.flatMap(({ rowNumbers }, index) => rowNumbers.map((row) => row * count + index));
  for (const turn of Float64Array.from(turns).sort()) {
    const [row, index] = [Math.floor(turn / count), turn % count];
    const cells = sources[index] ? sources[index].next().value : [row];
    if (cells) yield [segments[index].name, cells[0], ...places[index].slice(1).map((at) => cells[at] ?? null)];
  }
}
