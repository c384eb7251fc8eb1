import type { JSX } from "preact";
import { Icon } from "../controls/icon.js";
import type { Data } from "../data/read-data.js";
import { localCount } from "../locale.js";

/** Says which data was chosen, and what was found in it. */
export function SourceCard({ data: { name, table, cells } }: { data: Data }): JSX.Element {
  const header = table.headerRow === null ? "no header" : `header in row ${table.headerRow}`;
  return (
    <div class="source" role="status">
      <Icon name={cells ? "table" : "file"} />
      <div>
        <strong>{name}</strong>
        <p class="hint">
          {localCount(table.rowNumbers.length, "row")}, {localCount(table.columns.length, "column")}, {header}
        </p>
      </div>
    </div>
  );
}
