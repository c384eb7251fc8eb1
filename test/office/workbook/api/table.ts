import { Collection } from "./collection.js";
import { Range } from "./range.js";

export function tableCollection(className, book, sheet, tables) {
  return new Collection(className, () =>
    tables.map((table) => ({
      className: "Table",
      Id: table.id,
      Name: table.name,
      ShowHeaders: true,
      ShowTotals: table.showTotals,
      GetRange: () => new Range(book, sheet, table.box),
    })),
  );
}
