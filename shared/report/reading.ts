import type { EvaluationResult, Warning } from "../api/result/schema.js";
import type { Reading } from "../table/index.js";
import { COUNT, countOf, formatNumber } from "./figures.js";
import { capitalise } from "./measure.js";
import type { ReportTable } from "./model.js";

/** What a report shows of how a table was read. A batch run keeps no more than this of each segment. */
export interface Read extends Partial<Pick<Reading, "source" | "headerRow" | "ignoredRows" | "currency">> {
  columns: { name: string; role: string; how: string }[];
  notes: Warning[];
}

type ColumnReading = Read["columns"][number];
type RowRange = [first: number, last: number];

const MOST_RANGES = 40;
const DELIMITER_NAMES: Record<string, string> = { ",": "commas", ";": "semicolons", "\t": "tabs" };

/** How each column was read and its gaps filled. Without a reading, only the gaps are known. */
export function columnTable({ rows: { imputed } }: EvaluationResult, reading?: Read): ReportTable {
  const table = { id: "columns", title: "How the data was read" } as const;
  if (!reading) {
    const rows = imputed.map(({ column, count, how }) => [column, `${countOf(count, "missing value")}. ${how}`]);
    return { ...table, header: ["Column", "Read as"], rows };
  }
  const readAs = ({ name, how }: ColumnReading): string => {
    const filled = imputed.find(({ column }) => column === name);
    return filled ? `${how}. ${filled.how}` : how;
  };
  return {
    ...table,
    note: describeSource(reading),
    header: ["Column", "Role", "Read as"],
    rows: reading.columns.map((column) => [column.name, roleOf(column), readAs(column)]),
  };
}

function roleOf({ role }: ColumnReading): string {
  return role === "feature" ? "Detail" : capitalise(role.replace("-", " "));
}

function describeSource({ source, headerRow }: Read): string | undefined {
  if (!source) return undefined;
  const { sheet, encoding, delimiter } = source;
  const facts = [
    sheet && `sheet "${sheet}"`,
    encoding && `${encoding.toUpperCase()} text`,
    delimiter && `fields separated by ${DELIMITER_NAMES[delimiter] ?? `"${delimiter}"`}`,
    headerRow === null ? "no header row" : `header in row ${headerRow}`,
  ];
  return `${capitalise(facts.filter(Boolean).join(", "))}.`;
}

/** One line for each reason, so that thousands of skipped rows stay readable. */
export function skippedTable({ rows: { skipped } }: EvaluationResult, reading?: Read): ReportTable {
  const rangesByReason = new Map<string, RowRange[]>();
  const entries = [...skipped.map((entry) => ({ ...entry, lastRow: entry.row })), ...(reading?.ignoredRows ?? [])];
  for (const { row, lastRow, reason } of entries.sort((first, second) => first.row - second.row)) {
    const ranges = rangesByReason.get(reason) ?? [];
    const previous = ranges.at(-1);
    if (previous?.[1] === row - 1) previous[1] = lastRow;
    else ranges.push([row, lastRow]);
    rangesByReason.set(reason, ranges);
  }
  return {
    id: "skipped",
    title: "Rows skipped",
    header: ["Reason", "Rows"],
    rows: [...rangesByReason].map(([reason, ranges]) => [capitalise(reason), listRows(ranges)]),
  };
}

/** "2, 5 to 9, 12". */
function listRows(ranges: RowRange[]): string {
  const shown = ranges.slice(0, MOST_RANGES).map(([first, last]) => (first === last ? first : `${first} to ${last}`));
  const more = ranges.slice(MOST_RANGES).reduce((sum, [first, last]) => sum + last - first + 1, 0);
  return shown.join(", ") + (more > 0 ? ` and ${formatNumber(more, COUNT)} more` : "");
}
