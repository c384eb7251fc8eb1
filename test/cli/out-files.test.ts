import axe from "axe-core";
import ExcelJS from "exceljs";
import { existsSync, linkSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { pathToFileURL } from "node:url";
import Papa from "papaparse";
import { beforeAll, describe, expect, it } from "vitest";
import { buildReport, renderBriefHtml } from "../../shared/report/index.js";
import { launchBrowser } from "../../tools/browser/launch.js";
import { COLUMNS, createFolder, csvOf, offers } from "./support.js";

const { path, read, run, write } = createFolder();
const RISE = ["evaluate", "sales.csv", ...COLUMNS, "--multiplier", "1.05"];
const parse = (name) => Papa.parse(read(name), { header: true, dynamicTyping: true, skipEmptyLines: true }).data;

describe("--out", () => {
  let result;

  beforeAll(async () => {
    write("marked.csv", csvOf(offers()).replace("income,region", "<b>x</b>,=1+1"));
    write("r.txt", "an earlier report");
    const outs = ["csv", "json", "XLSX", "html", "txt", "svg"].flatMap((ending) => ["--out", `r.${ending}`]);
    const flags = [
      ...COLUMNS,
      "--sweep",
      "0.9:1.1:0.05",
      "--json",
      ...outs,
      "--weights-out",
      "weights.csv",
      "--page-out",
      "page.html",
    ];
    result = JSON.parse((await run("compare", "marked.csv", ...flags)).stdout);
  });

  it("can leave the weights out of the JSON, with or without a file for them", async () => {
    const flags = [...COLUMNS, "--sweep", "0.9:1.1:0.05", "--json", "--omit-weights"];
    for (const more of [[], ["--weights-out", "alone.csv"]]) {
      const { policies } = JSON.parse((await run("compare", "marked.csv", ...flags, ...more)).stdout);
      expect(policies).toEqual(result.policies.map((policy) => ({ ...policy, weights: [], boundWeights: [] })));
    }
    expect(read("alone.csv")).toBe(read("weights.csv"));
  });

  it("writes the same numbers as JSON, CSV and xlsx", async () => {
    const [{ weights, name }] = result.policies;
    expect(JSON.parse(read("r.json"))).toEqual(result);
    expect(parse("r.csv").map((row) => row.lower_bound)).toEqual(result.policies.map((policy) => policy.lowerBound));
    expect(parse("weights.csv").map((row) => [row.row, row[`weight: ${name}`]])).toEqual(
      weights.map((weight, index) => [index + 2, weight]),
    );
    const workbook = await new ExcelJS.Workbook().xlsx.readFile(path("r.XLSX"));
    expect(workbook.getWorksheet("Weights").getColumn(2).values.slice(2)).toEqual(weights);
  });

  it("gives the workbook an audit unasked, and the other outputs only with --audit", async () => {
    const workbook = await new ExcelJS.Workbook().xlsx.readFile(path("r.XLSX"));
    expect([result.options.audit, result.policies[0].audit]).toEqual([undefined, undefined]);

    const flags = [...COLUMNS, "--sweep", "0.9:1.1:0.05", "--audit", "--weights-out", "audit.csv", "--out", "a.json"];
    const { stdout } = await run("compare", "marked.csv", ...flags);
    const [{ name, audit }] = JSON.parse(read("a.json")).policies;
    const [released, rows] = [parse("weights.csv"), parse("audit.csv")];
    expect(stdout).toContain("Recalculated");
    expect(Object.keys(rows[0]).slice(0, 11)).toEqual(Object.keys(released[0]));
    expect(rows).toMatchObject(released);
    expect(rows.map((row) => [row.reference, row[`new reference: ${name}`], row[`uplift weight: ${name}`]])).toEqual(
      audit.reference.map((reference, at) => [reference, audit.newReference[at], audit.upliftWeights[at]]),
    );
    expect(workbook.getWorksheet("Audit").getColumn(4).values.slice(1)).toEqual(["reference", ...audit.reference]);
  });

  it("replaces an earlier report, and leaves no draft behind", () => {
    expect(read("r.txt")).toContain("Before weighting");
    expect(read("r.svg")).toMatch(/^<svg/);
    expect(readdirSync(path(".")).filter((name) => name.endsWith(".tmp"))).toEqual([]);
  });

  it("writes a page that shows its chart, loads nothing else, keeps names as text and passes axe", async () => {
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      const requests = [];
      page.on("request", (request) => requests.push(request.url()));
      const address = pathToFileURL(path("r.html")).href;
      await page.goto(address);
      expect(requests).toEqual([address]);
      expect(await page.locator(".answer").innerText()).toContain(result.comparison.summary);
      // One chart is of the policies, and one of the evidence.
      expect(await page.locator("svg:visible").count()).toBe(2);
      expect(await page.getByRole("rowheader", { name: "<b>x</b>", exact: true }).count()).toBeGreaterThan(0);
      await page.evaluate(axe.source);
      for (const colorScheme of ["light", "dark"]) {
        await page.emulateMedia({ colorScheme });
        expect(await page.evaluate("axe.run().then((found) => found.violations.map((each) => each.id))")).toEqual([]);
      }

      await page.goto(pathToFileURL(path("page.html")).href);
      expect(await page.locator("main").innerText()).toMatch(/^(?!.*--).*Today's total/s);
      // As much as a page may hold: four long sentences, three warnings and every row of money.
      const long = "A sentence that goes on and on. ".repeat(10);
      const doubts = Array(3).fill({ severity: "serious", text: long.slice(130) });
      const report = buildReport({ ...result, volume: { history: 80, yearly: 900 } });
      const brief = { ...report.brief, decision: Array(4).fill(long), doubts, basis: Array(6).fill(long.slice(160)) };
      await page.setContent(renderBriefHtml({ ...report, brief }));
      for (const format of ["A4", "Letter"])
        expect((await page.pdf({ format })).toString("latin1").match(/\/Type\s*\/Page\b/g), format).toHaveLength(1);
    } finally {
      await browser.close();
    }
  });
});

describe("a mistaken output", () => {
  symlinkSync(path("sales.csv"), path("soft.csv"));
  linkSync(path("sales.csv"), path("hard.csv"));
  write("next.csv", csvOf(offers(5)));
  mkdirSync(path("folder.html"));

  it.each([
    ["--out ./sales.csv", /is an input/],
    ["--out soft.csv", /is an input/],
    ["--weights-out hard.csv", /is an input/],
    ["--customers next.csv --out next.csv", /is an input/],
    ["--out report.pdf", /\.html/],
    ["--out absent/report.html", /no such file or folder/],
    ["--out folder.html", /is a folder/],
    ["--out twice.csv --weights-out twice.csv", /two outputs/],
  ])("is refused before anything is solved or written: %s", async (flags, cause) => {
    const { code, stdout, stderr } = await run(...RISE, "--out", "first.json", ...flags.split(" "));
    expect({ code, stdout, stderr }).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(cause) });
    expect([read("sales.csv"), read("next.csv")]).toEqual([csvOf(offers()), csvOf(offers(5))]);
    expect(existsSync(path("first.json"))).toBe(false);
  });
});
