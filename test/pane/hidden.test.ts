import { describe, expect, test } from "vitest";
import { dataBook, usePanes } from "./support/driver.js";
import { REPORT } from "./support/report-sheet.js";

const panes = usePanes();
const PATIENTLY = { timeout: 60_000 };

/** A formula goes all the way through Excel and back, so by its end the pane has had every chance to act. */
const settle = (pane) => pane.call("ESTIMATE", ["", 1, 1, 5]);

describe("a hidden pane", () => {
  test("reads nothing until it is opened, even if Excel fails to say so", async () => {
    const workbook = dataBook();
    const first = await panes.withData(workbook);
    await expect.poll(() => workbook.settings.size, PATIENTLY).toBe(1);
    await first.close();

    const calls = [];
    workbook.onCall = (member) => calls.push(member);
    const pane = await panes.inExcel(workbook, { pane: "hidden" });
    await settle(pane);
    expect(calls).toEqual([]);
    await pane.page.mouse.move(100, 100);
    expect(await pane.source()).toContain("Data!A1:E41");
  });

  test("keeps its report and its question until it is opened, and never switches sheets", async () => {
    const workbook = dataBook();
    workbook.sheet("Data").fill("H11", [["mine"]]);
    const pane = await panes.withData(workbook, { pane: "unknown" });
    await pane.unfold("Advanced");
    workbook.select("Data", "H1");
    await pane.press("Also at the selected cell");
    const before = workbook.snapshot();

    await pane.page.route("**/api/evaluate", (route) => pane.showPane(false).then(() => route.continue()));
    await Promise.all([pane.page.waitForResponse("**/api/evaluate"), pane.button("Run").click()]);
    await pane.page.getByText("Waiting for the pane").waitFor();
    expect(await pane.page.getByRole("alertdialog").count()).toBe(0);
    expect(workbook.snapshot()).toBe(before);

    // Excel holds the next call while a cell is being edited, which gives the time to close the pane again.
    workbook.onCall = (member) => member === "ChartCollection.Add" && (workbook.editing = true);
    await pane.showPane(true);
    await pane.button("Keep my cells").click();
    await expect.poll(() => workbook.editing, PATIENTLY).toBe(true);
    await pane.showPane(false);
    workbook.onCall = () => undefined;
    workbook.editing = false;
    await pane.idle();
    expect(workbook.sheetNames).toEqual(["Data", REPORT]);
    expect(workbook.selectedAddress).toBe("Data!H1");
  });

  test("leaves the selection alone when a cell is at fault", async () => {
    const workbook = dataBook();
    const pane = await panes.withData(workbook);
    workbook.sheet("Data").fill("E10", [[3]]);
    workbook.editing = true;
    await pane.button("Run").click();
    await pane.showPane(false);
    workbook.editing = false;
    expect(await pane.error()).toContain("E10");
    expect(workbook.selectedAddress).toBe("Data!B2");
  });
});
