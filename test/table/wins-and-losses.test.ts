import { expect, test } from "vitest";
import { proposeColumns, tableFromCells } from "../../shared/table/index.js";
import { fromCells, thrownBy } from "./support.js";

const ROWS = [
  [10, 30, 10],
  [12, 25, 40],
  [14, 0, 35],
  [16, 7, 0],
];
const tableOf = (won, lost, rows = ROWS) => [["price", won, lost], ...rows];

test.each([
  ["won", "lost"],
  ["Wins", "Losses"],
  ["n_accepted", "n_declined"],
  ["successes", "failures"],
  ["Quotes Won", "Quotes Lost"],
])("%s and %s add up to the offers", (demand, lost) => {
  const read = fromCells(tableOf(demand, lost), { demand });
  expect(read).toMatchObject({ demand: [30, 25, 0, 7], offers: [40, 65, 35, 7] });
  expect(read.features).toBeUndefined();
  expect(read.reading.notes).toMatchObject([{ code: "wins-and-losses", column: lost }]);
  expect(proposeColumns(tableFromCells(tableOf(demand, lost)))).toMatchObject({ demand, offers: lost, features: [] });
});

test("losses may be named beside wins of any name", () => {
  expect(fromCells(tableOf("k", "lost"), { demand: "k", offers: "lost" }).offers).toEqual([40, 65, 35, 7]);
});

test("a rate that follows from them is no feature", () => {
  const rows = Array.from({ length: 30 }, (_, row) => [10 + row, 5 + ((row * 7) % 11), 3 + ((row * 5) % 13)]);
  const cells = [["price", "won", "lost", "share"], ...rows.map((row) => [...row, row[1] / (row[1] + row[2])])];
  expect(fromCells(cells, { demand: "won" }).reading.columns[3].leftOut).toBe("outcome-leak");
});

test("a blank leaves a row's offers unknown, and a slip is refused by its cell", () => {
  const withRow = (row) => fromCells(tableOf("won", "lost", [...ROWS, row]), { demand: "won" });
  expect([withRow([18, 4, null]).offers[4], withRow([18, null, 4]).offers[4]]).toEqual([null, null]);
  const named = () => fromCells(tableOf("won", "lost", [...ROWS, [18, 4, -2]]), { demand: "won", offers: "lost" });
  expect(thrownBy(named)).toMatchObject({ code: "invalid-number", row: 6, column: "lost" });
});

test("losses are not looked for beside a quantity, or beside a yes or a no", () => {
  expect(
    fromCells(tableOf("sold", "lost"), { demand: "sold", options: { outcome: "quantity" } }).offers,
  ).toBeUndefined();
  const single = ROWS.map(([price, , lost], row) => [price, row % 2, lost]);
  expect(fromCells(tableOf("won", "declined", single), { demand: "won" }).featureNames).toEqual(["declined"]);
});
