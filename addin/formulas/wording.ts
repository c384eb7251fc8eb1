import { renameSettings } from "../../shared/table/index.js";

/** Stands for a column's letter where Excel has not said where the range is, so that a cell is called "row 7". */
export const NO_LETTER = "row ";

const UNPLACED_CELL = new RegExp(`^Cell ${NO_LETTER}\\d+ \\(row (\\d+), column (".*?")\\)`);

/** Puts a message of the table reader in the terms of a formula's arguments. */
export function inFormulaTerms(message: string): string {
  return renameSettings(
    message.replace(UNPLACED_CELL, "Row $1 of the range, in column $2,"),
    (name) => `the "${name === "headerRow" ? "header" : name}" setting`,
  );
}
