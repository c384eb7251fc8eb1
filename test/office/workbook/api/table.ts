import { Box } from "../box.js";
import { HostError } from "../host-error.js";
import { Collection } from "./collection.js";

export function tableCollection(className, tables, rangeAt, sheet) {
  return new Collection(className, () =>
    tables.map((table) => ({
      className: "Table",
      Id: table.id,
      Name: table.name,
      ShowHeaders: true,
      ShowTotals: table.showTotals,
      GetRange: () => rangeAt(table.box),
      Columns: new TableColumnCollection(table, rangeAt, sheet),
    })),
  );
}

/** Only a last column can be added or deleted, and only where no other cells would have to move. */
class TableColumnCollection extends Collection {
  constructor(
    private table,
    private rangeAt,
    public sheet,
  ) {
    super("TableColumnCollection", () => [this.lastColumn()]);
  }

  Add(index, values, name) {
    const { top, bottom, right } = this.table.box;
    const added = new Box(top, right + 1, bottom, right + 1);
    this.sheet.requireUnprotected();
    if (index !== undefined || values !== undefined || this.sheet.usedBox(added))
      throw new HostError("InsertDeleteConflict", "That would shift other cells.");
    this.table.box = this.table.box.join(added);
    this.sheet.put(top, right + 1, name);
    return this.lastColumn();
  }

  lastColumn() {
    const { table, sheet } = this;
    const { top, left, bottom, right } = table.box;
    const own = new Box(top, right, bottom, right);
    return {
      className: "TableColumn",
      Id: right - left + 1,
      Name: String(sheet.at(top, right)),
      GetRange: () => this.rangeAt(own),
      Delete() {
        own.map((row, column) => [sheet.put(row, column, undefined), sheet.putNumberFormat(row, column, undefined)]);
        table.box = new Box(top, left, bottom, right - 1);
      },
    };
  }
}
