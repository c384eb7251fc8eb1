import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchBrowser, openExcel, openPlainBrowser } from "../../office/index.js";
import { Workbook } from "../../office/workbook/index.js";
import { startService } from "../../service/support/index.js";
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

function drive(tab) {
  const { page, frame } = tab;
  const sent = [];
  page.on("request", (request) => request.url().endsWith("/api/evaluate") && sent.push(request));
  const button = (name) => frame.getByRole("button", { name, exact: true });
  const field = (label) => frame.getByLabel(label, { exact: true });
  // A task shows its Cancel button before the click that starts it returns.
  const idle = () => frame.locator(".run-bar").getByRole("button", { name: "Cancel" }).waitFor({ state: "detached" });
  /** Opens the folds that a control is in, as a user would who looked for it. */
  const reveal = (control) =>
    control.evaluate((element) => {
      for (let fold = element; (fold = fold.parentElement.closest("details"));) fold.open = true;
    });
  const click = async (name) => {
    await reveal(frame.getByRole("button", { name, exact: true, includeHidden: true }).first());
    await button(name).click();
  };
  const press = async (name) => {
    await click(name);
    await idle();
  };
  return {
    ...tab,
    button,
    field,
    idle,
    click,
    press,
    /** The evaluation requests that the page has sent. */
    sent: () => sent.map((request) => request.postDataJSON()),
    choose: async (label, value) => {
      await reveal(field(label));
      await field(label).selectOption(value);
      await idle();
    },
    unfold: (title) => frame.locator("summary", { hasText: title }).first().click(),
    /** Runs, and fails with the pane's own message if that goes wrong. */
    async run() {
      await press("Run");
      expect(await frame.getByRole("alert").allInnerTexts()).toEqual([]);
    },
    error: () => frame.getByRole("alert").innerText(),
    /** What the last task said as it ended. */
    said: async () => (await frame.locator(".run-bar .message").allInnerTexts()).join(),
    source: () => frame.locator(".source").first().innerText(),
    report: () => frame.getByRole("region", { name: "Report", exact: true }).innerText(),
    async chooseFile(file, buttonName = "Choose a file") {
      const [chooser] = await Promise.all([page.waitForEvent("filechooser"), click(buttonName)]);
      await chooser.setFiles(file);
      await idle();
    },
  };
}
