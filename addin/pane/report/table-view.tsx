import type { JSX } from "preact";
import { formatCell, numericColumns, type ReportTable } from "../../../shared/report/index.js";

export function TableView({ table }: { table: ReportTable }): JSX.Element {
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
                  {formatCell(name)}
                </th>
                {cells.map((cell, index) => (
                  <td key={index} class={classes[index + 1]}>
                    {formatCell(cell)}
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
