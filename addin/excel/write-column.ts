import { CounterpriceError } from "../../shared/errors.js";
import { findRoom, isEmpty, leftBehind, openColumn, removeColumn, type Room } from "./added-column.js";
import { nameOf, type Place } from "./anchors.js";
import { type Area, enclose, rangeOf, rightOf } from "./area.js";
import { type BlockControl, forEachBlock } from "./blocks.js";
import { type AreaCells, fingerprintOf, readCells } from "./read-cells.js";
import { asOneUndo, ifExcelAllows, inExcel } from "./run.js";
import { requireUnprotected, type SourceCells } from "./source-cells.js";
import { putCells } from "./write-cells.js";

export interface NewColumn {
  header: string;
  /** The cell of another header in the table, whose look it takes. Without one, no header is written. */
  headerLike?: Area;
  /** By the row's index in the sheet. None of these rows may be hidden. */
  cells: Map<number, { value: number; format: string }>;
}

/** Under a filter each run of rows takes calls of its own, so a block has few rows. */
const ROWS_PER_BLOCK = { plain: 20_000, broken: 2_000 };

/**
 * Adds a column to the table that `source` was read from, as one step of undo. It then reads the two back together. If
 * any row has moved or changed meanwhile, or the write fails or is cancelled, it takes the column out again.
 */
export async function writeColumn(source: SourceCells, content: NewColumn, control: BlockControl): Promise<Area> {
  const [{ sheetId }] = source.areas;
  await requireUnprotected(source.areas[0]);
  const room = await findRoom(source.areas.filter((area) => area.sheetId === sheetId));
  control.signal?.throwIfAborted();
  return asOneUndo(async () => {
    const place = await openColumn(room, content.header);
    // Free cells are ours only once they are seen, under their anchor, to be empty and beside the data.
    let isOurs = room.inserts || room.table !== undefined;
    try {
      await verify(source, room, { ...content, cells: new Map() });
      if (!isOurs && !(await isEmpty(place))) throw changed();
      isOurs = true;
      await fill(room, place, content, control);
      await verify(source, room, content);
      control.signal?.throwIfAborted();
    } catch (error) {
      if (isOurs) await removeColumn(room, place, content.header).catch(() => Promise.reject(leftBehind(room.column)));
      throw error;
    } finally {
      // One that stays is removed with the next run's.
      await inExcel(async (context) => nameOf(context, place).delete()).catch(() => undefined);
    }
    return room.column;
  });
}

async function fill(
  room: Room,
  place: Required<Place>,
  { header, headerLike, cells }: NewColumn,
  control: BlockControl,
): Promise<void> {
  const { column, table } = room;
  // Every write goes through the anchor, so that it cannot land on a column of the user's that has moved here.
  const partOf = (context: Excel.RequestContext, top: number, rows: number): Excel.Range =>
    nameOf(context, place)
      .getRange()
      .getCell(top - place.top, 0)
      .getResizedRange(rows - 1, 0);
  if (headerLike && !table) {
    await inExcel(async (context) => putCells(partOf(context, headerLike.top, 1), [[header]]));
    const like = afterInserting(headerLike, room);
    await ifExcelAllows(async (context) => partOf(context, like.top, 1).copyFrom(rangeOf(context, like), "Formats"));
  }
  const writeBlock = (block: Area): Promise<void> =>
    inExcel(async (context) => {
      // Excel misplaces a write that spans a filtered-out row, so each run of rows is written by itself.
      for (const { top, rows } of runsIn(block, cells)) {
        const own = Array.from({ length: rows }, (_, offset) => cells.get(top + offset)!);
        const [values, formats] = [own.map(({ value }) => [value]), own.map(({ format }) => [format])];
        const range = partOf(context, top, rows);
        // A new column takes the format of its neighbour, which may be text.
        range.numberFormat = formats;
        putCells(range, values);
      }
    });
  const isBroken = runsIn(column, cells).length > ROWS_PER_BLOCK.broken / 2;
  await forEachBlock(column, writeBlock, { ...control, cellsPerBlock: ROWS_PER_BLOCK[isBroken ? "broken" : "plain"] });
  await ifExcelAllows(async (context) => nameOf(context, place).getRange().format.autofitColumns());
}

function runsIn({ top, rows }: Area, cells: NewColumn["cells"]): { top: number; rows: number }[] {
  const runs: { top: number; rows: number }[] = [];
  for (let row = top; row < top + rows; row++) {
    if (!cells.has(row)) continue;
    if (row > top && cells.has(row - 1)) runs.at(-1)!.rows++;
    else runs.push({ top: row, rows: 1 });
  }
  return runs;
}

/** The data must be what it was, and each price beside the row that it was worked out for. */
async function verify(
  { areas, fingerprint }: SourceCells,
  room: Room,
  { cells, headerLike }: NewColumn,
): Promise<void> {
  const { column } = room;
  const moved = areas.map((area) => afterInserting(area, room));
  const isBeside = (area: Area): boolean => area.sheetId === column.sheetId;
  // One read holds both, so that no sort can come between them.
  const together = await readCells(enclose(column, ...moved.filter(isBeside)));
  const [first, at] = [together.area.left, column.left - together.area.left];
  const read: AreaCells[] = [];
  for (const area of moved) {
    const isOwn = (_: unknown, offset: number): boolean =>
      offset !== at && first + offset >= area.left && first + offset < rightOf(area);
    read.push(
      isBeside(area) ? { ...together, values: together.values.map((row) => row.filter(isOwn)) } : await readCells(area),
    );
  }
  const isInPlace = together.values.every(
    (row, offset) =>
      column.top + offset === headerLike?.top || row[at] === (cells.get(column.top + offset)?.value ?? ""),
  );
  if (!isInPlace || fingerprintOf(read) !== fingerprint) throw changed();
}

function afterInserting(area: Area, { column, inserts }: Room): Area {
  if (!inserts || area.sheetId !== column.sheetId || rightOf(area) <= column.left) return area;
  return area.left >= column.left ? { ...area, left: area.left + 1 } : { ...area, columns: area.columns + 1 };
}

function changed(): CounterpriceError {
  return new CounterpriceError(
    "cells-changed",
    "The cells changed while the prices were being written, so none of them was kept. Try once more.",
  );
}
