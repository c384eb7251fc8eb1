import { basename } from "node:path";
import type { ColumnarRequest } from "../../shared/api/request/columnar.js";
import { CounterpriceError } from "../../shared/errors.js";
import { badOption } from "../../shared/api/options/check.js";
import { statedIn } from "../../shared/api/options/entry.js";
import type { Options } from "../../shared/api/options/schema.js";
import { toOptions } from "../../shared/api/options/settings.js";
import { OPTION_LIST } from "../../shared/api/options/table.js";
import { fits, takes } from "../../shared/api/options/values.js";
import {
  aboutCustomers,
  buildColumns,
  type BuiltRequest,
  proposeColumns,
  readTable,
  type Table,
} from "../../shared/table/index.js";
import { columnNames } from "../../shared/table/columns/names.js";
import { READ_SETTINGS } from "../../shared/table/read-settings.js";
import { noteAboutCustomers } from "../../shared/table/other-customers.js";
import { pastOffersNote, readTestList } from "../../shared/report/test-list.js";
import type { CustomerList } from "../../shared/api/request/tasks.js";
import type { Rule } from "../../shared/policy/rule/rule.js";
import { ROLES } from "../../shared/table/roles.js";
import { readInput, STANDARD_INPUT } from "../files.js";
import { flagFor } from "./dialect.js";
import { parseChanges, parseSweep, policySpecs } from "./policies.js";
import type { TableFlags } from "./table-flags.js";
import { readRule, taskOf } from "./tasks.js";

/** Reads the files that the flags name, and builds the request that they describe. */
export async function requestFromFlags(
  file: string,
  flags: TableFlags,
  compare: boolean,
): Promise<BuiltRequest<ColumnarRequest> & { table?: Table; assigned?: Table }> {
  // A mistyped multiplier or option is reported before a large file is read.
  const changes = parseChanges(flags, compare);
  for (const path of flags.rule ?? []) changes.push({ name: path, rule: await readRule(path) });
  if (flags.rule && (flags.customers ?? flags.customersSheet) !== undefined)
    throw new CounterpriceError("usage", "A rule is judged on the history's own rows. To price others, use apply.");
  const task = taskOf(flags);
  const sweep = flags.sweep === undefined ? undefined : parseSweep(flags.sweep);
  const options = requestOptions(flags, compare);
  const bytes = await readInput(file);
  const table = await readTable(bytes, { ...statedIn(READ_SETTINGS, flags), fileName: fileNameOf(file) });
  const features = flags.features && columnNames(flags.features, table);
  const built = buildColumns(table, {
    ...statedIn(ROLES, flags),
    ...requiredColumns(table, flags),
    features,
    exclude: flags.exclude && columnNames(flags.exclude, table),
    policies: policySpecs(changes, flags, table, await readCustomers(file, bytes, flags)),
    sweep,
    options,
    ...task,
  });
  const assigned = await readCustomers(file, bytes, { ...flags, customers: flags.assign, customersSheet: undefined });
  if (assigned) built.request.plan!.customers = customersToAssign(assigned, built, changes[0]?.rule);
  else if (flags.assignOut !== undefined)
    built.reading.notes.push(pastOffersNote(built.request.history.columnNames!.demand!, built.reading.rowCount));
  // Only a search or a plan writes the rows out again. Otherwise their cells would take memory through the whole fit.
  return { ...built, table: flags.task && table, assigned };
}

function customersToAssign(
  table: Table,
  { request, reading }: BuiltRequest<ColumnarRequest>,
  rule?: Rule,
): CustomerList {
  const { unitCost } = request.history;
  const cost = typeof unitCost === "number" ? unitCost : undefined;
  const { customers, notes } = readTestList(table, reading, { rule, cost, isPaired: request.plan!.draw === "paired" });
  reading.notes.push(...notes.map(noteAboutCustomers));
  return customers;
}

function fileNameOf(path: string): string | undefined {
  return path === STANDARD_INPUT ? undefined : basename(path);
}

/** They share the history's way of writing values. Their header is found afresh, as it may stand on another row. */
async function readCustomers(file: string, history: Uint8Array, flags: TableFlags): Promise<Table | undefined> {
  const { customers, customersSheet: sheet } = flags;
  if (customers === undefined && sheet === undefined) return undefined;
  const bytes = customers === undefined ? history : await readInput(customers);
  const headerRow = flags.headerRow === 0 ? 0 : undefined;
  try {
    const fileName = fileNameOf(customers ?? file);
    const table = await readTable(bytes, { ...statedIn(READ_SETTINGS, flags), sheet, headerRow, fileName });
    // A text file has no sheets, so the history itself would pass for the other customers.
    if (customers !== undefined || table.source.format === "xlsx") return table;
    throw new CounterpriceError(
      "usage",
      "The history is a text file, which has no sheets. Name their file with --customers.",
    );
  } catch (thrown) {
    if (!(thrown instanceof CounterpriceError)) throw thrown;
    throw new CounterpriceError(thrown.code, aboutCustomers(thrown.phrase), thrown);
  }
}

/** The likely columns are suggested but never assumed: the wrong one would still give a confident answer. */
function requiredColumns(table: Table, { price, demand }: TableFlags): { price: string; demand: string } {
  if (price !== undefined && demand !== undefined) return { price, demand };
  const likely = proposeColumns(table, { price, demand });
  const asWord = (name = "COLUMN"): string => (/^[\w.-]+$/.test(name) ? name : `"${name}"`);
  const shape = (["offers", "count", "outcome", "customerId"] as const).map((name) =>
    likely[name] ? ` ${flagFor(name)} ${asWord(likely[name])}` : "",
  );
  throw new CounterpriceError(
    "usage",
    "Say which column holds the price and which says whether the offer sold, such as: " +
      `--price ${asWord(likely.price)} --demand ${asWord(likely.demand)}${shape.join("")}\n` +
      `The columns are ${table.columns.map(({ name }) => `"${name}"`).join(", ")}.`,
  );
}

function requestOptions(flags: TableFlags, compare: boolean): Options {
  for (const { name, value } of OPTION_LIST) {
    if (flags[name] !== undefined && !fits(value, flags[name])) throw badOption(name, `It takes ${takes(value)}.`);
  }
  const { uplift = true, measure = flags.cost === undefined ? undefined : "profit" } = flags;
  return toOptions({ ...flags, measure, uplift, compare });
}
