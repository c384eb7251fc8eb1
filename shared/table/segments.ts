import { LIMITS } from "../limits.js";
import { readCategories } from "./columns/categories.js";
import { findColumn } from "./columns/find.js";
import { ReadError } from "./read-error.js";
import type { Table } from "./table.js";
import { counted } from "../wording.js";
import { quote } from "./text.js";

export interface Segment {
  /** The rows' value in the column, or "(blank)" for the rows that have none. */
  name: string;
  /** Indexes into the table's data rows, for `buildRequest`. */
  rows: number[];
}

/** Groups the rows by a column, in order of first appearance. `North` and `north ` are one segment. */
export function listSegments(table: Table, by: string): Segment[] {
  const column = findColumn(table, by);
  const segments = new Map<string, Segment>();
  readCategories(column.cells).forEach((category, row) => {
    const name = category ?? "(blank)";
    const segment = segments.get(name) ?? { name, rows: [] };
    segment.rows.push(row);
    segments.set(name, segment);
  });
  if (segments.size <= LIMITS.segments) return [...segments.values()];
  throw new ReadError(
    "limit-exceeded",
    `Column ${quote(column.name)} makes ${counted(segments.size, "segment")}, and the limit is ` +
      `${counted(LIMITS.segments, "segment")}. Group by a column with fewer values.`,
    { column: column.name },
  );
}
