import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { compare, evaluate } from "../../shared/api/evaluate.js";
import { errorCell, launchBrowser, openExcel, reference } from "../office/index.js";
import { Workbook } from "../office/workbook/index.js";
import { startService } from "../service/support/index.js";
import { changed, column, makeOffers, padded } from "./support/offers.js";

const KEY = "formula-test-key";
const { history, features, prices, demands } = makeOffers(30);
const RANGES = [features, prices, demands];
const ANYWAY = "accept=all";

let browser, service, excel, workbook, expected;
/** The path of every POST that the page has made. */
let posts: string[];

beforeAll(async () => {
  [browser, service] = await Promise.all([launchBrowser(), startService({ key: KEY, jobs: false })]);
  expected = await compare({ history, policies: [{ multiplier: 1.05 }] });
});
afterAll(() => Promise.all([browser?.close(), service?.stop()]));
afterEach(async () => {
  expect(excel.errors).toEqual([]);
  await excel.context.close();
});

async function open({ platform = "windows", url = service.url, excelApi = "1.12", ...settings } = {}) {
  workbook = new Workbook({ excelApi });
  excel = await openExcel(browser, { url, workbook, platform });
  posts = [];
  excel.page.on("request", (request) => request.method() === "POST" && posts.push(new URL(request.url()).pathname));
  await (platform === "web" ? typeKey() : saveSettings(settings));
}

/** Like any private window, this browser gives no storage to a page in another site's frame. */
async function typeKey() {
  const { frame } = excel;
  await frame.getByRole("button", { name: "Settings" }).click();
  await frame.getByLabel("Key", { exact: true }).fill(KEY);
  await frame.getByRole("button", { name: "Save" }).click();
  await frame.getByText("blocks storage").waitFor();
}

function saveSettings(settings) {
  const text = JSON.stringify({ formatVersion: 1, computeOn: "service", serviceUrl: "", key: KEY, ...settings });
  return excel.frame.evaluate((text) => localStorage.setItem("counterprice.settings", text), text);
}

const callAll = (...calls) => Promise.all(calls.map(([name, ...args]) => excel.call(name, args)));
const until = (condition) => vi.waitUntil(condition, { timeout: 90_000 });
const near = (value) => expect.closeTo(value, 6);

describe("the functions", () => {
  test("give the library's numbers from one shared solve", async () => {
    await open();
    const [policy] = expected.policies;
    const [estimate, bound, uplift, least, weights, boundWeights, diagnostics] = await callAll(
      ["ESTIMATE", ...RANGES, 1.05, ANYWAY],
      ["LOWERBOUND", ...RANGES, "+5%", ANYWAY],
      ["UPLIFT", ...RANGES, 1.05, ANYWAY],
      ["UPLIFT", ...RANGES, 1.05, `uplift=lower; relative=yes; ${ANYWAY}`],
      ["WEIGHTS", ...RANGES, 1.05, ANYWAY],
      ["WEIGHTS", ...RANGES, 1.05, `weightsOf=bound; ${ANYWAY}`],
      ["DIAGNOSTICS", ...RANGES, 1.05],
    );
    expect([estimate, bound, uplift, least]).toEqual(
      [policy.estimate, policy.lowerBound, policy.uplift.estimate, policy.uplift.relativeLowerBound].map((value) => ({
        value: near(value),
      })),
    );
    expect(weights.value).toEqual(column(policy.weights.map(near)));
    expect(boundWeights.value).toEqual(column(policy.boundWeights.map(near)));
    expect(Object.fromEntries(diagnostics.value)).toMatchObject({
      Answer: policy.summary,
      "Rows used": 30,
      "Effective sample size": near(policy.diagnostics.effectiveSampleSize),
      Converged: true,
    });
    expect(posts).toEqual(["/api/evaluate"]);

    const [{ audit }] = (await compare({ history, policies: [{ multiplier: 1.05 }], options: { audit: true } }))
      .policies;
    const [columns, named] = await callAll(
      ["WEIGHTS", ...RANGES, 1.05, `audit=yes; ${ANYWAY}`],
      ["DIAGNOSTICS", ...RANGES, 1.05, "audit=yes"],
    );
    const lists = ["offers", "revenue", "reference", "newReference", "baseline", "upliftWeights"];
    expect(columns.value).toEqual(
      policy.weights.map((weight, row) => [weight, ...lists.map((list) => audit[list][row])].map(near)),
    );
    expect(Object.fromEntries(named.value)).toMatchObject({
      "Estimate moved": near(audit.moved.estimate),
      "Uplift moved": near(audit.moved.uplift),
    });
  });

  test("pass on settings, costs and a column of new prices", async () => {
    await open();
    const price = history.price.map((logged, row) => logged + (row % 2) / 2);
    const options = { confidence: 0.8, measure: "profit" } as const;
    const { policies } = await evaluate({ history: { ...history, unitCost: 4 }, policies: [{ price }], options });
    const settings = [
      ["confidence", 0.8],
      ["accept", "all"],
    ];
    const shown = await excel.call("LOWERBOUND", [...RANGES, column(price), settings, 4]);
    expect(shown).toEqual({ value: near(policies[0].lowerBound) });
  });

  test("rank policies in a table in which a header stays text", async () => {
    await open();
    const policies = [0.95, 1.1].map((factor, index) => ({
      name: ["=1+1", "<b>x</b>"][index],
      price: history.price.map((price) => Math.round(100 * price * factor) / 100),
    }));
    const { comparison, policies: results } = await compare({ history, policies });
    const newPrices = [
      policies.map(({ name }) => name),
      ...history.price.map((_, row) => policies.map(({ price }) => price[row])),
    ];
    const headed = [
      [["income", "region"], ...features],
      [["price"], ...prices],
      [["bought"], ...demands],
    ];
    const [header, ...rows] = (await excel.call("COMPARE", [...headed, newPrices])).value;

    const cellsUnder = (title) => rows.map((row) => row[header.indexOf(title)]);
    const ranked = comparison!.ranking.map((name) => results.find((result) => result.name === name)!);
    expect(cellsUnder("Policy")).toEqual(comparison!.ranking);
    expect(cellsUnder("Uplift lower bound")).toEqual(ranked.map(({ uplift }) => near(uplift!.lowerBound)));
    expect(cellsUnder("Recommended").map((cell) => cell !== "No")).toEqual(
      ranked.map(({ name }) => name === comparison!.recommended),
    );
  });
});

describe("Excel's habits", () => {
  test.for(["windows", "web"])(
    "on %s, moved, spaced and padded ranges reuse the solve, and weights line up",
    async (platform) => {
      await open({ platform });
      const weights = (await excel.call("WEIGHTS", [...RANGES, 1.05, ANYWAY])).value;
      const moved = RANGES.map((cells, index) => {
        const spaced = padded(
          cells.toSpliced(
            10,
            0,
            cells[0].map(() => null),
          ),
          300,
        );
        return reference(`Data!${["A5:B335", "C5:C335", "D5:D335"][index]}`, spaced);
      });
      expect((await excel.call("WEIGHTS", [...moved, 1.05, ANYWAY])).value).toEqual(weights.toSpliced(10, 0, [""]));
      expect(posts).toHaveLength(1);
    },
  );

  test("on the web, a blank or an error skips its row, which is reported by its number in the sheet", async () => {
    await open({ platform: "web" });
    const ranges = [
      reference("Data!A4:B34", [["income", "region"], ...features]),
      reference("Data!C4:C34", [["price"], ...changed(prices, 2, null)]),
      reference("Data!D4:D34", [["bought"], ...changed(demands, 5, errorCell("#N/A"))]),
    ];
    const [estimate, weights, diagnostics] = await callAll(
      ["ESTIMATE", ...ranges, 1.05],
      ["WEIGHTS", ...ranges, 1.05, ANYWAY],
      ["DIAGNOSTICS", ...ranges, 1.05],
    );
    expect([0, 3, 6].map((row) => weights.value[row][0])).toEqual(["Weight", 0, 0]);
    const names = diagnostics.value.map(([name]) => name);
    expect(names.filter((name) => name.startsWith("Skipped"))).toEqual(["Skipped: row 7", "Skipped: row 10"]);
    expect(Object.fromEntries(diagnostics.value)["Serious warnings"]).toMatch(/\brow 7\b/);
    expect(estimate).toEqual({ error: "#N/A", message: expect.stringMatching(/accept=rows-skipped.*\brow 4\b/) });
  });

  test("on the desktop, a blank price, new price or cost does not pass for 0 unnoticed", async () => {
    await open();
    const blankPrice = [features, changed(prices, 2, null), demands, 1.05];
    const costs = column(history.price.map((_, row) => (row === 8 ? null : 3 + (row % 4))));
    const [price, newPrice, cost, accepted] = await callAll(
      ["ESTIMATE", ...blankPrice],
      ["ESTIMATE", ...RANGES, changed(prices, 4, null)],
      ["ESTIMATE", ...RANGES, 1.05, null, costs],
      ["ESTIMATE", ...blankPrice, ANYWAY],
    );
    expect(price).toEqual({ error: "#N/A", message: expect.stringMatching(/accept=zero-price.*row 3/) });
    expect(newPrice).toEqual({ error: "#N/A", message: expect.stringMatching(/new price in row 5/) });
    expect(cost).toEqual({ error: "#N/A", message: expect.stringMatching(/cost in row 9/) });
    expect(accepted).toEqual({ value: expect.any(Number) });
  });

  test("an Excel that passes data types gives the answer of their text, and errors stay missing", async () => {
    await open({ excelApi: "1.16" });
    const plain = features.with(3, [null, features[3][1]]).with(4, ["#N/A", features[4][1]]);
    const typed = plain.map(([income, region], row) => [
      row === 4 ? errorCell("#N/A") : income && { type: "FormattedNumber", basicType: "Double", basicValue: income },
      { entity: region },
    ]);
    const [fromText, fromTypes] = await callAll(
      ...[plain, typed].map((cells) => ["ESTIMATE", cells, prices, demands, 1.05, ANYWAY]),
    );
    expect([fromTypes, posts.length]).toEqual([{ value: fromText.value + 0 }, 1]);
  });

  test("in an older Excel, a column of Geography cells does not pass for an empty one, but a stray error or an unused column may", async () => {
    await open();
    const typed = features.map(([income, region]) => [income, { entity: region }]);
    const stray = features.with(3, [errorCell("#VALUE!"), features[3][1]]);
    const [estimate, ...tables] = await callAll(
      ["ESTIMATE", typed, prices, demands, 1.05],
      ["DIAGNOSTICS", stray, prices, demands, 1.05],
      ["DIAGNOSTICS", typed, prices, demands, 1.05, "features=features 1"],
    );
    expect(estimate).toEqual({
      error: "#N/A",
      message: expect.stringMatching(/accept=data-type.*"features 2".*VALUETOTEXT/),
    });
    for (const { value } of tables) expect(value.join()).not.toContain("data-type");
  });

  test("each function's help is a page of the service that Excel got it from", async () => {
    await open();
    const { functions } = await (await fetch(`${service.url}/functions.json`)).json();
    for (const { name, helpUrl } of functions) expect(helpUrl).toBe(`${service.url}/functions.html#${name}`);
    await excel.page.goto(functions[1].helpUrl);
    expect(await excel.page.locator(":target + p").innerText()).toBe(functions[1].description);
  });

  test("a result waits for the user to finish editing a cell", async () => {
    await open();
    const { shown } = await excel.start("ESTIMATE", [...RANGES, 1.05, ANYWAY]);
    workbook.editing = true;
    await until(() => excel.requests.some(({ replyBytes }) => replyBytes === 0));
    workbook.editing = false;
    expect(await shown).toEqual({ value: near(expected.policies[0].estimate) });
  });

  test("bad input and a spill that is too large give #VALUE! with the remedy, before any solve", async () => {
    await open();
    const many = makeOffers(50_001);
    const shown = await callAll(
      ["ESTIMATE", ...RANGES, 5],
      [
        "DIAGNOSTICS",
        features,
        reference("Data!C2:C31", prices),
        reference("Data!D2:D31", changed(demands, 6, 3)),
        1.05,
      ],
      ["WEIGHTS", "", many.prices, many.demands, 1.05],
      ["WEIGHTS", "", many.prices.slice(0, 25_001), many.demands.slice(0, 25_001), 1.05, "audit=yes"],
    );
    expect(shown).toEqual(
      [/write 1\.05/, /Cell D8 /, /50,000 weights.*pane/, /25,000 rows of an audit/].map((remedy) => ({
        error: "#VALUE!",
        message: expect.stringMatching(remedy),
      })),
    );
    expect(posts).toEqual([]);
  });
});

test("a serious warning holds a number back until it is accepted, and travels with a table", async () => {
  // A Mac shows only the start of a long tip.
  await open({ platform: "mac" });
  const warnings = [{ code: "far-away", message: "The prices are far away. ".repeat(12).trim(), severity: "serious" }];
  const comparison = { ...expected.comparison, recommended: expected.policies[0].name };
  await excel.page.route("**/api/evaluate", (route) => route.fulfill({ json: { ...expected, comparison, warnings } }));
  const [estimate, weights, other, accepted, table, diagnostics] = await callAll(
    ["ESTIMATE", ...RANGES, 1.05],
    ["WEIGHTS", ...RANGES, 1.05],
    ["LOWERBOUND", ...RANGES, 1.05, "accept=zero-price"],
    ["ESTIMATE", ...RANGES, 1.05, "accept=zero-price, far-away"],
    ["COMPARE", ...RANGES, 1.05],
    ["DIAGNOSTICS", ...RANGES, 1.05],
  );
  const withheld = { error: "#N/A", message: expect.stringMatching(/"accept=far-away".*The prices are far away/) };
  expect([estimate, weights, other, accepted]).toEqual([
    withheld,
    withheld,
    withheld,
    { value: expected.policies[0].estimate },
  ]);
  expect(table.value[1].slice(-2)).toEqual(["See warnings", warnings[0].message]);
  expect(diagnostics.value[1]).toEqual(["Serious warnings", warnings[0].message]);
});

describe("where formulas compute", () => {
  test("a wrong key is explained in the cell, and mending it is enough", async () => {
    await open({ key: "stale" });
    const args = [...RANGES, 1.05, ANYWAY];
    expect(await excel.call("ESTIMATE", args)).toEqual({
      error: "#N/A",
      message: expect.stringMatching(/refused the key/),
    });
    await saveSettings({});
    expect(await excel.call("ESTIMATE", args)).toEqual({ value: near(expected.policies[0].estimate) });
  });

  test("the service's own trouble gives #N/A, since no argument is wrong", async () => {
    await open();
    for (const code of ["storage-unavailable", "no-storage", "bad-setting", "out-of-memory", "step-timeout"]) {
      const json = { error: { code, message: code } };
      await excel.page.route("**/api/evaluate", (route) => route.fulfill({ status: 500, json }));
      expect(await excel.call("ESTIMATE", [...RANGES, 1.05])).toEqual({ error: "#N/A", message: code });
    }
  });

  test("cancelling a formula breaks its request off", async () => {
    await open();
    await excel.page.route("**/api/evaluate", () => {});
    const { cancel } = await excel.start("ESTIMATE", [...RANGES, 1.05]);
    await until(() => posts.length > 0);
    const [request] = await Promise.all([
      excel.page.waitForEvent("requestfailed", (request) => request.method() === "POST"),
      cancel(),
    ]);
    expect(request.failure().errorText).toMatch(/ABORTED/);
  });

  test("on this computer, a worker gives the same number, nothing is sent, and cancelling ends the worker", async () => {
    await open({ computeOn: "device" });
    expect(await excel.call("ESTIMATE", [...RANGES, 1.05, ANYWAY])).toEqual({
      value: near(expected.policies[0].estimate),
    });
    const negative = reference("Data!C11:C40", changed(prices, 3, -1));
    expect(await excel.call("WEIGHTS", [features, negative, demands, 1.05])).toEqual({
      error: "#VALUE!",
      message: expect.stringMatching(/row 14/i),
    });
    await until(() => excel.page.workers().length === 0);

    await excel.page.route("**/worker.js", (route) =>
      route.fulfill({ contentType: "text/javascript", body: "onmessage = () => {};" }),
    );
    const { cancel } = await excel.start("ESTIMATE", [...RANGES, 1.1]);
    await until(() => excel.page.workers().length === 1);
    await cancel();
    await until(() => excel.page.workers().length === 0);
    expect(posts).toEqual([]);
  });

  test("a long run becomes a job, whose data is removed afterwards", async ({ onTestFinished }) => {
    const jobsOnly = await startService({ key: KEY, env: { COUNTERPRICE_DIRECT_SECONDS: "0.000001" } });
    onTestFinished(jobsOnly.stop);
    await open({ url: jobsOnly.url });
    let removal;
    excel.page.on("response", (response) => response.request().method() === "DELETE" && (removal = response));
    expect(await excel.call("ESTIMATE", [...RANGES, 1.05, ANYWAY])).toEqual({
      value: near(expected.policies[0].estimate),
    });
    expect(posts).toEqual(["/api/evaluate", "/api/jobs"]);
    expect((await until(() => removal)).ok()).toBe(true);
  });
});
