// A test is drawn from the cells of its list as they are read now, and each row of its sheet carries those cells along.
import { checkList, drawTest, policyPrices } from "../../../shared/api/plan/assignment.js";
import { readCustomerList } from "../../../shared/api/rule-prices.js";
import { wordFinding } from "../../../shared/messages/findings.js";
import { worded } from "../../../shared/phrase.js";
import { columnsNeeded } from "../../../shared/policy/rule/rule.js";
import type { Grid } from "../../../shared/report/index.js";
import { earlierOfferColumns, testGrid, toCsvLike } from "../../../shared/report/price-grids.js";
import { readTestList } from "../../../shared/report/test-list.js";
import { findColumn, type ReadingNote, type Table } from "../../../shared/table/index.js";
import { TEST_COLUMNS } from "../../../shared/table/planned-test.js";
import { readCustomerTable } from "../../../shared/table/request/customer-list.js";
import { dateToDays } from "../../../shared/table/values/date.js";
import { writeDataSheet } from "../../excel/data-sheet.js";
import type { Data } from "../data/read-data.js";
import { localCount } from "../locale.js";
import type { Pane } from "../pane.js";
import type { Outcome } from "../run/outcome.js";
import { badSetup } from "../setup/numbers.js";
import type { Tested } from "../setup/tasks.js";
import { formatsOf, GENERAL, priceFormat } from "./formats.js";
import { confirmDoubts, withList } from "./list.js";
import { saveFile } from "./save-file.js";

interface DrawnList {
  grid: Grid;
  /** The table's index of each row of the grid below its header. */
  rows: number[];
  /** The list's column of today's prices. */
  price: string;
  notes: Pick<ReadingNote, "message" | "severity">[];
  remarks: string[];
}

/** Draws a planned test from a list of customers: onto a sheet of its own, or in a browser as a file. */
export function writeTest(pane: Pane, outcome: Outcome): Promise<void> {
  return pane.perform("Drawing the test", async (control) => {
    const { columns } = outcome.record.context.reading!;
    const [price, demand] = ["price", "demand"].map((wanted) => columns.find(({ role }) => role === wanted)!.name);
    const tested = testedBy(outcome);
    const others = tested.rule ? columnsNeeded(tested.rule) : isColumn(tested) ? [tested.name!] : [];
    const { list, used } = await withList(pane, { price, others }, control, ({ table }, own) =>
      drawFrom(table, own, outcome),
    );
    await confirmDoubts(pane, used.notes);

    const grid = used.grid.map((row, at) => [...row, at === 0 ? demand : null]);
    let place = "downloaded";
    if (list.cells) {
      const formats = withSheetValues(grid, list, used);
      place = `on the sheet ${(await writeDataSheet("Price test", grid, formats, { signal: control.signal })).sheetName}`;
    } else saveFile("price-test.csv", toCsvLike(list.table, grid));
    pane.remember({ testedRule: tested.rule });
    const done = `The test is ${place}. Offer each customer their "${TEST_COLUMNS.price}", fill in "${demand}", and then choose it as your data.`;
    pane.update({ ending: { done, remarks: used.remarks } });
  });
}

/** The first release recorded only the name of what a job tested. Its arms still tell a multiplier. */
function testedBy({ record, result: { plan } }: Outcome): Tested {
  const tested = record.policies?.[0] ?? record.tested!;
  return plan!.arms.length > 2 ? { multiplier: plan!.arms[1].multiplier, ...tested } : tested;
}

function isColumn({ rule, multiplier, amount }: Tested): boolean {
  return (rule ?? multiplier ?? amount) === undefined;
}

function drawFrom(table: Table, price: string, outcome: Outcome): DrawnList {
  const { record, result } = outcome;
  const [plan, reading, tested] = [result.plan!, record.context.reading!, testedBy(outcome)];
  const { customers, notes } = readTestList(table, reading, { rule: tested.rule, price });
  const list = readCustomerList(customers);
  const wanted = isColumn(tested)
    ? readCustomerTable(table, { price: tested.name! }).customers.price
    : policyPrices(tested, list, false);
  const design = {
    seed: plan.assignment.seed,
    beyond: plan.arms[2]?.share ?? 0,
    take: record.listShare ?? plan,
    listsPolicyPrice: plan.assignment.policyPrice !== undefined,
  };
  const draw = drawTest(list, wanted, design, tested.rule?.limits);
  const { arm } = draw.assignment;
  const rows = [...arm.keys()].filter((row) => arm[row] !== null);
  if (rows.length === 0)
    throw badSetup(`No row has a price under "${price}" to draw a test from. Choose another list.`);

  // Where the list is one of past offers, their dates are past too.
  const dates = plan.rate && notes.some(({ code }) => code === "test-of-past-offers") ? [plan.rate.column] : [];
  const dropped = [...earlierOfferColumns(reading), ...dates, price, ...(isColumn(tested) ? [tested.name!] : [])];
  const shortfalls = [...checkList(draw, plan, result.options.confidence)];
  const [spare, unpriced] = [draw.listed.offers - rows.length, arm.length - draw.listed.offers];
  return {
    grid: testGrid(table, table.rowNumbers, draw.assignment, dropped),
    rows,
    price,
    notes: [
      ...notes,
      ...shortfalls.map((finding) => ({ ...worded(wordFinding(finding)), severity: "caution" as const })),
    ],
    remarks: [
      `In the test: ${localCount(rows.length, "row")}`,
      ...(spare > 0 ? [`Not needed, and left at today's prices: ${localCount(spare, "row")}`] : []),
      ...(unpriced > 0 ? [`Left out, with no price: ${localCount(unpriced, "row")}`] : []),
    ],
  };
}

/** Gives the list's number format for each cell of the grid, and turns its dates back into Excel's days, in place. */
function withSheetValues(grid: Grid, list: Data, { rows, price }: DrawnList): string[][] {
  const formats = grid.map((row) => row.map(() => GENERAL));
  const { usualPrice, price: offered, policyPrice } = TEST_COLUMNS;
  grid[0].slice(0, -1).forEach((header, at) => {
    const isPrice = [usualPrice, offered, policyPrice].includes(String(header));
    const column = isPrice ? findColumn(list.table, price) : list.table.columns.find(({ name }) => name === header);
    if (!column) return;
    const formatOf = formatsOf(list, column);
    rows.forEach((row, index) => {
      const [cell, line] = [column.cells[row], grid[index + 1]];
      if (cell instanceof Date) line[at] = dateToDays(cell);
      formats[index + 1][at] = isPrice ? priceFormat(formatOf(row), Number(line[at])) : formatOf(row);
    });
  });
  return formats;
}
