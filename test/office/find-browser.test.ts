import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { findBrowsers } from "../../tools/browser/find.js";
import { installersFor } from "../../tools/browser/install.js";

const folder = mkdtempSync(join(tmpdir(), "counterprice-browsers-"));
afterAll(() => rmSync(folder, { recursive: true }));

function program(path) {
  const file = join(folder, path);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, "", { mode: 0o755 });
  return file;
}

test.for([
  ["linux", { PATH: join(folder, "bin") }, "bin/google-chrome"],
  ["win32", { "PROGRAMFILES(X86)": folder }, "Microsoft/Edge/Application/msedge.exe"],
  ["darwin", { HOME: folder }, "Applications/Google Chrome.app/Contents/MacOS/Google Chrome"],
] as const)("a browser is found in its usual place on %s", ([platform, env, path]) => {
  const expected = program(path);
  expect(findBrowsers(env, platform)).toContain(expected);
});

test("the setting overrules every other browser, and a wrong one is an error", () => {
  const env = { PATH: dirname(program("bin/chromium")) };
  const chosen = program("my-browser");
  expect(findBrowsers({ ...env, COUNTERPRICE_BROWSER: chosen })).toEqual([chosen]);
  expect(() => findBrowsers({ ...env, COUNTERPRICE_BROWSER: folder })).toThrow(/COUNTERPRICE_BROWSER/);
});

test("apt comes first on Debian and never asks for a password; elsewhere Playwright downloads", () => {
  const plan = (machine) => installersFor(machine).map(({ commands }) => commands.at(-1)!.join(" "));
  const download = expect.stringMatching(/playwright-core.cli\.js install .*chromium$/);
  expect(plan({ isDebian: true, isRoot: true })).toEqual([
    expect.stringMatching(/^env .*apt-get.* chromium/),
    download,
  ]);
  expect(plan({ isDebian: true, isRoot: false })).toEqual([
    expect.stringMatching(/^sudo -n .*apt-get/),
    expect.stringMatching(/unpack-chromium\.sh/),
    download,
  ]);
  expect(plan({ isDebian: false, isRoot: true })).toEqual([download]);
});
