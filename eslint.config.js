import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import { builtinModules } from "node:module";
import typescript from "typescript-eslint";
import { noCircles } from "./tools/lint/no-circles.js";

/** The folders of shared/, top first. Each imports only those after it, and the loose files beside them. */
const LAYERS = [
  "sample",
  "batch",
  "report",
  "table",
  "api",
  "messages",
  "policy",
  "panel",
  "evidence",
  "diagnostics",
  "inference",
  "model",
  "data",
  "solver",
  "linalg",
];

const folders = (...names) => ({
  regex: `^(\\.\\./)+(${names.join("|")})/`,
  message: "functions/, addin/ and cli/ import shared/ and never each other; shared/ imports none of them.",
});
const platform = {
  regex: `^(node:|@azure/|@microsoft/|(${builtinModules.join("|")})$)`,
  message: "This code also runs in a browser, so it cannot import Node, Azure or Office modules.",
};
/** The add-in may also use the one Azure library that is made for browsers. */
const notForPages = { ...platform, regex: `^(?!@azure/msal-browser)${platform.regex}` };
const forbid = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });
const pure = [folders("functions", "addin", "cli", "tools"), platform];
const above = (names) => ({
  regex: `^(\\./|(\\.\\./)+)(${names.join("|")})/`,
  message: `Imports run one way: ${LAYERS.join(" → ")}.`,
});

export default defineConfig(
  { ignores: ["dist", ".data", "shared/linalg/generated"] },
  js.configs.recommended,
  typescript.configs.recommended,
  { rules: { eqeqeq: ["error", "always", { null: "ignore" }] } },
  {
    files: ["{shared,functions,addin,cli,tools}/**/*.{ts,tsx}"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "local/no-circles": "error",
    },
    plugins: { local: { rules: { "no-circles": noCircles } } },
  },
  { files: ["test/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  {
    files: ["shared/**"],
    rules: {
      ...forbid(...pure),
      "no-restricted-globals": ["error", "process", "Buffer", "window", "document", "self", "Office", "Excel", "fetch"],
    },
  },
  ...LAYERS.slice(1).map((layer, at) => ({
    files: [`shared/${layer}/**`],
    rules: forbid(...pure, above(LAYERS.slice(0, at + 1))),
  })),
  { files: ["shared/*.ts"], ignores: ["shared/index.ts"], rules: forbid(...pure, above(LAYERS)) },
  { files: ["addin/**"], rules: forbid(folders("functions", "cli", "tools"), notForPages) },
  { files: ["functions/**"], rules: forbid(folders("addin", "cli", "tools")) },
  { files: ["cli/**"], rules: forbid(folders("addin", "functions", "tools")) },
);
