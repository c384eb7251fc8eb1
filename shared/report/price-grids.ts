import type { Amounts } from "../data/columns.js";
import type { PlanResult, SearchResult } from "../api/result/search.js";
import { suggests } from "../data/names.js";
import { roundedLike } from "../policy/rule/rounding.js";
import { kindOf } from "../table/columns/feature.js";
import { readNumbers } from "../table/columns/numbers.js";
import type { Cell, Reading, Table } from "../table/index.js";
import { TEST_COLUMNS } from "../table/planned-test.js";
import type { Grid } from "./grids.js";
import { PLAIN_CSV, toCsv } from "./render/csv.js";

export type Added = Record<string, (string | number | null)[]>;
type Assignment = PlanResult["assignment"];

export const NEW_PRICE = "new_price";
/** In a sheet, the header itself says that a rule was not recommended. In a file, programs rely on the header. */
export const UNPROVEN_PRICE = "unproven_price";
export const UNPROVEN_NOTE = "Unproven: the rule was not recommended";

/** The rows of a table that have these numbers, with further columns. Any that it has of their names is replaced. */
export function gridWith(table: Table, rowNumbers: number[], added: Added, dropped: string[] = []): Grid {
  const gone = [...dropped, ...Object.keys(added)].map((name) => name.toLowerCase());
  const kept = table.columns.filter(({ name }) => !gone.includes(name.toLowerCase()));
  const indexOf = new Map(table.rowNumbers.map((row, index) => [row, index]));
  return [
    [...kept.map(({ name }) => name), ...Object.keys(added)],
    ...rowNumbers.map((row, at) => [
      ...kept.map(({ cells }) => plain(cells[indexOf.get(row)!])),
      ...Object.values(added).map((values) => values[at]),
    ]),
  ];
}

function plain(cell: Cell): Grid[number][number] {
  return cell instanceof Date ? cell.toISOString().replace(/T00:00:00\.000Z$|\.000Z$/, "") : cell;
}

/** A file of a table's rows, with the delimiter and the decimal mark that the table's own file had. */
export function toCsvLike(table: Table, grid: Grid): string {
  const { delimiter } = table.source;
  if (delimiter === undefined) return toCsv(grid);
  const marks = table.columns
    .filter((column) => kindOf(column) === "number")
    .map((column) => readNumbers(table, column, table.settings.decimal).decimal);
  // Whole numbers show no mark. Semicolons are what a spreadsheet with decimal commas writes.
  const decimal = marks.find((mark) => mark !== undefined) ?? (delimiter === ";" ? "," : ".");
  return toCsv(grid, { delimiter: delimiter === " " ? PLAIN_CSV.delimiter : delimiter, decimal });
}

/** A search's prices as they would be charged, for the rows with these `logged` prices. */
export function chargedPrices({ price, rule, currentPrice }: SearchResult, logged: Amounts): Amounts {
  return roundedLike(currentPrice ?? logged, price, rule.limits);
}

/** The columns that a search adds to the file of its history. */
export function searchColumns(search: SearchResult, today: Amounts): Added {
  const price = chargedPrices(search, today);
  return { [NEW_PRICE]: price, ...(!search.recommended && { price_note: price.map(() => UNPROVEN_NOTE) }) };
}

export function testColumns({ assignment }: Pick<PlanResult, "assignment">): Added {
  const fields = (Object.keys(TEST_COLUMNS) as (keyof typeof TEST_COLUMNS)[]).filter((field) => assignment[field]);
  return Object.fromEntries(fields.map((field) => [TEST_COLUMNS[field], assignment[field]!]));
}

/** The columns that tell of an earlier offer and not of the customer: its prices, and what came of it. */
export function earlierOfferColumns({ columns }: Reading): string[] {
  return columns
    .filter(
      ({ role, leftOut }) =>
        ["price", "demand", "usual-price", "new-price"].includes(role) ||
        ["outcome-leak", "price-copy", "new-price"].includes(leftOut ?? ""),
    )
    .map(({ name }) => name);
}

/** The rows that a test has drawn: each one's own columns, less those `dropped`, and then its arm and its price. */
export function testGrid(table: Table, rowNumbers: number[], assignment: Assignment, dropped: string[]): Grid {
  // A test's row must leave no doubt about which price to offer.
  const rivals = table.columns.map(({ name }) => name).filter((name) => suggests(name, "newPrice"));
  const all = gridWith(table, rowNumbers, testColumns({ assignment }), [
    ...dropped,
    ...rivals,
    TEST_COLUMNS.policyPrice,
  ]);
  return all.filter((_, at) => at === 0 || assignment.arm[at - 1] !== null);
}
