/** `npm run package`: zips the built function app for Azure, and writes the add-in's manifest beside it. */
import { Command } from "commander";
import { zipSync } from "fflate";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import project from "../package.json";
import { UNBUNDLED_PACKAGES } from "./build/functions.js";
import { LOCAL_MANIFEST, LOCAL_URL, writeManifest } from "./manifest/write.js";

const PROJECT_FOLDER = fileURLToPath(new URL("..", import.meta.url));
const FOLDERS = ["dist/functions", "dist/addin", ...UNBUNDLED_PACKAGES.map((name) => `node_modules/${name}`)];
/** A Unix file that everyone may read. Without a mode, Linux hosts unzip files that the app cannot open. */
const FILE_MODE = { os: 3, attrs: 0o100644 * 2 ** 16 };

/** Names in a zip use forward slashes on every system. */
function filesIn(folder: string): string[] {
  if (!existsSync(join(PROJECT_FOLDER, folder))) throw new Error(`${folder} does not exist. Run "npm run build".`);
  return readdirSync(join(PROJECT_FOLDER, folder), { recursive: true, encoding: "utf8" })
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .filter((name) => statSync(join(PROJECT_FOLDER, name)).isFile());
}

function zipApp(): Uint8Array {
  const { name, version, type, main } = project;
  const files = ["host.json", ...FOLDERS.flatMap(filesIn)].map((path) => [
    path,
    readFileSync(join(PROJECT_FOLDER, path)),
  ]);
  const manifest = Buffer.from(JSON.stringify({ name, version, private: true, type, main }, null, 2));
  return zipSync({ "package.json": manifest, ...Object.fromEntries(files) }, FILE_MODE);
}

async function writePackage(url: string | undefined, out: string): Promise<void> {
  const [zip, manifest] = ["counterprice.zip", "manifest.xml"].map((name) => relative(".", join(out, name)));
  mkdirSync(out, { recursive: true });
  if (url) await writeManifest({ url, out: manifest });
  else copyFileSync(LOCAL_MANIFEST, manifest);
  writeFileSync(zip, zipApp());
  console.log(`Wrote ${zip} and ${manifest}. To deploy them, see docs/deployment.md.`);
  if (!url) console.log(`The manifest names ${LOCAL_URL}. For a deployment, add: -- https://NAME.azurewebsites.net`);
}

await new Command("npm run package --")
  .description("Builds the zip that Azure runs, and the manifest that installs its add-in.")
  .argument("[url]", "the deployed service's address, for the manifest")
  .option("--out <folder>", "where to write them", "dist/package")
  .action((url: string | undefined, { out }: { out: string }) => writePackage(url, out))
  .parseAsync()
  .catch((thrown: Error) => {
    console.error(thrown.message);
    process.exitCode = 2;
  });
