import { guarded } from "../../table/file/formula-guard.js";
import type { DecimalMark } from "../../table/settings.js";
import type { Grid } from "../grids.js";

/** How a file separates its fields, and its decimals. */
export interface CsvStyle {
  delimiter: string;
  decimal: DecimalMark;
}

export const PLAIN_CSV: CsvStyle = { delimiter: ",", decimal: "." };

/** Without it, Excel reads UTF-8 as a Windows code page. */
const BYTE_ORDER_MARK = "\ufeff";

const PIECE_LINES = 2_000;

/** It starts as a formula may, but a spreadsheet can only take it for a number. */
const NEGATIVE_NUMBER = /^-\d[\d.,]*%?$/;

/**
 * The one CSV writer. Numbers keep their full precision, and text that a spreadsheet would run as a formula gets
 * an apostrophe in front, which our reader takes off again.
 */
export function toCsv(grid: Grid, style = PLAIN_CSV): string {
  return [...csvPieces(grid, style)].join("");
}

/** The same text a piece at a time, for a file too large to hold. */
export function* csvPieces(rows: Iterable<Grid[number]>, style = PLAIN_CSV): Generator<string> {
  let lines = [BYTE_ORDER_MARK];
  for (const row of rows) {
    if (lines.push(`${row.map((value) => field(value, style)).join(style.delimiter)}\r\n`) < PIECE_LINES) continue;
    yield lines.join("");
    lines = [];
  }
  yield lines.join("");
}

function field(value: Grid[number][number], { delimiter, decimal }: CsvStyle): string {
  if (typeof value === "number" && decimal === ",") return quoted(String(value).replace(".", ","), delimiter);
  if (typeof value !== "string") return String(value ?? "");
  return quoted(NEGATIVE_NUMBER.test(value) ? value : guarded(value), delimiter);
}

/** Other delimiters are quoted too, since a spreadsheet in another locale splits on them. A number's comma is spared. */
function quoted(text: string, delimiter: string): string {
  const splits = text.includes(delimiter) || /[";\t\r\n]/.test(text) || (text.includes(",") && /[^-\d.,%]/.test(text));
  return splits ? `"${text.replaceAll('"', '""')}"` : text;
}
