/**
 * What a spreadsheet would run as a formula, in plain or full-width characters, even after leading space. Such text with
 * apostrophes of its own counts too, so that taking one off always gives back what was written.
 */
const FORMULA_START = /^'*(\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** Puts an apostrophe before text that a spreadsheet would run on opening a CSV file. */
export function guarded(text: string): string {
  return FORMULA_START.test(text) ? `'${text}` : text;
}

export function unguarded(text: string): string {
  return text[0] === "'" && FORMULA_START.test(text) ? text.slice(1) : text;
}
