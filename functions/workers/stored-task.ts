import type { ColumnarRequest } from "../../shared/api/request/columnar.js";
import { refuseNewerFormat } from "../../shared/batch/format-version.js";
import { parseJson } from "../../shared/batch/json.js";
import type { SegmentTask } from "../../shared/batch/split.js";
import type { FeatureCells, GivenColumns } from "../../shared/data/columns.js";

/** Version 1, which has no such field, holds its features row by row, and takes several times the memory to read. */
const TASK_FORMAT_VERSION = 2;

export type StoredTask = { inColumns: SegmentTask<ColumnarRequest> } | { inRows: SegmentTask };

/** A segment's task as JSON, in which each column of numbers is the base64 of its little-endian doubles. */
export function writeTask(task: SegmentTask<ColumnarRequest>): Uint8Array {
  const packed = withColumns(task, (cells) =>
    cells instanceof Float64Array
      ? Buffer.from(cells.buffer, cells.byteOffset, cells.byteLength).toString("base64")
      : cells,
  );
  return new TextEncoder().encode(JSON.stringify({ formatVersion: TASK_FORMAT_VERSION, task: packed }));
}

export function readTask(bytes: Uint8Array): StoredTask {
  const what = "A segment's task";
  const stored = parseJson(bytes, what) as { formatVersion?: number; task: SegmentTask<ColumnarRequest> };
  refuseNewerFormat(stored, TASK_FORMAT_VERSION, what);
  if (stored.formatVersion === undefined) return { inRows: stored as unknown as SegmentTask };
  // The copy starts at a multiple of eight bytes, which a Buffer need not.
  const unpack = (text: string): Float64Array => new Float64Array(new Uint8Array(Buffer.from(text, "base64")).buffer);
  const task = withColumns(stored.task, (cells) => (typeof cells === "string" ? unpack(cells) : cells));
  return { inColumns: task as SegmentTask<ColumnarRequest> };
}

function withColumns(task: SegmentTask<ColumnarRequest>, convert: (cells: FeatureCells | string) => unknown): object {
  if ("error" in task) return task;
  const converted = (table: GivenColumns): object =>
    table.features
      ? { ...table, features: { ...table.features, columns: table.features.columns.map(convert) } }
      : table;
  const { history, policies } = task.request;
  return { request: { ...task.request, history: converted(history), policies: policies?.map(converted) } };
}
