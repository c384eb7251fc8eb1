// Writes the example files again from the generator that also gives the add-in its sample data.
import { writeFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import Papa from "papaparse";
import writeXlsxFile, { type Cell } from "write-excel-file/node";
import { sampleCells } from "../shared/sample/index.js";

const LABEL = "Generated example data for Counterprice. No real customer or offer is in it.";
const MONEY_COLUMNS = ["unit_cost", "price"];

const [header, ...rows] = sampleCells();

function examplePath(name: string): string {
  return fileURLToPath(new URL(`../examples/${name}`, import.meta.url));
}

function sheetCell(value: string | number, position: number): Cell {
  const column = String(header[position]);
  if (column === "date") return { value: new Date(value), format: "yyyy-mm-dd" };
  return MONEY_COLUMNS.includes(column) ? { value, format: "0.00" } : value;
}

await writeFile(examplePath("offers.csv"), `${Papa.unparse([header, ...rows], { newline: "\n" })}\n`);
await writeXlsxFile(
  [
    [{ value: LABEL, fontStyle: "italic" }],
    header.map((value): Cell => ({ value, fontWeight: "bold" })),
    ...rows.map((row) => row.map(sheetCell)),
  ],
  { sheet: "Generated offers", stickyRowsCount: 2, columns: header.map(() => ({ width: 14 })) },
).toFile(examplePath("offers.xlsx"));
