import { tooManyCells } from "../read-error.js";
import { Substrings } from "./substrings.js";

/** One row of a text file. */
export interface TextRow {
  fields: string[];
  /** The text that it was read from, without the last line end. */
  written: string;
  startsQuoted: boolean;
  /** The position of the first field with a line break in it. */
  spanning?: number;
  /** Whether a field opens with a quotation mark that nothing closes. The mark was then kept as text. */
  hasOpenQuote: boolean;
}

/** As many as a sheet has columns: Excel may pad each row with blanks. */
const MOST_FIELDS = 16_384;
const QUOTE = '"';
const [QUOTE_CODE, LINE_END_CODE] = [QUOTE, "\n"].map((character) => character.charCodeAt(0));
/** What people and programs leave around a quoted field. Each of several joined files may bring a byte-order mark. */
const PADDING = new Set(" \t\u00a0\ufeff");
/** Exporters write ="007" to keep Excel from dropping zeros, and some then quote that. */
const KEPT_AS_TEXT = /^="([^"]*)"$/;

/**
 * Splits text whose lines end in \n, as RFC 4180 says, but with padding allowed on both sides of a quoted field.
 * A quotation mark within an unquoted field, as in `24" screen`, is text.
 */
export function* splitRows(text: string, delimiter: string): Generator<TextRow> {
  const pieces = new Substrings(text);
  for (let start = 0; start < text.length;) {
    const row = plainRow(text, start, delimiter, pieces) ?? rowWithQuotes(text, start, delimiter, pieces);
    if (row.fields.length > MOST_FIELDS) throw tooManyCells();
    yield row;
    start += row.written.length + 1;
  }
}

/** The quick way, for a line with no quotation mark. */
function plainRow(text: string, start: number, delimiter: string, pieces: Substrings): TextRow | undefined {
  const separator = delimiter.charCodeAt(0);
  const fields: string[] = [];
  for (let from = start, at = start; ; at++) {
    const code = at < text.length ? text.charCodeAt(at) : LINE_END_CODE;
    if (code === QUOTE_CODE) return undefined;
    if (code !== separator && code !== LINE_END_CODE) continue;
    fields.push(pieces.cut(from, at));
    if (code === LINE_END_CODE)
      return { fields, written: text.slice(start, at), startsQuoted: false, hasOpenQuote: false };
    from = at + 1;
  }
}

function rowWithQuotes(text: string, start: number, delimiter: string, pieces: Substrings): TextRow {
  const skipPadding = (from: number): number => {
    let at = from;
    while (PADDING.has(text[at]) && text[at] !== delimiter) at++;
    return at;
  };
  const endsField = (at: number): boolean => at >= text.length || text[at] === delimiter || text[at] === "\n";

  const row: TextRow = { fields: [], written: "", startsQuoted: false, hasOpenQuote: false };
  let end = start - 1;
  do {
    const from = end + 1;
    const first = skipPadding(from);
    const opening = text[first] === "=" && delimiter !== "=" ? first + 1 : first;
    const closing = text[opening] === QUOTE ? closingQuote(text, opening) : -1;
    end = closing < 0 ? from : skipPadding(closing + 1);
    if (closing >= 0 && endsField(end)) {
      const content = pieces.cut(opening + 1, closing);
      if (content.includes("\n")) row.spanning ??= row.fields.length;
      row.startsQuoted ||= from === start;
      row.fields.push(content.includes(QUOTE) ? content.replaceAll('""', QUOTE).replace(KEPT_AS_TEXT, "$1") : content);
    } else {
      row.hasOpenQuote ||= text[from] === QUOTE;
      for (end = from; !endsField(end);) end++;
      row.fields.push(pieces.cut(from, end));
    }
  } while (text[end] === delimiter && row.fields.length <= MOST_FIELDS);
  row.written = text.slice(start, end);
  return row;
}

/** The first quotation mark that is not doubled, or -1. */
function closingQuote(text: string, opening: number): number {
  let at = text.indexOf(QUOTE, opening + 1);
  while (at >= 0 && text[at + 1] === QUOTE) at = text.indexOf(QUOTE, at + 2);
  return at;
}
