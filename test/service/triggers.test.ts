import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { LIMITS } from "../../shared/limits.js";
import { type Azurite, startAzurite } from "../../tools/host/azurite.js";
import { call, container, eventually, localOutputs, post, storedRecord, whenEnded } from "./support/client.js";
import { startHostProcess } from "./support/index.js";
import { endlessRequest, offersCsv, RUN_FILE, smallRequest } from "./support/offers.js";

const EVERY_SECOND = "* * * * * *";
const NEVER = "0 0 0 29 2 *";
const LONG_AGO = "2001-01-01T00:00:00.000Z";

let azurite: Azurite;
let [jobs, runs, results]: ReturnType<typeof container>[] = [];
beforeAll(async () => {
  azurite = await startAzurite();
  [jobs, runs, results] = ["jobs", "runs", "results"].map((name) => container(azurite.connectionString, name));
});
afterAll(() => azurite?.stop());

async function startHost(env: Record<string, string>) {
  const host = await startHostProcess({ storage: azurite.connectionString, leaseSeconds: 3, env });
  onTestFinished(host.stop);
  return host;
}

const statusOf = async (run: string) => JSON.parse(await results.read(`${run}/status.json`));
const whenRunIs = (run: string, wanted: object) =>
  eventually(async () => {
    const status = await statusOf(run);
    expect(status).toMatchObject(wanted);
    return status;
  });

async function outputsOf({ outputs }: { outputs: string }) {
  const all = await results.names(outputs);
  expect(all).toEqual(expect.arrayContaining(["pricing-page.html", "pricing-report.xlsx"]));
  const names = all.filter((name) => !name.startsWith("pricing-"));
  return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await results.read(outputs + name)])));
}

describe("run files", () => {
  test("one that is dropped runs on the data beside it, and a bad one says why it does not", async () => {
    await startHost({ COUNTERPRICE_RERUN_SCHEDULE: NEVER });
    await runs.write("team a/offers.csv", offersCsv(2));
    await runs.write("team a/weekly.run.json", RUN_FILE);

    await container(azurite.connectionString, "other").write("offers.csv", offersCsv(1));
    const otherUrl = `http://127.0.0.1:${azurite.blobPort}/devstoreaccount1/other/offers.csv`;
    const refusals: [string, string | object][] = [
      ["invalid-json", "{"],
      ["newer-format", { ...RUN_FILE, formatVersion: 2 }],
      ["invalid-run-file", { ...RUN_FILE, data: "../other/offers.csv" }],
      ["invalid-run-file", { ...RUN_FILE, data: otherUrl }],
      ["data-not-found", { ...RUN_FILE, data: "%2e%2e/other/offers.csv" }],
      ["data-not-found", { ...RUN_FILE, data: "..%2fother%2foffers.csv" }],
    ];
    for (const [index, [, content]] of refusals.entries()) await runs.write(`bad ${index}.run.json`, content);

    const status = await whenRunIs("team a/weekly", { status: "succeeded", segments: { total: 2, failed: 0 } });
    expect(await outputsOf(status)).toEqual(await localOutputs(RUN_FILE, offersCsv(2)));
    for (const [index, [code]] of refusals.entries())
      await whenRunIs(`bad ${index}`, { status: "failed", error: { code } });

    await runs.write("team a/weekly.run.json", RUN_FILE);
    await whenRunIs("team a/weekly", { status: "succeeded", jobId: expect.not.stringContaining(status.jobId) });
  });

  test("the ending may be in any case, and of two files that differ only so, one runs", async () => {
    const host = await startHost({ COUNTERPRICE_RERUN_SCHEDULE: NEVER });
    await runs.write("cases/offers.csv", offersCsv(1));
    await runs.write("cases/Up.RUN.JSON", RUN_FILE);
    const status = await whenRunIs("cases/Up", { status: "succeeded" });

    await runs.write("cases/Up.RUN.JSOn", "{");
    await whenRunIs("cases/Up", { status: "failed", error: { code: "invalid-json" } });
    await runs.write("cases/Up.RUN.JSON", RUN_FILE);
    await eventually(() => expect(host.log()).toContain('"cases/Up.RUN.JSON" was passed over'));
    expect(await statusOf("cases/Up")).toMatchObject({ status: "failed" });
    expect(await outputsOf(status)).toEqual(await localOutputs(RUN_FILE, offersCsv(1)));
  });

  test("the timer reruns one when its data arrives or changes, and only then", async () => {
    await startHost({ COUNTERPRICE_RERUN_SCHEDULE: EVERY_SECOND });
    for (const folder of ["a steady", "b changing"]) await runs.write(`${folder}/daily.run.json`, RUN_FILE);
    await whenRunIs("b changing/daily", { status: "failed", error: { code: "data-not-found" } });

    for (const folder of ["a steady", "b changing"]) await runs.write(`${folder}/offers.csv`, offersCsv(1));
    const steady = await whenRunIs("a steady/daily", { status: "succeeded" });
    const first = await whenRunIs("b changing/daily", { status: "succeeded" });

    await runs.write("a steady/offers.csv", offersCsv(1));
    await runs.write("b changing/offers.csv", offersCsv(2));
    const second = await whenRunIs("b changing/daily", { status: "succeeded", segments: { total: 2 } });
    expect(await outputsOf(second)).toEqual(await localOutputs(RUN_FILE, offersCsv(2)));
    expect(await outputsOf(first)).toEqual(await localOutputs(RUN_FILE, offersCsv(1)));
    expect(await statusOf("a steady/daily")).toEqual(steady);
    expect(await results.names("a steady/daily/")).toHaveLength(6);
  });
});

test("a dropped file may be larger than a body, up to the limit on files", async () => {
  await startHost({ COUNTERPRICE_RERUN_SCHEDULE: NEVER });
  // A zero byte is refused as soon as it is read, which shows that the file got as far as the reader.
  await runs.write("large/offers.csv", "\0".repeat(LIMITS.bytes + 1));
  await runs.write("large/once.run.json", RUN_FILE);
  const { error } = await whenRunIs("large/once", { status: "failed", jobId: expect.any(String) });
  expect(error.code).not.toBe("limit-exceeded");
  await runs.remove("large/once.run.json");
});

describe("no job waits for ever", () => {
  test("the sweep revives a job whose message was lost, and fails one that is too old", async () => {
    const [lost, old] = [randomUUID(), randomUUID()];
    for (const id of [lost, old]) await jobs.write(`${id}/work/request.json`, smallRequest());
    await jobs.write(`${lost}/job.json`, storedRecord(lost, { activeAt: LONG_AGO }));
    await jobs.write(`${old}/job.json`, storedRecord(old, { status: "running", createdAt: LONG_AGO }));
    const { url } = await startHost({ COUNTERPRICE_SWEEP_SCHEDULE: EVERY_SECOND });

    expect((await whenEnded(`${url}/api/jobs/${lost}`)).status).toBe("succeeded");
    expect(await whenEnded(`${url}/api/jobs/${old}`)).toMatchObject({
      status: "failed",
      error: { code: "job-timeout" },
    });
    await eventually(async () => expect(await jobs.names(`${old}/`)).toEqual(["job.json"]));
  });

  test("an overdue step fails its job", async () => {
    const { url } = await startHost({ COUNTERPRICE_STEP_SECONDS: "0.5" });
    const { body } = await post(`${url}/api/jobs`, endlessRequest());
    expect(await whenEnded(body.statusUrl)).toMatchObject({ status: "failed", error: { code: "step-timeout" } });
  });
});

test("old jobs and abandoned inputs are deleted, but not the user's files or a newer version's job", async () => {
  const [abandoned, newer] = [randomUUID(), randomUUID()];
  await jobs.write(`${newer}/job.json`, storedRecord(newer, { formatVersion: 2, status: "succeeded" }));
  await jobs.write(`${abandoned}/work/request.json`, smallRequest());
  await runs.write("kept/offers.csv", offersCsv(1));
  await runs.write("kept/once.run.json", RUN_FILE);
  const { url } = await startHost({
    COUNTERPRICE_SWEEP_SCHEDULE: EVERY_SECOND,
    COUNTERPRICE_RERUN_SCHEDULE: EVERY_SECOND,
    COUNTERPRICE_RETENTION_HOURS: "0.0003",
  });

  expect((await post(`${url}/api/uploads`, { bytes: 10 })).status).toBe(201);
  const { jobId } = await whenRunIs("kept/once", { status: "succeeded" });
  await eventually(async () => expect(await jobs.names("")).toEqual([`${newer}/job.json`]));
  expect((await call(`${url}/api/jobs/${jobId}`)).status).toBe(404);
  expect(await results.names("kept/once/")).toEqual(["status.json"]);
  expect(await statusOf("kept/once")).not.toHaveProperty("outputs");
  expect(await runs.names("kept/")).toEqual(["offers.csv", "once.run.json"]);
  expect(await container(azurite.connectionString, "owners").names("")).toEqual([]);

  await runs.remove("kept/once.run.json");
  await eventually(async () => expect(await results.names("kept/")).toEqual([]));
});
