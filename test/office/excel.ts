import type { Browser } from "playwright-core";
import { installMacBridge } from "./bridges/mac.js";
import { installWebBridge, serveWebParent } from "./bridges/web.js";
import { installWindowsBridge } from "./bridges/windows.js";
import { FormulaHost, type Platform } from "./formulas.js";
import { addNewerMembers } from "./newer-office-js.js";
import { newTab, type Tab, type TabOptions } from "./tab.js";
import { createTransport, type Exchange } from "./transport.js";
import type { Workbook } from "./workbook/index.js";

const THEMES = {
  light: {
    bodyBackgroundColor: 0xe6e6e6,
    bodyForegroundColor: 0x242424,
    controlBackgroundColor: 0xffffff,
    controlForegroundColor: 0x242424,
  },
  dark: {
    bodyBackgroundColor: 0x262626,
    bodyForegroundColor: 0xf0f0f0,
    controlBackgroundColor: 0x363636,
    controlForegroundColor: 0xf0f0f0,
  },
};

/** office.js loads another file for each platform, and reaches Excel in another way. */
const PLATFORMS = {
  windows: { name: "Win32$16.01", installBridge: installWindowsBridge },
  mac: { name: "Mac$16.00", installBridge: installMacBridge },
  web: { name: "Web$16.00", installBridge: installWebBridge },
};
const DISPLAY_MODES = { hidden: 1, shown: 2, unknown: 0 };
const VISIBILITY_CHANGED = [65_536, 65_539];

export interface ExcelOptions extends TabOptions {
  workbook: Workbook;
  /** The web's limit on the size of a sync applies on all of them. */
  platform?: Platform;
  /** A formula starts the add-in with its pane hidden. Some versions of Excel do not say which it is. */
  pane?: keyof typeof DISPLAY_MODES;
  /** Office's own theme, where it differs from the system's `theme`. */
  officeTheme?: "light" | "dark";
}

export interface Excel extends Tab {
  /** The size of every sync so far. */
  requests: Exchange[];
  /** Calculates a PRICING formula. */
  call: FormulaHost["call"];
  /** Starts one, so that it can be cancelled. */
  start: FormulaHost["start"];
  /** Opens or closes the pane. The page lives on either way. */
  showPane(shown: boolean): Promise<void>;
}

/** Opens the add-in as Excel would, with the real office.js. A `url` without a path means the manifest's page. */
export async function openExcel(browser: Browser, options: ExcelOptions): Promise<Excel> {
  const { workbook, platform = "windows" } = options;
  const hostInfo = `Excel$${PLATFORMS[platform].name}$en-US$$$disableLogging$3`;
  const url = new URL(options.url === new URL(options.url).origin ? `${options.url}/excel.html` : options.url);
  if (platform !== "windows") url.search = `_host_Info=${hostInfo}`;
  const tab = await newTab(browser, options);
  const { page } = tab;
  const send = (category: number, type: number, json: string) =>
    page.evaluate((entry) => window["excelSendMessage"](entry), [category, type, "", json, "", false]);
  const formulas = new FormulaHost(url, platform, send, Number(workbook.excelApi.split(".")[1]) >= 16);
  const requests: Exchange[] = [];

  await page.exposeFunction("excelExecute", createTransport(workbook, formulas, requests));
  await page.exposeFunction(
    "excelGroupUndo",
    (isOpen) => void (workbook.undoStack.group = isOpen ? { hasStep: false } : undefined),
  );
  await page.exposeFunction("excelReadSettings", () => [...workbook.settings]);
  await page.exposeFunction("excelSaveSettings", (entries: [string, string][]) => {
    workbook.settings.clear();
    for (const [name, value] of entries) workbook.settings.set(name, value);
  });
  // tsx, which runs the screenshots, wraps each named function in a call to this.
  await page.addInitScript("globalThis.__name ??= (named) => named;");
  await page.addInitScript(addNewerMembers);
  await page.addInitScript(PLATFORMS[platform].installBridge, {
    hostInfo,
    displayMode: DISPLAY_MODES[options.pane ?? "shown"],
    requirementSets: {
      excelapi: workbook.excelApi,
      customfunctions: "1.8",
      customfunctionsruntime: "1.3",
      sharedruntime: "1.1",
      settings: "1.1",
      delayforcelledit: "1.1",
    },
    theme: THEMES[options.officeTheme ?? options.theme ?? "light"],
    settings: [...workbook.settings],
  });
  await page.goto(platform === "web" ? await serveWebParent(page, url.href) : url.href);
  return {
    ...tab,
    frame: platform === "web" ? tab.frame.childFrames()[0] : tab.frame,
    requests,
    call: formulas.call.bind(formulas),
    start: formulas.start.bind(formulas),
    showPane: (shown) => send(...VISIBILITY_CHANGED, JSON.stringify({ visibility: shown ? "Visible" : "Hidden" })),
  };
}
