import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ARGUMENT_NAMES } from "../../addin/formulas/input/arguments.js";
import { SETTINGS } from "../../addin/formulas/input/settings.js";

const metadata = JSON.parse(readFileSync("dist/addin/functions.json", "utf8"));

test("the released functions are declared, and only those that spill ask for addresses", () => {
  const spills = {
    result: { dimensionality: "matrix" },
    options: { cancelable: true, requiresParameterAddresses: true },
  };
  const number = { result: { type: "number" }, options: { cancelable: true } };
  const declared = Object.fromEntries(
    metadata.functions.map(({ name, result, options }) => [name, { result, options }]),
  );
  expect(declared).toEqual({
    ESTIMATE: number,
    LOWERBOUND: number,
    UPLIFT: number,
    WEIGHTS: spills,
    COMPARE: spills,
    DIAGNOSTICS: spills,
    OPTIMISE: spills,
    RULE: spills,
    PLAN: spills,
    ASSIGN: spills,
    APPLY: spills,
    ARMS: spills,
    CURVE: spills,
    ELASTICITY: spills,
  });
});

test("each takes the same ranges of any cells, errors included, and has help", () => {
  expect(metadata.allowErrorForDataTypeAny).toBe(true);
  expect(metadata.allowCustomDataForDataTypeAny).toBe(true);
  for (const { id, description, parameters } of metadata.functions) {
    const hasNoPolicy = ["OPTIMISE", "RULE", "ARMS", "CURVE"].includes(id);
    const names = ARGUMENT_NAMES.filter((name) => !(hasNoPolicy && name === "newPrices"));
    expect(parameters).toEqual(
      (id === "APPLY" ? ["rule", "features", "prices", "settings", "costs"] : names).map((name) => ({
        name,
        description: expect.stringMatching(/^[A-Z].{20,}\.$/),
        type: "any",
        dimensionality: "matrix",
        ...(["settings", "costs"].includes(name) && { optional: true }),
      })),
    );
    expect(description).toMatch(/^[A-Z].{20,127}\.$/);
  }
});

test("the reference covers every function and setting", () => {
  const reference = readFileSync("docs/custom-functions.md", "utf8");
  for (const { name } of metadata.functions) expect(reference).toContain(`\`PRICING.${name}\``);
  const pages = readdirSync("docs").filter((name) => name.endsWith(".md"));
  const firstCells = pages.flatMap((page) => readFileSync(`docs/${page}`, "utf8").match(/^\|[^|]*/gm) ?? []).join();
  for (const name of Object.keys(SETTINGS)) expect(firstCells).toContain(`\`${name}\``);
});
