import { CounterpriceError } from "../../shared/errors.js";
import { follow, type Place } from "./anchors.js";
import { type Area, bottomOf, describeArea, rangeOf, rightOf, SHEET_COLUMNS, SHEET_ROWS } from "./area.js";
import { usedPartOf } from "./locate.js";
import { requireUnchanged, requireUnprotected, type SourceCells } from "./source-cells.js";
import { inExcel } from "./run.js";
import type { WeightsTable } from "./weights-table.js";

const CHANGED = "The data has changed since the run started. Run it again.";

/** A copy of the report's weights, at a place that the user chose. */
export interface WeightsCopy {
  target: Area;
  /** The rows and columns to leave off the top and left of the weights table. */
  skip: { rows: number; columns: number };
  /** Whether the user agreed to replace what is there. */
  replaces: boolean;
}

/** Works out where the copy goes, and asks before it may replace anything. Throws with the reason if it cannot go there. */
export async function planWeightsCopy(
  chosen: Place,
  weights: WeightsTable,
  source: SourceCells,
  mayReplace: (used: Area) => Promise<boolean>,
): Promise<WeightsCopy> {
  const survey = async (): Promise<Omit<WeightsCopy, "replaces"> & { used?: Area }> => {
    // Deleting the last run's weights deletes the chosen cell, and then its position still serves.
    const { target, skip } = position((await follow(chosen)).area, weights, source);
    await requireWritable(target);
    await requireUnchanged(source, CHANGED);
    return { target, skip, used: await usedPartOf(target) };
  };
  const found = await survey();
  const { used, ...copy } = found;
  if (!used) return { ...copy, replaces: false };

  if (!(await mayReplace(used))) throw obstacle(`You chose to keep what is in ${describeArea(used)}.`);
  // A question can stay open for hours, and the answer holds only for the cells that it named.
  if (JSON.stringify(await survey()) !== JSON.stringify(found))
    throw obstacle("The cells there changed while the question was open. Run it again.");
  return { ...copy, replaces: true };
}

/** One paste does it all, so a failure cannot leave the user's cells half overwritten. */
export async function copyWeights(
  written: Area,
  { target, skip, replaces }: WeightsCopy,
  source: SourceCells,
): Promise<void> {
  await requireWritable(target);
  await requireUnchanged(source, CHANGED);
  if (!replaces && (await usedPartOf(target))) throw obstacle(`${describeArea(target)} is no longer empty.`);
  const { rows, columns } = target;
  const from = { ...written, top: written.top + skip.rows, left: written.left + skip.columns, rows, columns };
  await inExcel(async (context) => rangeOf(context, target).copyFrom(rangeOf(context, from), "Values"));
}

/** Beside the data, each weight goes on its own offer's row, whichever row was chosen. Elsewhere the rows are numbered. */
function position(
  place: Area,
  { grid, firstRow }: WeightsTable,
  { areas }: SourceCells,
): Omit<WeightsCopy, "replaces"> {
  const isBeside = place.sheetId === areas[0].sheetId && place.top < bottomOf(areas[0]);
  const skip = isBeside ? { rows: firstRow === 1 ? 1 : 0, columns: 1 } : { rows: 0, columns: 0 };
  const top = isBeside ? firstRow - 2 + skip.rows : place.top;
  return { target: { ...place, top, rows: grid.length - skip.rows, columns: grid[0].length - skip.columns }, skip };
}

async function requireWritable(target: Area): Promise<void> {
  if (bottomOf(target) > SHEET_ROWS || rightOf(target) > SHEET_COLUMNS) {
    throw obstacle("They would run off the edge of the sheet. Choose a cell further up or left.");
  }
  await requireUnprotected(target);
  await inExcel(async (context) => {
    const range = rangeOf(context, target).load("rowHidden");
    await context.sync();
    if (range.rowHidden === false) return;
    // To show the rows and run again would be another run, if this one left them out.
    throw obstacle(
      "Some rows there are filtered out or hidden, and Excel would misplace the values. For a copy, choose a cell on another sheet.",
    );
  });
}

function obstacle(message: string): CounterpriceError {
  return new CounterpriceError("weights-not-copied", message);
}
