import { CounterpriceError } from "../../shared/errors.js";
import { type Area, sheetOf } from "./area.js";
import { fingerprintOf, readCells } from "./read-cells.js";
import { inExcel } from "./run.js";

/** The cells that were read, and a fingerprint of what they held. */
export interface SourceCells {
  areas: Area[];
  fingerprint: number;
}

/** Values written beside rows that were sorted meanwhile would belong to other rows. */
export async function requireUnchanged({ areas, fingerprint }: SourceCells, otherwise: string): Promise<void> {
  const cells = [];
  for (const area of areas) cells.push(await readCells(area));
  if (fingerprintOf(cells) !== fingerprint) throw new CounterpriceError("cells-changed", otherwise);
}

export function requireUnprotected(area: Area): Promise<void> {
  return inExcel(async (context) => {
    const protection = sheetOf(context, area).protection.load("protected");
    await context.sync();
    if (!protection.protected) return;
    throw new CounterpriceError(
      "protected",
      `The sheet "${area.sheetName}" is protected. Unprotect it, and try again.`,
    );
  });
}
