import type { Cell } from "../table.js";
import { tidy } from "../text.js";

const MARKER = /^(?:|n\/?a|n\.a\.?|<na>|nan|nat|null|\\n|\(blank\)|\(null\)|[$€£]? ?[-–—]+ ?[$€£]?|\?|\.)$/i;
/** Excel's errors end in ! or ? in every language, except for its words for "not available" and a few late ones. */
const EXCEL_ERROR = /^#(?:[¡¿]?[\p{L}/0_ ]+[!?]|N\/[ADB]|NV|Н\/Д|GETTING_DATA|#+)$/iu;

export function isMissing(cell: Cell): boolean {
  if (typeof cell !== "string") return cell === null;
  const text = tidy(cell);
  return MARKER.test(text) || EXCEL_ERROR.test(text);
}
