import type { JSX } from "preact";
import type { ReportTable } from "../../../shared/report/index.js";
import type { Cell, Table } from "../../../shared/table/index.js";
import type { History } from "../data/read-data.js";
import { local, localDate } from "../locale.js";
import { TableView } from "../report/table-view.js";

const PREVIEW_ROWS = 12;
const PREVIEW_COLUMNS = 20;

const EXAMPLE: ReportTable = {
  id: "columns",
  title: "An example of past offers",
  header: ["Region", "Tenure", "Price", "Bought"],
  rows: [
    ["North", "4", "129.99", "yes"],
    ["South", "1", "154.99", "no"],
    ["West", "7", "149.99", "yes"],
  ],
  note: "One row for each offer. Include those that were turned down.",
};

const PROMISES = [
  ["An estimate", "of what each price would have earned from the same customers."],
  ["A lower bound", "on how little it might be, so that you know the risk."],
  ["A recommendation", "only when a price is shown to beat today's."],
];

/** Stands where the report will: first to say what Counterprice does, then to show the data that it was given. */
export function Welcome({ history }: { history?: History }): JSX.Element {
  if (history) {
    return (
      <section class="preview card stack" aria-label="Your data">
        <div>
          <h2>The first rows of {history.name}</h2>
          <p class="hint">Check the price and demand columns, and choose Run.</p>
        </div>
        <TableView table={preview(history.table)} />
      </section>
    );
  }
  return (
    <section class="welcome card stack" aria-label="About Counterprice">
      <h2>What would you earn at other prices?</h2>
      <p class="lead">Counterprice reweighs the offers that you have already made, and gives you:</p>
      <ul class="promises">
        {PROMISES.map(([name, rest]) => (
          <li key={name}>
            <strong>{name}</strong> {rest}
          </li>
        ))}
      </ul>
      <h3>The data it needs</h3>
      <TableView table={{ ...EXAMPLE, rows: EXAMPLE.rows.map((row) => row.map((cell) => local(String(cell)))) }} />
    </section>
  );
}

function preview({ columns, rowNumbers }: Table): ReportTable {
  const shown = columns.slice(0, PREVIEW_COLUMNS);
  return {
    id: "columns",
    title: "The first rows",
    header: ["Row", ...shown.map(({ name }) => name)],
    rows: rowNumbers
      .slice(0, PREVIEW_ROWS)
      .map((row, index) => [String(row), ...shown.map(({ cells }) => show(cells[index]))]),
  };
}

function show(cell: Cell): string {
  if (cell instanceof Date) return localDate(cell);
  return typeof cell === "number" ? local(String(cell)) : String(cell ?? "").slice(0, 40);
}
