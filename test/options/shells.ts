// Asks one question of one small table through each shell, and gives the request that the core would receive.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { onTestFinished } from "vitest";
import { readQuestion } from "../../addin/formulas/input/question.js";
import { prepareRun } from "../../addin/pane/run/prepare.js";
import { setupSchema } from "../../addin/pane/setup/setup.js";
import { requestFromFlags } from "../../cli/flags/request.js";
import { addTableFlags } from "../../cli/flags/table-flags.js";
import { toRows } from "../../shared/api/request/columnar.js";
import { validateColumns, validateRequest } from "../../shared/api/request/validate.js";
import { toJsonBytes } from "../../shared/batch/json.js";
import { parseRunFile } from "../../shared/batch/run-file.js";
import { inRows, splitRun } from "../../shared/batch/split.js";
import { proposeColumns, tableFromCells } from "../../shared/table/index.js";
import { COLUMNS, csvOf, offers } from "../cli/support.js";

export const ROWS = offers(30).map(({ income, price, bought }) => ({ income, price, bought }));

const cellsOf = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)];

export async function throughFlags(args, rows = ROWS) {
  // Test files share this module, so the folder cannot last longer than one test.
  const folder = mkdtempSync(join(tmpdir(), "counterprice-flags-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "offers.csv");
  writeFileSync(file, csvOf(rows));
  const command = addTableFlags(new Command().exitOverride().configureOutput({ outputError() {} }));
  const flags = command.parse([...COLUMNS, "--multiplier", "1.05", ...args], { from: "user" }).opts();
  return toRows(validateColumns((await requestFromFlags(file, flags, false)).request));
}

export function runFileWith(fields) {
  const base = { data: "offers.csv", price: "price", demand: "bought", policies: [{ multiplier: 1.05 }] };
  return parseRunFile(toJsonBytes({ ...base, ...fields }));
}

export async function throughRunFile(fields, rows = ROWS) {
  return inRows((await splitRun(runFileWith(fields), Buffer.from(csvOf(rows)))).tasks[0]).request;
}

export async function throughFormula(settings, rows = ROWS, costs = null) {
  const cells = cellsOf(rows);
  const only = (isWanted) => cells.map((row) => row.filter((_, at) => isWanted(cells[0][at])));
  const args = {
    features: only((name) => name !== "price" && name !== "bought"),
    prices: only((name) => name === "price"),
    demands: only((name) => name === "bought"),
    newPrices: [[1.05]],
    settings: Array.isArray(settings) ? settings : [[settings]],
    costs,
  };
  return validateRequest(readQuestion(args, [], false).request);
}

/** The set-up is stored and loaded first, as a workbook does. */
export function paneRun(fields, rows = ROWS, customers = undefined) {
  const stored = JSON.stringify({ price: "price", demand: "bought", policyKind: "percent", ...fields });
  const dataOf = (records) => ({ name: "Data", table: tableFromCells(cellsOf(records)), hiddenRows: new Set() });
  const history = dataOf(rows);
  return prepareRun({
    setup: setupSchema.parse(JSON.parse(stored)),
    history: { ...history, proposal: proposeColumns(history.table, { price: "price", demand: "bought" }) },
    customers: customers && dataOf(customers),
    device: { computeOn: "device" },
  });
}

export async function throughPane(fields, rows = ROWS) {
  return paneRun(fields, rows).request;
}

/** The options of a request that states one. */
export const optionsWith = ({ name, inKernel }, given) =>
  inKernel ? { kernel: { [inKernel]: given } } : { [name]: given };

/** States one option as a user of each shell would write it. */
export const STATE_OPTION = {
  library: async (entry, given) => {
    const { history, policies } = await throughRunFile({ cost: 4 });
    return validateRequest({ history, policies, options: optionsWith(entry, given) });
  },
  "run file": (entry, given) => throughRunFile({ cost: 4, options: optionsWith(entry, given) }),
  flags: ({ name }, given) =>
    throughFlags([
      "--cost",
      "4",
      `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`,
      ...(given === true ? [] : [String(given)]),
    ]),
  formula: ({ name, formula, value }, given) =>
    throughFormula(
      `${formula.setting ?? name}=${[given === true ? "yes" : given].flat().join(value.kind === "range" ? " to " : " ")}`,
      ROWS,
      [[4]],
    ),
  pane: ({ name, value }, given) => {
    const text =
      value.kind === "share" ? (100 * given).toPrecision(10) : [given === true ? "yes" : given].flat().join("; ");
    const fields =
      value.kind === "range"
        ? { [`${name}Low`]: String(given[0]), [`${name}High`]: String(given[1]) }
        : { [name]: text };
    // The pane asks when a change began only of a user who checks one.
    const question = name === "changedFrom" && { policyKind: "check", period: "income" };
    return throughPane({ costAmount: "4", ...question, ...fields });
  },
};
