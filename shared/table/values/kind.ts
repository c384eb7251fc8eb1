import type { Cell } from "../table.js";
import { parseWrittenDate } from "./date.js";
import { parseFlagWord } from "./flag.js";
import { isMissing } from "./missing.js";
import { parseWrittenNumber } from "./number.js";

/** Whether a cell is a number, a date or a yes/no: something that a header, a title or a note is not. */
export function isValue(cell: Cell): boolean {
  if (typeof cell !== "string") return cell !== null;
  return (parseWrittenNumber(cell) ?? parseFlagWord(cell) ?? parseWrittenDate(cell)) !== undefined;
}

/** Whether a cell holds words. */
export function isLabel(cell: Cell): cell is string {
  return typeof cell === "string" && !isValue(cell) && !isMissing(cell);
}
