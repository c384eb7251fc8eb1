import fc from "fast-check";
import { readFileSync } from "node:fs";
import { posix, win32 } from "node:path";
import { expect, test } from "vitest";
import { serviceOrigin } from "../../cli/batch/service-client.js";
import { toJsonBytes } from "../../shared/batch/json.js";
import { isPathWithin, parseRunFile } from "../../shared/batch/run-file.js";
import { CounterpriceError } from "../../shared/errors.js";
import { LIMITS } from "../../shared/limits.js";
import { RUN_FILE } from "../service/support/offers.js";

const parse = (fields: object) => parseRunFile(toJsonBytes({ ...RUN_FILE, ...fields }));

test("the example parses, also as Windows saves it", () => {
  const text = readFileSync("examples/regions.run.json", "utf8");
  const run = parseRunFile(Buffer.from(text));
  expect(run.segmentBy).toBe("region");
  for (const encoding of ["utf8", "utf16le"] as const) {
    expect(parseRunFile(Buffer.from(`\ufeff${text}`, encoding))).toEqual(run);
  }
});

test("a multiplier may be written as a signed percentage", () => {
  expect(parse({ policies: [{ multiplier: "-10%" }] }).policies).toEqual([{ multiplier: 0.9 }]);
});

test.each([
  [{ segmentBy: undefined, segmentby: "store" }, "invalid-run-file", /"segmentby".*segmentBy/],
  [{ demand: undefined }, "invalid-run-file", /"demand".*missing/],
  [{ policies: undefined }, "invalid-run-file", /"policies" or a "sweep"/],
  [{ policies: [{ multiplier: 1.1, amount: 1 }] }, "invalid-run-file", /policies\[0\].*exactly one/],
  [{ options: { confidense: 0.9 } }, "invalid-run-file", /confidense/],
  [{ policies: [{ multiplier: 5 }] }, "invalid-multiplier", /1\.05/],
  [{ policies: undefined, sweep: { from: 5, to: 10, step: 5 } }, "invalid-multiplier", /1\.05/],
  [{ policies: Array(LIMITS.policies + 1).fill({ amount: 1 }) }, "limit-exceeded", /policies/],
  [{ formatVersion: 2, somethingNew: true }, "newer-format", /version 2/],
])("refusal %# names its cause", (fields, code, message) => {
  expect(() => parse(fields)).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
});

test("any JSON is parsed or clearly refused", () => {
  const field = fc.constantFrom(...Object.keys(RUN_FILE), "sweep", "options", "formatVersion", "sheet");
  const content = fc.oneof(
    fc.jsonValue(),
    fc.dictionary(field, fc.jsonValue()).map((it) => ({ ...RUN_FILE, ...it })),
  );
  const property = fc.property(content, (value) => {
    try {
      expect(parseRunFile(toJsonBytes(value)).data).toBeTypeOf("string");
    } catch (thrown) {
      expect(thrown).toBeInstanceOf(CounterpriceError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("an accepted path stays in its folder on every system", () => {
  expect(["sales.csv", "2025/März sales.xlsx", ".hidden/a.csv"].every(isPathWithin)).toBe(true);
  const piece = fc.constantFrom("a", ".", "..", "/", "\\", ":", " ", "C:", "\t");
  const property = fc.property(fc.string({ unit: piece, maxLength: 6 }), (path) => {
    fc.pre(isPathWithin(path));
    expect(posix.resolve("/runs", path)).toMatch(/^\/runs\/./);
    expect(win32.resolve("D:\\runs", path)).toMatch(/^D:\\runs\\./);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test("an address is taken without encryption only for this computer", () => {
  expect(serviceOrigin("https://service.test/api/")).toBe("https://service.test");
  expect(serviceOrigin("http://localhost:1234")).toBe("http://localhost:1234");
  for (const address of ["http://service.test", "service.test"])
    expect(() => serviceOrigin(address)).toThrow("https://");
});
