import { build } from "esbuild";
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { TUNING } from "../../shared/model/tuning.js";

/** Builds this checkout's library with some tuned numbers changed, and returns its file. */
export async function retuned(changes: Record<string, unknown>): Promise<string> {
  const unknown = Object.keys(changes).find((name) => !(name in TUNING));
  if (unknown) throw new RangeError(`"${unknown}" is not in shared/model/tuning.ts.`);
  const outfile = resolve(`.data/retuned/${process.pid}.js`);
  const change = `\nObject.assign(TUNING, ${JSON.stringify(changes)});`;
  await build({
    entryPoints: ["shared/index.ts"],
    outfile,
    bundle: true,
    packages: "external",
    format: "esm",
    plugins: [
      {
        name: "retune",
        setup: (bundler) =>
          bundler.onLoad({ filter: /tuning\.ts$/ }, async ({ path }) => ({
            contents: (await readFile(path, "utf8")) + change,
            loader: "ts",
          })),
      },
    ],
  });
  return outfile;
}
