import { generateCustomFunctionsMetadata } from "custom-functions-metadata";
import type { Plugin } from "esbuild";
import { readFile } from "node:fs/promises";
import { type DeclaredFunction, HELP_PAGE, helpPage } from "./function-help.js";

/** A help address must be absolute. The service puts its own in place of this one, in functions/http/static-files.ts. */
const STAND_IN_ORIGIN = "https://localhost:7071";

export interface CustomFunctions {
  /** The text of functions.json, from which Excel learns the functions and their help. */
  metadata: string;
  help: string;
  /** Makes the bundle tell Excel which code belongs to each function. */
  plugin: Plugin;
}

/** Reads the custom functions that a source file declares in its comments. */
export async function readCustomFunctions(file: string): Promise<CustomFunctions> {
  const { metadataJson, associate, errors } = await generateCustomFunctionsMetadata(file);
  if (errors.length > 0) throw new Error(`${file} declares a custom function wrongly:\n${errors.join("\n")}`);
  const declared = (JSON.parse(metadataJson) as { functions: DeclaredFunction[] }).functions;
  const functions = declared.map((each) => ({ ...each, helpUrl: `${STAND_IN_ORIGIN}/${HELP_PAGE}#${each.name}` }));
  const calls = associate.map(({ id, functionName }) => `CustomFunctions.associate("${id}", ${functionName});`);
  // office.js is missing when Microsoft's address cannot be reached.
  const contents = `${await readFile(file, "utf8")}\nif (typeof CustomFunctions !== "undefined") {${calls.join("")}}`;
  return {
    // Without these, one #N/A would fail the formula, and a Geography cell would arrive as #VALUE!.
    metadata: JSON.stringify(
      { allowErrorForDataTypeAny: true, allowCustomDataForDataTypeAny: true, functions },
      null,
      2,
    ),
    help: helpPage(declared),
    plugin: {
      name: "associate-custom-functions",
      setup(build) {
        build.onLoad({ filter: /functions\.ts$/ }, ({ path }) => (path === file ? { contents, loader: "ts" } : null));
      },
    },
  };
}
