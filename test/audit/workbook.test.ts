import ExcelJS from "exceljs";
import { describe, expect, test } from "vitest";
import { withAuditColumns } from "../../addin/excel/audit-cells.js";
import { tabulateWeights } from "../../addin/excel/weights-table.js";
import { evaluate } from "../../shared/api/evaluate.js";
import { optimise } from "../../shared/api/optimise.js";
import { AUDIT_LEFT_OUT, withAuditIfItFits, withoutAudit } from "../../shared/report/audit-columns.js";
import { buildReport, renderXlsx, weightsGrid } from "../../shared/report/index.js";
import { auditParts } from "../../shared/report/render/xlsx-audit.js";
import { withOptions } from "../support/requests.js";
import { segmented } from "../search/support.js";
import { expectLiveFigures } from "./check-table.js";
import { SHAPES } from "./shapes.js";

/** Each sheet's rows by its name, as ExcelJS reads them. */
async function workbookOf(result) {
  const workbook = new ExcelJS.Workbook();
  await workbook.xlsx.load(await renderXlsx(buildReport(result), weightsGrid(result), result));
  const cellOf = (value) => (value?.formula ? { ...value, formula: `=${value.formula}` } : value);
  const rowsOf = (sheet) => Array.from(sheet.getSheetValues().slice(1), (row = []) => row.slice(1).map(cellOf));
  return Object.fromEntries(workbook.worksheets.map((sheet) => [sheet.name, rowsOf(sheet)]));
}

const formulasIn = (sheets) =>
  Object.values(sheets)
    .flat(2)
    .filter((cell) => cell?.formula);

describe("the xlsx report", () => {
  test.each([
    "counted conversion with skipped rows",
    "a policy's own costs",
    "other customers' profit on counted rows",
    "the user's own reference, with the plain estimator",
  ])("has formulas that give its figures for %s", async (shape) => {
    const result = await evaluate(SHAPES[shape](5));
    expectLiveFigures(await workbookOf(result), result);
  });

  test("has formulas that give a search's figures, with their move", async () => {
    const result = await optimise({ history: segmented(250, "moved").history, options: { audit: true } });
    expect(result.policies[0].audit.moved.estimate).not.toBe(0);
    expectLiveFigures(await workbookOf(result), result);
  });

  test("checks the estimate alone when no uplift was asked for", async () => {
    const result = await evaluate(withAuditIfItFits(withOptions(SHAPES["other customers"](5), { audit: undefined })));
    const sheets = await workbookOf(result);
    expect(result.policies.filter(({ uplift }) => uplift)).toEqual([]);
    expect(sheets.Audit[0].join()).not.toMatch(/uplift|baseline/);
    expectLiveFigures(sheets, result);
  });

  test("keeps a name as text, shows its figures uncalculated, and is otherwise as without an audit", async () => {
    const result = await evaluate(SHAPES.revenue(5));
    const [audited, plain] = [await workbookOf(result), await workbookOf(withoutAudit(result))];
    expect(Object.keys(audited)).toEqual([...Object.keys(plain), "Audit"]);
    expect(audited.Weights).toEqual(plain.Weights);
    expect(formulasIn(plain)).toEqual([]);
    expect(audited.Audit[0]).toContain("uplift weight: =some");
    const figures = result.policies.flatMap(({ estimate, uplift }) => [
      estimate,
      uplift.estimate,
      uplift.relativeEstimate,
    ]);
    expect(formulasIn(audited).map((cell) => cell.result / figures.shift())).toEqual(
      Array(6).fill(expect.closeTo(1, 6)),
    );
  });
});

describe("the pane's table of weights", () => {
  const under = ({ grid }, name) => grid.slice(1).map((row) => row[grid[0].indexOf(name)]);
  const tableOf = (result, rowNumbers) => withAuditColumns(tabulateWeights(result, rowNumbers), result, rowNumbers);

  test("has the audit on each offer's row, and other customers from the top, however many they are", async () => {
    const result = await evaluate(SHAPES["other customers"](5));
    const [fewer, same, more] = result.policies.map(({ audit }) => audit);
    const withGap = same.offers.map((_, index) => index + (index < 10 ? 2 : 3));
    const table = tableOf(result, withGap);
    expect(under(table, "revenue")).toEqual([...same.revenue.toSpliced(10, 0, null), ...Array(29).fill(null)]);
    expect(under(table, "new reference: more")).toEqual(more.newReference);
    expect(under(table, "new offers: fewer").slice(0, 51)).toEqual([...fewer.newOffers, null]);
  });

  test("says why it has no formulas when they do not fit, as the xlsx report does", async () => {
    const result = await evaluate(SHAPES.revenue(5));
    const spread = result.policies[0].weights.map((_, index) => 2 + 400 * index);
    expect(tableOf(result, spread)).toEqual({ ...tabulateWeights(result, spread), remark: AUDIT_LEFT_OUT });
    expect(auditParts(result, weightsGrid(result), 1000)).toEqual({ remark: AUDIT_LEFT_OUT });
  });
});

test("a workbook asks for the audit only where its cells fit", () => {
  const asks = (rows, rest) => withAuditIfItFits({ history: { price: Array(rows) }, ...rest }).options?.audit === true;
  const one = { policies: [{ multiplier: 1.1 }] };
  const sweep = { sweep: { from: 0.9, to: 1.1, step: 0.01 } };
  expect([asks(80_000, one), asks(6_000, sweep), asks(80_000, { search: {} })]).toEqual([true, true, true]);
  expect([asks(80_001, one), asks(7_000, sweep), asks(80_001, { search: {} })]).toEqual([false, false, false]);
});
