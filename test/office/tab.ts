import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Browser, BrowserContext, Frame, Page, Route } from "playwright-core";

const OFFICE_JS_ADDRESS = "https://appsforoffice.microsoft.com/lib/1/hosted/";
const OFFICE_JS_FOLDER = new URL("../../node_modules/@microsoft/office-js/dist/", import.meta.url);
/** Outside Excel, office.js frames this three seconds after it loads. The page's content security policy refuses it. */
export const TELEMETRY_ORIGIN = "https://telemetryservice.firstpartyapps.oaspapps.com";

export interface TabOptions {
  url: string;
  /** Tabs that share a context are on one device: they share its storage. */
  context?: BrowserContext;
  theme?: "light" | "dark";
  viewport?: { width: number; height: number };
  /** What Microsoft's address does. By default it answers, from node_modules. */
  officeJs?: "answered" | "aborted" | "hanging";
}

export interface Tab {
  page: Page;
  /** Where the pane is: the page itself, except in Excel on the web. */
  frame: Frame;
  context: BrowserContext;
  /** The outside addresses that the page asked for. None is reached. */
  blocked: string[];
  /** Uncaught errors, and every other violation of the content security policy. */
  errors: string[];
  /** Closes the page. Its context lives on until the browser closes, so that another tab can share it. */
  close(): Promise<void>;
}

/** Opens the page with no Excel behind it. */
export async function openPlainBrowser(browser: Browser, options: TabOptions): Promise<Tab> {
  const tab = await newTab(browser, options);
  await tab.page.goto(options.url, { waitUntil: options.officeJs === "hanging" ? "commit" : "load" });
  return tab;
}

/** A blank tab that can reach this machine only. */
export async function newTab(browser: Browser, options: TabOptions): Promise<Tab> {
  const context = options.context ?? (await browser.newContext());
  const page = await context.newPage();
  const tab: Tab = { page, frame: page.mainFrame(), context, blocked: [], errors: [], close: () => page.close() };
  page.setDefaultTimeout(90_000);
  await page.setViewportSize(options.viewport ?? { width: 350, height: 800 });
  await page.emulateMedia({ colorScheme: options.theme ?? "light" });

  page.on("pageerror", (error) => tab.errors.push(error.message));
  page.on("console", (message) => {
    const text = message.text();
    if (!/Content Security Policy/i.test(text)) return;
    if (text.includes(`'${TELEMETRY_ORIGIN}/`)) tab.blocked.push(TELEMETRY_ORIGIN);
    else tab.errors.push(text);
  });
  await page.route(
    ({ protocol, hostname }) => protocol.startsWith("http") && !["127.0.0.1", "localhost"].includes(hostname),
    (route) => answerOutsideRequest(route, tab, options.officeJs ?? "answered"),
  );
  return tab;
}

async function answerOutsideRequest(route: Route, tab: Tab, officeJs: TabOptions["officeJs"]) {
  const url = route.request().url();
  if (url.startsWith(OFFICE_JS_ADDRESS) && !url.includes("/telemetry/")) {
    if (officeJs === "hanging") return;
    const path = fileURLToPath(new URL(url.slice(OFFICE_JS_ADDRESS.length), OFFICE_JS_FOLDER));
    if (officeJs === "answered" && existsSync(path)) return route.fulfill({ path });
  }
  tab.blocked.push(url);
  return route.abort();
}
