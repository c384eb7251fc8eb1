import * as esbuild from "esbuild";
import { cp, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DIALOG_PAGE, REDIRECT_PAGE } from "../../addin/engine/sign-in/token.js";
import { readCustomFunctions } from "./custom-functions.js";
import { HELP_PAGE } from "./function-help.js";
import { writeLicences } from "./licences.js";

const SOURCE = fileURLToPath(new URL("../../addin", import.meta.url));
const OUTPUT = fileURLToPath(new URL("../../dist/addin", import.meta.url));
const FUNCTIONS = join(SOURCE, "formulas", "functions.ts");
const SIGN_IN = join(SOURCE, "engine", "sign-in");

const DATA_PAGE = "your-data.html";

const EXCEL_SCRIPTS_MARK = "<!-- excel-scripts -->";
const OFFICE_JS = '<script src="https://appsforoffice.microsoft.com/lib/1/hosted/office.js"></script>';
const EXCEL_SCRIPTS = `${OFFICE_JS}
    <script type="module" src="functions.js"></script>`;

type Bundle = esbuild.BuildResult<{ write: false; metafile: true }>;

const BUNDLE = {
  bundle: true,
  minify: true,
  sourcemap: "linked",
  sourcesContent: false,
  // Excel for Mac runs add-ins in the system's Safari.
  target: ["es2022", "safari16.4"],
  // Zod would try eval, which the content security policy forbids and reports.
  banner: { js: "globalThis.__zod_globalConfig??={jitless:true};" },
  logLevel: "warning",
  outdir: OUTPUT,
  write: false,
  metafile: true,
} satisfies esbuild.BuildOptions;

/** Builds the page that holds the task pane and the custom functions, and the worker that solves on the device. */
export async function build(): Promise<void> {
  const { metadata, help, plugin } = await readCustomFunctions(FUNCTIONS);
  const bundles = await Promise.all([bundlePage(plugin), bundleWorker(), bundleSignIn()]);
  await rm(OUTPUT, { recursive: true, force: true });
  await mkdir(join(OUTPUT, "chunks"), { recursive: true });
  await Promise.all([
    ...bundles.flatMap(({ outputFiles }) => outputFiles).map((file) => writeFile(file.path, file.contents)),
    cp(join(SOURCE, "assets"), join(OUTPUT, "assets"), { recursive: true }),
    cp(join(SOURCE, DATA_PAGE), join(OUTPUT, DATA_PAGE)),
    writeFile(join(OUTPUT, "functions.json"), metadata),
    writeFile(join(OUTPUT, HELP_PAGE), help),
    writePages(),
    writeSignInPages(),
    writeLicences(
      OUTPUT,
      bundles.map(({ metafile }) => metafile),
    ),
  ]);
}

/** The pane and the functions share chunks, and with them one copy of the settings. */
function bundlePage(associate: esbuild.Plugin): Promise<Bundle> {
  return esbuild.build({
    ...BUNDLE,
    entryPoints: { pane: join(SOURCE, "pane/main.tsx"), functions: FUNCTIONS },
    plugins: [associate],
    format: "esm",
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
  });
}

function bundleWorker(): Promise<Bundle> {
  return esbuild.build({ ...BUNDLE, entryPoints: [join(SOURCE, "engine/worker.ts")], format: "iife" });
}

/** Each of these pages stands alone, so that the pane's own chunks hold nothing for them. */
function bundleSignIn(): Promise<Bundle> {
  const entryPoints = {
    "sign-in": join(SIGN_IN, "redirect-page.ts"),
    "sign-in-dialog": join(SIGN_IN, "dialog-page.ts"),
  };
  return esbuild.build({ ...BUNDLE, entryPoints, format: "esm" });
}

async function writeSignInPages(): Promise<void> {
  const page = await readFile(join(SIGN_IN, "page.html"), "utf8");
  for (const [name, before] of [
    [REDIRECT_PAGE, ""],
    [DIALOG_PAGE, OFFICE_JS],
  ]) {
    const script = `<script type="module" src="${name.replace(".html", ".js")}"></script>`;
    await writeFile(join(OUTPUT, name), page.replace("<!-- scripts -->", before + script));
  }
}

/** Excel needs office.js in the page's head. A plain browser gets a page without it, which also opens offline. */
async function writePages(): Promise<void> {
  const page = await readFile(join(SOURCE, "index.html"), "utf8");
  if (!page.includes(EXCEL_SCRIPTS_MARK)) throw new Error(`addin/index.html needs ${EXCEL_SCRIPTS_MARK} in its head.`);
  await writeFile(join(OUTPUT, "index.html"), page);
  await writeFile(join(OUTPUT, "excel.html"), page.replace(EXCEL_SCRIPTS_MARK, EXCEL_SCRIPTS));
}
