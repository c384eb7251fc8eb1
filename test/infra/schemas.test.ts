import { Ajv } from "ajv";
import AjvDraft04 from "ajv-draft-04";
import { existsSync, readFileSync } from "node:fs";
import { beforeEach, expect, test } from "vitest";

const SCHEMAS = "../shared/schemas/azure";
const OPTIONS = {
  strict: false,
  validateFormats: false,
  unicodeRegExp: false,
  validateSchema: false,
  logger: false,
} as const;

const read = (path: string) => JSON.parse(readFileSync(path, "utf8").replace(/^\ufeff/, ""));
beforeEach(({ skip }) => skip(!existsSync(SCHEMAS), `the third-party schemas are not at ${SCHEMAS}`));

/** The paths in a value that its schema does not describe. Validation alone lets a misspelt key through. */
function unknownKeys(value, schema, root, path = ""): string[] {
  const expand = (node) => {
    if (node.$ref?.startsWith("#/definitions/")) return expand(root.definitions[node.$ref.split("/").pop()]);
    const isForAnotherType = node.properties?.apiVersion && !node.properties.type.enum.includes(value.type);
    return isForAnotherType ? [] : [node, ...(node.oneOf ?? []).flatMap(expand)];
  };
  const forms = expand(schema);
  if (Array.isArray(value)) {
    const items = forms.find((form) => form.items)?.items ?? {};
    return value.flatMap((item) => unknownKeys(item, items, root, path));
  }
  const known = Object.assign({}, ...forms.map((form) => form.properties));
  if (typeof value !== "object" || Object.keys(known).length === 0) return [];
  return Object.entries(value).flatMap(([key, child]) =>
    key in known ? unknownKeys(child, known[key], root, `${path}/${key}`) : [`${path}/${key}`],
  );
}

test("host.json fits its schema", () => {
  const ajv = new Ajv(OPTIONS);
  ajv.validate(read(`${SCHEMAS}/host.schema.json`), read("host.json"));
  expect(ajv.errors).toBeNull();
});

test.each([
  ["Microsoft.Web", "arm-web", 2],
  ["Microsoft.Storage", "arm-storage", 9],
])("the template's %s resources fit their schema, key by key", (provider, file, count) => {
  const schema = read(`${SCHEMAS}/${file}.schema.json`);
  const ajv = new AjvDraft04(OPTIONS).addSchema(read(`${SCHEMAS}/arm-definitions.schema.json`)).addSchema(schema);
  const resources = read("infra/main.json").resources.filter(({ type }) => type.startsWith(`${provider}/`));
  expect(resources).toHaveLength(count);

  for (const resource of resources) {
    const name = resource.type.split("/").slice(1).join("_");
    ajv.validate({ $ref: `${schema.id}/resourceDefinitions/${name}` }, resource);
    expect(ajv.errors, name).toBeNull();
    const unknown = unknownKeys(resource, schema.resourceDefinitions[name], schema);
    expect(unknown.filter((path) => !/\/(copy|dependsOn)$/.test(path))).toEqual([]);
  }
});

test("the check of keys finds a misspelt one", () => {
  const schema = read(`${SCHEMAS}/arm-web.schema.json`);
  const site = { type: "Microsoft.Web/sites", properties: { functionAppConfig: { runtime: { verison: "22" } } } };
  expect(unknownKeys(site, schema.resourceDefinitions.sites, schema)).toEqual([
    "/properties/functionAppConfig/runtime/verison",
  ]);
});
