import { CounterpriceError } from "../../shared/errors.js";
import { LIMITS } from "../../shared/limits.js";
import { countOf } from "../../shared/report/figures.js";
import { type Area, areaOf, bottomOf, describeArea, POSITION, rangeOf, SHEET_ROWS } from "./area.js";
import { inExcel } from "./run.js";
import { blockAround, type Choice } from "./selection.js";

/** Titles, a header, blank rows and totals may come on top of the rows that the limit counts. */
const SPARE_ROWS = 1_000;

/** Finds the cells that choices stand for today: areas of equal height, narrowed to what is in use. */
export async function locate(choices: Choice[]): Promise<Area[]> {
  const areas: Area[] = [];
  for (const choice of choices) {
    const area = await findSheet(choice.area);
    areas.push(choice.grows ? (await blockAround(area)).area : area);
  }
  const bounded = await boundWholeColumns(areas);
  requireSameRows(bounded);
  const narrowed = await narrowToUsed(bounded);
  requireWithinLimits(narrowed);
  return narrowed;
}

/** Follows a stored area to its sheet: by name, or by id once the sheet has been renamed. */
export function findSheet(area: Area): Promise<Area> {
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

/** Whether data goes on right below a fixed range, as it does when rows were added after the range was chosen. */
export async function continuesBelow({ area, grows }: Choice): Promise<boolean> {
  if (grows || bottomOf(area) === SHEET_ROWS) return false;
  return (await usedPartOf({ ...(await findSheet(area)), top: bottomOf(area), rows: 1 })) !== undefined;
}

/** The smallest area around the cells that hold something. Formatted empty cells do not count. */
export function usedPartOf(area: Area): Promise<Area | undefined> {
  return inExcel(async (context) => {
    const used = rangeOf(context, area).getUsedRangeOrNullObject(true).load(POSITION);
    await context.sync();
    return used.isNullObject ? undefined : areaOf(used, area);
  });
}

/** Next to a range with an end, whole columns stand for the rows that they use. */
async function boundWholeColumns(areas: Area[]): Promise<Area[]> {
  const whole = areas.filter(({ rows }) => rows === SHEET_ROWS);
  if (whole.length === 0 || whole.length === areas.length) return areas;
  const narrowed = await narrowToUsed(whole);
  return areas.map((area) => narrowed[whole.indexOf(area)] ?? area);
}

/** Separate ranges are joined row by row, so a slip of one row would pair each price with another customer. */
function requireSameRows([first, ...others]: Area[]): void {
  const odd = others.find(
    (area) => area.rows !== first.rows || (area.sheetId === first.sheetId && area.top !== first.top),
  );
  if (!odd) return;
  throw new CounterpriceError(
    "ranges-differ",
    `${describeArea(first)} and ${describeArea(odd)} do not cover the same rows. Select the same rows in each range.`,
  );
}

/** A whole column has no values to read. All areas lose the same rows, so that they stay in step. */
async function narrowToUsed(areas: Area[]): Promise<Area[]> {
  const used: Area[] = [];
  for (const area of areas) {
    const part = await usedPartOf(area);
    if (!part)
      throw new CounterpriceError("empty-range", `${describeArea(area)} is empty. Select a cell in your data.`);
    used.push(part);
  }
  const start = Math.min(...used.map((part, index) => part.top - areas[index].top));
  const end = Math.max(...used.map((part, index) => bottomOf(part) - areas[index].top));
  return used.map((part, index) => ({ ...part, top: areas[index].top + start, rows: end - start }));
}

function requireWithinLimits(areas: Area[]): void {
  const [{ rows }] = areas;
  const cells = areas.reduce((sum, area) => sum + rows * area.columns, 0);
  const excess =
    rows > LIMITS.rows + SPARE_ROWS
      ? `${countOf(rows, "row")}, and the limit is ${countOf(LIMITS.rows, "row")}`
      : cells > LIMITS.cells && `${countOf(cells, "cell")}, and the limit is ${countOf(LIMITS.cells, "cell")}`;
  if (excess) throw new CounterpriceError("limit-exceeded", `${describeArea(areas[0])} has ${excess}. Select less.`);
}
