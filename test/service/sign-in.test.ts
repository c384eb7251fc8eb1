import { decodeJwt, decodeProtectedHeader, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { createHash, randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { evaluate } from "../../shared/api/evaluate.js";
import { Issuer } from "../../tools/host/issuer.js";
import { asJson, call, container, eventually, post, queue, storedRecord } from "./support/client.js";
import { type Service, startService } from "./support/index.js";
import { endlessRequest, offersCsv, RUN_FILE, smallRequest } from "./support/offers.js";

const KEY = { "x-functions-key": "old-key" };

let issuer: Issuer;
let service: Service;
let routes: [method: string, path: string][];
beforeAll(async () => {
  issuer = await Issuer.start();
  const shares = {
    COUNTERPRICE_JOBS_AT_ONCE: "1",
    COUNTERPRICE_UNFINISHED_JOBS: "3",
    COUNTERPRICE_SEGMENTS_AT_ONCE: "2",
  };
  service = await startService({ key: "new-key, old-key", env: { ...issuer.env, ...shares } });
  const { paths } = (await call(`${service.url}/api/openapi.json`)).body;
  routes = Object.entries<object>(paths).flatMap(([path, item]) =>
    Object.entries(item)
      .filter(([name, operation]) => name !== "parameters" && !operation.security)
      .map(([method]) => [method.toUpperCase(), path.replace("{id}", randomUUID()).replace("{part}", "0")]),
  );
});
afterAll(() => Promise.all([service?.stop(), issuer?.stop()]));

const bearer = (token: string) => ({ authorization: `Bearer ${token}` });
const as = async (person: string, claims = {}) => bearer(await issuer.token(person, claims));
const ask = (headers, path: string, method = "GET", body?) => call(service.url + path, { method, headers, body });
const submit = async (headers, request: object) => (await post(`${service.url}/api/jobs`, request, { headers })).body;
const stateOf = async (headers, { id }) => (await ask(headers, `/api/jobs/${id}`)).body.status;
const whenIt = (status: string, headers, job) =>
  eventually(async () => expect(await stateOf(headers, job)).toBe(status));
const cancel = (headers, { id }) => ask(headers, `/api/jobs/${id}`, "DELETE");
const listed = async (headers) => (await ask(headers, "/api/jobs")).body.jobs.map(({ id }) => id);
const events = () => [...service.log().matchAll(/\{"event".*/g)].map(([line]) => JSON.parse(line));
const now = () => Math.floor(Date.now() / 1000);

async function submitBatch(headers, csv: string) {
  const body = new FormData();
  body.set("run", JSON.stringify(RUN_FILE));
  body.set("data", new Blob([csv]), "offers.csv");
  return (await ask(headers, "/api/batches", "POST", body)).body;
}

/** A good token's claims, signed by someone else under the name of the issuer's key. */
async function forged(alg: string) {
  const good = await issuer.token("ann");
  const key = alg === "HS256" ? new Uint8Array(32) : (await generateKeyPair(alg)).privateKey;
  return bearer(
    await new SignJWT(decodeJwt(good)).setProtectedHeader({ ...decodeProtectedHeader(good), alg }).sign(key),
  );
}

describe("every data route", () => {
  test.each<[string, number, () => object]>([
    ["is missing", 401, () => ({})],
    ["is missing, with a wrong key", 401, () => ({ "x-functions-key": "wrong" })],
    ["is no token", 401, () => bearer("hello")],
    ["has expired", 401, () => as("ann", { exp: now() - 30 })],
    ["has expired, with a good key", 401, async () => ({ ...KEY, ...(await as("ann", { exp: now() - 30 })) })],
    ["never expires", 401, () => as("ann", { exp: undefined })],
    ["is not valid yet", 401, () => as("ann", { nbf: now() + 3000 })],
    ["is unsigned", 401, async () => bearer(new UnsecuredJWT(decodeJwt(await issuer.token("ann"))).encode())],
    ["is signed with another key", 401, () => forged("RS256")],
    ["is signed with a shared secret", 401, () => forged("HS256")],
    ["is for another audience", 401, () => as("ann", { aud: randomUUID() })],
    ["is from another issuer", 401, () => as("ann", { iss: issuer.url.replace(issuer.tenant, randomUUID()) })],
    ["is for another tenant", 401, () => as("ann", { tid: randomUUID() })],
    ["names nobody", 401, () => as("ann", { oid: undefined })],
    ["has another scope", 403, () => as("ann", { scp: "User.Read not_access_as_user" })],
    ["has another role", 403, () => as("robot", { scp: undefined, roles: ["Pricing.Read"] })],
    ["has neither scope nor role", 403, () => as("ann", { scp: undefined })],
  ])("refuses a token that %s", async (_, status, makeHeaders) => {
    const headers = await makeHeaders();
    for (const [method, path] of routes) expect((await ask(headers, path, method)).status, path).toBe(status);
  });

  test("takes a person's token, a program's, and the key", async () => {
    expect(routes).toHaveLength(16);
    const program = await as("robot", { scp: undefined, roles: ["Pricing.Run"] });
    for (const headers of [await as("ann", { scp: "openid access_as_user" }), program, KEY]) {
      for (const [method, path] of routes)
        expect([200, 204, 400, 404]).toContain((await ask(headers, path, method)).status);
    }
  });
});

test("health and every 401 say where to sign in", async () => {
  const signIn = { issuer: issuer.url, audience: issuer.audience };
  expect((await ask({}, "/api/health")).body).toMatchObject({ signIn, keyRequired: false });
  const { body, headers } = await ask({}, "/api/jobs");
  expect([body.signIn, headers.get("www-authenticate")]).toEqual([signIn, "Bearer"]);
});

test("a new signing key is taken at once, and the withdrawn one is then refused", async () => {
  const old = await as("ann");
  for (let rotation = 0; rotation < 2; rotation++) {
    await issuer.rotate();
    expect((await ask(await as("ann"), "/api/jobs")).status).toBe(200);
  }
  expect((await ask(old, "/api/jobs")).status).toBe(401);
});

test("while the issuer is down, known keys serve, and an unknown one gets 503", async () => {
  const known = await as("ann");
  await issuer.rotate();
  issuer.down = true;
  onTestFinished(() => void (issuer.down = false));
  expect(await ask(await as("ann"), "/api/jobs")).toMatchObject({ status: 503, body: { retryAfter: 5 } });
  expect((await ask(known, "/api/jobs")).status).toBe(200);
  issuer.down = false;
  expect((await ask(await as("ann"), "/api/jobs")).status).toBe(200);
});

describe("owners", () => {
  test("a job is its owner's alone, outlives the token that made it, and is logged without its data", async () => {
    const request = smallRequest();
    request.policies![0].name = "Mrs Confidential";
    const job = await submit(await as("bea"), request);
    const expired = await ask(await as("bea", { exp: now() - 30 }), `/api/jobs/${job.id}`);
    expect(expired.body.error.code).toBe("token-expired");
    const bea = await as("bea", { preferred_username: "renamed@example.test" });
    await whenIt("succeeded", bea, job);

    const nobodys = (await ask(bea, `/api/jobs/${randomUUID()}`)).body;
    for (const other of [await as("carl", { preferred_username: "bea@example.test" }), KEY]) {
      for (const path of ["", "/result", "/summary.csv", "/weights.csv"]) {
        expect(await ask(other, `/api/jobs/${job.id}${path}`)).toMatchObject({ status: 404, body: nobodys });
      }
      expect((await cancel(other, job)).status).toBe(404);
      expect((await ask(other, `/api/jobs?upload=${job.id}`, "POST")).status).toBe(404);
      expect(await listed(other)).not.toContain(job.id);
    }
    expect((await ask(bea, `/api/jobs/${job.id}/result`)).body).toEqual(asJson(await evaluate(request)));
    const later = await submit(bea, smallRequest());
    expect(await listed(bea)).toEqual([later.id, job.id]);

    await cancel(bea, job);
    const [owner, stranger] = ["bea", "carl"].map((name) => `${issuer.tenant}/id-of-${name}`);
    await eventually(() =>
      expect(events().filter((event) => event.job === job.id)).toEqual(
        expect.arrayContaining(
          [
            { event: "request", caller: owner, action: "submitJob", status: 202 },
            { event: "request", caller: stranger, action: "cancelJob", status: 404, code: "job-not-found" },
            { event: "request", caller: owner, action: "getResult", status: 200 },
            { event: "request", caller: owner, action: "cancelJob", status: 200 },
          ].map((fields) => expect.objectContaining(fields)),
        ),
      ),
    );
    expect(events().filter(({ event, job: id }) => event === "job-ended" && id === job.id)).toMatchObject([
      { owner, status: "succeeded", waitedSeconds: expect.any(Number) },
    ]);
    expect(service.log()).not.toMatch(/Confidential|example\.test|eyJ|old-key/);
  });

  test("an upload is its owner's alone", async () => {
    const [dan, body] = [await as("dan"), JSON.stringify(smallRequest())];
    const { id } = (await ask(dan, "/api/uploads", "POST", JSON.stringify({ bytes: body.length }))).body;
    await ask(dan, `/api/uploads/${id}/0`, "PUT", body);
    for (const other of [await as("carl"), KEY]) {
      expect((await ask(other, `/api/uploads/${id}/0`, "PUT", " ".repeat(body.length))).status).toBe(404);
      expect((await ask(other, `/api/uploads/${id}`, "DELETE")).status).toBe(404);
      expect((await ask(other, `/api/jobs?upload=${id}`, "POST")).status).toBe(404);
    }
    await whenIt("succeeded", dan, (await ask(dan, `/api/jobs?upload=${id}`, "POST")).body);
  });

  test("a job from an earlier release stays with the key's holders, signed in or not", async () => {
    const job = { id: randomUUID() };
    await container(service.storage!, "jobs").write(`${job.id}/job.json`, storedRecord(job.id, { status: "failed" }));
    const ann = await as("ann");
    expect([await stateOf(KEY, job), await stateOf({ ...KEY, ...ann }, job)]).toEqual(["failed", "failed"]);
    expect((await ask(ann, `/api/jobs/${job.id}`)).status).toBe(404);
  });
});

describe("turns", () => {
  test("one person's long jobs neither fill the queue nor hold up a small job", async () => {
    const [eve, fay] = [await as("eve"), await as("fay")];
    const running = await submit(eve, endlessRequest());
    await whenIt("running", eve, running);
    // Its file is small, so it is split at once. It then proves long, and waits outside the queue.
    const batch = await submitBatch(eve, offersCsv(50, 8));
    await eventually(async () => expect((await ask(eve, `/api/jobs/${batch.id}`)).body.segments.total).toBe(50));
    await whenIt("succeeded", eve, await submit(eve, smallRequest()));
    const last = await submit(eve, endlessRequest());
    expect(await submit(eve, smallRequest())).toMatchObject({ error: { code: "too-many-jobs" }, retryAfter: 10 });
    expect((await queue(service.storage!).peekMessages()).peekedMessageItems).toEqual([]);
    await whenIt("succeeded", fay, await submit(fay, smallRequest()));

    // The batch's turn comes while a third person holds the only thread. Then another long job is queued behind it.
    const hal = await as("hal");
    const holding = await submit(hal, endlessRequest());
    await cancel(eve, running);
    await whenIt("running", hal, holding);
    const others = await submit(fay, endlessRequest());
    await cancel(hal, holding);
    await whenIt("running", fay, others);
    const { segments } = (await ask(eve, `/api/jobs/${batch.id}`)).body;
    const waiting = (await queue(service.storage!).peekMessages({ numberOfMessages: 32 })).peekedMessageItems;
    expect([segments.finished, waiting.length, await stateOf(eve, last)]).toEqual([2, 2, "queued"]);

    await Promise.all([cancel(fay, others), cancel(eve, batch)]);
    await whenIt("running", eve, last);
    await cancel(eve, last);
  });

  test("places that a crash left taken are freed", async () => {
    const gus = await as("gus");
    await whenIt("succeeded", gus, await submit(gus, smallRequest()));
    const owners = container(service.storage!, "owners");
    const folder = createHash("sha256").update(`${issuer.tenant}/id-of-gus`).digest("hex");
    const lost = () => ({ id: randomUUID(), lane: "quick", started: true, since: "2001-01-01T00:00:00.000Z" });
    await owners.write(`${folder}/turns.json`, { formatVersion: 1, jobs: [lost(), lost(), lost()] });
    await whenIt("succeeded", gus, await submit(gus, smallRequest()));
  });
});

test("with an issuer and no key, no key opens anything", async () => {
  const closed = await startService({ jobs: false, env: issuer.env });
  onTestFinished(closed.stop);
  for (const headers of [{}, KEY, { "x-functions-key": "" }]) {
    for (const [method, path] of routes) expect((await call(closed.url + path, { method, headers })).status).toBe(401);
  }
  expect((await post(`${closed.url}/api/evaluate`, smallRequest(), { headers: await as("ann") })).status).toBe(200);
});
