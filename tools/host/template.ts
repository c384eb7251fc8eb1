import { readFileSync } from "node:fs";
import type { Deployment } from "./azure.js";

interface Template {
  parameters: Record<string, { defaultValue?: unknown }>;
  resources: { type: string; properties: { siteConfig: SiteConfig } }[];
}

interface SiteConfig {
  cors: { allowedOrigins: string | string[] };
  appSettings: { name: string; value: string }[];
}

/** The ARM functions that the site's own settings use. */
const FUNCTIONS: Record<string, (...values: never[]) => unknown> = {
  choose: (condition: boolean, yes: unknown, no: unknown) => (condition ? yes : no),
  empty: (value: string) => value.length === 0,
  format: (text: string, ...values: string[]) => text.replace(/\{(\d+)\}/g, (_, at: string) => values[Number(at)]),
  environment: () => ({ authentication: { loginEndpoint: "https://login.microsoftonline.com/" } }),
  string: (value: unknown) => String(value),
  div: (a: number, b: number) => Math.trunc(a / b),
  createArray: (...values: unknown[]) => values,
  concat: (...lists: unknown[][]) => lists.flat(),
  join: (list: string[], separator: string) => list.join(separator),
};

/** What deploying infra/main.json with these parameters would give the app, storage and monitoring apart. */
export function deploy(given: Record<string, unknown> = {}): {
  azure: Deployment;
  env: Record<string, string>;
  parameters: Record<string, unknown>;
} {
  const template = JSON.parse(readFileSync(new URL("../../infra/main.json", import.meta.url), "utf8")) as Template;
  const defaults = Object.entries(template.parameters).map(([name, { defaultValue }]) => [name, defaultValue]);
  const parameters: Record<string, unknown> = { ...Object.fromEntries(defaults), ...given };
  const scope = { ...FUNCTIONS, parameters: (name: string) => parameters[name] };
  // An ARM expression of calls, numbers and quoted text is also JavaScript, once `if` has another name.
  const resolve = <T>(value: T | string): T =>
    typeof value === "string" && value.startsWith("[")
      ? (new Function(...Object.keys(scope), `return ${value.slice(1, -1).replace(/\bif\(/g, "choose(")}`)(
          ...Object.values(scope),
        ) as T)
      : (value as T);

  const { siteConfig } = template.resources.find(({ type }) => type === "Microsoft.Web/sites")!.properties;
  const settings = siteConfig.appSettings.filter(({ name }) => /^(COUNTERPRICE|FUNCTIONS)_/.test(name));
  return {
    azure: { cors: resolve<string[]>(siteConfig.cors.allowedOrigins) },
    env: Object.fromEntries(settings.map(({ name, value }) => [name, resolve<string>(value)])),
    parameters,
  };
}
