import type { Cell } from "../table.js";
import { textKey } from "../text.js";

/** Excel writes TRUE and FALSE to a CSV in the language that it runs in. */
const YES = new Set(["true", "yes", "y", "won", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"]);
const NO = new Set(["false", "no", "n", "lost", "falsch", "faux", "falso", "onwaar"]);

/** Reads TRUE/FALSE, yes/no, y/n and won/lost. */
export function parseFlagWord(cell: Cell): boolean | undefined {
  const key = textKey(cell);
  return YES.has(key) || (NO.has(key) ? false : undefined);
}

/** Reads the same words, and 1/0 however many zero decimals they have. */
export function parseFlag(cell: Cell): boolean | undefined {
  const digit = /^'?([01])(?:[.,]0+)?(?:e\+?0+)?$/.exec(textKey(cell));
  return digit ? digit[1] === "1" : parseFlagWord(cell);
}
