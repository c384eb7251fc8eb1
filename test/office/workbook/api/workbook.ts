import { Box } from "../box.js";
import { HostError } from "../host-error.js";
import { ChartCollection } from "./chart.js";
import { properties } from "./properties.js";
import { Collection } from "./collection.js";
import { NamedItemCollection } from "./names.js";
import { Range } from "./range.js";
import { tableCollection } from "./table.js";

export class Workbook {
  constructor(private book) {}

  get Worksheets() {
    return new WorksheetCollection(this.book);
  }

  get Tables() {
    return new Collection("TableCollection", () => this.Worksheets._Items.flatMap((sheet) => sheet.Tables._Items));
  }

  get Application() {
    const { name, decimal, group } = this.book.culture;
    const CultureInfo = { className: "CultureInfo", Name: name };
    return { className: "Application", CultureInfo, DecimalSeparator: decimal, ThousandsSeparator: group };
  }

  get Protection() {
    return { className: "WorkbookProtection", Protected: this.book.structureProtected };
  }

  GetSelectedRanges() {
    const { book } = this;
    if (!book.selection)
      throw new HostError("InvalidSelection", "The current selection is invalid for this operation.");
    const areas = book.selection.map((box) => new Range(book, book.active, box));
    return {
      className: "RangeAreas",
      Areas: new Collection("RangeCollection", () => areas),
      Worksheet: new Worksheet(book, book.active),
    };
  }

  GetSelectedRange() {
    const areas = this.GetSelectedRanges().Areas._Items;
    if (areas.length > 1) throw new HostError("InvalidSelection", "The selection has several areas.");
    return areas[0];
  }
}

class WorksheetCollection extends Collection {
  constructor(private book) {
    super("WorksheetCollection", () => book.sheets.map((sheet) => new Worksheet(book, sheet)));
  }

  GetActiveWorksheet() {
    return new Worksheet(this.book, this.book.active);
  }

  Add(name) {
    requireOpenStructure(this.book);
    return new Worksheet(this.book, this.book.addSheet(name));
  }
}

class Worksheet {
  constructor(
    private book,
    public sheet,
  ) {}

  get Id() {
    return this.sheet.id;
  }
  get Name() {
    return this.sheet.name;
  }
  /** The wire name of showGridlines. */
  set Gridlines(shown) {
    this.sheet.showGridlines = shown;
  }
  get Protection() {
    return { className: "WorksheetProtection", Protected: this.sheet.protected };
  }
  get Tables() {
    return tableCollection(
      "TableCollection",
      this.sheet.tables,
      (box) => new Range(this.book, this.sheet, box),
      this.sheet,
    );
  }
  get AutoFilter() {
    const { book, sheet } = this;
    return {
      className: "AutoFilter",
      GetRangeOrNullObject: () => (sheet.filter ? new Range(book, sheet, sheet.filter.box) : null),
    };
  }
  get Names() {
    return new NamedItemCollection(this.sheet, (box) => new Range(this.book, this.sheet, box));
  }
  get PageLayout() {
    const { sheet } = this;
    const isFit = (zoom) =>
      ["horizontalFitToPages", "verticalFitToPages"].every((name) => Number.isInteger(zoom[name]));
    return properties("PageLayout", { Zoom: isFit }, (_, zoom) => (sheet.printing.zoom = zoom), {
      SetPrintArea: ({ box }) => void (sheet.printing.box = box),
    });
  }
  get Charts() {
    return new ChartCollection(this.sheet);
  }

  // GetRange(address) is left out on purpose: its separators follow the user's locale.
  GetRangeByIndexes(row, column, rowCount, columnCount) {
    return new Range(this.book, this.sheet, new Box(row, column, row + rowCount - 1, column + columnCount - 1));
  }

  GetUsedRange(valuesOnly = false) {
    return new Range(this.book, this.sheet, this.sheet.usedBox(undefined, valuesOnly) ?? new Box(0, 0));
  }

  Activate() {
    if (this.book.active !== this.sheet) this.book.select(this.sheet.name, "A1");
  }

  Delete() {
    const { book, sheet } = this;
    requireOpenStructure(book);
    book.undoStack.refuseOrForget();
    if (book.sheets.length === 1) throw new HostError("InvalidOperation", "A workbook must keep one sheet.");
    book.sheets = book.sheets.filter((other) => other !== sheet);
    if (book.active === sheet) book.select(book.sheets.at(-1).name, "A1");
  }
}

function requireOpenStructure(book) {
  if (book.structureProtected) throw new HostError("AccessDenied", "The workbook's structure is protected.");
}
