import { closest } from "fastest-levenshtein";
import type { NamesWith, Stated } from "../../../shared/api/options/entry.js";
import type { GUARDRAILS, PLAN_SETTINGS } from "../../../shared/api/options/search.js";
import type { OPTIONS } from "../../../shared/api/options/table.js";
import { ENTRIES, TASK_ENTRIES } from "../../../shared/table/entries.js";
import type { READ_SETTINGS } from "../../../shared/table/read-settings.js";
import type { ROLES } from "../../../shared/table/roles.js";
import { badArgument, mayBeBlank, toValue, type Argument, type Value } from "./arguments.js";
import { choice, flag, kindOf, names, type Kind } from "./setting-values.js";

/** The settings that only formulas have. Saved workbooks hold these names, so none may change. */
const OWN = {
  header: { ...flag, mayMeanZero: true },
  features: names("column names with commas between", /\s*,\s*/),
  uplift: choice(["estimate", "lower", "upper"]),
  relative: flag,
  weightsOf: choice(["estimate", "bound"]),
  show: choice(["table", "text"]),
  accept: names("warning codes with commas between", /[\s,]+/),
};

type Entries = typeof ROLES & typeof OPTIONS & typeof READ_SETTINGS & typeof GUARDRAILS & typeof PLAN_SETTINGS;
type Shared = NamesWith<Entries, { formula: true | { setting: string } }>;

/** A role, an option or a read setting has its entry's name here, however it was written. */
export type FormulaSettings = Pick<Stated<Entries>, Shared> & {
  [N in keyof typeof OWN]?: (typeof OWN)[N] extends Kind<infer T> ? T : never;
};

interface Setting extends Kind<unknown> {
  /** Its field in `FormulaSettings`. */
  field: string;
}

/** Every setting, by the name that a formula may give it. */
export const SETTINGS: Record<string, Setting> = Object.fromEntries([
  ...[...ENTRIES, ...TASK_ENTRIES].flatMap(({ name, value, formula }) => {
    const spellings = formula === true ? [name] : formula && "setting" in formula ? [formula.setting, name] : [];
    return spellings.map((spelling) => [spelling, { ...kindOf(value), field: name }]);
  }),
  ...Object.entries(OWN).map(([name, kind]) => [name, { ...kind, field: name }]),
]);

const NAMES = Object.keys(SETTINGS);
/** Settings are parted by a semicolon, a new line, or a comma before the next name. */
const SEPARATOR = /[;\n]|,(?=\s*[a-z][\w ]*=)/i;

/** Reads text such as "confidence=0.95; method=mse", a range of names and values, or one number: the confidence. */
export function readSettings({ cells, filledHeight }: Argument): FormulaSettings {
  const settings: Record<string, unknown> = {};
  const rows = cells.slice(0, filledHeight).map((row) => row.map(toValue));
  const isOneNumber = rows.length === 1 && rows[0].length === 1 && typeof rows[0][0] === "number";
  const pairs: [string, Value][] = isOneNumber ? [["confidence", rows[0][0]]] : rows.flatMap(pairsInRow);
  for (const [name, value] of pairs) {
    const { field, read, takes } = SETTINGS[name];
    if (field in settings) throw badArgument(`The setting "${name}" is given twice. Remove one.`);
    settings[field] = read(value);
    if (settings[field] === undefined)
      throw badArgument(`The setting "${name}" cannot be "${value}". It takes ${takes}.`);
  }
  return settings;
}

function pairsInRow(row: Value[]): [string, Value][] {
  const [first, value] = row;
  if (row.length !== 2 || typeof first !== "string" || first === "" || first.includes("=")) {
    return row.filter((cell) => !mayBeBlank(cell)).flatMap((cell) => pairsInText(String(cell)));
  }
  const name = findName(first);
  const { mayMeanZero, read, takes } = SETTINGS[name];
  if (value === 0 && mayMeanZero) {
    const remedy = read(0) === undefined ? `give ${takes}` : `write "${name}=0" in one cell`;
    throw badArgument(`The setting "${name}" is 0 or blank. Clear its name too, or ${remedy}.`);
  }
  return mayBeBlank(value) ? [] : [[name, typeof value === "string" ? value.trim() : value]];
}

function pairsInText(typed: string): [string, Value][] {
  return typed
    .split(SEPARATOR)
    .filter((part) => part.trim() !== "")
    .map((part) => {
      const [, name, value] = /^([^=]+)=\s*(\S.*?)\s*$/.exec(part) ?? [];
      if (!name)
        throw badArgument(`"${part.trim()}" is not a setting. Write a name and a value, as in "confidence=0.95".`);
      return [findName(name), value];
    });
}

function findName(typed: string): string {
  const key = typed.toLowerCase().replace(/[\s_:-]/g, "");
  const name = NAMES.find((candidate) => candidate.toLowerCase() === key);
  if (name) return name;
  throw badArgument(`There is no setting "${typed.trim()}". Did you mean "${closest(key, NAMES)}"?`);
}
