import { Box, MAX_COLUMNS, MAX_ROWS } from "./box.js";
import { valueOf } from "./entry.js";
import { HostError } from "./host-error.js";

/** What a worksheet holds. Tests arrange and inspect it; the add-in reaches it only through ./api. */
export class Sheet {
  cells = [];
  numberFormats = [];
  /** Every other format, in the order set: `{ box, name, value }`. */
  formats = [];
  merges = [];
  tables = [];
  charts = [];
  /** The print area as `box`, and `zoom`. */
  printing = {};
  names = new Map();
  /** Row indexes that a filter hides. */
  filteredRows = new Set();
  /** The range that has filter buttons, as `{ box }`, unless it is a table. */
  filter;
  protected = false;
  showGridlines = true;

  constructor(
    public id: string,
    public name: string,
  ) {}

  at(row, column) {
    return this.cells[row]?.[column];
  }

  put(row, column, cell) {
    (this.cells[row] ??= [])[column] = cell;
  }

  numberFormatAt(row, column) {
    return this.numberFormats[row]?.[column] ?? "General";
  }

  putNumberFormat(row, column, format) {
    (this.numberFormats[row] ??= [])[column] = format;
  }

  /** Stores cells exactly as given, from the top left of the address. "" and null are empty. */
  fill(address, grid) {
    const { top, left } = Box.parse(address);
    grid.forEach((row, i) =>
      row.forEach((cell, j) => this.put(top + i, left + j, cell === "" ? undefined : (cell ?? undefined))),
    );
    return this;
  }

  formatNumbers(address, format) {
    Box.parse(address).map((row, column) => this.putNumberFormat(row, column, format));
    return this;
  }

  addTable(name, address, { showTotals = false } = {}) {
    this.tables.push({ id: `{table ${name}}`, name, box: Box.parse(address), showTotals });
    return this;
  }

  /** The values at an address, or from A1 to the last used cell. */
  values(address?) {
    const box = address ? Box.parse(address) : this.usedBox()?.join(new Box(0, 0));
    return box?.map((row, column) => valueOf(this.at(row, column))) ?? [];
  }

  formulas() {
    return this.cells.flatMap((row) => row.filter((cell) => cell?.formula).map((cell) => cell.formula));
  }

  /** The smallest box around the cells in use. Unless `valuesOnly`, a formatted empty cell counts. */
  usedBox(within = new Box(0, 0, MAX_ROWS - 1, MAX_COLUMNS - 1), valuesOnly = true) {
    let [top, left, bottom, right] = [Infinity, Infinity, -1, -1];
    for (const grid of valuesOnly ? [this.cells] : [this.cells, this.numberFormats]) {
      for (let row = within.top; row <= Math.min(within.bottom, grid.length - 1); row++) {
        grid[row]?.forEach((cell, column) => {
          if (cell === undefined || !within.has(row, column)) return;
          [top, bottom] = [Math.min(top, row), Math.max(bottom, row)];
          [left, right] = [Math.min(left, column), Math.max(right, column)];
        });
      }
    }
    return bottom < 0 ? null : new Box(top, left, bottom, right);
  }

  /** Grows from a cell until only empty rows and columns surround it, as Ctrl+A does. */
  regionAround(row, column) {
    let region = new Box(row, column);
    for (;;) {
      const [top, left] = [Math.max(region.top - 1, 0), Math.max(region.left - 1, 0)];
      const [bottom, right] = [region.bottom + 1, region.right + 1];
      const usedIn = (...edges) => edges.map((edge) => this.usedBox(edge)).filter(Boolean);
      const grow = (boxes) => boxes.reduce((all, box) => all.join(box), region);
      let grown = grow(usedIn(new Box(top, left, top, right), new Box(bottom, left, bottom, right)));
      // The sides are long, so they are searched only once the top and bottom have settled.
      if (grown.height === region.height) grown = grow(usedIn(new Box(top, left, bottom, right)));
      if (grown.height === region.height && grown.width === region.width) return region;
      region = grown;
    }
  }

  requireUnprotected() {
    if (this.protected) throw new HostError("AccessDenied", "The cell or chart is on a protected sheet.");
  }
}
