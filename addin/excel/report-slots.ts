// Running again updates the last report of the same kind on the same data. The workbook remembers which sheet that is,
// with a seal of what was written there, so that a sheet which the user has renamed or edited is left alone.
import * as z from "zod";
import { CounterpriceError } from "../../shared/errors.js";
import { type Area, bottomOf, rangeOf, rightOf, SHEET_COLUMNS, SHEET_ROWS, sheetOf } from "./area.js";
import type { BlockControl } from "./blocks.js";
import { readDocumentSetting, saveDocumentSetting } from "./document-settings.js";
import { usedPartOf } from "./locate.js";
import { withNewSheet } from "./new-sheet.js";
import { fingerprintOf, readCells } from "./read-cells.js";
import { asOneUndo, inExcel } from "./run.js";
import { showArea } from "./selection.js";
import { writeCells } from "./write-cells.js";

const FORMAT_VERSION = 1;
const SETTING_NAME = "counterprice.reports";
/** The seal covers the values in this many columns from the left. Beyond them lie only the weights. */
const SEALED = { columns: 16, rows: 5_000 };

const sealedSheet = z.object({ title: z.string(), source: z.string(), sheetName: z.string(), seal: z.string() });
const storedSchema = z.object({ formatVersion: z.literal(FORMAT_VERSION), sheets: z.array(sealedSheet) });
type SealedSheet = z.infer<typeof sealedSheet>;

/** Which report a sheet holds: its kind, which also names the sheet, and the name of its data's sheet. */
export type Slot = Pick<SealedSheet, "title" | "source">;

/** Has `fill` write a report from cell A1, over the slot's last one or else on a new sheet, and shows it. */
export async function withReportSheet<T extends { corner: Area }>(
  slot: Slot,
  control: BlockControl,
  fill: (corner: Area, control: BlockControl) => Promise<T>,
): Promise<T> {
  const last = await untouchedSheet(slot);
  control.signal?.throwIfAborted();
  if (!last) {
    const written = await withNewSheet(slot.title, (corner) => fill(corner, control));
    await seal(slot, written.corner);
    return written;
  }
  // Formulas elsewhere may refer to the sheet, so it is emptied and not replaced. Then it is too late to cancel.
  return asOneUndo(async () => {
    await empty(last);
    return fill(last, { ...control, signal: undefined }).catch(async (error: unknown) => {
      await empty(last);
      await writeCells(last, [["This report could not be written. The Counterprice pane says why."]]).catch(() => last);
      throw error;
    });
  }).finally(async () => {
    await seal(slot, last);
    await showArea(last);
  });
}

/** Leaves a report's sheet to the user: the next run writes another. */
export function keepReport({ sheetName }: Area): Promise<void> {
  return store((sheets) => sheets.filter((sheet) => sheet.sheetName !== sheetName));
}

async function untouchedSheet({ title, source }: Slot): Promise<Area | undefined> {
  const known = storedSheets()?.find((sheet) => sheet.title === title && sheet.source === source);
  if (!known) return undefined;
  const corner = await inExcel(async (context) => {
    const sheet = context.workbook.worksheets.getItemOrNullObject(known.sheetName).load("id");
    await context.sync();
    if (sheet.isNullObject) return undefined;
    return { sheetId: sheet.id, sheetName: known.sheetName, top: 0, left: 0, rows: 1, columns: 1 };
  });
  return corner && (await sealOf(corner)) === known.seal ? corner : undefined;
}

async function sealOf(corner: Area): Promise<string> {
  const used = await usedFromCorner(corner);
  const sealed = { ...used, rows: Math.min(used.rows, SEALED.rows), columns: Math.min(used.columns, SEALED.columns) };
  const cells = await readCells(sealed);
  return inExcel(async (context) => {
    const sheet = sheetOf(context, corner);
    const [charts, protection] = [sheet.charts.load("items/id"), sheet.protection.load("protected")];
    await context.sync();
    const state = [charts.items.length, protection.protected, cells.hiddenRows.length];
    return [used.rows, used.columns, fingerprintOf([cells]), ...state].join();
  });
}

async function usedFromCorner(corner: Area): Promise<Area> {
  const used = (await usedPartOf({ ...corner, rows: SHEET_ROWS, columns: SHEET_COLUMNS })) ?? corner;
  return { ...corner, rows: bottomOf(used), columns: rightOf(used) };
}

/** A sheet that cannot be sealed is simply not updated next time. */
async function seal(slot: Slot, corner: Area): Promise<void> {
  try {
    const sealed = { ...slot, sheetName: corner.sheetName, seal: await sealOf(corner) };
    const isOther = ({ title, source, sheetName }: SealedSheet): boolean =>
      sheetName !== corner.sheetName && (title !== slot.title || source !== slot.source);
    await store((sheets) => [...sheets.filter(isOther), sealed]);
  } catch (error) {
    if (!(error instanceof CounterpriceError)) throw error;
  }
}

function empty(corner: Area): Promise<void> {
  return inExcel(async (context) => {
    const charts = sheetOf(context, corner).charts.load("items/id");
    await context.sync();
    for (let index = charts.items.length - 1; index >= 0; index--) charts.getItemAt(index).delete();
    const used = sheetOf(context, corner).getUsedRange().getBoundingRect(rangeOf(context, corner));
    used.unmerge();
    used.clear();
    used.format.useStandardHeight = true;
  });
}

/** Nothing if the record is a newer Counterprice's, or damaged. It is then left as it is. */
function storedSheets(): SealedSheet[] | undefined {
  const stored = readDocumentSetting(SETTING_NAME);
  return stored === undefined ? [] : storedSchema.safeParse(stored).data?.sheets;
}

async function store(change: (sheets: SealedSheet[]) => SealedSheet[]): Promise<void> {
  const sheets = storedSheets();
  if (sheets) await saveDocumentSetting(SETTING_NAME, { formatVersion: FORMAT_VERSION, sheets: change(sheets) });
}
