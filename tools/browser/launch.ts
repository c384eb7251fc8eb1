import { chromium, type Browser } from "playwright-core";
import { findBrowsers } from "./find.js";

const OFFLINE_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
];

/** Starts the first browser that works, headless and able to reach this machine only. */
export async function launchBrowser(): Promise<Browser> {
  const failures: string[] = [];
  for (const executablePath of findBrowsers()) {
    try {
      return await chromium.launch({ executablePath, args: OFFLINE_FLAGS });
    } catch (error) {
      // Being found is not enough: Ubuntu's chromium-browser may be a stub that only asks for a snap.
      failures.push(`${executablePath} does not start: ${(error as Error).message}`);
    }
  }
  throw new Error(["No working Chromium, Chrome or Edge was found.", ...failures].join("\n"));
}
