import type { JSX } from "preact";
import {
  type Cell,
  formatCell,
  isFigure,
  numericColumns,
  onScreen,
  type ReportTable,
} from "../../../shared/report/index.js";
import { local } from "../locale.js";

const shown = (cell: Cell): string => (isFigure(cell) ? local(formatCell(cell)) : cell);

export function TableView({ table: whole }: { table: ReportTable }): JSX.Element {
  const table = onScreen(whole);
  const classes = numericColumns(table).map((numeric) => (numeric ? "number" : undefined));
  return (
    <>
      <div class="table-scroll" tabIndex={0} role="group" aria-label={table.title}>
        <table data-table={table.id}>
          <thead>
            <tr>
              {table.header.map((title, column) => (
                <th key={column} scope="col" class={classes[column]}>
                  {title}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {table.rows.map(([name, ...cells], row) => (
              <tr key={row} class={row === table.highlight ? "recommended" : undefined}>
                <th scope="row" class={classes[0]}>
                  {shown(name)}
                </th>
                {cells.map((cell, index) => (
                  <td key={index} class={classes[index + 1]}>
                    {shown(cell)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {table.note && <p class="hint">{table.note}</p>}
    </>
  );
}
