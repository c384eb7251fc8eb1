import { readFileSync } from "node:fs";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, openExcel } from "../office/index.js";
import { columnUnder, REPORT } from "../pane/support/report-sheet.js";
import { startService } from "../service/support/index.js";
import { expectKept, lost, questionOf } from "./kept.js";
import { AGELESS, KEY, ofEveryRelease, restoreContainer, specimen } from "./specimens.js";
import { argumentsOf, releasedWorkbook, withResult } from "./workbook.js";

const formulas = specimen("formulas.json");
const device = specimen("device.json");
const PATIENTLY = { timeout: 60_000 };
let browser, service;
const errors = [];

beforeAll(async () => {
  [browser, service] = await Promise.all([launchBrowser(), startService({ key: KEY, env: AGELESS })]);
  await restoreContainer(service.storage, "jobs");
});
afterAll(() => Promise.all([browser?.close(), service?.stop()]));
afterEach(() => expect(errors.flat()).toEqual([]));

/** Opens Excel on a device that holds what the release stored. Only the service's port is brought up to date. */
async function openOn(stored, workbook = releasedWorkbook()) {
  const localStorage = Object.entries(stored).map(([name, text]) => ({
    name,
    value: text.replaceAll(device.serviceUrl, service.url),
  }));
  const storageState = { cookies: [], origins: [{ origin: service.url, localStorage }] };
  const context = await browser.newContext({ storageState, reducedMotion: "reduce" });
  const excel = await openExcel(browser, { url: service.url, workbook, context });
  errors.push(excel.errors);
  return excel;
}

describe("the released formulas", () => {
  let excel;
  beforeAll(async () => void (excel = await openOn(device.onService)));
  const call = (name, args) => excel.call(name, argumentsOf(args));
  const valueOf = async (name, args) => {
    const shown = await call(name, args);
    expect(shown).toEqual({ value: expect.anything() });
    return shown.value;
  };

  test("keep the add-in's id and their namespace", () => {
    const manifest = readFileSync("manifest.xml", "utf8");
    expect(manifest).toContain(`<Id>${formulas.addInId}</Id>`);
    const [, resource] = /<Namespace resid="([^"]+)"/.exec(manifest);
    expect(manifest).toContain(`id="${resource}" DefaultValue="${formulas.namespace}"`);
  });

  test.each(ofEveryRelease("formulas.json", "signatures"))(
    "$name keeps its signature",
    ({ id, name, parameters, result }) => {
      const { functions } = JSON.parse(readFileSync("dist/addin/functions.json", "utf8"));
      const today = functions.find((candidate) => candidate.id === id);
      expect(today).toMatchObject({ name, result });
      expect(today.parameters.slice(0, parameters.length)).toMatchObject(parameters);
      expect(today.parameters.slice(parameters.length).filter(({ optional }) => !optional)).toEqual([]);
    },
  );

  test.each(ofEveryRelease("formulas.json", "calls"))(
    "keep the meaning of $what",
    async ({ name, args, question, labels }) => {
      const { result, outcome } = await withResult(excel.page, () => valueOf(name, args));
      expectKept(questionOf(result), question);
      // Other formulas find COMPARE's columns by position, and DIAGNOSTICS' rows by name.
      if (name === "COMPARE") expect(outcome[0].slice(0, labels.length)).toEqual(labels);
      else
        expect(
          lost(
            outcome.map(([label]) => label),
            labels,
          ),
        ).toEqual([]);
    },
  );

  // A header stands for a table whose figures depend on the fit. The arms of the paired draw do not.
  test.each(specimen("fcb26a6/formulas.json").spills)("$name spills the same cells", async ({ name, args, cells }) => {
    const today = await valueOf(name, name === "ASSIGN" ? args.with(-1, `${args.at(-1)}; draw=paired`) : args);
    expect(today.slice(0, cells.length).map((row) => row.slice(0, cells[0].length))).toEqual(cells);
  });

  test("give the same figure of the result", async () => {
    const data = [{ columns: ["tenure"] }, { columns: ["price"] }, { columns: ["bought"] }, 1.03];
    const give = (name, settings = "") => valueOf(name, [...data, `accept=all; ${settings}`]);
    const { result, outcome } = await withResult(excel.page, () => give("UPLIFT"));
    const [{ estimate, lowerBound, uplift, weights, boundWeights }] = result.policies;
    expect(outcome).toBe(uplift.estimate);
    expect(await give("UPLIFT", "uplift=lower")).toBe(uplift.lowerBound);
    expect(await give("UPLIFT", "uplift=upper")).toBe(uplift.upperBound);
    expect(await give("UPLIFT", "uplift=estimate; relative=yes")).toBe(uplift.relativeEstimate);
    expect(await give("ESTIMATE")).toBe(estimate);
    expect(await give("LOWERBOUND")).toBe(lowerBound);
    expect((await give("WEIGHTS", "weightsOf=estimate")).flat().slice(1)).toEqual(weights);
    expect((await give("WEIGHTS", "weightsOf=bound")).flat().slice(1)).toEqual(boundWeights);
  });

  test("still give a number once its warning is accepted by code", async () => {
    const { args, accept } = formulas.withheld;
    expect(await call("ESTIMATE", args)).toMatchObject({ error: "#N/A" });
    expect(await valueOf("ESTIMATE", [...args, accept])).toBeGreaterThan(0);
  });
});

describe("what the released add-in stored", () => {
  test.each(ofEveryRelease("set-ups.json"))("a workbook's set-up for $what asks the same", async (stored) => {
    const { settings, file, question } = stored;
    const { page } = await openOn(device.onService, releasedWorkbook(settings, file));
    const { result } = await withResult(page, () => page.getByRole("button", { name: "Run", exact: true }).click());
    expectKept(questionOf(result), question);
    await page.close();
  });

  test("the choice to compute on this device still keeps the data there", async () => {
    const excel = await openOn(device.onDevice);
    const posted = [];
    excel.page.on("request", (request) => request.method() === "POST" && posted.push(request.url()));
    const { value } = await excel.call("DIAGNOSTICS", argumentsOf(formulas.calls[0].args));
    expect(value).toContainEqual(["Rows used", formulas.calls[0].question.rowsUsed]);
    expect(posted).toEqual([]);
  });

  test("a running job is fetched, and its weights land beside their rows", async () => {
    const { id, stored, settings, rows } = device.runningJob;
    const workbook = releasedWorkbook(settings);
    const { page } = await openOn(stored, workbook);
    await page.getByRole("region", { name: "Report", exact: true }).waitFor();
    const [{ name, weights }] = specimen(`storage/jobs/${id}/outputs/result.json`).policies;
    await expect
      .poll(() => columnUnder(workbook.sheet(REPORT), `weight: ${name}`), PATIENTLY)
      .toEqual(new Map(rows.map((row, index) => [row, weights[index]])));
  });
});
