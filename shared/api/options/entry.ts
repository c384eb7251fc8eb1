// An entry declares one thing that a user can set: an option, a column's role or a way of reading. It is plain data
// and imports nothing, so that the command's help does not wait for a validator to load.

export interface Bounds {
  min?: number;
  above?: number;
  max?: number;
  below?: number;
}

/** What an entry takes. Each shell has one parser and one control for each kind. */
export type Value =
  /** Each choice, with its label in the pane. */
  | { kind: "choice"; choices: Record<string, string> }
  | ({ kind: "number"; whole?: true } & Bounds)
  /** A number that people write as a percentage too. */
  | ({ kind: "share"; example: number } & Bounds)
  | ({ kind: "numbers" } & Bounds)
  /** Two ends, in either order. */
  | { kind: "range"; example: readonly [number, number] }
  /** A price over today's: 1.05, which people write as +5% too. */
  | { kind: "multiplier" }
  | { kind: "boolean" }
  | { kind: "text"; filled?: true; orPosition?: true }
  /** One text, or a list of them. */
  | { kind: "texts" }
  /** With `several`, a list of columns, or their names with commas between. */
  | { kind: "column"; orAmount?: true; several?: true };

export type TypeOf<V extends Value> = V extends { choices: infer Choices }
  ? keyof Choices & string
  : V extends { orAmount: true } | { orPosition: true }
    ? string | number
    : V extends { several: true }
      ? string | string[]
      : {
          choice: string;
          number: number;
          share: number;
          multiplier: number;
          numbers: number[];
          range: [number, number];
          boolean: boolean;
          text: string;
          texts: string | string[];
          column: string;
        }[V["kind"]];

/** The heading of the command's help that a flag stands under. */
export type FlagGroup = "columns" | "question" | "reading" | "advanced" | "search" | "plan";

/**
 * Where a control stands: in the pane's first step, in its second, under "How to read it" or under "Advanced". The first
 * step shows those of "shape", "outcomes" and "pricing" where they apply.
 */
export type PanePlace =
  | "history"
  | "shape"
  | "outcomes"
  | "extras"
  | "pricing"
  | "time"
  | "test"
  | "question"
  | "reading"
  | "advanced"
  | "search"
  | "guardrails"
  | "plan";

export interface PaneControl {
  place: PanePlace;
  label: string;
  hint?: string;
  /** What it shows while nothing is stated. By default the entry's own default. */
  unset?: string;
  /** Shares a line with the next or the last control that does. */
  half?: true;
}

/** Every shell must be answered for, so that none is forgotten. `false` keeps the entry out of that shell. */
export interface Entry {
  value: Value;
  /** A sentence, for the command's help and the JSON schemas. */
  description: string;
  default?: string | number | boolean;
  /** The flag is the entry's name in lower case with hyphens. */
  flag: FlagGroup | false;
  /** A formula takes it as a setting of the entry's name, of another name as well, or as an argument. */
  formula: boolean | { setting: string } | { argument: string };
  control: PaneControl | false;
}

/** What a user has stated of a table's entries. */
export type Stated<Table extends Record<string, Entry>> = {
  -readonly [Name in keyof Table]?: TypeOf<Table[Name]["value"]>;
};

/** The names of the entries that have the given fields. */
export type NamesWith<Table, Fields> = {
  [Name in keyof Table]: Table[Name] extends Fields ? Name : never;
}[keyof Table];

/** A table's entries in order, each with its name. */
export function listEntries<Kind extends Entry, Name extends string>(
  table: Record<Name, Kind>,
): (Kind & { name: Name })[] {
  return (Object.keys(table) as Name[]).map((name) => ({ ...table[name], name }));
}

/** Picks what is stated of a table's entries out of a larger object. */
export function statedIn<Table extends Record<string, Entry>>(table: Table, given: Stated<Table>): Stated<Table> {
  const names = Object.keys(table).filter((name) => given[name] != null);
  return Object.fromEntries(names.map((name) => [name, given[name]])) as Stated<Table>;
}
