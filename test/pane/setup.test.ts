import { describe, expect, test } from "vitest";
import { dataBook, usePanes } from "./support/driver.js";
import { offers } from "./support/offers.js";
import { REPORT, textOf } from "./support/report-sheet.js";

const KEY = "a-secret-key";
const SETTING = "counterprice.setup";
const panes = usePanes({ jobs: false, key: KEY });

async function saveSettings(pane, { here = false, address = "" } = {}) {
  await pane.press("Settings");
  await pane.field("Compute on this computer").setChecked(here);
  await pane.field("Service address").fill(address);
  await pane.field("Key").fill(KEY);
  await pane.press("Save");
}

const stored = (workbook) => JSON.parse(workbook.settings.get(SETTING) ?? "{}");

describe("policies and options", () => {
  test("each kind of policy, and each advanced setting, reaches the service", async () => {
    const grid = offers().map((row, index) => [
      ...row,
      ...(index === 0 ? ["new price", "unit cost"] : [99, 30 + (index % 4)]),
    ]);
    const workbook = dataBook(grid);
    workbook.addSheet("Leads").fill("A1", [
      ["price", "tenure", "region", "unit cost"],
      [101, 2, "North", 31],
      [95, 6, "West", 33],
    ]);
    const pane = await panes.withData(workbook);
    await saveSettings(pane);
    const sentAfter = async (arrange) => {
      await arrange();
      await pane.run();
      return pane.sent().at(-1);
    };

    const percents = await sentAfter(() => pane.field("Price change").fill("-5, 7.5%"));
    expect(percents.policies).toEqual([{ multiplier: 0.95 }, { multiplier: 1.075 }]);
    expect(percents.history.featureNames).toEqual(["region", "tenure", "unit cost"]);
    // The cost column was only proposed, so the measure is still open.
    expect([percents.history.unitCost.length, percents.options]).toEqual([40, { compare: true, audit: true }]);
    await pane.button("Judge by profit").waitFor();
    expect(await pane.report()).toMatch(/Caution: The cost was not subtracted.*"Judge by"/);

    await pane.choose("Try", "amount");
    expect((await sentAfter(() => pane.field("Amount").fill("2.5"))).policies).toEqual([{ amount: 2.5 }]);
    const [column] = (await sentAfter(() => pane.choose("Try", "columns"))).policies;
    expect(column).toEqual({ name: "new price", price: Array(40).fill(99) });

    await pane.choose("Try", "customers");
    workbook.select("Leads", "A1");
    const [leads] = (await sentAfter(() => pane.press("Use selected customers"))).policies;
    expect(leads).toMatchObject({
      price: [101, 95],
      features: [
        ["North", 2, 31],
        ["West", 6, 33],
      ],
    });
    for (const fault of ["soon", -1]) {
      workbook.sheet("Leads").fill("A3", [[fault]]);
      await pane.press("Run");
      expect(workbook.selectedAddress).toBe("Leads!A3");
      workbook.select("Data", "A1");
    }

    await pane.choose("Try", "sweep");
    await pane.unfold("Advanced");
    await pane.field("Step").fill("20");
    await pane.choose("Cost", "");
    await pane.choose("Cost", "unit cost");
    expect(await pane.field("Judge by").inputValue()).toBe("profit");
    await pane.unfold("Details");
    await pane.page.getByLabel("tenure").uncheck();
    await pane.choose("Method", "bernstein");
    const typed = { Confidence: "95", "Γ (gamma)": "2", "Elasticity from": "-0.5", "Elasticity to": "-3" };
    for (const [label, text] of Object.entries(typed)) await pane.field(label).fill(text);
    const advanced = await sentAfter(() => undefined);
    expect(advanced.sweep).toEqual({ from: 0.9, to: 1.1, step: 0.2 });
    expect(advanced.history.featureNames).toEqual(["region", "unit cost"]);
    expect(advanced.history.unitCost).toEqual(grid.slice(1).map((row) => row[6]));
    expect(advanced.options).toEqual({
      measure: "profit",
      method: "bernstein",
      compare: true,
      audit: true,
      confidence: 0.95,
      gamma: 2,
      elasticity: [-3, -0.5],
    });
  });
});

describe("the set-up", () => {
  test("is remembered in the workbook, follows a renamed sheet and takes in new rows", async () => {
    const workbook = dataBook(offers(30));
    const first = await panes.withData(workbook);
    await saveSettings(first, { address: panes.url });
    await first.field("Price change").fill("7");
    await expect.poll(() => stored(workbook).setup?.percents, { timeout: 60_000 }).toBe("7");
    await first.close();
    expect(stored(workbook).formatVersion).toBe(2);
    expect([...workbook.settings.values()].join()).not.toMatch(new RegExp(`${KEY}|127\\.0\\.0\\.1`));

    workbook.sheet("Data").fill("A1", offers(40)).name = "Renewals";
    const second = await panes.inExcel(workbook);
    expect(await second.source()).toContain("Renewals!A1:E41");
    await second.idle();
    await second.run();
    expect(second.sent()[0].policies).toEqual([{ multiplier: 1.07 }]);
  });

  test("from a newer Counterprice is refused and left as it is", async () => {
    const workbook = dataBook();
    const newer = JSON.stringify({ formatVersion: 3, plans: ["kept"] });
    workbook.settings.set(SETTING, newer);
    const pane = await panes.withData(workbook);
    await saveSettings(pane);
    await pane.run();
    await pane.page.getByText("A newer Counterprice stored the set-up").waitFor();
    expect(workbook.settings.get(SETTING)).toBe(newer);
  });

  test("that is damaged is reported, and replaced once data is chosen", async () => {
    const workbook = dataBook();
    workbook.settings.set(SETTING, JSON.stringify({ formatVersion: 1, setup: { history: "A1" } }));
    const pane = await panes.inExcel(workbook);
    const warning = pane.page.getByText("could not be read");
    await warning.waitFor();
    await pane.press("Use selection");
    await warning.waitFor({ state: "detached" });
    expect(stored(workbook).setup.price).toBe("price");
  });
});

describe("settings", () => {
  test("Test connection says what is wrong, until nothing is", async () => {
    const pane = await panes.inBrowser();
    await pane.press("Settings");
    await pane.press("Test connection");
    expect(await pane.error()).toMatch(/key/);
    await pane.field("Service address").fill("not an address");
    await pane.press("Save");
    expect(await pane.error()).toMatch(/not a web address/);

    await pane.field("Service address").fill("");
    await pane.field("Key").fill(KEY);
    await pane.press("Test connection");
    await pane.page.locator(".message.success").waitFor();
  });

  test("computing on this computer sends nothing, and gives the service's numbers", async () => {
    const workbook = dataBook();
    const pane = await panes.withData(workbook);
    await saveSettings(pane, { here: true });
    const calls = [];
    pane.page.on("request", (request) => request.url().includes("/api/") && calls.push(request.url()));
    await pane.run();
    expect(calls).toEqual([]);
    expect(textOf(workbook.sheet(REPORT))).toContain("On this computer");

    await pane.press("Keep this sheet");
    await saveSettings(pane);
    await pane.run();
    const numbers = (name) =>
      workbook
        .sheet(name)
        .values()
        .flat()
        .filter((value) => typeof value === "number");
    // The browser's Math.exp may differ from Node's in its last digit.
    expect(numbers(REPORT)).toEqual(numbers(`${REPORT} 2`).map((value) => expect.closeTo(value, 3)));
  });
});
