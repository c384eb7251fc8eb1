import type { JSX } from "preact";
import type { ReportTable } from "../../../shared/report/index.js";
import type { Cell, Table } from "../../../shared/table/index.js";
import { local, localDate } from "../locale.js";
import type { Pane } from "../pane.js";
import { TableView } from "../report/table-view.js";
import { situationOf, SITUATIONS } from "../setup/situations.js";
import { Steps } from "./situation-fields.js";

const PREVIEW_ROWS = 12;
const PREVIEW_COLUMNS = 20;

const PROMISES = [
  ["An estimate", "of what each price would have earned from the same customers."],
  ["A lower bound", "on how little it might be, so that you know the risk."],
  ["A recommendation", "only when a price is shown to beat today's."],
];

/** Stands where the report will: first to say what Counterprice does, then to show the data that it was given. */
export function Welcome({ pane }: { pane: Pane }): JSX.Element {
  const { history, setup } = pane.state;
  if (history) {
    return (
      <section class="preview card stack" aria-label="The first rows of your data">
        <div>
          <h2>The first rows of {history.name}</h2>
          <p class="hint">Check the columns, and choose {SITUATIONS[situationOf(setup)].action}.</p>
        </div>
        <TableView table={preview(history.table)} />
      </section>
    );
  }
  if (setup.situation) {
    const { label, needs, example } = SITUATIONS[setup.situation];
    const [header, ...rows] = example.map((row) => row.map((cell) => local(cell)));
    return (
      <section class="welcome card stack" aria-label="How it goes">
        <h2>{label}</h2>
        <p class="lead">{needs}</p>
        <TableView table={{ id: "columns", title: "An example", header, rows }} />
        <h3>Once you have chosen it</h3>
        <Steps situation={setup.situation} />
      </section>
    );
  }
  return (
    <section class="welcome card stack" aria-label="About Counterprice">
      <h2>What would you earn at other prices?</h2>
      <p class="lead">Counterprice learns from the prices that you have already asked, and gives you:</p>
      <ul class="promises">
        {PROMISES.map(([name, rest]) => (
          <li key={name}>
            <strong>{name}</strong> {rest}
          </li>
        ))}
      </ul>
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
