import { CounterpriceError } from "../../shared/errors.js";
import { type Area, areaOf, isSameArea, POSITION, rangeOf, sheetOf } from "./area.js";
import { ANOTHER_WORKBOOK, ifExcelAllows, inExcel } from "./run.js";

// An anchor is a hidden defined name. Excel moves it with its cells as it does a formula's reference, also while the
// add-in is not running. A binding would too, but cannot be removed once its cells are (OfficeDev/office-js 6122).
// The name belongs to its sheet, so that a copy of the sheet cannot shadow it.

const PREFIX = "_Counterprice_";

/** An area as it is stored: where its cells were last seen, and the anchor that knows where they are now. */
export interface Place extends Area {
  anchor?: string;
}

export interface Whereabouts {
  area: Area;
  /** "anchor" is sure. Otherwise the area is where the cells were last seen, and "lost" says that they were deleted. */
  by: "anchor" | "position" | "lost";
}

/** Finds the cells that a place stands for today. */
export async function follow({ anchor, ...seen }: Place): Promise<Whereabouts> {
  const area = await findSheet(seen);
  const anchored = anchor === undefined ? undefined : await areaNamed(anchor, area);
  if (anchored) return { area: anchored, by: "anchor" };
  // A new sheet that has taken the old one's name holds fresh data, and no anchor yet.
  return { area, by: anchor !== undefined && area.sheetId === seen.sheetId ? "lost" : "position" };
}

/** Ties an anchor to an area. Where Excel refuses, as in a read-only workbook, the place goes without. */
export async function anchorAt(area: Area, anchor = newAnchor()): Promise<Place> {
  const anchored = await areaNamed(anchor, area);
  if (anchored && isSameArea(anchored, area)) return { ...area, anchor };
  await ifExcelAllows(async (context) => {
    const { names } = sheetOf(context, area);
    const old = names.getItemOrNullObject(anchor);
    await context.sync();
    if (!old.isNullObject) old.delete();
    names.add(anchor, rangeOf(context, area)).visible = false;
  });
  return (await areaNamed(anchor, area)) ? { ...area, anchor } : area;
}

/** Anchors a range in the very batch that makes it, so that no edit can come between. */
export function anchorWithin(context: Excel.RequestContext, range: Excel.Range, area: Area): Required<Place> {
  const anchor = newAnchor();
  sheetOf(context, area).names.add(anchor, range).visible = false;
  return { ...area, anchor };
}

/** The anchor's name. Its range is wherever the cells are at the moment that the batch runs. */
export function nameOf(context: Excel.RequestContext, place: Required<Place>): Excel.NamedItem {
  return sheetOf(context, place).names.getItem(place.anchor);
}

export async function removeOtherAnchors(kept: Place[]): Promise<void> {
  await ifExcelAllows(async (context) => {
    const sheets = context.workbook.worksheets.load("items/id");
    await context.sync();
    const names = sheets.items.map((sheet) => sheet.names.load("items/name"));
    await context.sync();
    for (const item of names.flatMap(({ items }) => items)) {
      if (item.name.startsWith(PREFIX) && !kept.some(({ anchor }) => anchor === item.name)) item.delete();
    }
  });
}

/** Follows an area to its sheet: by name, or by id once the sheet has been renamed. */
function findSheet(area: Area): Promise<Area> {
  return inExcel(async (context) => {
    const sheets = context.workbook.worksheets.load(["items/id", "items/name"]);
    await context.sync();
    const sheet =
      sheets.items.find(({ name }) => name === area.sheetName) ?? sheets.items.find(({ id }) => id === area.sheetId);
    if (sheet) return { ...area, sheetId: sheet.id, sheetName: sheet.name };
    throw new CounterpriceError(
      "sheet-gone",
      `The sheet "${area.sheetName}" no longer exists. Select the cells again.`,
    );
  });
}

/** Nothing if the name is gone, or its cells are. If Excel will not say, that is an error and no sign of either. */
async function areaNamed(name: string, home: Area): Promise<Area | undefined> {
  try {
    return await inExcel(async (context) => {
      const item = sheetOf(context, home).names.getItemOrNullObject(name);
      await context.sync();
      if (item.isNullObject) return undefined;
      const range = item.getRangeOrNullObject().load(POSITION);
      await context.sync();
      if (range.isNullObject) return undefined;
      const sheet = range.worksheet.load(["id", "name"]);
      await context.sync();
      return areaOf(range, { sheetId: sheet.id, sheetName: sheet.name });
    });
  } catch (error) {
    // Excel blames the selection when a sheet's names are asked for behind another workbook (OfficeDev/office-js 6365).
    const isBehind = error instanceof CounterpriceError && error.code === "no-selection";
    throw isBehind ? new CounterpriceError("inactive-workbook", ANOTHER_WORKBOOK) : error;
  }
}

function newAnchor(): string {
  return PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("_");
}
