import { checkSize } from "../layout/grid.js";
import { ReadError } from "../read-error.js";
import { columnLetter } from "../table.js";

const ROW_OR_CELL = /<((?:\w+:)?(row|c))(?=[\s/>])([^<>]*)>/g;
const ADDRESS = /\sr\s*=\s*["']([A-Z]*)(\d+)["']/;
const LAST_ROW = 1_048_576;
/** The xlsx library fills the whole rectangle from A1 to the farthest value, at 8 bytes a cell. */
const LARGEST_RECTANGLE = 40_000_000;

/**
 * Readies a sheet for the xlsx library. It refuses an oversized one before the slow parsing starts, and adds the
 * cell addresses that the format lets a writer omit but the library needs.
 */
export function prepareSheet(bytes: Uint8Array): Uint8Array {
  const xml = new TextDecoder().decode(bytes);
  if (checkExtent(xml)) return bytes;
  const addressed = addAddresses(xml);
  checkExtent(addressed);
  return new TextEncoder().encode(addressed);
}

/** Throws if the sheet is too large. It stops, and gives false, at the first cell that has no address. */
function checkExtent(xml: string): boolean {
  let [rows, cells, lastRow, lastColumn] = [0, 0, 0, 0];
  for (const [, , tag, attributes] of xml.matchAll(ROW_OR_CELL)) {
    const address = ADDRESS.exec(attributes);
    const row = Number(address?.[2]);
    if (row > LAST_ROW) throw new RangeError("The row lies beyond the last that a sheet can have.");
    if (tag === "row") continue;
    if (!address) return false;
    if (attributes.endsWith("/")) continue;
    if (row > lastRow) [rows, lastRow] = [rows + 1, row];
    lastColumn = Math.max(lastColumn, columnPosition(address[1]));
    checkSize(rows, ++cells);
    if (lastRow * lastColumn > LARGEST_RECTANGLE) throw farCell(lastRow, lastColumn);
  }
  return true;
}

function addAddresses(xml: string): string {
  let [row, column] = [0, 0];
  return xml.replace(ROW_OR_CELL, (element, name: string, tag: string, attributes: string) => {
    const address = ADDRESS.exec(attributes);
    if (tag === "row") {
      [row, column] = [address ? Number(address[2]) : row + 1, 0];
      return element;
    }
    column = address ? columnPosition(address[1]) : column + 1;
    return address ? element : `<${name} r="${columnLetter(column)}${row}"${attributes}>`;
  });
}

function columnPosition(letters: string): number {
  let position = 0;
  for (let at = 0; at < letters.length; at++) position = 26 * position + letters.charCodeAt(at) - 64;
  return position;
}

function farCell(row: number, column: number): ReadError {
  return new ReadError(
    "limit-exceeded",
    `The sheet has values as far as row ${row} and column ${columnLetter(column)}, which is too large to read. ` +
      "Clear the stray cells, or copy the table to a new sheet.",
  );
}
