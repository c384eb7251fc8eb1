// A price is never written by its row's number. It is worked out from the row's own cells, or matched to them, as they
// are read just before the write, so no sort, filter or insert since the run can misplace it.
import type { Amounts } from "../../../shared/data/columns.js";
import { CounterpriceError } from "../../../shared/errors.js";
import { columnsNeeded, type Rule } from "../../../shared/policy/rule/rule.js";
import {
  chargedPrices,
  gridWith,
  NEW_PRICE,
  searchColumns,
  toCsvLike,
  UNPROVEN_PRICE,
} from "../../../shared/report/price-grids.js";
import { priceColumnFor, pricedColumns, priceList, tally } from "../../../shared/report/priced-list.js";
import { readNumbers } from "../../../shared/table/columns/numbers.js";
import { findColumn, type Table } from "../../../shared/table/index.js";
import { describeArea } from "../../excel/area.js";
import { showArea } from "../../excel/selection.js";
import { requireUnchanged } from "../../excel/source-cells.js";
import { isWeightsColumn } from "../../excel/weights-table.js";
import { writeColumn } from "../../excel/write-column.js";
import { cellOf } from "../data/faulty-cell.js";
import { anchorSetup } from "../data/places.js";
import { type Data, readData } from "../data/read-data.js";
import { ruleOnHand } from "../data/samples.js";
import { local, localCount } from "../locale.js";
import type { Pane, TaskControl } from "../pane.js";
import { namesIn, type Outcome, type Source } from "../run/outcome.js";
import { badSetup } from "../setup/numbers.js";
import { withoutOutcomeValues } from "../setup/shape.js";
import { formatsOf, priceFormat } from "./formats.js";
import { confirmDoubts, type Needs, withList } from "./list.js";
import { saveFile } from "./save-file.js";

interface Prices {
  /** The column of today's prices. */
  like: string;
  /** For each of the table's rows. */
  values: Amounts;
  isUnproven: boolean;
  remarks: string[];
}

/** Asks for a list, and prices it with a rule. */
export function priceOthers(pane: Pane, rule: Rule): Promise<void> {
  return pane.perform("Pricing the list", (control) => priceWith(pane, rule, { price: priceColumnFor(rule) }, control));
}

/** Prices the table that is chosen, with the saved rule. */
export function priceChosen(pane: Pane): Promise<void> {
  return pane.perform("Pricing the list", async (control) => {
    await anchorSetup(pane);
    const [rule, { history: origin, reading, price }] = [ruleOnHand(pane.state), pane.state.setup];
    if (!rule) throw badSetup("Choose the rule's file, or find prices in your past sales and save their rule.");
    if (!origin || !price) throw badSetup('Choose the list, and its column under "Price".');
    await priceWith(pane, rule, { price, chosen: { origin, reading: withoutOutcomeValues(reading) } }, control);
  });
}

/** The prices go in the list's own table, or in a browser in a file. */
async function priceWith(pane: Pane, rule: Rule, needs: Omit<Needs, "others">, control: TaskControl): Promise<void> {
  const { list, used } = await withList(
    pane,
    { ...needs, others: columnsNeeded(rule) },
    control,
    ({ table }, price) => ({
      like: price,
      priced: priceList(table, rule, { price }),
    }),
  );
  const { like, priced } = used;
  await confirmDoubts(pane, priced.notes);
  const remarks = [...tally([...priced.group, ...priced.note]), ...ignoredIn(list.table)].map((line) =>
    local(line, namesIn(rule)),
  );
  if (list.cells)
    return writePrices(pane, list, { like, values: priced.price, isUnproven: priced.isUnproven, remarks }, control);
  saveFile(
    "priced-list.csv",
    toCsvLike(list.table, gridWith(list.table, list.table.rowNumbers, pricedColumns(priced))),
  );
  pane.update({ ending: { done: "The list is downloaded with its new prices.", remarks } });
}

function ignoredIn({ ignoredRows }: Table): string[] {
  return ignoredRows.map(
    ({ row, lastRow, reason }) =>
      `Not priced: ${row === lastRow ? `row ${row}` : `rows ${row} to ${lastRow}`} (${reason})`,
  );
}

/** Writes a search's prices into the table that it ran on. */
export function priceHistory(pane: Pane, outcome: Outcome): Promise<void> {
  return pane.perform("Writing the prices", async (control) => {
    const { search } = outcome.result;
    const source = outcome.source ?? (await sourceOfJob(pane, outcome, control));
    const { history, reading } = pane.state.setup;
    const data = await readData(history!, withoutOutcomeValues(reading), control);

    // A copy of the weights is written after the run has read its rows.
    const names = source.table.columns.map(({ name }) => name).filter((name) => !isWeightsColumn(name));
    const [then, now] = [source.table, data.table].map((table) => contentsOf(table, names));
    const prices = chargedPrices(search!, source.today);
    const indexOf = new Map(source.table.rowNumbers.map((row, index) => [row, index]));
    const byContents = new Map(outcome.record.rowNumbers.map((row, at) => [then[indexOf.get(row)!], prices[at]]));
    const values = now.map((contents) => byContents.get(contents) ?? null);

    const known = new Set(then);
    const changed = now.filter((contents) => !known.has(contents)).length;
    if (values.every((value) => value === null)) throw changedSinceRun();
    const others = values.filter((value) => value === null).length - changed;
    const remarks = [
      ...(changed > 0 ? [`Not priced, as new or changed since the run: ${localCount(changed, "row")}`] : []),
      ...(others > 0 ? [`Not priced, as left out of the run: ${localCount(others, "row")}`] : []),
    ];
    await writePrices(
      pane,
      data,
      { like: priceNameOf(outcome), values, isUnproven: !search!.recommended, remarks },
      control,
    );
  });
}

/** The file of the history's rows with a search's prices. */
export async function historyFile(pane: Pane, outcome: Outcome, control: TaskControl): Promise<string> {
  const { table, today } = outcome.source ?? (await sourceOfJob(pane, outcome, control));
  return toCsvLike(table, gridWith(table, outcome.record.rowNumbers, searchColumns(outcome.result.search!, today)));
}

function priceNameOf({ record }: Outcome): string {
  return record.context.reading!.columns.find(({ role }) => role === "price")!.name;
}

/** A job that was fetched later has no table. The cells serve, if they still hold just what it was sent. */
async function sourceOfJob({ state: { setup } }: Pane, outcome: Outcome, control: TaskControl): Promise<Source> {
  const { cells, rowNumbers } = outcome.record;
  if (!cells || !setup.history) throw badSetup('Download the rule, and choose "Price a list" to price these rows.');
  const data = await readData(setup.history, withoutOutcomeValues(setup.reading), control);
  const { table } = data;
  if (data.cells?.fingerprint !== cells.fingerprint || data.cells.areas[0].top !== cells.areas[0].top)
    throw changedSinceRun();
  const { values } = readNumbers(table, findColumn(table, priceNameOf(outcome)), setup.reading.decimal);
  const byRow = new Map(
    table.rowNumbers.map((row, index) => [row, Number.isNaN(values[index]) ? null : values[index]]),
  );
  return { table, today: rowNumbers.map((row) => byRow.get(row) ?? null) };
}

/** Each row's cells in the named columns, as one text. */
function contentsOf(table: Table, names: string[]): string[] {
  const columns = names.map((wanted) => table.columns.find(({ name }) => name === wanted));
  if (columns.includes(undefined)) throw changedSinceRun();
  return table.rowNumbers.map((_, row) => JSON.stringify(columns.map((column) => column!.cells[row])));
}

function changedSinceRun(): CounterpriceError {
  return new CounterpriceError(
    "cells-changed",
    'The data has changed since the run, so its prices no longer fit. Run it again, or choose "Price a list" to apply its rule to the rows as they are now.',
  );
}

async function writePrices(pane: Pane, data: Data, prices: Prices, control: TaskControl): Promise<void> {
  const { table, hiddenRows } = data;
  const source = data.cells!;
  const priced = [...prices.values.keys()].filter((row) => prices.values[row] !== null);
  const shown = priced.filter((row) => !hiddenRows.has(row));
  const hidden = localCount(priced.length - shown.length, "row");
  if (priced.length === 0) throw badSetup(`No row of ${data.name} can be priced. ${prices.remarks.join(". ")}.`);
  if (shown.length < priced.length) {
    const text = `Excel cannot safely write to ${hidden} that ${priced.length - shown.length === 1 ? "is" : "are"} filtered out or hidden. To price every row, show them all and try again. The rule stays the same.`;
    if (shown.length === 0) throw badSetup(text);
    await pane.choose({ text, choices: ["Price the visible rows"] });
  }
  // A question can stay open for hours.
  if (pane.state.task?.hasAsked)
    await requireUnchanged(source, "The cells changed while the question was open. Try again.");

  const like = findColumn(table, prices.like);
  const formatOf = formatsOf(data, like);
  const cells = shown.map((row) => {
    const value = prices.values[row]!;
    return [table.rowNumbers[row] - 1, { value, format: priceFormat(formatOf(row), value) }] as const;
  });
  const first = source.areas[0];
  const headerLike =
    table.headerRow === null
      ? undefined
      : cellOf(first, like.range === 0 ? like : table.columns[0], table.headerRow - 1);
  const header = freeName(prices.isUnproven ? UNPROVEN_PRICE : NEW_PRICE, table);
  const onBlock = (fraction: number): void => control.onProgress({ stage: "Writing the prices", fraction });
  const column = await writeColumn(
    source,
    { header, headerLike, cells: new Map(cells) },
    { signal: control.signal, onBlock },
  );
  await showArea({ ...column, rows: 1 });
  const remarks = [...prices.remarks, ...(shown.length < priced.length ? [`Not priced, as hidden: ${hidden}`] : [])];
  pane.update({
    ending: { done: `The ${prices.isUnproven ? "unproven" : "new"} prices are in ${describeArea(column)}.`, remarks },
  });
}

function freeName(wanted: string, { columns }: Table): string {
  let free = wanted;
  for (let copy = 2; columns.some(({ name }) => name.toLowerCase() === free); copy++) free = `${wanted} ${copy}`;
  return free;
}
