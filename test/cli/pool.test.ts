import { pathToFileURL } from "node:url";
import { afterEach, expect, it } from "vitest";
import { packed } from "../../cli/workers/messages.js";
import { Pool } from "../../cli/workers/pool.js";
import { spanTimes } from "../../shared/linalg/spans.js";
import { fromColumns } from "../../shared/linalg/tall.js";
import { createPause } from "../../shared/progress.js";
import { runEach } from "../../shared/threads.js";

const BUILT = pathToFileURL("dist/cli/thread.js");
const scriptOf = (code) => new URL(`data:text/javascript,${encodeURIComponent(code)}`);
const matrix = fromColumns(2, [Float64Array.of(1, 2)]);
const times = (value) => ({ matrix, vector: Float64Array.of(value) });
const values = [...Array(40).keys()];
const products = values.map((value) => Float64Array.of(value, 2 * value));

let pool;
const threadsOn = (script, count = 2) => (pool = new Pool(count, script)).threads(createPause());
afterEach(() => pool?.end());

/** Leaves every later job to the workers, by giving the calling thread one that never ends. */
async function occupied(threads) {
  for (let taken = false; !taken;) {
    // A worker that gets to it first refuses it, since it is no listed job.
    taken = await new Promise((settle) =>
      threads.run(() => new Promise(() => settle(true)), {}).catch(() => settle(false)),
    );
  }
  return threads;
}

it("matches each worker's replies to their jobs", async () => {
  const threads = await occupied(threadsOn(BUILT, 3));
  expect(await runEach(threads, spanTimes, values.map(times))).toEqual(products);
});

it("does the jobs itself that a worker does not begin", async () => {
  const threads = threadsOn(scriptOf("setInterval(() => {}, 1000)"));
  expect(await runEach(threads, spanTimes, values.map(times))).toEqual(products);
});

it("fails only the job that throws", async () => {
  const threads = await occupied(threadsOn(BUILT));
  const [broken, sound] = await Promise.allSettled([{}, times(3)].map((input) => threads.run(spanTimes, input)));
  expect([broken.reason?.name, sound.value]).toEqual(["TypeError", products[3]]);
});

it("fails every job once a worker has died", async () => {
  const dying = `import { parentPort } from "node:worker_threads";
    parentPort.on("message", ({ job }) => { if (job >= 0) throw new Error("lost"); });`;
  const threads = await occupied(threadsOn(scriptOf(dying)));
  await expect(runEach(threads, spanTimes, values.map(times))).rejects.toThrow("lost");
  await expect(threads.run(spanTimes, times(1))).rejects.toThrow("lost");
});

it("sends only a view's own part of an array, and shared memory as it is", () => {
  const [own, shared] = [new Float64Array(10_000).fill(1), new Float64Array(new SharedArrayBuffer(80_000))];
  const [message, transfer] = packed({ views: [own.subarray(5, 8), shared.subarray(5, 8)] });
  const { views } = structuredClone(message, { transfer });
  views[1][0] = 7;
  expect([views[0].buffer.byteLength, own.length, shared[5]]).toEqual([24, 10_000, 7]);
});
