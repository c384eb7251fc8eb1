/** Redraws the add-in's PNG icons from addin/assets/icon.svg: `npx tsx tools/icons.ts`. */
import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";
import { launchBrowser } from "./browser/launch.js";

const SIZES = [16, 32, 64, 80];
const assets = new URL("../addin/assets/", import.meta.url);

const browser = await launchBrowser();
try {
  const page = await browser.newPage();
  const drawing = await readFile(new URL("icon.svg", assets), "utf8");
  await page.setContent(`<style>body { margin: 0 } svg { display: block }</style>${drawing}`);
  for (const size of SIZES) {
    await page.setViewportSize({ width: size, height: size });
    await page.screenshot({ path: fileURLToPath(new URL(`icon-${size}.png`, assets)), omitBackground: true });
  }
} finally {
  await browser.close();
}
