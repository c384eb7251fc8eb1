/** Makes sure that the browser tests have a browser: it finds one that starts, or else installs one. */
import { spawnSync } from "node:child_process";
import { installersFor, thisMachine } from "./browser/install.js";
import { launchBrowser } from "./browser/launch.js";

async function browserStarts(): Promise<boolean> {
  try {
    const browser = await launchBrowser();
    console.error(`Testing with Chromium ${browser.version()}`);
    await browser.close();
    return true;
  } catch (error) {
    console.error((error as Error).message);
    return false;
  }
}

async function ensureBrowser(): Promise<boolean> {
  if (await browserStarts()) return true;
  // Installing another browser would not mend a wrong setting.
  if (process.env.COUNTERPRICE_BROWSER) return false;
  for (const { name, commands } of installersFor(thisMachine())) {
    console.error(`Installing ${name}`);
    // A failed command does not end the attempt: apt-get update fails when any one source is out of reach.
    for (const [program, ...args] of commands) spawnSync(program, args, { stdio: "inherit" });
    if (await browserStarts()) return true;
  }
  return false;
}

if (!(await ensureBrowser())) {
  console.error("The tests need a browser. Install Chrome, Edge or Chromium, or set COUNTERPRICE_BROWSER to its path.");
  process.exitCode = 1;
}
