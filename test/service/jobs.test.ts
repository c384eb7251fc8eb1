import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { jobStatusSchema } from "../../shared/batch/job-status.js";
import { compare, evaluate } from "../../shared/api/evaluate.js";
import * as client from "./support/client.js";
import { type Service, startService } from "./support/index.js";
import { endlessRequest, offersCsv, RUN_FILE, smallRequest } from "./support/offers.js";

const { asJson, call, container, eventually, message, post, postBatch, queue, storedRecord, whenEnded } = client;

let service: Service;
let jobs: ReturnType<typeof container>;
beforeAll(async () => {
  const env = { AzureFunctionsJobHost__extensions__queues__visibilityTimeout: "00:00:00" };
  service = await startService({ env });
  jobs = container(service.storage!, "jobs");
});
afterAll(() => service?.stop());

const submit = async (request: object, query = "") => (await post(`${service.url}/api/jobs${query}`, request)).body;
const statusUrl = (id: string) => `${service.url}/api/jobs/${id}`;

describe("an evaluation as a job", () => {
  test("gives the library's result, and then keeps only that", async () => {
    const { status, headers, body } = await post(`${service.url}/api/jobs`, smallRequest());
    expect([status, headers.get("location")]).toEqual([202, body.statusUrl]);
    expect(body.id).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-4/);

    const job = jobStatusSchema.parse(await whenEnded(body.statusUrl));
    expect(job).toMatchObject({ status: "succeeded", progress: 1 });
    expect((await call(job.resultUrl!)).body).toEqual(asJson(await evaluate(smallRequest())));
    await eventually(async () => expect(await jobs.names(`${job.id}/`)).toEqual(["job.json", "outputs/result.json"]));
    expect((await call(`${job.statusUrl}/summary.csv`)).status).toBe(404);

    await call(job.statusUrl, { method: "DELETE" });
    expect(await jobs.names(`${job.id}/`)).toEqual(["job.json"]);
  });

  test("compares when asked to", async () => {
    const job = await whenEnded((await submit(smallRequest(), "?compare=true")).statusUrl);
    expect((await call(job.resultUrl)).body).toEqual(asJson(await compare(smallRequest())));
  });

  test("takes a direct route's name as its task, and refuses any other", async () => {
    const job = await whenEnded((await submit({ history: smallRequest(1, 200).history }, "?task=optimise")).statusUrl);
    expect((await call(job.resultUrl)).body).toHaveProperty("search.rule");
    expect((await call(`${service.url}/api/jobs`)).body.jobs[0]).toEqual({ ...job, task: "search" });
    expect((await submit(smallRequest(), "?task=optimism")).error.message).toContain("optimise");
  });

  test("reports progress, and cancelling deletes its data and frees the worker for the next", async () => {
    const [running, waiting] = [await submit(endlessRequest()), await submit(endlessRequest())];
    await eventually(async () => expect((await call(running.statusUrl)).body.progress).toBeGreaterThan(0));
    expect((await call(waiting.statusUrl)).body.status).toBe("queued");
    expect((await call(`${running.statusUrl}/result`)).status).toBe(409);

    for (const job of [waiting, running, running]) {
      expect(await call(job.statusUrl, { method: "DELETE" })).toMatchObject({
        status: 200,
        body: { status: "cancelled" },
      });
    }
    expect((await whenEnded((await submit(smallRequest())).statusUrl)).status).toBe("succeeded");
    for (const job of [running, waiting]) {
      expect((await call(job.statusUrl)).body.status).toBe("cancelled");
      expect((await call(`${job.statusUrl}/result`)).status).toBe(410);
      expect(await jobs.names(`${job.id}/`)).toEqual(["job.json"]);
    }
  });

  test.each([randomUUID(), "1", "..%2Fruns"])("there is no job %s", async (id) => {
    for (const method of ["GET", "DELETE"]) {
      expect(await call(statusUrl(id), { method })).toMatchObject({
        status: 404,
        body: { error: { code: "job-not-found" } },
      });
    }
  });
});

describe("stored records and messages", () => {
  test("a message that always fails is poisoned, and fails its job with a reason", async () => {
    // A record without its input makes every try throw.
    const id = randomUUID();
    await jobs.write(`${id}/job.json`, storedRecord(id));
    await queue(service.storage!).sendMessage(Buffer.from("not a step").toString("base64"));
    await queue(service.storage!).sendMessage(message({ job: id, action: "evaluate" }));

    const { status, error } = await whenEnded(statusUrl(id));
    expect([status, error.code]).toEqual(["failed", "step-failed"]);
    expect(await call(`${statusUrl(id)}/result`)).toMatchObject({ status: 409, body: { error } });
    await eventually(() => expect(service.log()).toContain(`{"event":"message-poisoned","job":"${id}"`));
    await eventually(() => expect(service.log()).toMatch(new RegExp(`"job-ended","job":"${id}".*"step-failed"`)));
    const poison = queue(service.storage!, "job-steps-poison");
    await eventually(async () => expect((await poison.getProperties()).approximateMessagesCount).toBe(0));
  });

  test("a record from a newer version is refused and left as it is", async () => {
    const id = randomUUID();
    const record = JSON.stringify(storedRecord(id, { formatVersion: 2 }));
    await jobs.write(`${id}/job.json`, record);
    for (const method of ["GET", "DELETE"]) {
      expect(await call(statusUrl(id), { method })).toMatchObject({
        status: 409,
        body: { error: { code: "newer-format" } },
      });
    }
    expect(await jobs.read(`${id}/job.json`)).toBe(record);
  });
});

describe("a batch run over HTTP", () => {
  test("one bad segment is reported and does not sink the rest", async () => {
    const csv = `${offersCsv(2)}odd store,40,90,1\nodd store,50,Mrs Confidential,0\n`;
    const job = await whenEnded((await postBatch(service.url, RUN_FILE, csv)).body.statusUrl);
    expect(job).toMatchObject({ status: "succeeded", segments: { total: 3, finished: 3, failed: 1 } });
    expect(await client.serviceOutputs(job)).toEqual(await client.localOutputs(RUN_FILE, csv));
    expect(service.log()).not.toContain("Confidential");
  });

  test("a wrong column fails the job with the reader's message", async () => {
    const { body } = await postBatch(service.url, { ...RUN_FILE, price: "prise" }, offersCsv(2));
    expect(await whenEnded(body.statusUrl)).toMatchObject({
      status: "failed",
      error: { message: expect.stringContaining("prise") },
    });
  });

  test("a bad run file or form is refused at once", async () => {
    const badRunFile = await postBatch(service.url, { ...RUN_FILE, policies: [] }, offersCsv(1));
    expect([badRunFile.status, badRunFile.body.error.code]).toEqual([400, "invalid-run-file"]);
    const notAForm = await post(`${service.url}/api/batches`, RUN_FILE);
    expect([notAForm.status, notAForm.body.error.code]).toEqual([400, "invalid-form"]);
  });
});

describe("the command line", () => {
  const folder = mkdtempSync(join(tmpdir(), "counterprice-batch-"));
  writeFileSync(join(folder, "stores.run.json"), JSON.stringify(RUN_FILE));
  writeFileSync(join(folder, "offers.csv"), offersCsv(3));
  afterAll(() => rmSync(folder, { recursive: true }));

  const batch = (...args: string[]) =>
    promisify(execFile)(process.execPath, [resolve("dist/cli/main.js"), "batch", ...args], {
      cwd: folder,
      env: { ...process.env, COUNTERPRICE_URL: service.url },
    });
  const filesIn = (name: string) =>
    Object.fromEntries(
      ["result.json", "summary.csv", "weights.csv"].map((file) => [
        file,
        readFileSync(join(folder, name, file), "utf8"),
      ]),
    );

  test("running here and submitting give the same files and the same answer", async () => {
    const here = await batch("run", "stores.run.json");
    const there = await batch("submit", "stores.run.json", "--out", "remote");
    expect(filesIn("stores-results")).toEqual(await client.localOutputs(RUN_FILE, offersCsv(3)));
    expect(filesIn("remote")).toEqual(filesIn("stores-results"));
    expect(there.stdout).toBe(here.stdout);
    expect(here.stdout).toContain("store 2");
  });

  test("a run on other data can be left, waited for and cancelled", async () => {
    writeFileSync(join(folder, "other.csv"), offersCsv(1));
    const id = (await batch("submit", "stores.run.json", "--data", "other.csv", "--no-wait")).stdout.trim();
    const result = JSON.parse((await batch("wait", id, "--json")).stdout);
    expect(result).toMatchObject({ source: { fileName: "other.csv" }, segments: [{ name: "store 0" }] });

    await batch("cancel", id);
    await expect(batch("wait", id)).rejects.toMatchObject({ code: 2, stderr: expect.stringContaining("cancelled") });
  });

  test("it never writes over its own data", async () => {
    writeFileSync(join(folder, "summary.csv"), offersCsv(1));
    await expect(batch("run", "stores.run.json", "--data", "summary.csv", "--out", ".")).rejects.toMatchObject({
      code: 2,
    });
    expect(readFileSync(join(folder, "summary.csv"), "utf8")).toBe(offersCsv(1));
  });
});
