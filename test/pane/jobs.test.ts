import { describe, expect, test } from "vitest";
import { evaluate } from "../../shared/api/evaluate.js";
import { PAYLOAD_LIMIT } from "../office/transport.js";
import { dataBook, usePanes } from "./support/driver.js";
import { buys, csvFile, offers } from "./support/offers.js";
import { columnUnder, REPORT, tableUnder, weightsByRow } from "./support/report-sheet.js";
import { byId, pricedOffers, raised } from "./support/writes.js";

// This service answers every evaluation with 413.
const panes = usePanes({ env: { COUNTERPRICE_DIRECT_SECONDS: "0.000001" } });
const PATIENTLY = { timeout: 60_000 };

/** Starts a real job, and keeps this page believing that it is still running. Gives the job's address. */
async function startJob(pane) {
  const running = { json: { status: "running", progress: 0.4, stage: "Solving" } };
  await pane.page.route("**/api/jobs/*", (route) =>
    route.request().method() === "GET" ? route.fulfill(running) : route.continue(),
  );
  const accepted = pane.page.waitForResponse("**/api/jobs");
  await pane.button("Run").click();
  await pane.page.getByText("You can close this").waitFor();
  return `${panes.url}/api/jobs/${(await (await accepted).json()).id}`;
}

const isRemoved = async (job) => {
  const reply = await fetch(job);
  return reply.status === 404 || (await reply.json()).status === "cancelled";
};
const storedJobs = (pane) =>
  pane.page.evaluate(() => Object.keys(localStorage).filter((name) => name.includes("job.")));

describe("a run too big for one request", () => {
  test("survives closing the pane, and is written to its own workbook only", async () => {
    const workbook = dataBook();
    workbook.sheet("Data").filteredRows = new Set([4, 5, 9]);
    const first = await panes.withData(workbook);
    await first.field("Use visible rows only").check();
    const job = await startJob(first);
    await first.page.locator("progress[value='0.4']").waitFor();
    const [request] = first.sent();
    await first.close();
    expect(workbook.sheetNames).toEqual(["Data"]);
    expect([...workbook.settings.values()].join()).not.toContain(job.split("/").at(-1));

    const other = dataBook();
    await panes.withData(other);
    const second = await panes.inExcel(workbook);
    await second.report();

    const [policy] = (await evaluate(request)).policies;
    expect(columnUnder(workbook.sheet(REPORT), `weight: ${policy.name}`)).toEqual(
      weightsByRow(request, policy.weights),
    );
    expect(other.sheetNames).toEqual(["Data"]);
    await expect.poll(() => isRemoved(job), PATIENTLY).toBe(true);
    expect(await storedJobs(second)).toEqual([]);
  });

  test("that was fetched later writes its prices only beside the rows that it was sent", async () => {
    const grid = pricedOffers();
    const workbook = dataBook(grid);
    const first = await panes.withData(workbook);
    await first.choose("Try", "search");
    for (const label of ["Lowest change", "Highest change"]) await first.field(label).fill("4");
    await startJob(first);
    await first.close();
    const data = workbook.sheet("Data").fill("A2", grid.slice(1).reverse());
    const second = await panes.inExcel(workbook);
    await second.report();
    await second.idle();
    await second.press("Write the unproven prices");
    expect(await second.error()).toContain("The data has changed since the run");
    data.fill("A1", grid);
    await second.press("Write the unproven prices");
    expect(byId(data, "unproven_price")).toEqual(new Map(grid.slice(1).map((row) => [row[0], raised(row)])));
  });

  test("takes 100,000 rows from the sheet, through the solver and back, in blocks", { timeout: 300_000 }, async () => {
    const grid = offers(100_000);
    const workbook = dataBook(grid).select("Data", "A:E");
    const pane = await panes.withData(workbook);
    pane.page.setDefaultTimeout(280_000);
    let result;
    await pane.page.route("**/api/jobs/*/result*", async (route) => {
      const response = await route.fetch();
      result = await response.json();
      await route.fulfill({ response });
    });
    await pane.run();

    const [{ name, weights }] = result.policies;
    const sheet = workbook.sheet(REPORT);
    const written = columnUnder(sheet, `weight: ${name}`);
    expect(written.size).toBe(100_000);
    expect([...written].filter(([row, weight]) => weight !== weights[row - 2])).toEqual([]);
    expect(Math.max(...pane.requests.flatMap(Object.values))).toBeLessThan(PAYLOAD_LIMIT);

    const earned = grid.slice(1).map(([, , tenure, price], index) => 1.05 * price * buys(index, tenure, 1.05 * price));
    const truth = earned.reduce((sum, revenue) => sum + revenue) / earned.length;
    const [, estimate, lowerBound] = tableUnder(sheet, /^Revenue/).find(([policy]) => policy === name);
    expect(Math.abs(estimate / truth - 1)).toBeLessThan(0.01);
    expect(lowerBound).toBeLessThan(truth);
  });

  test("is removed from the service when cancelled", async () => {
    const pane = await panes.withData();
    const job = await startJob(pane);
    await pane.press("Cancel");
    await expect.poll(() => isRemoved(job), PATIENTLY).toBe(true);
    expect(await storedJobs(pane)).toEqual([]);
  });

  test("is kept through a refusal, and comes back in a browser that no longer has the file", async () => {
    const pane = await panes.inBrowser();
    await pane.chooseFile(csvFile("renewals.csv", offers()));
    await pane.choose("Try", "percent");
    await startJob(pane);
    await pane.page.route("**/api/jobs/*", (route) => route.fulfill({ status: 401 }));
    await pane.page.reload();
    expect(await pane.error()).toMatch(/key/);

    await pane.page.unroute("**/api/jobs/*");
    await pane.press("Fetch the job again");
    expect(await pane.report()).toContain("40 past offers in renewals.csv");
  });

  test("is forgotten once it has expired, but not when a newer Counterprice stored it", async () => {
    const pane = await panes.inBrowser();
    const reopenWith = async (formatVersion) => {
      const record = { formatVersion, job: { id: "a".repeat(32), serviceUrl: panes.url }, context: {}, rows: [[2, 5]] };
      await pane.page.evaluate(
        (text) => localStorage.setItem("counterprice.job.browser", text),
        JSON.stringify(record),
      );
      await pane.page.reload();
      return pane.error();
    };
    expect(await reopenWith(1)).toMatch(/expired/);
    expect(await storedJobs(pane)).toEqual([]);
    expect(await reopenWith(2)).toMatch(/newer Counterprice/);
    expect(await storedJobs(pane)).toHaveLength(1);
  });
});
