import type { JSX } from "preact";
import { MOST_ARMS } from "../../../shared/data/arms.js";
import { kindOf } from "../../../shared/table/columns/feature.js";
import { readNumbers } from "../../../shared/table/columns/numbers.js";
import type { Table } from "../../../shared/table/index.js";
import { type Option, SelectField, TextField } from "../controls/fields.js";
import { changeRoles } from "../data/history.js";
import { local } from "../locale.js";
import type { Pane } from "../pane.js";
import { type ControlledEntry, textsOf } from "../setup/entry-fields.js";
import { columnsIn, joinColumns, TYPED } from "../setup/roles.js";

interface Props {
  pane: Pane;
  entry: ControlledEntry;
}

/** The list of columns for one role. Some roles may be one amount instead. */
export function RoleField({ pane, entry }: Props): JSX.Element {
  const { setup, history } = pane.state;
  const { name, value } = entry;
  const { label, hint, unset = entry.required ? undefined : "None" } = entry.control;
  const [text] = textsOf(setup, entry);
  const table = history?.table ?? { columns: [] };
  // The cost's amount is asked for where profit needs it.
  const takesAmount = "orAmount" in value && name !== "cost";
  const isTyped = takesAmount && text.startsWith(TYPED) && !table.columns.some((column) => column.name === text);
  const amounts = [
    ...(name === "currentPrice" && history ? todayOptions(history.table, setup.price) : []),
    ...(takesAmount ? [[TYPED, "One amount…"] as const] : []),
  ];
  const chosen = isTyped ? TYPED : text;
  const column = amounts.some(([amount]) => amount === chosen) ? "" : chosen;
  return (
    <div class="field">
      <SelectField
        {...{ label, hint }}
        options={columnOptions(table, column, unset).toSpliced(1, 0, ...amounts)}
        value={chosen}
        onChange={(next) => changeRoles(pane, { [name]: next })}
      />
      {isTyped && (
        <TextField
          label={`${label}: amount`}
          value={text.slice(TYPED.length)}
          onChange={(amount) => pane.changeSetup({ [name]: TYPED + amount })}
        />
      )}
    </div>
  );
}

/** A role that may have several columns offers one more list than it has filled. */
export function SeveralColumnsField({ pane, entry }: Props): JSX.Element {
  const { setup, history } = pane.state;
  const { label, hint } = entry.control;
  const chosen = columnsIn(textsOf(setup, entry)[0]);
  const lists = [...chosen, ""];
  const list = (column: string, at: number): JSX.Element => (
    <SelectField
      key={at}
      label={at === 0 ? label : "And"}
      name={at === 0 ? undefined : `And, under ${label} (${at + 1})`}
      options={columnOptions(history?.table ?? { columns: [] }, column, "None")}
      value={column}
      onChange={(next) => changeRoles(pane, { [entry.name]: joinColumns(lists.with(at, next)) })}
    />
  );
  return (
    <div class="field">
      <div class="several">{lists.map(list)}</div>
      {hint && <p class="hint">{hint}</p>}
    </div>
  );
}

/** Today's price may be the latest, or any one of a few that were tried. */
function todayOptions(table: Table, price: string): Option<string>[] {
  const column = table.columns.find(({ name }) => name === price);
  const tried = new Set(
    column && kindOf(column) === "number" ? readNumbers(table, column, table.settings.decimal).values : [],
  );
  const few = tried.size <= MOST_ARMS ? [...tried].filter((value) => value > 0).sort((a, b) => a - b) : [];
  return [["latest", "The latest price"], ...few.map((value): Option<string> => [String(value), local(String(value))])];
}

/** A remembered column that has since been renamed stays in the list, so that the user sees what is missing. */
export function columnOptions(
  { columns }: Pick<Table, "columns">,
  chosen: string,
  empty = "Choose…",
): Option<string>[] {
  const options = columns.map(({ name }): Option<string> => [name, name]);
  const isMissing = chosen !== "" && !columns.some(({ name }) => name === chosen);
  return [["", empty], ...(isMissing ? [[chosen, `${chosen} (not found)`] as const] : []), ...options];
}
