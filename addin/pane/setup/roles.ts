import { columnsNeeded, type Rule } from "../../../shared/policy/rule/rule.js";
import { columnNamed, NO_COLUMN } from "../../../shared/table/columns/find.js";
import type { Table } from "../../../shared/table/index.js";
import { ROLE_LIST, type RoleColumns, type RoleName } from "../../../shared/table/roles.js";
import { costOf } from "./cost.js";
import { isStated, textsOf } from "./entry-fields.js";
import { badSetup, parseNumber } from "./numbers.js";
import type { Setup } from "./setup.js";

/** Starts the text of a role that holds a typed amount in place of a column's name. */
export const TYPED = "=";
/** A header may hold a comma, but the reader leaves no line break in it. */
const BETWEEN_COLUMNS = "\n";
/** The reader looks for these by itself, unless it is told that there are none. */
const DETECTED: RoleName[] = ["customerId", "usualPrice", "arm", "product", "market", "period"];

/** The columns of a role that may have several. */
export function columnsIn(text: string): string[] {
  return text.split(BETWEEN_COLUMNS).filter((name) => name !== "");
}

export function joinColumns(names: string[]): string {
  return [...new Set(names)].filter((name) => name !== "").join(BETWEEN_COLUMNS);
}

export function fitsRule(table: Table, rule: Rule): boolean {
  return columnsNeeded(rule).every((name) => columnNamed(table, name));
}

/** The column chosen for each role. A list that shows "None" means it, but in a set-up from before it could. */
export function rolesOf(setup: Setup, table: Table): RoleColumns {
  const declines = setup.situation !== undefined && !columnNamed(table, NO_COLUMN);
  const chosen = ROLE_LIST.flatMap((role): [RoleName, RoleColumns[RoleName]][] => {
    const { name, control, value } = role;
    if (!control || name === "cost" || (control.place === "guardrails" && setup.policyKind !== "search")) return [];
    if (!isStated(setup, role)) {
      if (role.required) throw badSetup(`Choose a column under "${control.label}".`);
      return declines && DETECTED.includes(name) ? [[name, NO_COLUMN]] : [];
    }
    const [text] = textsOf(setup, role);
    if (value.orAmount && text.startsWith(TYPED) && !columnNamed(table, text))
      return [[name, parseNumber(text.slice(TYPED.length), control.label)]];
    return [[name, value.several ? columnsIn(text) : text]];
  });
  return { ...Object.fromEntries(chosen), cost: costOf(setup) } as RoleColumns;
}
