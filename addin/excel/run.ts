import { CounterpriceError } from "../../shared/errors.js";

export const PAYLOAD_TOO_LARGE = "excel-payload-too-large";

export const ANOTHER_WORKBOOK = "Another workbook is in front. Click in this one, and try again.";

const REFUSALS: Record<string, [code: string, message: string]> = {
  InvalidSelection: [
    "no-selection",
    "No cells of this workbook are selected. Select cells, not a chart, and try again.",
  ],
  InactiveWorkbook: ["inactive-workbook", ANOTHER_WORKBOOK],
  AccessDenied: [
    "protected",
    "Excel refused because the sheet or workbook is protected or read-only. Unprotect it on the Review tab, and try again.",
  ],
  ItemNotFound: ["sheet-gone", "A sheet that Counterprice was using has been deleted. Select the data again."],
  RequestPayloadSizeLimitExceeded: [PAYLOAD_TOO_LARGE, "That is more than Excel takes at once. Use fewer columns."],
  ResponsePayloadSizeLimitExceeded: [
    PAYLOAD_TOO_LARGE,
    "One row holds more than Excel gives at once. Select fewer columns.",
  ],
};

let batchesUnderWay = 0;
/** While it is set, every batch joins it. The pane does one task at a time, so they all belong to one write. */
let undoGroup: Excel.RequestContext | undefined;

export function isWaitingForExcel(): boolean {
  return batchesUnderWay > 0;
}

/** Runs a batch against the workbook. It waits while a cell is being edited, and puts Excel's refusals in plain words. */
export async function inExcel<T>(batch: (context: Excel.RequestContext) => Promise<T>): Promise<T> {
  batchesUnderWay++;
  try {
    const group = undoGroup;
    return await (group ? group.sync(await batch(group)) : Excel.run({ delayForCellEdit: true }, batch));
  } catch (error) {
    throw inPlainWords(error);
  } finally {
    batchesUnderWay--;
  }
}

/** Makes all the batches of some work one step of undo, where Excel can. The work must not delete or rename a sheet. */
export async function asOneUndo<T>(work: () => Promise<T>): Promise<T> {
  if (!Office.context.requirements.isSetSupported("ExcelApi", "1.20")) return work();
  try {
    return await Excel.run({ delayForCellEdit: true, mergeUndoGroup: true }, (context) => {
      undoGroup = context;
      return work().finally(() => (undoGroup = undefined));
    });
  } catch (error) {
    throw inPlainWords(error);
  }
}

function inPlainWords(error: unknown): unknown {
  if (!(error instanceof OfficeExtension.Error)) return error;
  const [code, message] = REFUSALS[error.code] ?? [
    "excel-refused",
    `Excel refused (${error.code}): ${error.message} Close any open dialog, click in this workbook, and try again.`,
  ];
  return new CounterpriceError(code, message);
}

/** Runs a batch that the user can do without, and tells whether Excel took it. */
export async function ifExcelAllows(batch: (context: Excel.RequestContext) => Promise<unknown>): Promise<boolean> {
  try {
    await inExcel(batch);
    return true;
  } catch (error) {
    if (error instanceof CounterpriceError && error.code !== "sheet-gone") return false;
    throw error;
  }
}
