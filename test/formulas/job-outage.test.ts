import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { resumeJob } from "../../addin/engine/index.js";

const serviceUrl = "http://127.0.0.1:1";
const RESULT = { formatVersion: 1, policies: [] };

beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] }));
afterEach(() => void vi.useRealTimers().unstubAllGlobals());

/** Follows a job to its result or error, skipping every pause. The last answer repeats. */
async function follow(...answers: [status: number, body?: object][]) {
  vi.stubGlobal("fetch", async () => {
    const [status, body] = answers.length > 1 ? answers.shift()! : answers[0];
    return { status, headers: new Headers(), text: async () => JSON.stringify(body) ?? "" };
  });
  const settings = { computeOn: "service", serviceUrl, key: "" } as const;
  const ending = resumeJob({ id: "j1", serviceUrl }, { settings }).catch((error) => error);
  await vi.runAllTimersAsync();
  return ending;
}

test("a bare 404 from an app that is starting does not end a job", async () => {
  expect(await follow([404], [200, { status: "succeeded" }], [404], [200, RESULT])).toEqual(RESULT);
});

// The pane keeps a job after an error whose code starts with "service-", and deletes it after most others.
test.for([
  [503, "storage-unavailable", { retryAfter: 5 }],
  [500, "internal-error", {}],
] as const)("a lasting %i (%s) is the service's failure, not the job's", async ([status, code, advice]) => {
  const body = { error: { code, message: "Out of order." }, ...advice };
  expect(await follow([status, body])).toMatchObject({ code: "service-failed", message: "Out of order." });
});
