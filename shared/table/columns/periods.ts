import { CLOCKS, clockOf, hasSizeOfDates } from "../../data/dates.js";
import { nameWords } from "../../data/names.js";
import { extent } from "../../linalg/vector.js";
import type { CellFault } from "../read-error.js";
import type { ValueSettings } from "../settings.js";
import type { Cell, Column, Table } from "../table.js";
import { textKey } from "../text.js";
import { isMissing } from "../values/missing.js";
import { parsePartOfYear, parseStep, startsOf, unitNamed, type PartOfYear, type Step } from "../values/period.js";
import { dateIn } from "./dates.js";
import { kindOf, readAs, type TypedColumn } from "./feature.js";
import { remember } from "./remember.js";

/** A column read as numbers that are in the order of time. Dates are Excel's days. */
export interface Periods extends TypedColumn {
  kind: "number" | "date";
  values: Float64Array;
}

const SPELLINGS = "a date, a year, a number, or a label such as 2024-W05, Mar 2024, 2024 Q1 or Week 5";

/** Reads a column as periods. It does not throw: a cell that is none makes a `fault`. */
export function readPeriods(table: Table, column: Column, settings: ValueSettings): Periods {
  return remember(column, `periods ${settings.decimal} ${settings.dateOrder}`, () => {
    const cells = [...new Set(column.cells)].filter((cell) => !isMissing(cell));
    const unit = unitNamed(nameWords(column.name));
    const [parts, steps] = [parseAll(cells, (text) => parsePartOfYear(text, unit)), parseAll(cells, parseStep)];
    const dated = parts && startsOf(parts);
    if (dated) return lookedUp(column, cells, dated.values, dated.areDates);
    if (steps?.every(({ label }) => label === steps[0].label) && steps[0]?.label)
      return lookedUp(column, cells, numbersOf(steps), false);

    const kind = kindOf(column) === "date" || cells.every(dateIn) ? "date" : "number";
    const typed = readAs(kind, table, column, settings) as Periods;
    const fault = typed.fault ?? strayFault(column, typed, cells);
    if (fault || kind === "date" || !hasSizeOfDates(typed.values)) return { ...typed, fault };
    // Dates lose their format on their way to a formula.
    return { kind: "date", values: typed.values.map(CLOCKS[clockOf(typed.values)].days), strays: [] };
  });
}

/** A year in one column with a week, a month or a quarter in the other, or undefined if they are not that. */
export function joinPeriods(table: Table, pair: Column[], settings: ValueSettings): Periods | undefined {
  const read = pair.map((column) => readPeriods(table, column, settings));
  const first = read.findIndex(({ values }) => extent(values)[0] >= 1800 && extent(values)[1] <= 2200);
  if (pair.length !== 2 || first < 0) return undefined;
  const [years, within, other] = [read[first].values, read[1 - first].values, pair[1 - first]];
  const label = parseStep(textKey(other.cells.find((cell) => !isMissing(cell)) ?? null))?.label;
  const unit = unitNamed(label ?? "") ?? unitNamed(nameWords(other.name));
  const keys = Array.from(years, (year, row) => 1000 * year + within[row]);
  const distinct = [...new Set(keys)].filter(Number.isFinite);
  if (within.some((part) => part < 0 || part > 366 || part % 1 > 0)) return undefined;
  const dated = startsOf(distinct.map((key): PartOfYear => ({ year: Math.floor(key / 1000), part: key % 1000, unit })));
  return dated && lookedUp({ cells: keys }, distinct, dated.values, dated.areDates);
}

function parseAll<Parsed>(cells: Cell[], parse: (text: string) => Parsed | undefined): Parsed[] | undefined {
  const parsed: Parsed[] = [];
  for (const cell of cells) {
    const one = parse(textKey(cell));
    if (!one) return undefined;
    parsed.push(one);
  }
  return parsed;
}

function numbersOf(steps: Step[]): number[] {
  return steps.map(({ number }) => number);
}

function lookedUp({ cells }: Pick<Column, "cells">, distinct: Cell[], numbers: number[], areDates: boolean): Periods {
  const lookUp = new Map(distinct.map((cell, at) => [cell, numbers[at]]));
  const values = Float64Array.from(cells, (cell) => lookUp.get(cell) ?? NaN);
  return { kind: areDates ? "date" : "number", values, strays: [] };
}

/** Among labels such as "Week 5", none of which is a number, the one to blame is the first that is unlike the first. */
function strayFault(column: Column, { strays }: TypedColumn, cells: Cell[]): CellFault | undefined {
  if (strays.length === 0) return undefined;
  const labelOf = (cell: Cell): string | undefined =>
    parsePartOfYear(textKey(cell))?.unit ?? parseStep(textKey(cell))?.label;
  const label = labelOf(cells[0]);
  const index = (label ? strays.find((row) => labelOf(column.cells[row]) !== label) : undefined) ?? strays[0];
  const explanation = `, which cannot be put in order of time with the others. Write every period alike, as ${SPELLINGS}.`;
  return { code: "invalid-period", index, explanation };
}
