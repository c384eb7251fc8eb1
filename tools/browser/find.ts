import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

/** Where Debian's chromium is unpacked for a user who cannot install it. */
export const UNPACKED_FOLDER = fileURLToPath(new URL("../../node_modules/.cache/chromium", import.meta.url));

const COMMANDS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
const EDGE_COMMANDS = ["microsoft-edge", "microsoft-edge-stable", "msedge"];
const WINDOWS_PROGRAMS = [
  "Google/Chrome/Application/chrome.exe",
  "Microsoft/Edge/Application/msedge.exe",
  "Chromium/Application/chrome.exe",
];
const MAC_APPLICATIONS = ["Google Chrome", "Microsoft Edge", "Chromium"];

/** Every Chromium, Chrome and Edge on this machine, best first. COUNTERPRICE_BROWSER, when set, is the only choice. */
export function findBrowsers(env = process.env, platform = process.platform): string[] {
  const chosen = env.COUNTERPRICE_BROWSER;
  if (chosen && !isProgram(chosen)) {
    throw new Error(`COUNTERPRICE_BROWSER is "${chosen}", which is not a program. Give a browser's path, or unset it.`);
  }
  if (chosen) return [chosen];
  const places = [env.CHROME_PATH, ...onPath(env, platform), ...usualPlaces(env, platform), chromium.executablePath()];
  return [...new Set(places)].filter((path): path is string => path !== undefined && isProgram(path));
}

function onPath(env: NodeJS.ProcessEnv, platform: NodeJS.Platform): string[] {
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  const suffix = platform === "win32" ? ".exe" : "";
  return [...COMMANDS, ...EDGE_COMMANDS].flatMap((name) => folders.map((folder) => join(folder, name + suffix)));
}

function usualPlaces(env: NodeJS.ProcessEnv, platform: NodeJS.Platform): string[] {
  if (platform === "win32") {
    const roots = [env.PROGRAMFILES, env["PROGRAMFILES(X86)"], env.LOCALAPPDATA].filter((root) => root !== undefined);
    return WINDOWS_PROGRAMS.flatMap((program) => roots.map((root) => join(root, program)));
  }
  if (platform === "darwin") {
    const roots = ["/Applications", join(env.HOME ?? homedir(), "Applications")];
    return MAC_APPLICATIONS.flatMap((name) => roots.map((root) => join(root, `${name}.app/Contents/MacOS`, name)));
  }
  return [join(UNPACKED_FOLDER, "chromium")];
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
