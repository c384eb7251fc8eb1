import { zipSync } from "fflate";
import { readSheet } from "read-excel-file/universal";
import { SaxesParser } from "saxes";
import { CounterpriceError } from "../../errors.js";
import { addRow, emptyGrid, type Grid } from "../layout/grid.js";
import { layOut } from "../layout/lay-out.js";
import { ReadError } from "../read-error.js";
import { setting, type ReadSettings } from "../settings.js";
import type { Table } from "../table.js";
import { quote, quoteAll, textKey } from "../text.js";
import { listEntries, unpack, type Entry } from "./archive.js";

interface Sheet {
  name: string;
  position: number;
  hidden: boolean;
  entry: Entry;
  path: string;
}

const WORKBOOK = "xl/workbook.xml";
const RELATIONS = "xl/_rels/workbook.xml.rels";

/** Reads one sheet of an xlsx file. Formulas give their stored values, and errors are blanks. */
export async function readWorkbook(
  bytes: Uint8Array,
  fileName: string | undefined,
  settings: ReadSettings,
): Promise<Table> {
  const entries = await undamaged(() => listEntries(bytes));
  const sheets = await undamaged(() => listSheets(entries));
  const candidates =
    settings.sheet === undefined ? sheets.filter(({ hidden }) => !hidden) : [findSheet(sheets, settings.sheet)];

  let chosen = { sheet: candidates[0], grid: emptyGrid() };
  for (const sheet of candidates) {
    const grid = await undamaged(() => readGrid(entries, sheet));
    if (grid.rowNumbers.length > chosen.grid.rowNumbers.length) chosen = { sheet, grid };
    if (holdsTable(grid)) {
      chosen = { sheet, grid };
      break;
    }
  }
  const names = sheets.map(({ name }) => name);
  const table = layOut(chosen.grid, { format: "xlsx", fileName, sheet: chosen.sheet?.name, sheets: names }, settings);
  if (candidates.length > 1) {
    const message = `Sheet ${quote(chosen.sheet.name)} was read, of ${quoteAll(names)}. For another, use ${setting("sheet")}.`;
    table.notes.push({ code: "sheet-chosen", severity: "note", message });
  }
  return table;
}

/** A cover sheet has few rows with numbers in them. */
function holdsTable({ columns, rowNumbers }: Grid): boolean {
  const isDataRow = (index: number): boolean =>
    columns.filter(({ cells }) => cells[index] !== null).length > 1 &&
    columns.some(({ cells }) => typeof cells[index] === "number");
  return rowNumbers.slice(0, 100).filter((_, index) => isDataRow(index)).length >= 10;
}

function listSheets(entries: Map<string, Entry>): Sheet[] {
  const [workbook, relations] = [entries.get(WORKBOOK), entries.get(RELATIONS)];
  if (!workbook || !relations) {
    throw new ReadError(
      "unsupported-file",
      "The file is a zip archive, but not an xlsx workbook. Save it as xlsx or CSV.",
    );
  }
  const links = elements(relations, "Relationship").filter(({ Type }) => Type.endsWith("/worksheet"));
  return elements(workbook, "sheet").flatMap(({ name, state = "visible", id }, index) => {
    const target = links.find(({ Id }) => Id === id)?.Target ?? "";
    const path = target.startsWith("/") ? target.slice(1) : `xl/${target}`;
    const entry = target && entries.get(path);
    return entry ? [{ name, position: index + 1, hidden: state !== "visible", entry, path }] : [];
  });
}

/** The attributes of every element of one name, all without namespace prefixes. */
function elements(entry: Entry, name: string): Record<string, string>[] {
  const found: Record<string, string>[] = [];
  const parser = new SaxesParser({ xmlns: true });
  parser.on("opentag", ({ local, attributes }) => {
    if (local === name) found.push(Object.fromEntries(Object.values(attributes).map((it) => [it.local, it.value])));
  });
  parser.write(new TextDecoder().decode(unpack(entry))).close();
  return found;
}

function findSheet(sheets: Sheet[], wanted: string | number): Sheet {
  const named = typeof wanted === "string" ? sheets.find(({ name }) => textKey(name) === textKey(wanted)) : undefined;
  const sheet = named ?? sheets.find(({ position }) => position === Number(wanted));
  if (sheet) return sheet;
  const choices = sheets.map(({ name }) => name);
  throw new ReadError(
    "unknown-sheet",
    `The workbook has no sheet ${quote(wanted)}. Set ${setting("sheet")} to one of ${quoteAll(choices)}.`,
    { setting: "sheet", choices },
  );
}

async function readGrid(entries: Map<string, Entry>, sheet: Sheet): Promise<Grid> {
  const rows = await readSheet(repack(entries, sheet), sheet.position, { trim: false });
  const grid = emptyGrid();
  rows.forEach((row, index) => addRow(grid, index + 1, row));
  return grid;
}

/** The library unpacks whatever it is given, with no limit. So it gets one sheet, already unpacked and measured. */
function repack(entries: Map<string, Entry>, sheet: Sheet): ArrayBuffer {
  const isNeeded = (path: string): boolean =>
    path === sheet.path || path === RELATIONS || /^xl\/[^/]+\.xml$/.test(path);
  const parts = [...entries].filter(([path]) => isNeeded(path)).map(([path, entry]) => [path, unpack(entry)] as const);
  return zipSync(Object.fromEntries(parts), { level: 0 }).buffer;
}

async function undamaged<T>(read: () => T | Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (thrown) {
    if (thrown instanceof CounterpriceError) throw thrown;
    throw new ReadError("damaged-file", "The workbook is damaged or incomplete. Open it in Excel and save it again.");
  }
}
