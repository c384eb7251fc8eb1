import { phrase, worded } from "../../phrase.js";
import { addRow, closeGrid, emptyGrid, type Grid } from "../layout/grid.js";
import { layOut } from "../layout/lay-out.js";
import { ReadError, tooManyCells, tooManyRows } from "../read-error.js";
import type { ReadSettings } from "../settings.js";
import type { ReadingNote, Table } from "../table.js";
import { quote } from "../text.js";
import { isValue } from "../values/kind.js";
import { decodeText } from "./decode.js";
import { splitRows } from "./fields.js";
import { unguarded } from "./formula-guard.js";
import { refuseOtherText } from "./other-formats.js";
import { checkPairedDittos, checkSpanningRows, type SpanningRow } from "./runaway-quotes.js";

/** In order of preference: a comma also turns up inside numbers and words, and the others seldom do. */
const DELIMITERS = ["\t", ";", "|", ","];
/** Spaces separate fields only under a header of quoted names, as R's write.table leaves it. */
const SPACED_HEADER = /^"[^"\n]*"(?: "[^"\n]*")+\n/;
const DECLARATION = /^"?sep=(.)"?[,;\t]*(?=\n)/i;
/** Excel may pad a file with blanks to the size of a whole sheet, and quoted line breaks add lines. */
const MOST_LINES = 2_000_000;
const LONGEST_LINE = 1_000_000;
const SAMPLED_ROWS = 200;
const SAMPLED_CHARACTERS = 200_000;

/** Reads CSV, TSV and their relatives. */
export function readDelimited(bytes: Uint8Array, fileName: string | undefined, settings: ReadSettings): Table {
  const { text: decoded, encoding, guessed } = decodeText(bytes, settings.encoding);
  refuseOtherText(decoded);
  const lines = unifyLineEnds(decoded);
  const lineCount = countLines(lines);
  const declared = DECLARATION.exec(lines);
  const text = declared ? lines.slice(declared[0].length) : lines;
  const delimiter = statedDelimiter(settings.delimiter) ?? declared?.[1] ?? detectDelimiter(text);

  const { grid, notes } = readGrid(text, delimiter, lineCount);
  const table = layOut(grid, { format: "text", fileName, encoding, delimiter }, settings);
  table.notes.push(...notes);
  if (guessed) table.notes.push(encodingNote(text, encoding));
  return table;
}

/** Shows a word as it came out, since only the user can tell whether it is right. */
function encodingNote(text: string, encoding: string): ReadingNote {
  const example = /\p{L}{0,20}[^\t-~]\p{L}{0,20}/u.exec(text.slice(0, SAMPLED_CHARACTERS))?.[0];
  const wording = worded(
    phrase`The file is not valid UTF-8 and was read as ${encoding}${example ? `, which gives ${quote(example)}` : ""}. If its letters look wrong, use ${{ setting: "encoding" }}.`,
  );
  return { code: "encoding-guessed", severity: "note", ...wording };
}

function unifyLineEnds(text: string): string {
  let end = text.length;
  // Old DOS programs close a file with Ctrl-Z, and some pad it with zeros.
  while (end > 0 && "\0\x1a".includes(text[end - 1])) end--;
  const content = text.slice(0, end);
  if (content.includes("\0")) {
    const line = content.slice(0, content.indexOf("\0")).split(/\r\n?|\n/).length;
    throw new ReadError(
      "unsupported-file",
      `Line ${line} has a zero byte, so the file is damaged or is not text. Save it again as CSV UTF-8 or as xlsx.`,
    );
  }
  return content.replace(/\r\r\n|\r\n?/g, "\n");
}

/** It refuses, before the slower parsing, a file that no spreadsheet could have written. */
function countLines(text: string): number {
  let lines = 0;
  for (let start = 0; start < text.length; lines++) {
    const next = text.indexOf("\n", start) + 1 || text.length;
    if (lines > MOST_LINES) throw tooManyRows();
    if (next - start > LONGEST_LINE) throw tooManyCells();
    start = next;
  }
  return lines;
}

function statedDelimiter(stated: string | undefined): string | undefined {
  if (stated === undefined) return undefined;
  if (/^(tab|\\t)$/i.test(stated)) return "\t";
  if (/^[^"\r\n\ufeff]$/.test(stated)) return stated;
  throw new ReadError(
    "invalid-setting",
    phrase`${quote(stated)} cannot separate fields. Set ${{ setting: "delimiter" }} to one character, or to "tab".`,
    { setting: "delimiter" },
  );
}

/** The right delimiter frees the most numbers and dates. Counting fields alone is fooled by decimal commas. */
function detectDelimiter(text: string): string {
  const sample = text.slice(0, SAMPLED_CHARACTERS);
  if (SPACED_HEADER.test(sample)) return " ";
  const scores = DELIMITERS.map((delimiter) => {
    const split = firstRows(sample, delimiter).filter((fields) => fields.length > 1);
    return split.flat().filter(isValue).length + split.length / (SAMPLED_ROWS + 1);
  });
  const best = Math.max(...scores);
  return best === 0 ? "," : DELIMITERS[scores.indexOf(best)];
}

function firstRows(text: string, delimiter: string): string[][] {
  const rows: string[][] = [];
  for (const { fields } of splitRows(text, delimiter)) if (rows.push(fields) === SAMPLED_ROWS) break;
  return rows;
}

function readGrid(text: string, delimiter: string, room: number): { grid: Grid; notes: ReadingNote[] } {
  const grid: Grid = { ...emptyGrid(), room };
  const [fieldCounts, quoted] = [new Uint16Array(room), new Uint8Array(room)];
  const spanningRows: SpanningRow[] = [];
  const mayBeGuarded = text.includes("'");
  let row = 0;
  for (const { fields, written, startsQuoted, spanning, hasOpenQuote } of splitRows(text, delimiter)) {
    row++;
    if (hasOpenQuote) throw brokenQuotes(row);
    if (!addRow(grid, row, mayBeGuarded ? fields.map(unguarded) : fields)) continue;
    fieldCounts[grid.rowNumbers.length - 1] = fields.length;
    quoted[grid.rowNumbers.length - 1] = Number(startsQuoted);
    if (spanning !== undefined) spanningRows.push({ row, position: spanning, written });
  }
  closeGrid(grid);
  grid.fieldCounts = fieldCounts.subarray(0, grid.rowNumbers.length);
  grid.startsQuoted = quoted.subarray(0, grid.rowNumbers.length);
  checkPairedDittos(grid, delimiter);
  return { grid, notes: checkSpanningRows(grid, spanningRows, delimiter) };
}

function brokenQuotes(row: number): ReadError {
  return new ReadError(
    "broken-quotes",
    `Row ${row} has a quotation mark that is not closed where its field ends. ` +
      'Close it, and write a quotation mark inside a quoted value twice ("").',
    { row },
  );
}
