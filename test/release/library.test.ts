import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import * as library from "../../dist/library/index.js";
import { expectKept, expectSameQuestion, fieldsOf, lost } from "./kept.js";
import { ofEveryRelease, RELEASES, specimen, specimenPath } from "./specimens.js";

const released = specimen("library.json");

describe("the released library", () => {
  test("keeps its entry points and exports", () => {
    expect(JSON.parse(readFileSync("package.json", "utf8"))).toMatchObject(released.package);
    const kinds = Object.fromEntries(Object.entries(library).map(([name, value]) => [name, typeof value]));
    expect(kinds).toMatchObject(Object.fromEntries(ofEveryRelease("library.json", "exports")));
  });

  test.each(ofEveryRelease("library.json", "limits"))("accepts as many %s", (name, limit) => {
    expect(library.LIMITS[name]).toBeGreaterThanOrEqual(limit);
  });

  test("still compiles the programs written against its types", async () => {
    // The latest release's project lists the earlier programs too.
    const args = ["node_modules/typescript/bin/tsc", "-p", specimenPath(`${RELEASES.at(-1)}types`)];
    const outcome = await new Promise((done) =>
      execFile(process.execPath, args, (error, stdout) => done({ stdout, failed: Boolean(error) })),
    );
    expect(outcome).toEqual({ stdout: "", failed: false });
  });

  test("keeps every field of a result", async () => {
    const result = await library.compare(specimen("fitted.request.json"));
    const releasedResult = specimen("fitted.result.json");
    expectSameQuestion(result, releasedResult);
    expect(lost(fieldsOf(result.warnings), fieldsOf(releasedResult.warnings))).toEqual([]);
    expect(result.warnings.map(({ code }) => code)).toEqual(
      expect.arrayContaining(["rows-skipped", "features-imputed"]),
    );
  });

  test("keeps the meaning of every number, where the request leaves nothing to fit", async () => {
    const result = await library.evaluate(specimen("fixed.request.json"));
    const releasedResult = specimen("fixed.result.json");
    expectSameQuestion(result, releasedResult);
    // A weight is known only to about the square root of the gap, and a sum of them a little less well.
    const { estimate, lowerBound, upperBound, objective, uplift, diagnostics, weights, boundWeights } =
      releasedResult.policies[0];
    expectKept(result.policies[0], { estimate, lowerBound, upperBound, objective, uplift, diagnostics }, 1);
    expectKept(result.policies[0], { weights, boundWeights }, 3);
  });

  test("gives customers the same prices under a stored rule", () => {
    const { customers, prices } = specimen("fcb26a6/priced.json");
    const today = library.priceWithRule(specimen("fcb26a6/files/rule.json"), customers);
    expect(today.price).toEqual(prices.price);
    expect(lost(fieldsOf(today), fieldsOf(prices))).toEqual([]);
    expect(today.note.map(Boolean)).toEqual(prices.note.map(Boolean));
  });

  test.each(released.refusals)("still refuses $what", async ({ request, error }) => {
    const thrown = await library.evaluate(request).catch((reason) => reason);
    expect(thrown).toBeInstanceOf(library.CounterpriceError);
    expect(thrown).toMatchObject({ name: "CounterpriceError", ...error });
    expect(library.CounterpriceError.from(thrown.toJSON()).toJSON()).toMatchObject({
      error: { ...error, message: thrown.message },
    });
  });

  test("still reports progress, and rejects with the signal's reason", async () => {
    const [stop, reason, reports] = [new AbortController(), new Error("Enough"), []];
    const onProgress = (progress) => {
      reports.push(progress);
      stop.abort(reason);
    };
    await expect(library.evaluate(specimen("fitted.request.json"), { signal: stop.signal, onProgress })).rejects.toBe(
      reason,
    );
    expect(reports[0]).toMatchObject({ fraction: expect.any(Number), stage: expect.any(String) });
  });
});

describe("the released warning codes", () => {
  const homes = { result: "dist/library", reading: "dist/cli", formula: "dist/addin" };

  test.each(ofEveryRelease("warning-codes.json"))("of a %s are all still built in", (kind, codes) => {
    const scripts = readdirSync(homes[kind], { recursive: true }).filter((name) => name.endsWith(".js"));
    // The bundler breaks a long line anywhere, with a backslash if that is within a string.
    const read = (name) => readFileSync(`${homes[kind]}/${name}`, "utf8").replaceAll("\\\n", "");
    const built = scripts.map(read).join("\n");
    expect(codes.filter((code) => !built.includes(`"${code}"`))).toEqual([]);
  });
});
