// Makes room for one more column in the user's table, so that it sorts with its rows and touches nothing else.
import { CounterpriceError } from "../../shared/errors.js";
import { anchorWithin, follow, nameOf, type Place } from "./anchors.js";
import {
  type Area,
  areaOf,
  bottomOf,
  describeArea,
  enclose,
  POSITION,
  rangeOf,
  rightOf,
  sheetOf,
  topLeftOf,
} from "./area.js";
import { usedPartOf } from "./locate.js";
import { inExcel } from "./run.js";
import { blockAround } from "./selection.js";

export interface Room {
  /** The new column, on the rows of the data. */
  column: Area;
  /** The same on all the rows of the table, to any of which a sort may take a price. */
  span: Area;
  /** Whether the sheet gets a whole new column there, which moves what is to the right of it. */
  inserts: boolean;
  /** A cell of the Excel table that gets the column, if the data is in one. */
  table?: Area;
}

/** Finds where the column goes: at the right edge of the table that holds these areas of one sheet. */
export async function findRoom(areas: Area[]): Promise<Room> {
  const [first] = areas;
  const { area: block, isTable } = await blockAround(first);
  const whole = isTable ? block : enclose(block, ...areas);
  const left = rightOf(whole);
  const at = (left: number): Pick<Room, "column" | "span"> => ({
    column: { ...first, left, columns: 1 },
    span: { ...whole, left, columns: 1 },
  });
  // A filter's buttons sort only its own columns. One that is inserted among them becomes one of them.
  const filter = isTable ? undefined : await filterOver(first);
  if (filter && rightOf(filter) <= left && filter.columns > 1) return { ...at(rightOf(filter) - 1), inserts: true };

  // A gap must stay between the new column and whatever lies beyond it, or Excel would take the two for one table.
  const top = Math.max(0, whole.top - 1);
  const inserts =
    (await usedPartOf({ ...whole, left, top, rows: bottomOf(whole) + 1 - top, columns: 2 })) !== undefined;
  return { ...at(left), inserts, ...(isTable && { table: topLeftOf(block) }) };
}

function filterOver(data: Area): Promise<Area | undefined> {
  return inExcel(async (context) => {
    const range = sheetOf(context, data).autoFilter.getRangeOrNullObject().load(POSITION);
    await context.sync();
    const filter = range.isNullObject ? undefined : areaOf(range, data);
    const overlaps = (one: Area, other: Area): boolean => one.top < bottomOf(other) && one.left < rightOf(other);
    return filter && overlaps(filter, data) && overlaps(data, filter) ? filter : undefined;
  });
}

/** Opens the column and anchors it, so that it is found whatever the user inserts meanwhile. */
export function openColumn({ span, inserts, table }: Room, header: string): Promise<Required<Place>> {
  return inExcel(async (context) => {
    if (inserts) rangeOf(context, span).getEntireColumn().insert("Right");
    if (!table) return anchorWithin(context, rangeOf(context, span), span);
    const added = rangeOf(context, table).getTables(false).getFirst().columns.add(undefined, undefined, header);
    return anchorWithin(context, added.getRange(), span);
  });
}

/** Whether the anchored cells are empty. Those that were free a moment ago may be the user's by now. */
export function isEmpty(place: Required<Place>): Promise<boolean> {
  return inExcel(async (context) => {
    const used = nameOf(context, place).getRange().getUsedRangeOrNullObject(true);
    await context.sync();
    return used.isNullObject;
  });
}

/** Takes the column out again, unless the user's own undo already has. */
export async function removeColumn(
  { inserts, table, column }: Room,
  place: Required<Place>,
  header: string,
): Promise<void> {
  if ((await follow(place)).by === "lost") return;
  await inExcel(async (context) => {
    const range = nameOf(context, place).getRange();
    if (inserts) range.getEntireColumn().delete("Left");
    else if (table) range.getTables(false).getFirst().columns.getItem(header).delete();
    else range.clear();
  });
  // Under a filter, Excel clears only the rows that show.
  if (!inserts && !table && !(await isEmpty(place))) throw leftBehind(column);
}

export function leftBehind(column: Area): CounterpriceError {
  return new CounterpriceError(
    "column-unfinished",
    `The prices in ${describeArea(column)} could be neither finished nor removed, and may be on the wrong rows. Delete that column.`,
  );
}
