import { readFileSync } from "node:fs";
import ExcelJS from "exceljs";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { layOutReport } from "../../addin/excel/report-layout.js";
import { respondToColumns } from "../../shared/api/respond.js";
import { toJsonBytes } from "../../shared/batch/json.js";
import { renderOutputs } from "../../shared/batch/outputs.js";
import { renderReports } from "../../shared/batch/reports.js";
import { parseRunFile } from "../../shared/batch/run-file.js";
import { runBatch } from "../../shared/batch/run.js";
import { splitRun } from "../../shared/batch/split.js";
import { policyToTest } from "../../shared/report/advice.js";
import { buildReport, chartsOf, renderBriefHtml, renderText, sheetChartOf } from "../../shared/report/index.js";
import { buildColumns, readTable } from "../../shared/table/index.js";
import { shelfCsv } from "./shelf.js";

const QUANTITIES = { price: "price", demand: "units" };
const SCHEDULE = { outcome: "quantity", pricesSetBy: "schedule" };
const JARGON = /\bpolic(?:y|ies)\b|(?<!-|")\bfeatures?\b|\bpower\b|\bseed\b|empirical|taken at/i;

async function reportOn(csv, spec) {
  const { request, reading } = buildColumns(await readTable(Buffer.from(csv)), { ...QUANTITIES, ...spec });
  const result = await respondToColumns(request);
  return { result, report: buildReport(result, { reading }) };
}
const forAnalyst = (report) => renderText({ ...report, details: report.details.filter((table) => !table.specialist) });
const sectionOf = ({ sections }, id) => sections.find((section) => section.id === id);
const valuesOf = (row) => row.map((cell) => cell.value ?? cell);
const rowsOf = (bytes) => Papa.parse(new TextDecoder().decode(bytes), { header: true, skipEmptyLines: true }).data;

describe("a price list for 18 products in 4 stores", async () => {
  const { result, report } = await reportOn(shelfCsv(), { cost: 2, search: {}, options: SCHEDULE });
  const { search, policies, panel } = result;

  test("is whole in the model, cut on a screen, and in the data's currency", () => {
    const [list] = report.policies;
    expect(list.rows.map((row) => valuesOf(row).slice(0, 3)).sort()).toEqual(
      search.list.map(({ product, currentPrice, price }) => [product, currentPrice, price]).sort(),
    );
    const text = renderText(report, { width: 400 });
    expect(text.match(/^ {2}P\d+ +£[\d.]+ +£/gm)).toHaveLength(15);
    expect(text).toContain("the first 15 of 18 rows");
    expect(report.chart.ranges).toHaveLength(12);
  });

  test("has each product's elasticity as a table and a chart, and names the thin one", () => {
    const { table, chart, text } = sectionOf(report, "breakdown");
    expect(table.rows.map((row) => valuesOf(row).slice(0, 3))).toEqual(
      policies[0].breakdown.map(({ value, share, elasticity }) => [value, share, elasticity]),
    );
    for (const { name, estimate } of chart.ranges)
      expect(policies[0].breakdown.find(({ value }) => name.split(" ")[0] === value).elasticity).toBe(estimate);
    expect(text.at(-1)).toMatch(/^"P0" shows little by itself, and borrows/);
  });

  test("calls no two parts different when only the extremes of many lie apart", () => {
    const textFor = (elasticities) => {
      const breakdown = elasticities.map((elasticity, at) => ({
        ...{ ...policies[0].breakdown[at], elasticity, borrowed: 0 },
        ...{ elasticityLowerBound: elasticity - 0.128, elasticityUpperBound: elasticity + 0.128 },
      }));
      return sectionOf(buildReport({ ...result, policies: [{ ...policies[0], breakdown }] }), "breakdown").text[0];
    };
    expect(textFor([-1.18, -0.82])).toMatch(/^Sales answer to price more/);
    expect(textFor([-1.18, -0.82, ...Array(16).fill(-1)])).toMatch(/^No part/);
  });

  test("draws today and the recommendation on the frontier", () => {
    const [line, today, chosen] = sectionOf(report, "frontier").chart.series.map(({ points }) => points);
    expect([today[0], chosen[0]]).toMatchObject([{ x: 0, estimate: 0 }, { x: search.salesChange }]);
    expect(line.find(({ x }) => Math.abs(x - chosen[0].x) < 1e-9).estimate).toBeCloseTo(
      search.uplift.relativeEstimate,
      9,
    );
  });

  test("shows the panel's evidence, and nothing of the kernel", () => {
    const rows = Object.fromEntries(sectionOf(report, "evidence").table.rows.map(valuesOf));
    expect(rows).toMatchObject({
      "All prices together": panel.elasticity.estimate,
      "The textbook's regression": panel.textbook.elasticity,
    });
    expect(report.evidence.series[0].points.map(({ x }) => x)).toEqual(
      panel.picture.points.map(({ period }) => period),
    );
    expect(renderText(report)).not.toMatch(/kernel|Γ|balance/i);
    expect(forAnalyst(report)).not.toMatch(JARGON);
    expect([report.next, policyToTest(result)]).toEqual([
      expect.stringContaining('some of the markets ("store")'),
      undefined,
    ]);
  });

  test("opens the add-in's sheet with the manager's page, and has room and data there for every chart", () => {
    const { lines, briefRows, charts } = layOutReport(report, "");
    const page = lines.slice(0, briefRows).flatMap(({ cells }) => cells);
    expect(page).toEqual(expect.arrayContaining([...report.brief.decision, ...report.brief.money.rows.flat()]));
    expect(charts.map(({ top }) => top < briefRows)).toEqual([true, false, false, false]);
    for (const { chart, top, rows, dataTop } of charts) {
      expect(lines.slice(top, top + rows).flatMap(({ cells }) => cells)).toEqual([]);
      expect(lines.slice(dataTop, dataTop + chart.table.rows.length).map(({ cells }) => cells)).toEqual(
        chart.table.rows,
      );
    }
  });

  test("gives a spreadsheet every figure of every chart, in the cells that its series name", () => {
    for (const chart of chartsOf(report)) {
      const { table, series } = sheetChartOf(chart);
      const spans = chart.ranges ?? chart.series.flatMap(({ points }) => points);
      const plotted = series.flatMap(({ first, count, yColumn }) =>
        table.rows.slice(first, first + count).map((row) => row[yColumn].value),
      );
      expect(plotted.sort()).toEqual(spans.flatMap(({ estimate, bounds = [] }) => [estimate, ...bounds]).sort());
    }
  });
});

describe("a rollout", () => {
  const csv = readFileSync("test/fixtures/faults/rollout.csv");

  test("that is not declared leads with the answer for a schedule, and the question", async () => {
    const [{ report }, declared] = [
      await reportOn(csv, { options: { outcome: "quantity", compare: true } }),
      await reportOn(csv, { options: { ...SCHEDULE, compare: true } }),
    ];
    expect(report.answer[0]).toMatch(`"${declared.result.comparison.recommended}" is the best choice`);
    expect([report.answer[0], report.brief.doubts[0].text]).toEqual([
      expect.stringMatching(/^If /),
      expect.stringMatching(/\?$/),
    ]);
    expect(report.money.title).toMatch(/if past changes were planned/);
    expect(report.money.rows[0].at(-1).value).toBeCloseTo(declared.report.money.rows[0].at(-1).value, 9);
    expect(renderBriefHtml(report)).not.toMatch(/setting|&quot;pricesSetBy/);
    expect(forAnalyst(report)).not.toMatch(JARGON);
  });

  test("answers first whether it worked, when the change is dated", async () => {
    const options = { ...SCHEDULE, uplift: true, changedFrom: "2024-02-01" };
    const { result, report } = await reportOn(csv, { policies: [{ multiplier: 1.05 }], options });
    const { change } = result.panel;
    const forecast = { policy: "rule", relativeEstimate: 0.02, relativeLowerBound: 0.01, relativeUpperBound: 0.03 };
    const { table } = sectionOf(
      buildReport({ ...result, panel: { ...result.panel, change: { ...change, forecast } } }),
      "change",
    );
    expect(report.answer[0]).toBe(change.summary);
    expect(table.rows.map((row) => valuesOf(row)[1])).toEqual([change.estimate, change.relativeEstimate, 0.02]);
  });
});

test("a whale's report names the row, and suggests no test", async () => {
  const spec = { policies: [{ multiplier: 1.05 }], options: { outcome: "quantity", uplift: true } };
  const { result, report } = await reportOn(readFileSync("test/fixtures/faults/whale.csv"), spec);
  expect([report.alerts[0].text, policyToTest(result)]).toEqual([expect.stringContaining("dominates"), undefined]);
  expect(forAnalyst(report)).not.toMatch(/\btest/i);
});

describe("a batch run", () => {
  const run = async (csv, fields) =>
    runBatch(
      await splitRun(parseRunFile(toJsonBytes({ data: "a.csv", ...fields })), Buffer.from(csv)),
      respondToColumns,
    );

  test("writes a page and a first sheet for each segment, and its lists in full", async () => {
    const csv = shelfCsv({ products: 3, stores: ["a/b", "c"] });
    const batch = await run(csv, { ...QUANTITIES, segmentBy: "store", search: {}, options: SCHEDULE });
    const files = await renderReports(batch);
    expect(rowsOf(files["pricing-list.csv"]).map((row) => [row.segment, row.product, +row.new_price])).toEqual(
      batch.segments.flatMap(({ name, result }) =>
        result.search.list.map(({ product, price }) => [name, product, price]),
      ),
    );
    expect(rowsOf(files["pricing-breakdown.csv"])).toHaveLength(6);
    expect(
      new TextDecoder()
        .decode(files["pricing-page.html"])
        .match(/<h1>.*?<|£/g)
        .join(),
    ).toMatch(/store a\/b.*£.*store c/);
    const { worksheets } = await new ExcelJS.Workbook().xlsx.load(files["pricing-report.xlsx"]);
    expect(worksheets.map(({ name }) => name)).toEqual(["1 a b", "2 c", "Report", "Chart"]);
    expect(worksheets[0].pageSetup).toMatchObject({ fitToPage: true, fitToHeight: 1, orientation: "portrait" });
  });

  test("keeps each weight under its own name where one segment is a test and another is swept", async () => {
    const lines = Array.from({ length: 120 }, (_, row) => [
      row % 2,
      row % 2 ? 10 + row / 9 : 10 + (row % 4),
      +(row % 3 > 0),
    ]);
    const csv = ["kind,price,bought", ...lines].join("\n");
    const batch = await run(csv, { price: "price", demand: "bought", segmentBy: "kind", options: { compare: true } });
    const rows = rowsOf(renderOutputs(batch)["weights.csv"]);
    expect(batch.segments.map(({ result }) => result.policies.length)).toEqual([2, 5]);
    for (const { name, result } of batch.segments) {
      const [own, last] = [rows.filter(({ segment }) => segment === name), result.policies.at(-1)];
      expect(own.map((row) => +row[`weight: ${last.name}`])).toEqual(last.weights);
    }
  });
});
