import { execFile } from "node:child_process";
import { randomUUID } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ServiceClient } from "../../cli/batch/service-client.js";
import { runEvaluation } from "../../addin/engine/index.js";
import { compare, evaluate } from "../../shared/api/evaluate.js";
import { PART_BYTES, splitIntoParts } from "../../shared/batch/transfer.js";
import { LIMITS } from "../../shared/limits.js";
import { deploy } from "../../tools/host/template.js";
import { serveEnginePage } from "../formulas/support/engine-page.js";
import { startScriptedService } from "../formulas/support/scripted-service.js";
import { launchBrowser } from "../office/index.js";
import {
  asJson,
  call,
  container,
  eventually,
  localOutputs,
  post,
  serviceOutputs,
  whenEnded,
} from "./support/client.js";
import { type Service, startService } from "./support/index.js";
import { offersCsv, RUN_FILE, smallRequest } from "./support/offers.js";

declare const engine;

let service: Service;
let pageUrl: string;
let stopPage;
let jobs: ReturnType<typeof container>;
beforeAll(async () => {
  pageUrl = await serveEnginePage((stop) => (stopPage = stop));
  // This host fails any body that is larger than a part.
  const { azure, env } = deploy({ allowedOrigins: [pageUrl] });
  service = await startService({ azure, env: { ...env, FUNCTIONS_REQUEST_BODY_SIZE_LIMIT: String(PART_BYTES) } });
  jobs = container(service.storage!, "jobs");
});
afterAll(() => Promise.all([service?.stop(), stopPage?.()]));

const start = async (bytes: number) => (await post(`${service.url}/api/uploads`, { bytes })).body;
const put = ({ uploadUrl }, part: number | string, body) => call(`${uploadUrl}/${part}`, { method: "PUT", body });
const submit = ({ id }, query = "") => post(`${service.url}/api/jobs?upload=${id}${query}`, "");
const refused = (status: number, code: string, text = "") => ({
  status,
  body: { error: { code, message: expect.stringContaining(text) } },
});

/** Two parts' worth of request that is quick to solve. */
function largeRequest() {
  const request = smallRequest();
  request.policies![0].name = "é".repeat(PART_BYTES / 2);
  return request;
}

describe("an upload", () => {
  test("takes its parts in any order and again, and becomes one job however often it is submitted", async () => {
    const bytes = Buffer.from(JSON.stringify(smallRequest()).padStart(PART_BYTES + 100));
    const upload = await start(bytes.length);
    const parts = splitIntoParts(bytes, upload);
    expect(upload.parts).toBe(2);

    expect((await put(upload, 1, "x".repeat(100))).status).toBe(204);
    expect(await submit(upload)).toMatchObject(refused(409, "upload-incomplete", "arrived: 0."));
    await put(upload, 1, parts[1]);
    await put(upload, "00", parts[0]);

    const accepted = { status: 202, body: { id: upload.id } };
    expect(await submit(upload, "&compare=true")).toMatchObject(accepted);
    const job = await whenEnded(`${service.url}/api/jobs/${upload.id}`);
    expect((await call(job.resultUrl)).body).toEqual(asJson(await compare(smallRequest())));
    expect(await submit(upload)).toMatchObject({ ...accepted, body: job });
    expect(await put(upload, 1, parts[1])).toMatchObject(refused(404, "upload-not-found"));
    await eventually(async () => expect(await jobs.names(`${job.id}/`)).toEqual(["job.json", "outputs/result.json"]));

    const { text } = await call(job.resultUrl);
    const ranged = (range: string) => fetch(job.resultUrl, { headers: { range } });
    const middle = await ranged("bytes=2-5");
    expect([middle.status, middle.headers.get("content-range"), await middle.text()]).toEqual([
      206,
      `bytes 2-5/${Buffer.byteLength(text)}`,
      text.slice(2, 6),
    ]);
    expect(await (await ranged("bytes=2-")).text()).toBe(text.slice(2));
    expect(await (await ranged("bytes=5-2")).text()).toBe(text);
    expect((await ranged(`bytes=${Buffer.byteLength(text)}-`)).status).toBe(416);
  });

  test("gives one job to submissions that overlap, and refuses one with another run file", async () => {
    const csv = offersCsv(2);
    const upload = await start(csv.length);
    await put(upload, 0, csv);
    const other = { ...RUN_FILE, policies: [{ multiplier: 0.9 }] };
    const asBatch = (runFile: object) => post(`${service.url}/api/batches?upload=${upload.id}`, runFile);
    const runFiles = [RUN_FILE, other, RUN_FILE, other, RUN_FILE, other, RUN_FILE, other];
    const replies = await Promise.all(runFiles.map((runFile, at) => setTimeout(15 * at).then(() => asBatch(runFile))));

    const winner = replies[0].status === 202 ? RUN_FILE : other;
    expect(replies.map(({ status }) => status)).toEqual(runFiles.map((runFile) => (runFile === winner ? 202 : 409)));
    const job = await whenEnded(`${service.url}/api/jobs/${upload.id}`);
    expect(await serviceOutputs(job)).toEqual(await localOutputs(winner, csv));
    for (const reply of [await asBatch(winner === other ? RUN_FILE : other), await submit(upload)]) {
      expect(reply).toMatchObject(refused(409, "upload-already-used"));
    }
  });

  test("that holds a bad request fails its job with the cause", async () => {
    const upload = await start(2);
    await put(upload, 0, "{}");
    expect(await whenEnded((await submit(upload)).body.statusUrl)).toMatchObject({
      status: "failed",
      error: { message: expect.stringContaining("history") },
    });
  });

  test("refuses a wrong size or number, and can be deleted", async () => {
    const announce = (body: unknown) => post(`${service.url}/api/uploads`, body);
    expect(await announce({ bytes: LIMITS.bytes + 1 })).toMatchObject(refused(413, "limit-exceeded"));
    for (const body of [{ bytes: 0 }, { bytes: "9" }, smallRequest(1, 200)]) {
      expect(await announce(body)).toMatchObject(refused(400, "invalid-request", "bytes"));
    }

    const upload = await start(4);
    expect(await put(upload, 0, "abc")).toMatchObject(refused(400, "invalid-part", "3 bytes, not 4"));
    for (const part of [1, -1, "upload.json"]) {
      expect(await put(upload, part, "abcd")).toMatchObject(refused(400, "invalid-part", "from 0 to 0"));
    }
    await put(upload, 0, "abcd");
    expect((await call(upload.uploadUrl, { method: "DELETE" })).status).toBe(204);
    expect(await jobs.names(upload.id)).toEqual([]);
    for (const id of [upload.id, randomUUID(), "1", ""]) {
      expect(await submit({ id })).toMatchObject(refused(404, "upload-not-found"));
    }
  });
});

describe("the pane's engine", () => {
  const settings = () => ({ computeOn: "service", serviceUrl: service.url, key: "" }) as const;

  test("sends a large request and fetches a large result in parts, from a browser on another origin", async () => {
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    // Without the harness's interception, which would answer the browser's preflights itself.
    const page = await browser.newPage();
    await page.goto(pageUrl);
    const answer = await page.evaluate(
      async ({ request, letters, settings }) => {
        const name = (request.policies![0].name = "é".repeat(letters));
        const [policy] = (await engine.runEvaluation(request, { settings })).policies;
        return { sameName: policy.name === name, weights: policy.weights };
      },
      { request: smallRequest(), letters: PART_BYTES / 2, settings: settings() },
    );
    expect(answer).toEqual({ sameName: true, weights: (await evaluate(smallRequest())).policies[0].weights });
  });

  test("deletes the parts when it is cancelled on the way", async () => {
    const before = await jobs.names("");
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage.includes("part 2") && controller.abort("enough");
    const run = runEvaluation(largeRequest(), { settings: settings(), signal: controller.signal, onProgress });
    await expect(run).rejects.toBe("enough");
    await eventually(async () => expect(before).toEqual(expect.arrayContaining(await jobs.names(""))));
  });
});

test("the command sends a large file in parts", async () => {
  const folder = mkdtempSync(join(tmpdir(), "counterprice-upload-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const runFile = { ...RUN_FILE, exclude: ["note"] };
  const [header, ...rows] = offersCsv(2).trim().split("\n");
  const csv = [`${header},note`, ...rows.map((row) => `${row},${"x".repeat(PART_BYTES / 32)}`)].join("\n");
  writeFileSync(join(folder, "stores.run.json"), JSON.stringify(runFile));
  writeFileSync(join(folder, "offers.csv"), csv);

  const args = [resolve("dist/cli/main.js"), "batch", "submit", "stores.run.json", "--url", service.url];
  await promisify(execFile)(process.execPath, args, { cwd: folder });
  for (const [name, text] of Object.entries(await localOutputs(runFile, csv))) {
    expect(readFileSync(join(folder, "stores-results", name), "utf8")).toBe(text);
  }
});

describe("against a scripted service", () => {
  const RESULT = { formatVersion: 1, policies: [] };
  const ACCEPTED = { status: 202, body: { id: "u1" } };
  const DATA = new Uint8Array(PART_BYTES + 1);

  test.each([404, 501])("both clients send one body when uploads answer %i", async (status) => {
    const { settings, url } = await startScriptedService(
      { "POST /api/uploads": [{ status }], "POST /api/evaluate": [{ body: RESULT }], "POST /api/batches": [ACCEPTED] },
      onTestFinished,
    );
    expect(await runEvaluation(largeRequest(), { settings })).toEqual(RESULT);
    expect(await new ServiceClient(url).submit(new Uint8Array(), DATA)).toEqual(ACCEPTED.body);
  });

  test("both clients repeat only the part that was lost", async () => {
    const { settings, url, callsTo } = await startScriptedService(
      {
        "POST /api/uploads": [{ status: 201, body: { id: "u1", partBytes: PART_BYTES, parts: 2, uploadUrl: "" } }],
        "PUT /api/uploads/u1/0": [{ status: 204 }],
        "PUT /api/uploads/u1/1": ["drop", "drop", { status: 204 }],
        "POST /api/jobs?upload=u1": [ACCEPTED],
        "POST /api/batches?upload=u1": [ACCEPTED],
        "GET /api/jobs/u1": [{ body: { status: "succeeded" } }],
        "GET /api/jobs/u1/result": [{ body: RESULT }],
      },
      onTestFinished,
    );
    const both = [runEvaluation(largeRequest(), { settings }), new ServiceClient(url).submit(new Uint8Array(), DATA)];
    expect(await Promise.all(both)).toEqual([RESULT, ACCEPTED.body]);
    expect([0, 1].map((part) => callsTo(`PUT /api/uploads/u1/${part}`).length)).toEqual([2, 4]);
  });
});
