import { phrase, sentences, worded, type Phrase } from "../../phrase.js";
import type { FeatureCells, FeatureValue } from "../../data/columns.js";
import { seemToBeDates } from "../../data/dates.js";
import { indicesWhere, pick } from "../../linalg/vector.js";
import { readCategories } from "../columns/categories.js";
import { doubtedCoding, readDemand, strayOutcome } from "../columns/demand.js";
import { kindOf, readAs, valueAt, type TypedColumn } from "../columns/feature.js";
import { readUnit } from "../columns/numbers.js";
import { readPeriods, type Periods } from "../columns/periods.js";
import { cellAddress, cellError, ReadError } from "../read-error.js";
import type { ValueSettings } from "../settings.js";
import type { Column, ReadingNote, Table } from "../table.js";
import { counted } from "../../wording.js";
import { quote } from "../text.js";
import { isCurrency } from "../values/number.js";

const LISTED_STRAYS = 5;

/** Takes the values of some rows from a table's columns, refusing what is unclear and noting what was assumed. */
export class ColumnReader {
  /** How each column was read so far. */
  readonly read = new Map<Column, TypedColumn>();
  /** The ids of products, stores and the like. They are features, and text even in digits. */
  readonly groups = new Set<Column>();
  readonly rows: number[];
  private readonly usesAll: boolean;
  private readonly isInUse: (row: number) => boolean;

  constructor(
    readonly table: Table,
    readonly settings: ValueSettings,
    readonly notes: ReadingNote[],
    rows?: number[],
  ) {
    this.rows = rows ?? indicesWhere(table.rowNumbers.length, () => true);
    this.usesAll = !rows;
    const chosen = rows && new Set(rows);
    this.isInUse = (row) => chosen?.has(row) ?? true;
  }

  get rowNumbers(): number[] {
    return this.usesAll ? this.table.rowNumbers : this.rows.map((row) => this.table.rowNumbers[row]);
  }

  /** A price or a cost. Unlike a feature it is never imputed, so a word in its place is an error. */
  amounts(column: Column): (number | null)[] {
    const typed = this.accept(column, readAs("number", this.table, column, this.settings));
    const isMeasure = typed.unit && typed.unit !== "%" && !isCurrency(typed.unit);
    const index = isMeasure ? typed.unitRow : typed.strays.find(this.isInUse);
    if (index !== undefined) {
      const mark = typed.decimal && this.settings.decimal ? ` with "${typed.decimal}" as the decimal mark` : "";
      const explanation = `, which is not an amount${mark}. Correct the cell, or clear it if the amount is unknown.`;
      throw cellError(this.table, column, { code: "invalid-number", index, explanation });
    }
    return this.requiredValues(column, typed);
  }

  demand(column: Column): (number | null)[] {
    const typed = readDemand(column, this.settings);
    const stray = typed.strays.find(this.isInUse);
    if (stray !== undefined) throw cellError(this.table, column, strayOutcome(column, typed, stray));
    this.noteReversedName(column);
    return this.requiredValues(column, this.accept(column, typed));
  }

  /** A count or a quantity. `objection` says what is wrong with a value, which is NaN for a word. */
  numbers(column: Column, objection: (value: number, row: number) => string | Phrase | undefined): (number | null)[] {
    const typed = this.accept(column, readAs("number", this.table, column, this.settings));
    const strays = new Set(typed.strays);
    for (const index of this.rows) {
      const value = typed.values[index] as number;
      const explanation = Number.isNaN(value) && !strays.has(index) ? undefined : objection(value, index);
      if (explanation) throw cellError(this.table, column, { code: "invalid-number", index, explanation });
    }
    return this.requiredValues(column, typed);
  }

  /** Ids, which are text even in digits. */
  labels(column: Column): (string | null)[] {
    const typed = this.accept(column, readAs("category", this.table, column, this.settings));
    return this.requiredValues<string>(column, typed);
  }

  periods(column: Column): Periods {
    const typed = readPeriods(this.table, column, this.settings);
    this.requiredValues(column, this.accept(column, typed));
    return typed;
  }

  /** Each feature in the rows in use. `like` gives the history's features, when these are other customers. */
  features(columns: Column[], like?: TypedColumn[]): { columns: FeatureCells[] } {
    const typed = columns.map((column, position) => {
      const [model, kind] = [like?.[position], this.groups.has(column) ? "category" : kindOf(column)];
      const feature = model ? this.readLike(column, model) : readAs(kind, this.table, column, this.settings);
      this.noteStrays(column, this.accept(column, feature));
      return feature;
    });
    const inUse = ({ values }: TypedColumn): FeatureCells => {
      if (this.usesAll) return values;
      return values instanceof Float64Array ? pick(values, this.rows) : this.rows.map((row) => values[row]);
    };
    return { columns: typed.map(inUse) };
  }

  /** Of a column that was read. Dates that lost their format, as all do on their way to a formula, count too. */
  holdsDates(column: Column): boolean {
    const { kind, values } = this.read.get(column)!;
    return kind === "date" || (values instanceof Float64Array && seemToBeDates(column.name, values));
  }

  note(column: Column, code: string, severity: ReadingNote["severity"], message: string | Phrase): void {
    const note = { code, severity, column: column.name, ...worded(phrase`Column ${quote(column.name)}: ${message}`) };
    if (!this.notes.some((earlier) => earlier.message === note.message)) this.notes.push(note);
  }

  /** The history settles what a few rows of other customers leave open, but does not overrule what they prove. */
  private readLike(column: Column, model: TypedColumn): TypedColumn {
    if (model.kind === "category") {
      const known = new Set((model.values as FeatureValue[]).filter((value) => typeof value === "string"));
      return { kind: model.kind, values: readCategories(column.cells, known), strays: [] };
    }
    const own = readAs(model.kind, this.table, column, this.settings);
    if (!own.fault) return own;
    const settled = readAs(model.kind, this.table, column, { decimal: model.decimal, dateOrder: model.order });
    return settled.strays.length > own.strays.length ? own : settled;
  }

  private accept(column: Column, whole: TypedColumn): TypedColumn {
    // Each segment may have a currency of its own.
    const typed = whole.unitFault ? { ...whole, ...readUnit(this.table, column, this.rows) } : whole;
    const fault = typed.fault ?? typed.unitFault;
    if (fault) throw cellError(this.table, column, fault);
    if (typed.assumption) this.note(column, "decimal-assumed", "caution", typed.assumption);
    this.read.set(column, typed);
    return typed;
  }

  private requiredValues<Value = number>(column: Column, typed: TypedColumn): (Value | null)[] {
    const values = this.rows.map((row) => valueAt(typed, row) as Value | null);
    if (values.some((value) => value !== null)) return values;
    const remedy =
      this.table.source.format === "xlsx"
        ? "If it holds formulas, open the workbook in Excel and save it, so that their values are stored."
        : "Fill it in, or choose another column.";
    throw new ReadError("empty-column", `Column ${quote(column.name)} has no values. ${remedy}`, {
      column: column.name,
    });
  }

  private noteReversedName(column: Column): void {
    const coding = doubtedCoding(column, this.settings);
    if (!coding) return;
    const message = sentences(
      `${quote(coding.yes)} was read as a sale, but the name suggests the opposite, which would reverse the answer.`,
      phrase`Set ${{ setting: "saleValue" }} to ${quote(coding.no)} if that means a sale,`,
      `or to ${quote(coding.yes)} to confirm.`,
    );
    this.note(column, "demand-reversed", "caution", message);
  }

  private noteStrays(column: Column, { kind, strays }: TypedColumn): void {
    const inUse = strays.filter(this.isInUse);
    if (inUse.length === 0) return;
    const listed = inUse
      .slice(0, LISTED_STRAYS)
      .map((row) => `${cellAddress(this.table, column, row)} ${quote(column.cells[row])}`);
    const message =
      `${counted(inUse.length, "cell")} that ${inUse.length === 1 ? "is" : "are"} not a ` +
      `${kind === "boolean" ? "yes or a no" : kind} counted as missing: ` +
      `${listed.join(", ")}${inUse.length > LISTED_STRAYS ? " and more" : ""}.`;
    this.note(column, "stray-values", inUse.length > 0.05 * this.rows.length ? "caution" : "note", message);
  }
}
