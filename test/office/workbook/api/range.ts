import { Box, MAX_ROWS } from "../box.js";
import { jsonOf, linkedStateOf, parseEntry, typeOf, valueOf } from "../entry.js";
import { found, HostError, invalidArgument } from "../host-error.js";
import { rangeFormat } from "./range-format.js";
import { tableCollection } from "./table.js";

const MAX_CELLS_READ = 5_000_000;

export class Range {
  constructor(
    private book,
    public sheet,
    public box: Box,
  ) {}

  get RowIndex() {
    return this.box.top;
  }
  get ColumnIndex() {
    return this.box.left;
  }
  get RowCount() {
    return this.box.height;
  }
  get ColumnCount() {
    return this.box.width;
  }
  get Worksheet() {
    return { className: "Worksheet", Id: this.sheet.id, Name: this.sheet.name };
  }
  get Format() {
    return rangeFormat(this.sheet, this.box);
  }

  get Values() {
    return this.read((row, column) => valueOf(this.sheet.at(row, column)));
  }
  set Values(values) {
    const { sheet } = this;
    this.write(values, (row, column, value) =>
      sheet.put(row, column, parseEntry(value, sheet.numberFormatAt(row, column))),
    );
  }
  set Formulas(formulas) {
    this.Values = formulas;
  }
  get ValueTypes() {
    return this.read((row, column) => typeOf(this.sheet.at(row, column)));
  }
  get ValuesAsJson() {
    return this.read((row, column) => jsonOf(this.sheet.at(row, column)));
  }
  get LinkedDataTypeState() {
    return this.read((row, column) => linkedStateOf(this.sheet.at(row, column)));
  }
  get NumberFormat() {
    return this.read((row, column) => this.sheet.numberFormatAt(row, column));
  }
  set NumberFormat(formats) {
    this.write(formats, (row, column, format) => this.sheet.putNumberFormat(row, column, format));
  }

  /** True when all rows are hidden, false when none is, and otherwise null. */
  get RowHidden() {
    const hidden = [...this.sheet.filteredRows].filter((row) => this.box.has(row, this.box.left)).length;
    return hidden === 0 ? false : hidden === this.box.height || null;
  }

  GetRowProperties() {
    return Array.from({ length: this.box.height }, (_, i) => ({
      rowHidden: this.sheet.filteredRows.has(this.box.top + i),
    }));
  }

  GetRow(index) {
    if (index >= this.box.height) throw invalidArgument("no such row");
    return this.moved(new Box(this.box.top + index, this.box.left, this.box.top + index, this.box.right));
  }
  GetCell(row, column) {
    return this.moved(new Box(this.box.top + row, this.box.left + column));
  }
  GetResizedRange(rows, columns) {
    return this.moved(new Box(this.box.top, this.box.left, this.box.bottom + rows, this.box.right + columns));
  }
  GetEntireColumn() {
    return this.moved(new Box(0, this.box.left, MAX_ROWS - 1, this.box.right));
  }
  GetBoundingRect(other) {
    return this.moved(this.box.join(other.box));
  }
  GetSurroundingRegion() {
    // Like CurrentRegion in VBA, this is refused on a protected sheet.
    this.sheet.requireUnprotected();
    return this.moved(this.sheet.regionAround(this.box.top, this.box.left));
  }
  GetUsedRangeOrNullObject(valuesOnly = false) {
    const used = this.sheet.usedBox(this.box, valuesOnly);
    return used && this.moved(used);
  }
  GetUsedRange(valuesOnly) {
    return found(this.GetUsedRangeOrNullObject(valuesOnly));
  }
  GetTables() {
    const tables = this.sheet.tables.filter((table) => table.box.overlaps(this.box));
    return tableCollection("TableScopedCollection", tables, (box) => this.moved(box), this.sheet);
  }

  Select() {
    this.book.active = this.sheet;
    this.book.selection = [this.box];
  }

  Merge(across) {
    this.sheet.requireUnprotected();
    const rows = across ? Array.from({ length: this.box.height }, (_, i) => this.GetRow(i).box) : [this.box];
    for (const merged of rows) {
      merged.map((row, column, i, j) => i + j > 0 && this.sheet.put(row, column, undefined));
      this.sheet.merges.push(merged);
    }
  }

  Unmerge() {
    this.sheet.requireUnprotected();
    this.sheet.merges = this.sheet.merges.filter((merged) => !merged.overlaps(this.box));
  }

  Insert(shift) {
    this.spliceColumns(shift === "Right", 1);
    return this;
  }
  Delete(shift) {
    this.spliceColumns(shift === "Left", -1);
  }
  spliceColumns(isSideways, sign) {
    this.sheet.requireUnprotected();
    if (!isSideways || this.box.height !== MAX_ROWS)
      throw new HostError("SimulatedHostUnsupported", "Only whole columns can be inserted or deleted.");
    this.book.insertColumns(this.sheet.name, this.box.left, sign * this.box.width);
  }

  /** Under a filter, Excel clears only the rows that show. */
  Clear() {
    this.sheet.requireUnprotected();
    this.sheet.formats = this.sheet.formats.filter(({ box }) => !box.overlaps(this.box));
    this.box.map((row, column) => {
      if (this.sheet.filteredRows.has(row)) return;
      this.sheet.put(row, column, undefined);
      this.sheet.putNumberFormat(row, column, undefined);
    });
  }

  CopyFrom(source, copyType) {
    if (copyType === "Formats") {
      const copied = source.sheet.formats.filter(({ box }) => box.overlaps(source.box));
      return void this.sheet.formats.push(...copied.map((format) => ({ ...format, box: this.box })));
    }
    if (copyType !== "Values") throw new HostError("SimulatedHostUnsupported", "Only values or formats can be copied.");
    if (this.sheet.merges.some((merged) => merged.overlaps(this.box))) {
      throw new HostError("InvalidOperation", "We can't do that to a merged cell.");
    }
    const cells = source.box.map((row, column) => source.sheet.at(row, column));
    // Pasting differs from writing: an empty cell empties its target, and text is not parsed again.
    const boxed = cells.map((row) => row.map((cell) => ({ cell })));
    this.write(boxed, (row, column, { cell }) => this.sheet.put(row, column, cell));
  }

  /** office.js calls this before it splits a write of more than 1,500 cells. */
  _ValidateArraySize(rows, columns) {
    if (rows !== this.box.height || columns !== this.box.width) {
      throw invalidArgument("the number of rows or columns in the input array doesn't match the size of the range");
    }
  }

  moved(box) {
    return new Range(this.book, this.sheet, box);
  }

  read(valueAt) {
    const { box } = this;
    return box.isUnbounded || box.height * box.width > MAX_CELLS_READ ? null : box.map(valueAt);
  }

  write(grid, store) {
    const { box, sheet } = this;
    sheet.requireUnprotected();
    if (box.isUnbounded) throw invalidArgument("an unbounded range cannot be written");
    if (!Array.isArray(grid) || !grid.every(Array.isArray)) throw invalidArgument("expected a list of rows");
    // One value fills the whole range.
    const fills = grid.length === 1 && grid[0].length === 1;
    if (!fills) grid.forEach((row) => this._ValidateArraySize(grid.length, row.length));
    // Under a filter Excel skips the hidden rows, and starts again from the first value after each gap.
    let start = 0;
    box.map((row, column, i, j) => {
      if (sheet.filteredRows.has(row)) return void (start = i + 1);
      const value = fills ? grid[0][0] : grid[i - start][j];
      if (value !== null) store(row, column, value);
    });
  }
}
