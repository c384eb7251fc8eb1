/**
 * Runs the core tests on Node 24, the newest that Azure Functions offers, whichever Node started this. With `--install`
 * it only fetches that Node, which `npm test` does while the checks run.
 */
import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

const VERSION = "24.21.0";
const CORE_TESTS = ["test/solver/", "test/model/", "test/evaluate/", "test/table/", "test/report/"];

// As a dependency, the package would put its `node` ahead of the user's own in every npm script.
const HOME = resolve("node_modules/.cache/node24");
const NODE = join(HOME, "node_modules/node/bin", process.platform === "win32" ? "node.exe" : "node");

function isInstalled(): boolean {
  return spawnSync(NODE, ["--version"], { encoding: "utf8" }).stdout?.trim() === `v${VERSION}`;
}

function install(): void {
  mkdirSync(HOME, { recursive: true });
  // The package's install script is what adds the binary for this platform.
  const manifest = { private: true, dependencies: { node: VERSION }, allowScripts: { [`node@${VERSION}`]: true } };
  writeFileSync(join(HOME, "package.json"), JSON.stringify(manifest));
  // On Windows npm is a batch file, which only a shell can start.
  spawnSync("npm install --prefix . --no-audit --no-fund", { cwd: HOME, stdio: "inherit", shell: true });
  if (!isInstalled()) throw new Error(`Node ${VERSION} could not be installed. See npm's message above.`);
}

if (!isInstalled()) install();
if (process.argv.includes("--install")) process.exit();
console.error(`Running the core tests on Node ${VERSION}`);
const vitest = ["node_modules/vitest/vitest.mjs", "run", ...CORE_TESTS, ...process.argv.slice(2)];
process.exitCode = spawnSync(NODE, vitest, { stdio: "inherit" }).status ?? 1;
