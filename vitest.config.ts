import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { defineConfig, type TestProjectInlineConfiguration } from "vitest/config";

const FOLDER = join(import.meta.dirname, "test");
const TESTS = readdirSync(FOLDER, { recursive: true, encoding: "utf8" })
  .filter((name) => name.endsWith(".test.ts"))
  .map((name) => `test/${name.replaceAll("\\", "/")}`);

/** A test that swaps a module or a global, or that loads a shell's own state, needs a process to itself. */
const LEAVES_TRACES =
  /\bvi\.(?!fn|wait)|\bglobalThis\b|process\.env\.\w+ =|\/(?:addin\/(?:engine|formulas)|functions)\//;
/** The tests of `shared/` alone, which start no browser, service or command. */
const CORE = /^test\/(?:arms|audit|batch|evaluate|model|panel|report|solver|study|table)\//;
/** Those of them that repeat a fit or a solve many times over. `npm run test:quick` leaves them out. */
const SLOW = /\/(?:study|personalised|explicit-kernel|invariance|findings|effort|properties|file-formats|worlds)\.test/;

const apart = TESTS.filter((path) => LEAVES_TRACES.test(readFileSync(join(FOLDER, "..", path), "utf8")));
const together = TESTS.filter((path) => !apart.includes(path));

const outer = together.filter((path) => !CORE.test(path));
const pure = together.filter((path) => CORE.test(path));

function project(name: string, include: string[]): TestProjectInlineConfiguration {
  // The timeouts only catch hangs. Speed is measured by `npm run bench`.
  return { test: { name, include, isolate: name === "apart", testTimeout: 120_000, hookTimeout: 120_000 } };
}

export default defineConfig(({ mode }) => ({
  test:
    mode === "quick"
      ? {
          projects: [
            project(
              "quick",
              pure.filter((path) => !SLOW.test(path)),
            ),
          ],
          maxWorkers: Math.min(availableParallelism(), 6),
        }
      : {
          // Tests that share a process load and compile everything once. Projects run in the order of their names, so
          // the short tests come last and no core waits for one long one.
          projects: [project("apart", apart), project("outer", outer), project("pure", pure)],
          // The browser and storage tests often wait, so one more worker than there are cores keeps them busy.
          maxWorkers: Math.min(availableParallelism() + 1, 6),
        },
}));
