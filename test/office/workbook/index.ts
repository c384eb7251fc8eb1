import { Workbook as WorkbookApi } from "./api/workbook.js";
import { Box } from "./box.js";
import { found, HostError, invalidArgument } from "./host-error.js";
import { Batch, References } from "./protocol.js";
import { Sheet } from "./sheet.js";
import { UndoStack } from "./undo.js";

/**
 * A workbook as Excel would hold it. It lives in Node, so it outlives a closed pane and tests read it directly.
 * A member that is not simulated fails the sync, so the add-in cannot use one unnoticed.
 */
export class Workbook {
  sheets: Sheet[] = [];
  /** What `Office.context.document.settings` has saved. */
  settings = new Map<string, string>();
  references = new References();
  structureProtected = false;
  /** Whether the user has brought another workbook to the front. */
  behindAnother = false;
  /** Sees every member used, as "Range.Values". It may throw a HostError to fail that step. */
  onCall?: (member: string, values: unknown[]) => void;
  /** Runs before each sync, which is when a user's edit can come between two of the add-in's steps. */
  onSync?: () => void;
  culture = { name: "en-US", decimal: ".", group: "," };
  /** It holds the add-in's writes from ExcelApi 1.20 on. */
  undoStack = new UndoStack(this);
  excelApi: string;
  active: Sheet;
  /** The selected areas of the active sheet, or null while a chart is selected. */
  selection: Box[] | null = [new Box(0, 0)];
  #sheetsMade = 0;
  #editEnded?: Promise<void>;
  #endEdit?: () => void;

  constructor({ sheets = { Sheet1: [] }, excelApi = "1.12" } = {}) {
    this.excelApi = excelApi;
    for (const [name, grid] of Object.entries(sheets)) this.addSheet(name).fill("A1", grid);
    this.active = this.sheets[0];
  }

  execute(request) {
    this.onSync?.();
    const run = () => new Batch(this, new WorkbookApi(this), request).run();
    return Number(this.excelApi.split(".")[1]) >= 20 ? this.undoStack.record(run) : run();
  }

  /** Whether the user is typing in a cell. */
  get editing() {
    return this.#editEnded !== undefined;
  }

  set editing(editing) {
    if (editing) {
      this.#editEnded ??= new Promise((resolve) => (this.#endEdit = resolve));
    } else {
      this.#endEdit?.();
      this.#editEnded = undefined;
    }
  }

  async whenNotEditing() {
    await this.#editEnded;
  }

  findSheet(key) {
    return this.sheets.find(({ id, name }) => id === key || name.toLowerCase() === key.toLowerCase());
  }

  sheet(name): Sheet {
    return found(this.findSheet(name));
  }

  get sheetNames() {
    return this.sheets.map(({ name }) => name);
  }

  addSheet(name = `Sheet${this.#sheetsMade + 1}`) {
    if (name.length > 31 || /[\\/?*[\]:]|^'|'$|^$/.test(name)) throw invalidArgument("not a sheet name");
    if (this.findSheet(name)) throw new HostError("ItemAlreadyExists", "A sheet with that name already exists.");
    const sheet = new Sheet(`{sheet ${++this.#sheetsMade}}`, name);
    this.sheets.push(sheet);
    return sheet;
  }

  /** These edit as the user would. Indexes count from 0. */
  insertRows(sheetName, index, count) {
    return this.#splice(sheetName, "rows", index, count);
  }
  insertColumns(sheetName, index, count) {
    return this.#splice(sheetName, "columns", index, count);
  }
  deleteColumns(sheetName, index, count) {
    return this.#splice(sheetName, "columns", index, -count);
  }

  #splice(sheetName, axis, index, count) {
    const sheet = this.sheet(sheetName);
    const grids = [sheet.cells, sheet.numberFormats];
    for (const list of axis === "rows" ? grids : grids.flat().filter(Boolean))
      list.splice(index, Math.max(0, -count), ...Array(Math.max(0, count)));
    for (const owner of [...sheet.tables, ...sheet.names.values(), ...(sheet.filter ? [sheet.filter] : [])])
      owner.box = owner.box?.spliced(axis, index, count) ?? null;
    if (axis === "rows")
      sheet.filteredRows = new Set([...sheet.filteredRows].map((row) => (row < index ? row : row + count)));
    return this;
  }

  /** Makes these members fail, as "Range.Merge". */
  refuse(...members) {
    this.onCall = (member) => {
      if (members.includes(member)) throw new HostError("GeneralException", "Out of memory.");
    };
  }

  /** Selects as the user would: `select("Data", "A:B", "D:D")`. */
  select(sheetName, ...addresses) {
    this.active = this.sheet(sheetName);
    this.selection = addresses.map(Box.parse);
    return this;
  }

  get selectedAddress() {
    return `${this.active.name}!${this.selection.join(",")}`;
  }

  /** All that a user could see change, for comparing before and after. */
  snapshot() {
    return JSON.stringify({ sheets: this.sheets, active: this.active.name });
  }
}
