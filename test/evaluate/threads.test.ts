import { afterEach, expect, it, vi } from "vitest";
import { packed } from "../../cli/workers/messages.js";
import { compare, evaluate } from "../../shared/api/evaluate.js";
import { JOBS } from "../../shared/api/jobs.js";
import { optimise } from "../../shared/api/optimise.js";
import { isLarge } from "../../shared/model/factor.js";
import { Random } from "../../tools/study/random.js";

vi.mock("../../shared/model/factor.js", async (original) => {
  const actual = await original();
  return { ...actual, isLarge: vi.fn(actual.isLarge) };
});
afterEach(() => vi.mocked(isLarge).mockReset());

/** More than one span of rows, with a date, gaps, categories and a rule that takes the whole stack. */
function offers(rows, seed) {
  const random = new Random(seed);
  const history = { features: [], price: [], demand: [] };
  for (let row = 0; row < rows; row++) {
    const [x, y] = random.normals(2);
    const [day, shop] = [45_000 + random.below(90), random.below(15)];
    const change = 0.1 * Math.sin(3 * x) * Math.tanh(y) + 0.05 * Number(day % 7 < 2) + random.normal(0.1);
    history.features.push([x, row % 40 ? y : null, day, `shop ${shop}`]);
    history.price.push(20 * Math.exp(change));
    history.demand.push(Number(random.normal() < 0.3 * x - 2 * change));
  }
  return history;
}

const history = offers(2_600, 1);
const { features, price } = offers(2_400, 2);
const rise = [{ multiplier: 1.05 }];
const bernstein = { history, policies: rise, options: { interval: "bernstein", tolerance: 0.05 } };
const done = new Set();

/** As other threads would: only copies go in and out, and jobs finish out of turn. */
function copyingThreads(pause) {
  const random = new Random("turns");
  const sent = (message) => {
    const [copy, transfer] = packed(message);
    return structuredClone(copy, { transfer });
  };
  return {
    count: 2,
    pause,
    async run(job, input) {
      done.add(job);
      const own = sent(input);
      await new Promise((resolve) => setTimeout(resolve, random.below(3)));
      return sent(await job(own, pause));
    },
  };
}

it("gives the very same results on other threads, and sends them every listed job and no other", async () => {
  const quantities = { ...history, demand: history.demand.map((sold, row) => sold * (1 + (row % 3))) };
  for (const [task, request] of [
    [compare, { history, policies: [...rise, { name: "others", features, price }] }],
    [evaluate, bernstein],
    [optimise, { history: quantities, options: { outcome: "quantity" } }],
  ]) {
    expect(await task(request, { threads: copyingThreads })).toEqual(await task(request));
  }
  expect([...done].map(({ name }) => name).sort()).toEqual(JOBS.map(({ name }) => name).sort());
}, 120_000);

it.each([
  ["closed form", { history, policies: rise, options: { uplift: true } }, 5],
  ["searches", bernstein, 3],
])("answers by %s from a lean factor as from a whole one", async (_, request, digits) => {
  const figures = async (control) => {
    const [policy] = (await evaluate(request, control)).policies;
    return [policy, policy.uplift ?? policy].flatMap((one) => [one.estimate, one.lowerBound, one.upperBound]);
  };
  const whole = await figures();
  vi.mocked(isLarge).mockReturnValue(true);
  const lean = await figures({ threads: copyingThreads });
  expect(lean).not.toEqual(whole);
  expect(lean).toEqual(whole.map((value) => expect.closeTo(value, digits)));
});
