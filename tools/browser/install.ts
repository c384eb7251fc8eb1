import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { UNPACKED_FOLDER } from "./find.js";

export interface Machine {
  /** On Ubuntu, apt's chromium is only a stub for a snap. */
  isDebian: boolean;
  isRoot: boolean;
}

export interface Installer {
  name: string;
  /** Each is a program and its arguments. */
  commands: string[][];
}

export function thisMachine(): Machine {
  const release = existsSync("/etc/os-release") ? readFileSync("/etc/os-release", "utf8") : "";
  return { isDebian: /^ID="?debian"?$/m.test(release), isRoot: process.getuid?.() === 0 };
}

/** The ways to get a browser, in the order to try them. Debian's packages come first: closed networks mirror them. */
export function installersFor({ isDebian, isRoot }: Machine): Installer[] {
  const playwright = join(dirname(createRequire(import.meta.url).resolve("playwright-core/package.json")), "cli.js");
  const download = {
    name: "Playwright's Chromium",
    commands: [[process.execPath, playwright, "install", "--no-shell", "chromium"]],
  };
  if (!isDebian) return [download];

  // sudo -n fails where it would have to ask for a password, so nothing waits on a prompt.
  const asRoot = isRoot ? [] : ["sudo", "-n"];
  const apt = [...asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-o", "DPkg::Lock::Timeout=300"];
  const debian = {
    name: "Debian's chromium",
    commands: [
      [...apt, "update"],
      [...apt, "install", "-y", "--no-install-recommends", "chromium", "fonts-liberation"],
    ],
  };
  const unpacked = {
    name: "Debian's chromium for this project alone",
    commands: [["sh", fileURLToPath(new URL("unpack-chromium.sh", import.meta.url)), UNPACKED_FOLDER]],
  };
  return isRoot ? [debian, download] : [debian, unpacked, download];
}
