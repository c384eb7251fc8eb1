import { describe, expect, it } from "vitest";
import { evaluateColumns } from "../../shared/api/evaluate.js";
import { resultSchema } from "../../shared/api/result/schema.js";
import { compare, evaluate, optimise } from "../../shared/index.js";
import { buildColumns, readTable } from "../../shared/table/index.js";
import { trialOf } from "../../tools/study/panels/coverage.js";
import { PANEL_WORLDS, rollout, some } from "../../tools/study/panels/worlds.js";
import { Random } from "../../tools/study/random.js";
import { fault } from "../table/support.js";
import { answer, codesOf, marketOf, SCHEDULE, UP, where, withRows } from "./support.js";

const { history, truth } = marketOf("random", { pricing: rollout(some, undefined, 0.2), ar: 0.02 });
const plain = await answer(history, { audit: true });
const [policy] = plain.policies;
const total = (values) => values.reduce((sum, value) => sum + value, 0);

describe("a list price that rose in 24 of 40 stores", async () => {
  const table = await readTable(fault("rollout.csv"));
  const ask = (options) =>
    evaluateColumns(
      buildColumns(table, { price: "price", demand: "units", policies: UP, options: { ...SCHEDULE, ...options } })
        .request,
    );

  it("loses the true 3.8% once the schedule is declared", async () => {
    const { policies, panel, warnings } = await ask({});
    const { relativeLowerBound, relativeUpperBound } = policies[0].uplift;
    expect(relativeLowerBound).toBeLessThan(-0.038);
    expect(relativeUpperBound).toBeGreaterThan(-0.038);
    expect(relativeUpperBound - relativeLowerBound).toBeLessThan(0.015);
    expect(panel).toMatchObject({ series: 40, periods: 104, changed: 24, controlled: true });
    expect(warnings).toEqual([]);
  });

  it("has that answer as a conditional one, and a question, until then", async () => {
    const result = await ask({ pricesSetBy: undefined });
    expect(result.policies[0].conditional[0]).toMatchObject({
      pricesSetBy: "schedule",
      uplift: { relativeEstimate: expect.closeTo(-0.038, 2) },
    });
    expect(codesOf(result)).toContain("schedule-undeclared");
  });
});

describe("a schedule", () => {
  it("gives a result of the published shape, whose allowances add up", () => {
    expect(resultSchema.safeParse(plain).error).toBeUndefined();
    for (const { estimate, lowerBound, allowances } of [policy, policy.uplift])
      expect(total(allowances.map(({ amount }) => amount))).toBeCloseTo(estimate - lowerBound, 8);
    expect(policy.estimate - policy.uplift.estimate).toBeCloseTo(plain.current.estimate, 8);
    expect(Math.abs(policy.uplift.relativeEstimate - truth(1.05))).toBeLessThan(0.03);
  });

  it("can be added up again from its audit, nearly all of it by the weights", () => {
    const { upliftWeights, revenue, reference, newReference, baseline, moved } = policy.audit;
    const terms = revenue.map(
      (own, row) => upliftWeights[row] * (own - reference[row]) + (newReference[row] - baseline[row]) / revenue.length,
    );
    expect(total(terms) + moved.uplift).toBeCloseTo(policy.uplift.estimate, 8);
    expect(Math.abs(moved.uplift)).toBeLessThan(0.2 * (policy.uplift.estimate - policy.uplift.lowerBound));
  });

  it("is not moved by what a store, its trend or a week adds to sales", async () => {
    const amounts = history.demand.map((sold) => sold + 0.5);
    const shifted = amounts.map(
      (sold, row) =>
        sold *
        Math.exp(
          0.2 * history.market[row] +
            0.003 * (history.market[row] % 5) * history.period[row] +
            (history.period[row] % 3),
        ),
    );
    const [before, after] = await Promise.all(
      [amounts, shifted].map(async (demand) => (await answer({ ...history, demand })).panel.elasticity),
    );
    expect(Math.abs(after.estimate - before.estimate)).toBeLessThan(0.25 * (before.upperBound - before.estimate));
  });

  it("does not depend on the order of the rows, the currency or how weeks are written", async () => {
    const random = new Random("order");
    const shuffled = withRows(
      history,
      [...history.price.keys()]
        .map((row) => [random.unit(), row])
        .sort(([a], [b]) => a - b)
        .map(([, row]) => row),
    );
    const period = shuffled.period.map((week) => new Date(Date.UTC(2024, 0, 7 * week)).toISOString().slice(0, 10));
    const other = await answer({ ...shuffled, period, price: shuffled.price.map((price) => 100 * price) });
    for (const field of ["relativeEstimate", "relativeLowerBound"])
      expect(other.policies[0].uplift[field]).toBeCloseTo(policy.uplift[field], 6);
    expect(other.volume.yearly).toBeCloseTo(plain.volume.yearly, 6);
  });

  it.each([
    ["growth", { growth: 0.01 }],
    ["stockpiling", {}],
  ])("holds in `%s`, where fixed effects are fooled", async (name, changes) => {
    const market = { ...PANEL_WORLDS[name], stores: 12, periods: 48, ...changes };
    const trials = [];
    for (let index = 0; index < 12; index++) trials.push(await trialOf(market, `test ${index}`));
    const failures = (some) => some.filter(({ failsBelow, failsAbove }) => failsBelow || failsAbove).length;
    expect(failures(trials)).toBeLessThanOrEqual(4);
    expect(failures(trials.map(({ textbook }) => textbook))).toBeGreaterThanOrEqual(11);
  });

  it("recommends nothing until it is declared", async () => {
    const request = (pricesSetBy) => ({
      history,
      sweep: { from: 0.95, to: 1.05, step: 0.05 },
      options: { outcome: "quantity", pricesSetBy },
    });
    expect((await compare(request("schedule"))).comparison.recommended).toBe("down 5%");
    const undeclared = await compare(request("unknown"));
    expect(undeclared.comparison.recommended).toBeNull();
    expect(undeclared.policies[0].conditional[0].uplift.lowerBound).toBeGreaterThan(0);
  });

  it("is narrower when chance chose the stores", async () => {
    const width = ({ panel: { elasticity } }) => elasticity.upperBound - elasticity.lowerBound;
    expect(width(await answer(history, { pricesSetBy: "test" }))).toBeLessThan(0.9 * width(plain));
  });

  it("measures from each series' latest price", async () => {
    const latest = await answer({ ...history, currentPrice: "latest" });
    expect(latest.current.estimate).toBeLessThan(plain.current.estimate);
    expect(latest.policies[0].uplift.relativeEstimate).toBeCloseTo(policy.uplift.relativeEstimate, 2);
  });

  it("sets aside weeks before a launch and out of stock, and keeps their rows", async () => {
    const isOff = (row) => (history.market[row] === 1 && history.period[row] < 9) || row === 100;
    const result = await answer({ ...history, demand: history.demand.map((sold, row) => (isOff(row) ? 0 : sold)) });
    const without = await answer(where(history, (row) => !isOff(row)));
    expect(result.panel.elasticity.estimate).toBeCloseTo(without.panel.elasticity.estimate, 8);
    expect(result.rows.used).toBe(history.price.length);
  });

  it("answers for counted offers, slow sellers, two periods and a lone series", async () => {
    const twoPeriods = marketOf("one-date", { stores: 200, periods: 2 });
    for (const drawn of [
      marketOf("visitors", { stores: 40 }),
      marketOf("slow", { stores: 60 }),
      twoPeriods,
      marketOf("lone", { stores: 1, periods: 100 }),
    ]) {
      const result = await evaluate({ history: drawn.history, options: drawn.options, policies: UP });
      const { relativeEstimate, relativeLowerBound } = result.policies[0].uplift;
      expect(codesOf(result, "serious")).toEqual([]);
      expect(Math.abs(relativeEstimate - drawn.truth(1.05))).toBeLessThan(
        2.2 * (relativeEstimate - relativeLowerBound),
      );
    }
  });

  it("leaves a test that gave visitors their prices to the method for offers", async () => {
    const random = new Random("visitors");
    const price = Array.from({ length: 400 }, () => random.between(8, 12));
    const visitors = {
      price,
      demand: price.map((own) => random.unit() < 4 / own),
      period: price.map((_, row) => row % 10),
    };
    expect(
      (await evaluate({ history: visitors, policies: UP, options: { pricesSetBy: "test" } })).panel,
    ).toBeUndefined();
  });

  it.each([
    [{ period: undefined }, {}, "says when each row was"],
    [{ period: history.period.with(3, "spring") }, {}, 'Row 4, column "week"'],
    [{}, { changedFrom: 99 }, "no later than its last"],
  ])("refuses what it cannot use (%#)", async (changes, options, words) => {
    await expect(answer({ ...history, ...changes }, options)).rejects.toThrow(words);
  });
});

describe("did it work?", () => {
  it("gives what the change earned against the old prices", () => {
    const { change, picture, placebo } = plain.panel;
    const changed = [...history.price.keys()].filter(
      (row) => history.price[row] > history.price[history.market.indexOf(history.market[row])],
    );
    const real = total(changed.map((row) => history.price[row] * history.demand[row])) * (1 - Math.exp(0.7 * 0.2));
    expect(change).toMatchObject({ series: 9, rows: changed.length });
    expect(Math.abs(change.estimate - real)).toBeLessThan(change.upperBound - change.lowerBound);
    expect(change.summary).toMatch(/^The change lost/);
    const meanOf = (keeps) =>
      total(picture.points.filter(keeps).map(({ estimate }) => estimate)) / picture.points.filter(keeps).length;
    expect(meanOf(({ period }) => period < 0)).toBeCloseTo(0, 1);
    expect(meanOf(({ period }) => period >= 0)).toBeCloseTo(Math.expm1(-1.7 * 0.2), 1);
    expect(placebo.asLarge).toBe(0);
  });

  it("counts from a given period, and sets a saved rule's forecast beside it", async () => {
    const { search } = await optimise({ history, options: SCHEDULE });
    const { change } = (await answer(history, { changedFrom: 25 }, [{ name: "found", rule: search.rule }])).panel;
    expect(change.rows).toBeLessThan(plain.panel.change.rows);
    expect(change.forecast).toMatchObject({
      policy: "found",
      relativeEstimate: expect.closeTo(search.uplift.relativeEstimate, 3),
    });
  });
});

describe("an instrument", () => {
  it("finds the elasticity where prices followed demand", async () => {
    const { history: followed } = marketOf("strong", { stores: 30 });
    const { panel, assumptions } = await answer(followed, { pricesSetBy: undefined });
    expect(panel.elasticity.estimate).toBeCloseTo(-1.7, 0);
    expect(panel.instrument.strength).toBeGreaterThan(100);
    expect(assumptions.summary).toContain("only by moving the price");
    expect((await answer({ ...followed, instrument: undefined })).panel.elasticity.lowerBound).toBeGreaterThan(-1.6);
  });

  it("gives the whole range when it is idle", async () => {
    const random = new Random("idle");
    const result = await answer({ ...history, instrument: history.price.map(() => [random.normal()]) });
    expect(result.panel.elasticity).toMatchObject({ lowerBound: -5, upperBound: 0.5 });
    expect(codesOf(result, "serious")).toEqual(["weak-instrument"]);
  });

  it("may be the arm of a test whose prices staff overrode", async () => {
    const random = new Random("overridden");
    const offers = Array.from({ length: 12_000 }, () => {
      const [arm, keenness] = [random.choice(["A", "B"]), random.normal(0.3)];
      const price = 50 * Math.exp((arm === "B" ? 0.15 : 0) + (keenness < 0 ? 0.4 * keenness : 0));
      return { arm, price, bought: random.unit() < 0.3 * Math.exp(keenness) * (price / 50) ** -2 };
    });
    const quotes = {
      price: offers.map(({ price }) => price),
      demand: offers.map(({ bought }) => bought),
      instrument: offers.map(({ arm }) => [arm]),
    };
    const { elasticity } = (await evaluate({ history: quotes, policies: UP })).panel;
    expect(Math.abs(elasticity.estimate + 2)).toBeLessThan(elasticity.upperBound - elasticity.lowerBound);
    expect(elasticity.upperBound - elasticity.lowerBound).toBeLessThan(1);
  });
});
