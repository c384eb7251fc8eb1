/** `npm run sideload`: serves the add-in over HTTPS, which Excel requires, and says how to install it. */
import { Command } from "commander";
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { getHttpsServerOptions } from "office-addin-dev-certs";
import { serve } from "./host/index.js";
import { LOCAL_MANIFEST, LOCAL_URL, writeManifest } from "./manifest/write.js";

interface Options {
  cert?: string;
  key?: string;
  out: string;
}

async function certificate({ cert, key }: Options): Promise<{ cert: Buffer; key: Buffer }> {
  if (cert && key) return { cert: await readFile(cert), key: await readFile(key) };
  if (cert || key) throw new Error("Give both --cert and --key, or neither.");
  console.log("Excel needs a trusted certificate for localhost. Your system may ask you to allow one.");
  return getHttpsServerOptions().catch((error: Error) => {
    throw new Error(`${error.message}\nAllow it when asked, or give a certificate of your own with --cert and --key.`);
  });
}

async function manifestFor(url: string, out: string): Promise<string> {
  if (url === LOCAL_URL) return LOCAL_MANIFEST;
  await writeManifest({ url, out });
  return out;
}

async function sideload(options: Options): Promise<void> {
  // An installed manifest names its port, so a busy one is an error here and no reason to take the next.
  const port = process.env.PORT ? undefined : Number(new URL(LOCAL_URL).port);
  const url = await serve({ port, tls: await certificate(options) });
  console.log(`
Add this manifest to Excel, once: ${await manifestFor(url, options.out)}

  Web      Home > Add-ins > More Settings > Upload My Add-in
  Mac      Copy it into ~/Library/Containers/com.microsoft.Excel/Data/Documents/wef and restart Excel
  Windows  Put it in a shared folder, and trust that folder as an add-in catalog

The steps are in docs/install-add-in.md.`);
}

const otherManifest = fileURLToPath(new URL("../dist/manifest.localhost.xml", import.meta.url));
const program = new Command("npm run sideload --")
  .description("Serves the add-in at https://localhost, on port PORT or 7071.")
  .option("--cert <file>", "your own trusted certificate for localhost (default: make and install one)")
  .option("--key <file>", "its private key")
  .option("--out <file>", "where to write the manifest when PORT is not 7071", otherManifest)
  .parse();

try {
  await sideload(program.opts<Options>());
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
