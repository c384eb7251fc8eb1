import { HostError } from "./host-error.js";

/** A copy that shares only what is never changed in place: cells' values, boxes and charts. */
function copyOf(sheet) {
  const rows = (grid) => grid.map((row) => row?.slice());
  const own = (owner) => owner && { ...owner };
  return {
    ...sheet,
    ...Object.fromEntries(["formats", "merges", "charts"].map((list) => [list, [...sheet[list]]])),
    cells: rows(sheet.cells),
    numberFormats: rows(sheet.numberFormats),
    tables: sheet.tables.map(own),
    filter: own(sheet.filter),
    names: new Map([...sheet.names].map(([name, entry]) => [name, own(entry)])),
    filteredRows: new Set(sheet.filteredRows),
  };
}

/** Each sync that changes something is a step, unless its run merges them. */
export class UndoStack {
  steps = [];
  /** While a run with `mergeUndoGroup` is under way: whether it has made its step yet. */
  group?: { hasStep: boolean };

  constructor(private book) {}

  /** Makes a step of a sync, or of an edit by the user. */
  record(change, isUsers = false) {
    const seen = () => JSON.stringify(this.book.sheets.map((sheet) => [sheet, [...sheet.filteredRows]]));
    const [steps, before, state] = [this.steps, seen(), this.state()];
    const result = change();
    if (steps !== this.steps || seen() === before || (!isUsers && this.group?.hasStep)) return result;
    steps.push(state);
    if (this.group) this.group.hasStep = !isUsers;
    return result;
  }

  undo() {
    if (this.steps.length > 0) this.#return(this.steps.pop());
  }

  state() {
    return this.book.sheets.map((sheet) => [sheet, copyOf(sheet)]);
  }

  /** Goes back to a state, with nothing left to undo. */
  restore(state) {
    this.#return(state);
    this.steps = [];
  }

  #return(state) {
    this.book.sheets = state.map(([sheet, copy]) => Object.assign(sheet, copyOf(copy)));
    if (!this.book.sheets.includes(this.book.active)) this.book.select(this.book.sheets[0].name, "A1");
  }

  /** What Excel does about a call that it cannot undo. */
  refuseOrForget() {
    if (this.group) throw new HostError("UndoNotSupported", "This operation cannot be grouped.");
    this.steps = [];
  }
}
