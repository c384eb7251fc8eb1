import { CounterpriceError } from "../../shared/errors.js";
import type { Area } from "./area.js";
import { asOneUndo, inExcel } from "./run.js";
import { showArea } from "./selection.js";

/** Throws unless a sheet can be added. A long run calls this first, so as not to fail at its very end. */
export function requireRoomForSheet(): Promise<void> {
  return inExcel(async (context) => {
    const protection = context.workbook.protection.load("protected");
    await context.sync();
    if (!protection.protected) return;
    throw new CounterpriceError(
      "protected",
      "The workbook's structure is protected, so no sheet can be added. Choose Review, Protect Workbook, and try again.",
    );
  });
}

/**
 * Adds a sheet under a free name, has `fill` fill it from cell A1, and shows it. That is one step of undo.
 * If `fill` fails or is cancelled the sheet is deleted, so that the workbook is as it was.
 */
export async function withNewSheet<T>(baseName: string, fill: (corner: Area) => Promise<T>): Promise<T> {
  await requireRoomForSheet();
  let corner: Area | undefined;
  const filled = await asOneUndo(async () => fill((corner = await addSheet(baseName)))).catch(
    async (error: unknown) => {
      if (corner) await deleteSheet(corner);
      throw error;
    },
  );
  await showArea(corner!);
  return filled;
}

function addSheet(baseName: string): Promise<Area> {
  return inExcel(async (context) => {
    const sheets = context.workbook.worksheets.load("items/name");
    await context.sync();
    const taken = new Set(sheets.items.map(({ name }) => name.toLowerCase()));
    let sheetName = baseName;
    for (let number = 2; taken.has(sheetName.toLowerCase()); number++) sheetName = `${baseName} ${number}`;
    const sheet = sheets.add(sheetName).load("id");
    await context.sync();
    return { sheetId: sheet.id, sheetName, top: 0, left: 0, rows: 1, columns: 1 };
  });
}

async function deleteSheet(corner: Area): Promise<void> {
  try {
    await inExcel(async (context) => context.workbook.worksheets.getItem(corner.sheetId).delete());
  } catch (error) {
    if (error instanceof CounterpriceError && error.code === "sheet-gone") return;
    throw new CounterpriceError(
      "sheet-unfinished",
      `The sheet "${corner.sheetName}" could be neither finished nor removed. Delete it, and try again.`,
    );
  }
}
