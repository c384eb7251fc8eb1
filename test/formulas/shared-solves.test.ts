import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { SharedSolves } from "../../addin/formulas/shared-solves.js";

const RESULT = { policies: [{ weights: Array(1000).fill(0) }] };

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Solves that finish when the test says so. */
function setUp(rememberedBytes?: number) {
  const runs: { signal: AbortSignal; resolve; reject }[] = [];
  const run = (_, signal) =>
    new Promise<never>((resolve, reject) => {
      signal.onabort = () => reject(signal.reason);
      runs.push({ signal, resolve, reject });
    });
  const solves = new SharedSolves(run, rememberedBytes);
  const ask = (multiplier) => {
    const controller = new AbortController();
    const request = { history: { price: [1], demand: [1] }, policies: [{ multiplier }] };
    return {
      outcome: solves.get(request, controller.signal).catch((error) => error),
      cancel: () => controller.abort("cancelled"),
    };
  };
  const finish = (multiplier) => {
    const { outcome } = ask(multiplier);
    runs.at(-1)!.resolve(RESULT);
    return outcome;
  };
  return { runs, ask, finish };
}

test("one cancelled formula does not stop a solve that another waits for", async () => {
  const { runs, ask } = setUp();
  const [first, second] = [ask(1.1), ask(1.1)];
  first.cancel();
  await vi.runAllTimersAsync();
  runs[0].resolve(RESULT);
  expect([await first.outcome, await second.outcome, runs.length]).toEqual(["cancelled", RESULT, 1]);
});

test("a solve stops within a second once nobody waits, and can be asked for again", async () => {
  const { runs, ask, finish } = setUp();
  ask(1.1).cancel();
  await vi.advanceTimersByTimeAsync(1000);
  expect(runs[0].signal.aborted).toBe(true);
  expect(await finish(1.1)).toBe(RESULT);
});

test("a formula that is cancelled and called again keeps its solve", async () => {
  const { runs, ask } = setUp();
  ask(1.1).cancel();
  await vi.advanceTimersByTimeAsync(100);
  ask(1.1);
  await vi.runAllTimersAsync();
  expect(runs.map(({ signal }) => signal.aborted)).toEqual([false]);
});

test("two solves run at a time, and one cancelled while it waits never starts", async () => {
  const { runs, ask } = setUp();
  const asked = [1.1, 1.2, 1.3, 1.4].map(ask);
  asked[2].cancel();
  await vi.runAllTimersAsync();
  expect(runs).toHaveLength(2);
  for (const { resolve } of runs) resolve(RESULT);
  await vi.runAllTimersAsync();
  expect(runs).toHaveLength(3);
});

test("a failure is not remembered", async () => {
  const { runs, ask, finish } = setUp();
  const { outcome } = ask(1.1);
  runs[0].reject("down");
  expect(await outcome).toBe("down");
  expect(await finish(1.1)).toBe(RESULT);
});

test("the least recently used result makes room", async () => {
  const { runs, finish } = setUp(40_000);
  for (const multiplier of [1.1, 1.2, 1.1, 1.3, 1.1]) await finish(multiplier);
  expect(runs).toHaveLength(3);
  await finish(1.2);
  expect(runs).toHaveLength(4);
});
