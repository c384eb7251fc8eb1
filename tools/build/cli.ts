import { build as bundle } from "esbuild";
import { chmod, rm } from "node:fs/promises";
import { writeLicences } from "./licences.js";

const OUTPUT = "dist/cli";

/** Bundled CommonJS packages still call `require` for Node's own modules. */
const REQUIRE = `import { createRequire as createNodeRequire } from "node:module";
const require = createNodeRequire(import.meta.url);`;

/**
 * Builds the `counterprice` command. Its dependencies are bundled, since loading them file by file takes longer than
 * the rest of a small run, and split, so that each command loads only what it uses.
 */
export async function build(): Promise<void> {
  await rm(OUTPUT, { recursive: true, force: true });
  const { metafile } = await bundle({
    entryPoints: { main: "cli/main.ts", thread: "cli/workers/thread.ts" },
    outdir: OUTPUT,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Less to parse at each start. Names stay, so that a stack trace can still be read.
    minifyWhitespace: true,
    lineLimit: 200,
    banner: { js: REQUIRE },
    metafile: true,
  });
  await chmod(`${OUTPUT}/main.js`, 0o755);
  await writeLicences(OUTPUT, [metafile]);
}
