import { chromium, type Browser } from "playwright-core";
import { findBrowsers } from "./find.js";

const OFFLINE_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
];

/** Chromium loads these pages for each window's address bar, and that takes over a third of the time that a tab costs. */
const UNUSED_FEATURES = ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup"];
const DISABLE = "--disable-features=";
let disabled: string | undefined;

/** Only the last such flag counts, so ours must repeat Playwright's own. A first start shows what that is. */
async function disablingFlag(executablePath: string): Promise<string> {
  const browser = await chromium.launch({ executablePath, args: OFFLINE_FLAGS });
  try {
    const { commandLine } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getInfo");
    const own = commandLine.match(new RegExp(`(?<=${DISABLE})[^\\s"]+`, "g")) ?? [];
    return DISABLE + [...own, ...UNUSED_FEATURES].join(",");
  } finally {
    await browser.close();
  }
}

/** Starts the first browser that works, headless and able to reach this machine only. */
export async function launchBrowser(): Promise<Browser> {
  const failures: string[] = [];
  for (const executablePath of findBrowsers()) {
    try {
      disabled ??= await disablingFlag(executablePath);
      return await chromium.launch({ executablePath, args: [...OFFLINE_FLAGS, disabled] });
    } catch (error) {
      // Being found is not enough: Ubuntu's chromium-browser may be a stub that only asks for a snap.
      failures.push(`${executablePath} does not start: ${(error as Error).message}`);
    }
  }
  throw new Error(["No working Chromium, Chrome or Edge was found.", ...failures].join("\n"));
}
