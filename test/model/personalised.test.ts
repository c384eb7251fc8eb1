import { describe, expect, it } from "vitest";
import { compare, evaluate } from "../../shared/index.js";
import { cyclesOf, positionsIn } from "../../shared/model/usual-price/calendar.js";
import { CALENDARS } from "../../tools/study/worlds/calendars.js";
import { MODELS } from "../../tools/study/worlds/models.js";
import { TARIFFS } from "../../tools/study/worlds/tariffs.js";
import { drawScenario } from "../../tools/study/worlds/world.js";
import { codesOf } from "../support/requests.js";

const SCENARIOS = { ...MODELS, ...TARIFFS, ...CALENDARS };

async function run(world, rows, { options, told, multiplier } = {}) {
  const { history, policy, usualPrice, truth } = await drawScenario(SCENARIOS[world], rows, "personalised", "");
  const request = {
    history: { ...history, ...told?.(usualPrice) },
    policies: [multiplier ? { multiplier } : policy],
    options,
  };
  const result = await compare(request);
  const { uplift } = result.policies[0];
  const holds = uplift.lowerBound <= truth.uplift && truth.uplift <= uplift.upperBound;
  return {
    ...result,
    request,
    uplift,
    holds,
    effect: result.assumptions.priceEffect,
    width: uplift.upperBound - uplift.lowerBound,
  };
}

it.each(["trees", "tariff", "products", "hashed", "postcodes", "paydays"])(
  "is not taken in by the exact rule of %s",
  async (world) => {
    const result = await run(world, 600);
    expect(result.effect.unlearntShare).toBeGreaterThan(0.4);
    expect([result.holds, result.comparison.recommended]).toEqual([true, null]);
  },
);

it("notices a table of postcodes in a short history, where few of them repeat", async () => {
  const draws = await Promise.all([140, 150, 160, 170].map((rows) => run("postcodes", rows)));
  expect(draws.filter(({ effect }) => effect.unlearntShare > 0.4).length).toBeGreaterThanOrEqual(3);
});

it.each(["weekend", "trees-wide-test"])(
  "learns the rule of %s, and answers from the test on top of it",
  async (world) => {
    const result = await run(world, 3000);
    expect([result.effect.source, result.holds, codesOf(result, "serious")]).toEqual(["data", true, []]);
  },
);

describe("how the prices were set", () => {
  it("lets the usual price show a small test under an intricate rule", async () => {
    const [unaided, told] = [
      await run("trees-small-test", 2000),
      await run("trees-small-test", 2000, { told: (usualPrice) => ({ usualPrice }) }),
    ];
    expect(codesOf(unaided, "serious")).toEqual(["price-effect-assumed"]);
    expect([told.effect.source, told.options.pricesSetBy, told.holds, codesOf(told, "serious")]).toEqual([
      "data",
      "test",
      true,
      [],
    ]);
    expect(told.width).toBeLessThan(unaided.width / 1.5);
  });

  it("rests on the range when a rule is stated, even if the prices look random", async () => {
    const result = await run("smooth", 600, { options: { pricesSetBy: "rule" } });
    expect(result.warnings[0]).toMatchObject({
      code: "price-effect-assumed",
      severity: "serious",
      values: { why: "stated-rule" },
    });
  });

  it.each([
    ["a test", { options: { pricesSetBy: "test" } }],
    ["a list price as the usual one", { told: (usualPrice) => ({ usualPrice: usualPrice.map(() => 100) }) }],
  ])("objects to %s where the data show a rule", async (_, claim) => {
    const result = await run("trees", 600, claim);
    expect(codesOf(result, "serious")).toContain("test-not-random");
    expect(result.holds).toBe(true);
  });

  it("names the row whose usual price is missing", async () => {
    const told = (usualPrice) => ({ usualPrice: usualPrice.with(6, null) });
    await expect(run("smooth", 50, { told })).rejects.toMatchObject({ code: "invalid-usual-price", row: 7 });
  });
});

it.each([
  ["smooth", "gain", 1.05],
  ["two-arms", "gain", 0.95],
  ["two-arms", "loss", 1.05],
])("gives the hidden share at which, in %s, a %s flips", async (world, verdict, multiplier) => {
  const { sensitivity, request } = await run(world, 3000, { multiplier });
  expect(sensitivity).toMatchObject({ verdict, summary: expect.stringContaining('"feature ') });
  const standsAt = async (share) => {
    const options = { uplift: true, hiddenShare: share * sensitivity.flipShare };
    const { uplift } = (await evaluate({ ...request, options })).policies[0];
    return verdict === "gain" ? uplift.lowerBound > 0 : uplift.upperBound < 0;
  };
  expect([await standsAt(0.75), await standsAt(1.3)]).toEqual([true, false]);
});

it("gives an intricate rule the same answer in any order and currency", async () => {
  const { request, uplift } = await run("trees-wide-test", 500);
  const { features, price, demand } = request.history;
  const converted = (prices) => prices.map((value) => 137 * value).reverse();
  const history = { features: features.toReversed(), price: converted(price), demand: demand.toReversed() };
  const other = (await compare({ history, policies: [{ price: converted(request.policies[0].price) }] })).policies[0]
    .uplift;
  expect(other.relativeEstimate).toBeCloseTo(uplift.relativeEstimate, 6);
  expect(other.relativeLowerBound).toBeCloseTo(uplift.relativeLowerBound, 6);
});

it("reads the same weekday, day, season and hour from Excel's days and from Unix time", () => {
  const times = [Date.UTC(2024, 0, 6, 18), Date.UTC(2025, 6, 15, 7, 30)];
  const cyclesIn = (values) =>
    cyclesOf(values).map((cycle) => [...positionsIn(cycle, values)].map((at) => Math.floor(at)));
  const byDays = cyclesIn(Float64Array.from(times, (time) => 25_569 + time / 864e5));
  // Excel's day 0 was a Saturday.
  expect([byDays[0], byDays[1], byDays[3]]).toEqual([
    [0, 3],
    [5, 14],
    [18, 7],
  ]);
  expect(cyclesIn(Float64Array.from(times))).toEqual(byDays);
  expect(cyclesIn(Float64Array.from(times, (time) => time / 1000))).toEqual(byDays);
});
