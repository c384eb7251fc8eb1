import ExcelJS from "exceljs";
import fc from "fast-check";
import Papa from "papaparse";
import { SaxesParser } from "saxes";
import { describe, expect, it } from "vitest";
import {
  buildReport,
  formatCell,
  renderChartSvg,
  renderHtml,
  renderText,
  renderXlsx,
  summaryGrid,
  toCsv,
  weightsGrid,
} from "../../shared/report/index.js";
import { comparisonOf, policyAt, resultOf, SWEEP } from "./results.js";

const AWKWARD_NAMES = ["=1+1", '<b onclick="x">x</b> & y', "\u001b[2Jwiped\u0000", "値上げ"];
const warnings = [
  { code: "a", severity: "serious", message: "Price follows the features." },
  { code: "b", severity: "caution", message: "Few rows.", policy: "8%" },
];
const result = comparisonOf(
  SWEEP.map((change) => policyAt(change)),
  { warnings },
);
const report = buildReport(result, { source: "sales.csv" });
const awkwardResult = resultOf(AWKWARD_NAMES.map((name, index) => policyAt(index ** 2 / 100, { name })));
const awkward = buildReport(awkwardResult, { source: "<i>sales</i>.csv" });

function parseXml(xml) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on("opentag", (tag) => elements.push(tag));
  parser.write(xml).close();
  return elements;
}

async function readWorkbook(bytes) {
  return new ExcelJS.Workbook().xlsx.load(Buffer.from(bytes));
}

describe("text", () => {
  it("opens with the answer and its serious warnings", () => {
    expect(renderText(report).split("\n\n").slice(0, 2)).toEqual([
      report.answer.join("\n"),
      "Warning: Price follows the features.",
    ]);
  });

  it.each([72, 80, 100])("fits %d columns without breaking a number", (width) => {
    const text = renderText(report, { width });
    expect(Math.max(...text.split("\n").map((line) => line.length))).toBeLessThanOrEqual(width);
    const figures = [...report.policies, ...report.details].flatMap(({ rows }) => rows.flat()).filter((c) => c.format);
    for (const cell of figures) expect(text).toContain(formatCell(cell));
  });

  it("lets no name steer the terminal", () => {
    expect(renderText(awkward).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  });

  it("uses colour only when asked", () => {
    expect(renderText(report, { colour: true })).toContain("\u001b[1m");
    expect(renderText(report)).not.toContain("\u001b");
  });
});

describe("the chart", () => {
  it("puts a higher estimate higher, and a higher price further right", () => {
    const points = report.chart.series[0].points.filter(({ name }) => name);
    const dots = parseXml(renderChartSvg(report.chart))
      .filter(({ name, attributes }) => name === "circle" && attributes.r === "4")
      .map(({ attributes }, index) => ({ ...points[index], left: +attributes.cx, y: +attributes.cy }));
    expect(dots.toSorted((a, b) => a.left - b.left).map(({ x }) => x)).toEqual(SWEEP);
    expect(dots.toSorted((a, b) => a.y - b.y)).toEqual(dots.toSorted((a, b) => b.estimate - a.estimate));
  });

  it("is well-formed, with every point inside it, for any names and any scale", () => {
    const policy = fc.record({ change: fc.integer({ min: -90, max: 300 }), name: fc.string({ unit: "binary" }) });
    const policies = fc.array(policy, { minLength: 1, maxLength: 8 });
    fc.assert(
      fc.property(policies, fc.integer({ min: -12, max: 12 }), fc.boolean(), (chosen, power, uplift) => {
        const scale = 10 ** power;
        const results = chosen.map(({ change, name }) => policyAt(change / 100, { name, scale, uplift }));
        const svg = renderChartSvg(buildReport(resultOf(results, { scale })).chart, { width: 300, height: 240 });
        for (const { attributes } of parseXml(svg).filter(({ name }) => name === "circle")) {
          expect(Math.abs(attributes.cx - 150)).toBeLessThan(150);
          expect(Math.abs(attributes.cy - 120)).toBeLessThan(120);
        }
      }),
      { seed: 3, numRuns: 60 },
    );
  });
});

describe("HTML", () => {
  it("holds the answer, its warning and the chart, in that order", () => {
    expect(renderHtml(report)).toMatch(/Summary of the comparison.*Price follows the features.*<svg.*<table/s);
  });

  it("keeps the user's text as text", () => {
    const html = renderHtml(awkward);
    expect(html).not.toMatch(/<[bi][ >]/);
    expect(html).toContain("&lt;b onclick=&quot;x&quot;&gt;x&lt;/b&gt; &amp; y");
  });
});

describe("CSV", () => {
  const parse = (csv, options) => Papa.parse(csv, { delimiter: ",", newline: "\r\n", ...options }).data;

  it("gives a row for each policy, at full precision and with its own warnings", () => {
    const rows = parse(toCsv(summaryGrid(result)), { header: true, dynamicTyping: true, skipEmptyLines: true });
    expect(rows.map((row) => row.uplift_lower_bound)).toEqual(result.policies.map(({ uplift }) => uplift.lowerBound));
    expect(rows.map((row) => row.rank)).toEqual([5, 4, 1, 2, 3]);
    expect(rows.map((row) => row.recommended)).toEqual([false, false, true, false, false]);
    expect(rows.map((row) => row.other_warnings)).toEqual([null, null, null, "Few rows.", null]);
    expect(rows[0].serious_warnings).toBe("Price follows the features.");
  });

  it("lines the weights up with the source's rows", () => {
    expect(weightsGrid(resultOf([policyAt(0.04)]), [3, 4, 7])).toEqual([
      ["row", "weight: 4%", "bound weight: 4%"],
      [3, 0.25, 0.5],
      [4, 0, 0],
      [7, 1 / 3, -0.125],
    ]);
  });

  it("keeps any text whole, and lets none run as a formula", () => {
    const texts = fc.string({ unit: fc.constantFrom(..."=+-@ \t\r\n,;\"'a1＝é") });
    fc.assert(
      fc.property(texts, (text) => {
        const [[first, read, last]] = parse(toCsv([[-1.5, text, "end"]]));
        expect([first, last]).toEqual(["-1.5", "end"]);
        expect([text, `'${text}`]).toContain(read);
        expect(read).not.toMatch(/^\s*[=+\-@＝]/);
      }),
      { seed: 4, numRuns: 500 },
    );
  });
});

describe("xlsx, as read by ExcelJS", () => {
  it("holds the answer, numbers as numbers, and the weights", async () => {
    const workbook = await readWorkbook(await renderXlsx(report, weightsGrid(result, [2, 3, 5])));
    const sheet = workbook.getWorksheet("Report");
    expect(sheet.getCell("A3").value).toBe(report.answer[0]);
    const best = sheet.getRows(1, sheet.rowCount).find((row) => row.getCell(1).value === "4%");
    expect(best.getCell(4).value).toBe(result.policies[2].uplift.relativeLowerBound);
    expect(best.getCell(4).numFmt).toContain("0.0%");
    expect(workbook.getWorksheet("Weights").getRow(4).values.slice(1, 4)).toEqual([5, 1 / 3, -0.125]);
  });

  it("keeps the user's text as text", async () => {
    const workbook = await readWorkbook(await renderXlsx(awkward, weightsGrid(awkwardResult)));
    const values = workbook.worksheets.flatMap((sheet) => sheet.getSheetValues().flat());
    expect(values).toEqual(expect.arrayContaining(["=1+1", AWKWARD_NAMES[1], "値上げ", "weight: =1+1"]));
    expect(values.filter((value) => value?.formula)).toEqual([]);
  });

  it("says so when the weights are too many for it", async () => {
    const row = Array(201).fill(0);
    const workbook = await readWorkbook(await renderXlsx(report, Array(10_001).fill(row)));
    expect(workbook.getWorksheet("Weights").getCell("A1").value).toContain("CSV");
  });
});
