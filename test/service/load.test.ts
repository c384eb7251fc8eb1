import { expect, onTestFinished, test } from "vitest";
import { call, eventually, post } from "./support/client.js";
import { startService } from "./support/index.js";
import { endlessRequest, smallRequest } from "./support/offers.js";

async function oneWorker(env: Record<string, string>) {
  const service = await startService({ jobs: false, env: { COUNTERPRICE_WORKERS: "1", ...env } });
  onTestFinished(service.stop);
  return { ...service, evaluateUrl: `${service.url}/api/evaluate` };
}

test("a busy worker leaves health and refusals answering, and is freed when its caller hangs up", async () => {
  // The endless request is let in, but its estimate leaves no room for another before the deadline.
  const { url, evaluateUrl } = await oneWorker({
    COUNTERPRICE_DIRECT_SECONDS: "1e9",
    COUNTERPRICE_REQUEST_SECONDS: "110",
  });
  const caller = new AbortController();
  const endless = () => post(evaluateUrl, endlessRequest(), { signal: caller.signal }).catch(() => undefined);

  // Whichever of the two comes second is refused, which shows that the first holds the worker.
  const refusal = await Promise.race([endless(), endless()]);
  expect(refusal).toMatchObject({ status: 429, body: { error: { code: "overloaded" } } });
  expect(refusal!.body.retryAfter).toBe(Number(refusal!.headers.get("retry-after")));
  expect((await call(`${url}/api/health`)).status).toBe(200);
  expect((await post(evaluateUrl, "{")).status).toBe(400);

  caller.abort();
  await eventually(async () => expect((await post(evaluateUrl, smallRequest(1, 4))).status).toBe(200));
});

test("an overdue solve is stopped, points to the job route, and frees its worker", async () => {
  const { evaluateUrl } = await oneWorker({ COUNTERPRICE_DIRECT_SECONDS: "1e9", COUNTERPRICE_REQUEST_SECONDS: "3" });
  const { status, body } = await post(evaluateUrl, endlessRequest());
  expect([status, body.error.code]).toEqual([413, "use-a-job"]);
  await eventually(async () => expect((await post(evaluateUrl, smallRequest(1, 4))).status).toBe(200));
});
