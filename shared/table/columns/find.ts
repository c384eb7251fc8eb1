import { closest, distance } from "fastest-levenshtein";
import { phrase, sentences } from "../../phrase.js";
import { ReadError } from "../read-error.js";
import type { Column, Table } from "../table.js";
import { nameWords } from "../../data/names.js";
import { quote, quoteAll, textKey } from "../text.js";

/** Finds a column by its name in any case and spacing, or else by its letter. Throws with "did you mean". */
export function findColumn(table: Table, name: string): Column {
  const column = columnNamed(table, name) ?? columnLettered(table, name);
  if (!column) throw unknownColumn(table, name);
  refuseDisagreeingTwin(table, column, name);
  return column;
}

export function columnNamed({ columns }: Table, name: string): Column | undefined {
  const exact = columns.find((column) => textKey(column.name) === textKey(name));
  const loose = columns.filter((column) => nameWords(column.name) === nameWords(name));
  return exact ?? (loose.length === 1 && nameWords(name) !== "" ? loose[0] : undefined);
}

/** Only capitals count, lest a mistyped "id" or "x" quietly pick a column. */
function columnLettered({ columns }: Table, letter: string): Column | undefined {
  const found = columns.filter((column) => column.letter === letter);
  return found.length === 1 ? found[0] : undefined;
}

function refuseDisagreeingTwin(table: Table, column: Column, name: string): void {
  if (name === column.letter) return;
  const twin = table.columns.find((other) => textKey(other.name) === textKey(`${column.name} (2)`));
  if (!twin || twin.cells.every((cell, index) => textKey(cell) === textKey(column.cells[index]))) return;
  throw new ReadError(
    "ambiguous-column",
    `Columns ${column.letter} and ${twin.letter} are both called ${quote(column.name)}, and they differ. ` +
      `Rename one, or give the letter ${column.letter} or ${twin.letter} instead of the name.`,
    { column: column.name, choices: [column.letter, twin.letter] },
  );
}

function unknownColumn({ columns, headerRow, source }: Table, name: string): ReadError {
  const choices = columns.map((column) => column.name);
  const wanted = textKey(name);
  const keys = choices.map(textKey);
  const nearest = closest(wanted, keys);
  const isNear = distance(wanted, nearest) <= Math.max(1, Math.ceil(wanted.length / 3));
  const guess = choices[isNear ? keys.indexOf(nearest) : keys.findIndex((key) => wanted && key.includes(wanted))];
  const message = sentences(
    `There is no column ${quote(name)}${source.sheet ? ` on sheet ${quote(source.sheet)}` : ""}.`,
    guess && `Did you mean ${quote(guess)}?`,
    `The columns are ${quoteAll(choices)}.`,
    headerRow === null && phrase`No header row was found: give a column's letter, or use ${{ setting: "headerRow" }}.`,
    !guess &&
      headerRow !== null &&
      headerRow > 1 &&
      phrase`If row ${headerRow} is not the header, use ${{ setting: "headerRow" }}.`,
    !guess && columns.length === 1 && source.delimiter && phrase`To split the rows, use ${{ setting: "delimiter" }}.`,
    !guess && (source.sheets?.length ?? 0) > 1 && phrase`To read another sheet, use ${{ setting: "sheet" }}.`,
  );
  return new ReadError("unknown-column", message, { column: name, choices });
}

/** Given for a role, it says that no column has it, so that none is detected. A column of that name wins. */
export const NO_COLUMN = "none";

export function unlessNone(table: Table, name: string | undefined): string | undefined {
  return name === NO_COLUMN && !columnNamed(table, name) ? undefined : name;
}
