import asc from "assemblyscript/asc";
import { mkdir, readFile, writeFile } from "node:fs/promises";

const SOURCE = "shared/numeric/assembly/kernels.ts";
const FOLDER = "shared/numeric/generated";

/** Compiles the SIMD kernels and embeds them in a module, so that no bundle needs a file beside it. */
export async function build(): Promise<void> {
  const { error, stderr, binary } = await asc.compileString(await readFile(SOURCE, "utf8"), {
    enable: ["simd"],
    runtime: "stub",
    optimizeLevel: 3,
    shrinkLevel: 0,
    noAssert: true,
  });
  if (error || !binary) throw new Error(`${SOURCE} does not compile:\n${stderr.toString()}`);
  await mkdir(FOLDER, { recursive: true });
  await writeFile(
    `${FOLDER}/simd.ts`,
    `// Built from ${SOURCE} by \`npm run build\`.\nexport const SIMD_MODULE: string = "${Buffer.from(binary).toString("base64")}";\n`,
  );
}
