import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchBrowser, openExcel, openPlainBrowser } from "../../office/index.js";
import { Workbook } from "../../office/workbook/index.js";
import { startService } from "../../service/support/index.js";
import { drive } from "./drive.js";
import { offers } from "./offers.js";

/** Starts the service and a browser for one test file. Every page must end its test without an uncaught error. */
export function usePanes(serviceOptions = { jobs: false }) {
  let browser, service, sharedContext;
  let tabs = [];
  beforeAll(async () => void ([browser, service] = await Promise.all([launchBrowser(), startService(serviceOptions)])));
  afterAll(() => Promise.all([browser?.close(), service?.stop()]));
  afterEach(async () => {
    const errors = tabs.flatMap((tab) => tab.errors);
    await sharedContext?.close();
    [tabs, sharedContext] = [[], undefined];
    expect(errors).toEqual([]);
  });

  /** The pages of one test are on one device. */
  async function open(opener, options) {
    sharedContext ??= await browser.newContext({ reducedMotion: "reduce" });
    const tab = await opener(browser, { context: sharedContext, ...options, url: service.url + (options.path ?? "") });
    tabs.push(tab);
    const pane = drive(tab);
    await tab.frame.getByRole("heading", { name: "Counterprice", exact: true }).waitFor();
    return pane;
  }

  return {
    get url() {
      return service.url;
    },
    get browser() {
      return browser;
    },
    inBrowser: (options = {}) => open(openPlainBrowser, options),
    inExcel: (workbook, options = {}) => open(openExcel, { workbook, ...options }),
    /** A pane that has taken the selection, set to try one price rise. */
    async withData(workbook = dataBook(), options = {}) {
      const pane = await open(openExcel, { workbook, ...options });
      await pane.press("Use selection");
      await pane.choose("Try", "percent");
      return pane;
    },
  };
}

export function dataBook(grid = offers(), options = {}) {
  return new Workbook({ sheets: { Data: grid }, ...options }).select("Data", "B2");
}
