import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { call, container, eventually, queue } from "../service/support/client.js";
import { startService } from "../service/support/index.js";
import {
  expectKept,
  expectSameBatch,
  expectSameColumns,
  expectSamePlan,
  expectSameQuestion,
  expectSameSearch,
  fieldsOf,
  lost,
} from "./kept.js";
import { AGELESS, KEY, restoreContainer, resultOfTask, specimen, specimenText } from "./specimens.js";

const { jobs, exchanges, pages } = specimen("service.json");
const BATCH_OUTPUTS = `storage/results/finished/${jobs.finishedBatch}`;
let service;

beforeAll(async () => {
  service = await startService({ key: KEY, env: AGELESS });
  await Promise.all(["jobs", "results"].map((name) => restoreContainer(service.storage, name)));
  await restoreContainer(service.storage, "jobs", "fcb26a6/");
  const steps = queue(service.storage);
  await steps.createIfNotExists();
  for (const message of specimen("storage/job-steps.json")) await steps.sendMessage(message);
});
afterAll(() => service?.stop());

const ask = (path, init = {}) => call(service.url + path, { headers: { "x-functions-key": KEY }, ...init });
const statusOf = async (run) => JSON.parse(await container(service.storage, "results").read(`${run}/status.json`));

async function resultOf(id) {
  const job = await eventually(async () => {
    const { body } = await ask(`/api/jobs/${id}`);
    expect(["queued", "running"]).not.toContain(body.status);
    return body;
  });
  expect(job).toMatchObject({ status: "succeeded" });
  return (await ask(new URL(job.resultUrl).pathname)).body;
}

describe("the released routes", () => {
  test.each(exchanges)("$method $path: $what", async ({ method, path, body, keyed, status, fields, values }) => {
    const keyless = await ask(path, { method: keyed ? method : "HEAD", headers: {} });
    expect(keyless.status === 401).toBe(keyed);
    const reply = await ask(path, { method, body: body?.endsWith(".json") ? specimenText(body) : body });
    expect(reply.status).toBe(status);
    expect(lost(fieldsOf(reply.body), fields)).toEqual([]);
    expectKept(reply.body, values);
  });

  test.each(["evaluate", "compare"])("POST /api/%s answers the same question", async (route) => {
    const name = { evaluate: "fixed", compare: "fitted" }[route];
    const request = specimen(`${name}.request.json`);
    delete request.options.compare;
    const { body } = await ask(`/api/${route}`, { method: "POST", body: JSON.stringify(request) });
    expectSameQuestion(body, specimen(`${name}.result.json`));
  });

  test("POST /api/batches takes the same form", async () => {
    const body = new FormData();
    body.set("run", specimenText("storage/runs/finished.run.json"));
    body.set("data", new Blob([specimenText("storage/runs/offers.csv")]), "offers.csv");
    const reply = await ask("/api/batches", { method: "POST", body });
    expect([reply.status, reply.headers.get("location")]).toEqual([202, reply.body.statusUrl]);
    expectSameBatch(await resultOf(reply.body.id), specimen(`${BATCH_OUTPUTS}/result.json`));
  });

  test.each(pages)("GET %s, which installed manifests name, needs no key", async (path) => {
    expect((await ask(path, { headers: {} })).status).toBe(200);
  });
});

describe("what the released service stored", () => {
  test("a result is served whole", async () => {
    expectKept(await resultOf(jobs.finished), specimen(`storage/jobs/${jobs.finished}/outputs/result.json`));
  });

  test("a batch result is served whole", async () => {
    expectKept(await resultOf(jobs.finishedBatch), specimen(`${BATCH_OUTPUTS}/result.json`));
    for (const name of ["summary.csv", "weights.csv"]) {
      const { text } = await ask(`/api/jobs/${jobs.finishedBatch}/${name}`);
      expect(text).toBe(specimenText(`${BATCH_OUTPUTS}/${name}`));
    }
  });

  test("a queued comparison and a queued batch are run from their queue messages", async () => {
    expectSameQuestion(await resultOf(jobs.queued), specimen("fitted.result.json"));
    expectSameBatch(await resultOf(jobs.queuedBatch), specimen(`${BATCH_OUTPUTS}/result.json`));
  });

  test("a half-done batch is finished, and keeps the segments that were done", async () => {
    const home = `storage/jobs/${jobs.halfDone}`;
    const { total, finished } = specimen(`${home}/job.json`).segments;
    expect([finished.length > 0, finished.length < total]).toEqual([true, true]);

    const batch = await resultOf(jobs.halfDone);
    expectSameBatch(batch, specimen(`${BATCH_OUTPUTS}/result.json`));
    for (const index of finished) expectKept(batch.segments[index], specimen(`${home}/work/outcomes/${index}.json`));
    for (const name of ["summary.csv", "weights.csv"]) {
      const { text } = await ask(`/api/jobs/${jobs.halfDone}/${name}`);
      expectSameColumns(text, specimenText(`${BATCH_OUTPUTS}/${name}`));
    }
  });

  test("its status.json is brought to an end", async () => {
    const { fingerprint, jobId } = specimen("storage/results/half-done/status.json");
    const { segments } = specimen("storage/results/finished/status.json");
    await eventually(async () => expect((await statusOf("half-done")).status).not.toBe("queued"));
    expect(await statusOf("half-done")).toMatchObject({
      ...{ status: "succeeded", fingerprint, jobId, segments },
      outputs: `half-done/${jobId}/`,
      expiresAt: expect.any(String),
    });
  });

  test("a run file that is saved again is run again, over its old status.json", async () => {
    const runs = container(service.storage, "runs");
    for (const name of ["offers.csv", "finished.run.json"])
      await runs.write(name, specimenText(`storage/runs/${name}`));
    const status = await eventually(async () => {
      const latest = await statusOf("finished");
      expect([latest.jobId === jobs.finishedBatch, latest.status === "queued"]).toEqual([false, false]);
      return latest;
    });
    expect(lost(fieldsOf(status), fieldsOf(specimen("storage/results/finished/status.json")))).toEqual([]);
    const written = await container(service.storage, "results").read(`${status.outputs}result.json`);
    expectSameBatch(JSON.parse(written), specimen(`${BATCH_OUTPUTS}/result.json`));
  });
});

describe("the released searches, plans and uploads", () => {
  const { jobs: tasks, uploads, ticket, paths } = specimen("fcb26a6/service.json");
  const planRequest = specimenText("fcb26a6/plan.request.json");
  const post = (path, body = "") => ask(path, { method: "POST", body });

  test("keep their routes", async () => {
    expectKept((await ask("/api/openapi.json")).body.paths, paths);
    for (const route of ["optimise", "optimize", "plan", "uploads"]) {
      expect((await ask(`/api/${route}`, { method: "POST", headers: {} })).status).toBe(401);
      expect((await post(`/api/${route}`, "{}")).body.error.code).toBe("invalid-request");
    }
  });

  test("POST /api/optimise searches within the same guardrails", async () => {
    const { body } = await post("/api/optimise", specimenText("fcb26a6/search.request.json"));
    expectSameSearch(body, resultOfTask("search"));
  });

  test.each(["search", "plan"])("the stored result of a %s is served whole", async (task) => {
    expectKept(await resultOf(tasks[task]), resultOfTask(task));
  });

  test("a stored upload becomes a job, which plans the same test", async () => {
    const reply = await post(`/api/jobs?upload=${uploads.sent}`);
    expect([reply.status, reply.body.id]).toEqual([202, uploads.sent]);
    expectSamePlan(await resultOf(uploads.sent), resultOfTask("plan"), false);
  });

  test("an upload that was only announced still takes its part, and can be withdrawn", async () => {
    const path = `/api/uploads/${uploads.announced}`;
    expect((await post(`/api/jobs?upload=${uploads.announced}`)).body.error.code).toBe("upload-incomplete");
    expect((await ask(`${path}/0`, { method: "PUT", body: planRequest })).status).toBe(204);
    expect((await ask(path, { method: "DELETE" })).status).toBe(204);
    expect((await post(`/api/jobs?upload=${uploads.announced}`)).body.error.code).toBe("upload-not-found");
  });

  test("a new upload gets the same ticket", async () => {
    const { status, body } = await post("/api/uploads", JSON.stringify({ bytes: planRequest.length }));
    expect([status, lost(fieldsOf(body), fieldsOf(ticket))]).toEqual([201, []]);
  });
});
