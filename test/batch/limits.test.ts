import { describe, expect, test } from "vitest";
import * as z from "zod";
import { estimateSeconds } from "../../shared/api/request/cost.js";
import { LIST_LIMITS } from "../../shared/api/request/lists.js";
import { requestSchema } from "../../shared/api/request/schema.js";
import { checkRequestLimits, validateRequest } from "../../shared/api/request/validate.js";
import { toJsonBytes } from "../../shared/batch/json.js";
import { parseRunFile, RUN_FILE_LIST_LIMITS, runFileSchema } from "../../shared/batch/run-file.js";
import { LIMITS, REQUEST_LIMITS } from "../../shared/limits.js";
import { smallRequest } from "../service/support/offers.js";

/** The place of every list that a schema allows. A map has entries of any name, so it counts as a list too. */
function listsIn(schema: z.ZodType): string[] {
  const walk = (node, place: string): string[] => [
    ...(node.type === "array" ? [place, ...walk(node.items ?? {}, `${place}[]`)] : []),
    ...(node.propertyNames || node.$ref ? [`${place}.*`] : []),
    ...Object.entries(node.properties ?? {}).flatMap(([key, child]) => walk(child, place ? `${place}.${key}` : key)),
    ...[node.anyOf, node.oneOf, node.allOf].flatMap((forms) => forms ?? []).flatMap((form) => walk(form, place)),
  ];
  return [...new Set(walk(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" }), ""))];
}

/** An object with nothing but this value at this place. */
const nested = (place: string, value: unknown) =>
  place
    .replaceAll("[]", ".[]")
    .split(".")
    .reduceRight((inner, key) => (key === "[]" ? [inner] : { [key]: inner }), value);

const overLimit = (words: string) =>
  expect.objectContaining({ code: "limit-exceeded", message: expect.stringContaining(words) });

describe.each([
  ["a request", requestSchema, LIST_LIMITS, validateRequest],
  ["a run file", runFileSchema, RUN_FILE_LIST_LIMITS, (content) => parseRunFile(toJsonBytes(content))],
])("no list in %s escapes a limit", (_, schema, limits, check) => {
  test.each(listsIn(schema))("%s", (place) => {
    expect(limits[place], `Add "${place}" to the table of limits`).toBeDefined();
    const withLength = (length: number) => () => check(nested(place, Array(length).fill(0)));
    expect(withLength(limits[place].most + 1)).toThrow(overLimit(`"${place}"`));
    expect(withLength(1)).not.toThrow(overLimit(""));
  });
});

test("the table names no list that a request cannot have", () => {
  expect(listsIn(requestSchema)).toEqual(expect.arrayContaining(Object.keys(LIST_LIMITS)));
});

const rule = (when: object[]) => ({
  formatVersion: 1,
  groups: [{ when, multiplier: 1.1 }],
  otherwise: 1,
  limits: { lowest: 0.9, highest: 1.1 },
});

test("the values of all rules count together, and add to the estimate of the work", () => {
  const policy = { rule: rule([{ column: "region", in: Array(LIMITS.ruleValues).fill("North") }]) };
  const one = validateRequest({ ...smallRequest(1, 5000), policies: [policy] });
  expect(estimateSeconds(one)).toBeGreaterThan(3 * estimateSeconds(smallRequest(1, 5000)));
  expect(() => validateRequest({ ...one, policies: [policy, policy] })).toThrow(overLimit("200,000 values"));
});

describe("a plan's customers", () => {
  const planFor = (customers: object) => ({ ...smallRequest(), plan: { customers } });

  test("are held to the limits on rows and cells", () => {
    const price = Array(REQUEST_LIMITS.rows + 1).fill(1);
    expect(() => checkRequestLimits(planFor({ price }))).toThrow(overLimit("250,001 customers"));
    const features = Array(LIMITS.cells / 100 + 1).fill(Array(100).fill(1));
    expect(() => validateRequest(planFor({ price: [1], features }))).toThrow(overLimit("10,000,100 feature cells"));
  });

  test("are refused at the first bad entry", () => {
    const price = Array(20_000).fill(1).fill("free", 6000);
    expect(() => validateRequest(planFor({ price }))).toThrow(
      expect.objectContaining({ code: "invalid-option", message: expect.stringContaining("customers.price[6000]") }),
    );
  });
});
