import type { Grid } from "../../../shared/report/index.js";
import { earlierOfferColumns, gridWith, NEW_PRICE, testGrid } from "../../../shared/report/price-grids.js";
import type { Table } from "../../../shared/table/index.js";
import { TEST_COLUMNS } from "../../../shared/table/planned-test.js";
import { describeArea, rangeOf } from "../../excel/area.js";
import { applyStyle, HEADER_STYLE } from "../../excel/cell-style.js";
import { withNewSheet } from "../../excel/new-sheet.js";
import { ifExcelAllows } from "../../excel/run.js";
import { requireUnchanged } from "../../excel/weights-copy.js";
import { writeBeside } from "../../excel/write-beside.js";
import { type CellValue, writeCells } from "../../excel/write-cells.js";
import { refreshHistory } from "../data/history.js";
import type { Pane } from "../pane.js";
import { badSetup } from "../setup/numbers.js";
import type { Outcome } from "./outcome.js";

/** The data's rows with a search's prices, or with a test's arms. */
export function pricedRows({ result, record }: Outcome, table: Table | undefined): Grid {
  const { rowNumbers, context } = record;
  if (!table || table.rowNumbers.at(-1)! < rowNumbers.at(-1)!)
    throw badSetup("Choose the data of this run again, and run it.");
  return result.plan
    ? testGrid(table, rowNumbers, result.plan.assignment, earlierOfferColumns(context.reading!))
    : gridWith(table, rowNumbers, { [NEW_PRICE]: result.search!.price });
}

export function writePrices(pane: Pane, outcome: Outcome): Promise<void> {
  return pane.perform("Writing the prices", async () => {
    const { rowNumbers, cells, context } = outcome.record;
    const byRow = new Map<number, CellValue>(rowNumbers.map((row, at) => [row, outcome.result.search!.price[at]]));
    if (context.reading?.headerRow) byRow.set(context.reading.headerRow, NEW_PRICE);
    const area = await writeBeside(cells!, byRow);
    pane.update({ outcome: { ...outcome, written: `The new prices are in ${describeArea(area)}.` } });
  });
}

export function writeTest(pane: Pane, outcome: Outcome): Promise<void> {
  return pane.perform("Writing the test", async (control) => {
    await requireUnchanged(outcome.record.cells!);
    const { table } = pane.state.history ?? (await refreshHistory(pane, pane.state.setup.history!, control));
    const grid = pricedRows(outcome, table);
    const { sheetName } = await withNewSheet("Price test", async (corner) => {
      const area = await writeCells(corner, grid, { signal: control.signal });
      await ifExcelAllows(async (context) => applyStyle(rangeOf(context, { ...area, rows: 1 }), HEADER_STYLE));
      return area;
    });
    const policy = outcome.result.plan!.assignment.policyPrice
      ? `the column ${TEST_COLUMNS.policyPrice}`
      : "the same percentage";
    const written = `The test is on the sheet ${sheetName}. Add a column of outcomes, select it as your past offers, and try ${policy}.`;
    pane.update({ outcome: { ...outcome, written } });
  });
}
