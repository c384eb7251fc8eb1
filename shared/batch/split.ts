import { CounterpriceError, respelt, type ErrorBody } from "../errors.js";
import { mostWeights } from "../limits.js";
import { spelt } from "../phrase.js";
import { toRows, type ColumnarRequest } from "../api/request/columnar.js";
import { listPolicies } from "../api/request/policies.js";
import type { EvaluationRequest } from "../api/request/schema.js";
import { validateColumns } from "../api/request/validate.js";
import { buildColumns, listSegments, readTable, type IgnoredRows, type Segment, type Table } from "../table/index.js";
import { RUN_FILE_DIALECT } from "./dialect.js";
import { BATCH_RESULT_FORMAT_VERSION, type BatchResult, type SegmentResult } from "./result.js";
import type { RunFile } from "./run-file.js";

/** What is to be done for one segment: a request to evaluate, or the reason that there is none. */
export type SegmentTask<Request = EvaluationRequest> = { request: Request } | ErrorBody;

/** The form that travels as JSON. */
export function inRows(task: SegmentTask<ColumnarRequest>): SegmentTask {
  return "error" in task ? task : { request: toRows(task.request) };
}

export interface Split {
  /** The batch result, still without each segment's result or error. */
  plan: BatchResult;
  tasks: SegmentTask<ColumnarRequest>[];
}

/** Makes one request for each segment. Columns are typed on the whole file, so every segment reads them alike. */
export async function splitRun(run: RunFile, data: Uint8Array): Promise<Split> {
  const table = await readTable(data, { ...run, fileName: run.data });
  const { segmentBy } = run;
  const segments = segmentBy
    ? listSegments(table, segmentBy)
    : [{ name: "all rows", rows: [...table.rowNumbers.keys()] }];
  const prepared = segments.map((segment) => prepare(table, run, segment));
  const tasks = prepared.map(({ task }) => task);

  const sound = tasks.find((task) => "request" in task);
  if (!sound) throw CounterpriceError.from(tasks[0] as ErrorBody);
  const policies = listPolicies(sound.request).length;
  requireFewEnoughWeights(table.rowNumbers.length, policies, mostWeights(run.options));

  const { source } = table;
  const ignoredRows = [...table.ignoredRows, ...prepared.flatMap(({ skipped = [] }) => skipped)].sort(
    (a, b) => a.row - b.row,
  );
  const entries = prepared.map(({ entry }) => entry);
  return {
    plan: { formatVersion: BATCH_RESULT_FORMAT_VERSION, source, segmentBy, ignoredRows, segments: entries },
    tasks,
  };
}

interface Prepared {
  entry: SegmentResult;
  task: SegmentTask<ColumnarRequest>;
  /** The segment's rows whose outcome is one to skip. */
  skipped?: IgnoredRows[];
}

function prepare(table: Table, run: RunFile, { name, rows }: Segment): Prepared {
  const entry = { name, rowNumbers: rows.map((row) => table.rowNumbers[row]) };
  const exclude = [...(run.exclude ?? []), ...(run.segmentBy ? [run.segmentBy] : [])];
  try {
    const { request, reading } = buildColumns(table, { ...run, rows, exclude });
    const { columns, features, currency } = reading;
    const notes = reading.notes.map((note) => spelt(note, RUN_FILE_DIALECT));
    return {
      entry: { name, rowNumbers: request.history.rowNumbers!, reading: { columns, features, currency, notes } },
      task: { request: validateColumns(request) },
      skipped: reading.ignoredRows.slice(table.ignoredRows.length),
    };
  } catch (thrown) {
    if (thrown instanceof CounterpriceError) return { entry, task: respelt(thrown, RUN_FILE_DIALECT).toJSON() };
    throw thrown;
  }
}

/** Each segment may be small while the merged outputs are not. */
function requireFewEnoughWeights(rows: number, policies: number, most: number): void {
  if (rows * policies <= most) return;
  const [count, limit] = [rows, most].map((number) => number.toLocaleString("en-US"));
  throw new CounterpriceError(
    "limit-exceeded",
    `${count} rows times ${policies} policies is over the limit of ${limit} weights. ` +
      `Evaluate at most ${Math.floor(most / rows)} policies in one run.`,
  );
}
