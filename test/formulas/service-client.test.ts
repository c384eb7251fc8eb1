import { describe, expect, test, vi } from "vitest";
import { discardJob, resumeJob, runEvaluation } from "../../addin/engine/index.js";
import { startScriptedService } from "./support/scripted-service.js";

const REQUEST = { history: { price: [10, 12], demand: [1, 0] }, policies: [{ multiplier: 1.05 }] };
const RESULT = { formatVersion: 1, policies: [{ estimate: 5 }] };
const EVALUATE = "POST /api/evaluate";
const SUBMIT = "POST /api/jobs";
const POLL = "GET /api/jobs/j1";
const CANCEL = "DELETE /api/jobs/j1";

const failure = (status, code, more = {}) => ({
  status,
  body: { error: { code, message: `About ${code}.`, ...more } },
});
const state = (status, more = {}) => ({ body: { status, progress: 0, ...more } });
const ACCEPTED = { status: 202, body: { id: "j1" } };
const JOB = {
  [EVALUATE]: [failure(413, "use-a-job")],
  [SUBMIT]: [ACCEPTED],
  [POLL]: [state("succeeded")],
  [`${POLL}/result`]: [{ body: RESULT }],
  [CANCEL]: [state("cancelled")],
};
const until = (condition) => vi.waitUntil(condition, { timeout: 60_000 });

describe.concurrent("a direct request", () => {
  test("carries the request and the key, and gives the result", async ({ onTestFinished }) => {
    const { settings, calls } = await startScriptedService({ [EVALUATE]: [{ body: RESULT }] }, onTestFinished);
    expect(await runEvaluation(REQUEST, { settings })).toEqual(RESULT);
    expect(calls).toMatchObject([{ key: "secret", body: JSON.stringify(REQUEST) }]);
  });

  test.for([
    ["the header", { status: 429, headers: { "retry-after": "2" } }],
    ["the body, where the header is hidden", { status: 429, body: { retryAfter: 2 } }],
    ["a 503", { status: 503, headers: { "retry-after": "2" } }],
  ])("waits as long as it is told by %s", async ([, busy], { onTestFinished }) => {
    const { settings, calls } = await startScriptedService({ [EVALUATE]: [busy, { body: RESULT }] }, onTestFinished);
    const stages: string[] = [];
    expect(await runEvaluation(REQUEST, { settings, onProgress: ({ stage }) => stages.push(stage) })).toEqual(RESULT);
    expect(calls[1].time - calls[0].time).toBeGreaterThan(1950);
    expect(stages.join()).toMatch(/busy.* 2 s/);
  });

  test("can be cancelled while it waits", async ({ onTestFinished }) => {
    const busy = { status: 429, headers: { "retry-after": "200" } };
    const { settings, calls } = await startScriptedService({ [EVALUATE]: [busy] }, onTestFinished);
    const controller = new AbortController();
    const onProgress = ({ stage }) => /busy/.test(stage) && controller.abort("enough");
    await expect(runEvaluation(REQUEST, { settings, signal: controller.signal, onProgress })).rejects.toBe("enough");
    expect(calls).toHaveLength(1);
  });

  test("can be cancelled while the service works", async ({ onTestFinished }) => {
    const controller = new AbortController();
    const never = () => new Promise(() => controller.abort("enough"));
    const { settings } = await startScriptedService({ [EVALUATE]: [never] }, onTestFinished);
    await expect(runEvaluation(REQUEST, { settings, signal: controller.signal })).rejects.toBe("enough");
  });

  test.for([
    ["bad-demand", failure(400, "bad-demand")],
    ["limit-exceeded", failure(413, "limit-exceeded")],
    ["key-refused", { status: 401 }],
    ["service-forbidden", { status: 403, body: "<h1>Stopped</h1>" }],
    ["service-busy", { status: 429, headers: { "retry-after": "Fri, 01 Jan 2100 00:00:00 GMT" } }],
    ["service-failed", { status: 503 }],
    ["service-redirects", { status: 307, headers: { location: "/elsewhere" } }],
    ["service-unreachable", "drop"],
    ["wrong-service", { body: "<!doctype html>" }],
    ["newer-format", { body: { ...RESULT, formatVersion: 2 } }],
  ])("fails with %s and tries nothing else", async ([code, answer], { onTestFinished }) => {
    const { settings, calls } = await startScriptedService({ [EVALUATE]: [answer] }, onTestFinished);
    await expect(runEvaluation(REQUEST, { settings })).rejects.toMatchObject({ name: "CounterpriceError", code });
    expect(calls).toHaveLength(1);
  });
});

describe.concurrent("a job", () => {
  test("takes over after a 413, with progress that never falls", async ({ onTestFinished }) => {
    const running = (progress) => state("running", { progress, stage: "Fitting" });
    const script = { ...JOB, [POLL]: [state("queued"), running(0.6), running(0.2), state("succeeded")] };
    const { settings, url, calls, callsTo } = await startScriptedService(script, onTestFinished);
    const [onJob, onProgress] = [vi.fn(), vi.fn()];
    expect(await runEvaluation(REQUEST, { settings, onJob, onProgress })).toEqual(RESULT);
    expect(onJob.mock.calls).toEqual([[{ id: "j1", serviceUrl: url }]]);
    expect(onProgress.mock.calls.map(([{ fraction }]) => fraction).slice(-4)).toEqual([0, 0.6, 0.6, 1]);
    expect(callsTo(SUBMIT)[0].body).toBe(JSON.stringify(REQUEST));
    expect(calls.every(({ key }) => key === "secret")).toBe(true);
    expect(callsTo(CANCEL)).toEqual([]);
  });

  test("takes over when Azure cuts the direct request off", async ({ onTestFinished }) => {
    const { settings } = await startScriptedService({ ...JOB, [EVALUATE]: [{ status: 502 }] }, onTestFinished);
    expect(await runEvaluation(REQUEST, { settings })).toEqual(RESULT);
  });

  test("outlasts a dropped connection and a failing service", async ({ onTestFinished }) => {
    const script = {
      ...JOB,
      [POLL]: ["drop", state("succeeded")],
      [`${POLL}/result`]: [{ status: 500 }, { body: RESULT }],
    };
    const { settings } = await startScriptedService(script, onTestFinished);
    expect(await runEvaluation(REQUEST, { settings })).toEqual(RESULT);
  });

  test.for([
    [
      { code: "bad-price", row: 7, column: "price" },
      state("failed", failure(0, "bad-price", { row: 7, column: "price" }).body),
    ],
    [{ code: "job-gone" }, state("cancelled")],
    [{ code: "job-gone" }, failure(404, "job-not-found")],
  ])("ends with %o", async ([error, answer], { onTestFinished }) => {
    const { settings } = await startScriptedService({ ...JOB, [POLL]: [answer] }, onTestFinished);
    await expect(runEvaluation(REQUEST, { settings })).rejects.toMatchObject(error);
  });

  test("is removed from the service when cancelled", async ({ onTestFinished }) => {
    const { settings, callsTo } = await startScriptedService({ ...JOB, [POLL]: [state("running")] }, onTestFinished);
    const controller = new AbortController();
    const run = runEvaluation(REQUEST, { settings, signal: controller.signal });
    await until(() => callsTo(POLL).length > 0);
    controller.abort("enough");
    await expect(run).rejects.toBe("enough");
    await until(() => callsTo(CANCEL).length === 1);
  });

  test("is removed even when cancelled before its id is known", async ({ onTestFinished }) => {
    const controller = new AbortController();
    const acceptLate = () => (controller.abort("enough"), ACCEPTED);
    const { settings, callsTo } = await startScriptedService({ ...JOB, [SUBMIT]: [acceptLate] }, onTestFinished);
    await expect(runEvaluation(REQUEST, { settings, signal: controller.signal })).rejects.toBe("enough");
    await until(() => callsTo(CANCEL).length === 1);
  });

  test("is resumed and discarded by its handle", async ({ onTestFinished }) => {
    const { settings, url, callsTo } = await startScriptedService(JOB, onTestFinished);
    const job = { id: "j1", serviceUrl: url };
    expect(await resumeJob(job, { settings })).toEqual(RESULT);
    await discardJob(job, settings);
    expect(callsTo(CANCEL)).toMatchObject([{ key: "secret" }]);
  });

  test("never gets the key of another service", async ({ onTestFinished }) => {
    const former = await startScriptedService(JOB, onTestFinished);
    const { settings } = await startScriptedService({}, onTestFinished);
    await resumeJob({ id: "j1", serviceUrl: former.url }, { settings });
    expect(former.calls.map(({ key }) => key)).toEqual([undefined, undefined]);
  });
});
